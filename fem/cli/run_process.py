"""Solving in a process of its own.

Ctrl-C thus never lands inside the compiler or gmsh, which swallow it, and this process is free to
read the deck and get ready to draw on another core.
"""

from __future__ import annotations

import gc
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem.cli.collecting import without_collecting
from fem.errors import InputError
from fem.processes import Channel, Child, crash_text, spawn

if TYPE_CHECKING:
    from fem.analysis import Progress
    from fem.cli.run_progress import Display
    from fem.deck import Deck
    from meshes import Mesh

Chore = Callable[[], object]


class Stopped(Exception):
    """The analysis ended without a result. The message says why."""


@dataclass(frozen=True)
class Job:
    """What `crackband run` was asked for."""

    deck: Deck
    folder: Path
    resume: bool = False
    overwrite: bool = False
    dry_run: bool = False


def _announce_compiling(parent: Channel) -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            # Numba compiles small helpers of its own even when every kernel is in the cache.
            if started.data["dispatcher"].py_func.__module__.split(".")[0] != "numba":
                parent.send(("compiling", None))

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def _load_solver() -> None:
    import_module("fem.analysis")


def _early_mesh(job: Job) -> Mesh | None:
    """Mesh while the solver loads, unless an earlier run in the folder may make that needless."""
    from fem.results.folder import RunFolder
    from meshes.gmsh_session import while_meshing

    if not (job.dry_run or job.overwrite) and RunFolder(job.folder).is_taken():
        return None
    with while_meshing(_load_solver):
        return job.deck.make_mesh()


def _work(parent: Channel) -> None:
    gc.disable()  # Imports make no garbage, and looking for it slows them.
    for module in ("fem.deck", "fem.results"):  # The parent is still reading the deck.
        import_module(module)
    job: Job = parent.receive()

    def report(progress: Progress) -> None:
        parent.send(("progress", asdict(progress)))  # Not the class: it would import the solver.

    def warn(note: str) -> None:
        parent.send(("note", note))

    try:
        mesh = _early_mesh(job)
        from fem.analysis import preview, run

        _announce_compiling(parent)
        gc.freeze()
        gc.enable()
        if job.dry_run:
            parent.send(("done", preview(job.deck, warn=warn, mesh=mesh)))
        else:
            again = {"resume": job.resume, "overwrite": job.overwrite}
            run(
                job.deck,
                job.folder,
                **again,
                solver=None,
                progress=report,
                warn=warn,
                stop=parent.waiting,
                mesh=mesh,
            )
            parent.send(("done", None))
    except (InputError, OSError, KeyboardInterrupt) as error:
        parent.send(("error", error))
    except MemoryError:
        parent.send(("error", Stopped("the solver ran out of memory; use a larger mesh.size")))


@contextmanager
def _noting_stops(solver: Child) -> Iterator[list[int]]:
    """Yield the signals so far. The second kills the solver."""
    stops: list[int] = []

    def stop(number: int, _: Any) -> None:
        if stops:
            solver.process.kill()
        stops.append(number)

    main = threading.current_thread() is threading.main_thread()  # No other may set handlers.
    numbers = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, n)]
    before = {number: signal.signal(number, stop) for number in numbers if main}
    try:
        yield stops
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _messages(
    solver: Child, display: Display, stops: list[int], chores: Iterator[Chore]
) -> Iterator[tuple[str, Any]]:
    """Yield what the solver says. A stop is a message, since on Windows a signal would kill it."""
    asked = False
    with suppress(EOFError):
        while True:
            if stops and not asked:
                asked = True
                if display.started:
                    display.stopping()
                    solver.send("stop")
                else:  # There is no step to save yet.
                    solver.process.kill()
            if not (stops or solver.waiting()) and (chore := next(chores, None)):
                # A fault returns when it matters, after the analysis.
                with suppress(Exception), without_collecting():
                    chore()
                continue
            with suppress(TimeoutError):
                yield solver.receive(0.2)


def start_solver() -> Child:
    """Start a process for one `solve`. It loads its libraries while it waits for the job."""
    return Child(spawn(f"{__name__}:_work"))


def solve(
    job: Job,
    display: Display,
    preload: Iterable[str | Chore] = (),
    solver: Child | None = None,
) -> Any:
    """Do a job. A dry run returns its geometry and unknowns; other results are in the folder.

    While the solver is silent, `preload` is worked through: modules to import, functions to call.

    Raises:
        InputError, OSError, KeyboardInterrupt: As `fem.run` does.
        Stopped: If the solver's process died.
    """
    chores = (partial(import_module, c) if isinstance(c, str) else c for c in preload)
    with solver or start_solver() as solver, _noting_stops(solver) as stops:
        solver.send(job)
        for kind, content in _messages(solver, display, stops, chores):
            match kind:
                case "done":
                    return content
                case "error":
                    raise content
                case "note":
                    display.warn(content)
                case "compiling":
                    display.compiling()
                case "progress":
                    display.step(**content)
        code = solver.process.wait()
    if stops:
        raise KeyboardInterrupt
    if how := crash_text(code):
        raise Stopped(f"the solver {how}, perhaps for lack of memory")
    raise Stopped("the solver failed with the error above")

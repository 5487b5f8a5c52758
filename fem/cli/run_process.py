"""Solving in a process of its own.

The solver's memory is thus free again before VTK takes its share for the pictures, and Ctrl-C
never lands inside the compiler or gmsh, which swallow it.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem.errors import InputError

if TYPE_CHECKING:
    from fem.cli.run_progress import Display
    from fem.deck import Deck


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


def _end_with_parent() -> None:
    """Leave no solver behind a killed command, to write into a folder that is being resumed."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _announce_compiling(pipe: Connection) -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            # Numba compiles small helpers of its own even when every kernel is in the cache.
            if started.data["dispatcher"].py_func.__module__.split(".")[0] != "numba":
                pipe.send(("compiling", None))

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def _work(job: Job, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent passes Ctrl-C on as SIGTERM.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.disable()  # Imports make no garbage, and looking for it slows them.
    _announce_compiling(pipe)
    from fem.analysis import Progress, preview, run

    gc.freeze()
    gc.enable()

    def report(progress: Progress) -> None:
        pipe.send(("progress", asdict(progress)))  # Not the class: it would import the solver.

    def warn(note: str) -> None:
        pipe.send(("note", note))

    try:
        if job.dry_run:
            pipe.send(("done", preview(job.deck, warn=warn)))
        else:
            again = {"resume": job.resume, "overwrite": job.overwrite}
            run(job.deck, job.folder, **again, solver=None, progress=report, warn=warn)
            pipe.send(("done", None))
    except (InputError, OSError, KeyboardInterrupt) as error:
        pipe.send(("error", error))
    except MemoryError:
        pipe.send(("error", Stopped("the solver ran out of memory; use a larger mesh.size")))
    gc.freeze()  # The command waits for this process to end, so spare it a last collection.


@contextmanager
def _handling(handler: Callable[[int, Any], None] | signal.Handlers) -> Iterator[None]:
    # Only the main thread may set handlers. SIGTERM must not be ignored: a child would inherit it.
    numbers = [signal.SIGINT] + [signal.SIGTERM] * callable(handler)
    main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if main}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _messages(pipe: Connection, display: Display, stops: list[int]) -> Iterator[tuple[str, Any]]:
    try:
        while True:
            if stops:
                display.stopping()
            if pipe.poll(0.2):
                yield pipe.recv()
    except (EOFError, OSError):
        return


def solve(job: Job, display: Display, preload: Iterable[str] = ()) -> Any:
    """Do a job. A dry run returns its geometry and unknowns; other results are in the folder.

    The modules in `preload` are imported here while the solver's process starts.

    Raises:
        InputError, OSError, KeyboardInterrupt: As `fem.run` does.
        Stopped: If the solver's process died.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(job, theirs), daemon=True)
    stops: list[int] = []

    def stop(number: int, _: Any) -> None:
        process.kill() if stops else process.terminate()
        stops.append(number)

    with _handling(signal.SIG_IGN):
        process.start()
    theirs.close()
    with _handling(stop):
        try:
            for module in preload:
                import_module(module)
            for kind, content in _messages(ours, display, stops):
                if kind == "done":
                    return content
                if kind == "error":
                    raise content
                if kind == "note":
                    display.warn(content)
                else:
                    display.compiling() if kind == "compiling" else display.step(**content)
        finally:
            process.join(2.0)
            process.kill()
            process.join()
            ours.close()
    if stops:
        raise KeyboardInterrupt
    code = process.exitcode or 0
    if code < 0:
        raise Stopped(f"the solver was ended by signal {-code}, perhaps for lack of memory")
    raise Stopped("the solver failed with the error above")

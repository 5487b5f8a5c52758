"""The one way in which we run a function in a process of its own, and talk to it.

The child is a fresh interpreter on the parent's search path, so the caller's script is not run
again. It ignores Ctrl-C, which is the parent's to handle, and ends at once when the parent does.
Messages are pickled, one to a line, and pass only through the pipes between the two.
"""

import base64
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any, Self

_PYTHON_ERROR = 1  # The status after a traceback.
_WAKE_SECONDS = 0.2  # On Windows a wait without an end would not notice Ctrl-C.


class Channel:
    """One end of a pair of pipes. `on_close` is called, in a thread, when the other has gone."""

    def __init__(
        self, incoming: IO[str], outgoing: IO[str], on_close: Callable[[], None] = lambda: None
    ) -> None:
        self._outgoing = outgoing
        self._lines: SimpleQueue[str] = SimpleQueue()
        threading.Thread(target=self._listen, args=(incoming, on_close), daemon=True).start()

    def _listen(self, incoming: IO[str], on_close: Callable[[], None]) -> None:
        with suppress(OSError), incoming:
            for line in incoming:
                self._lines.put(line)
        self._lines.put("")
        on_close()

    def send(self, message: Any) -> None:
        """Send a message. If the other end has gone, the next `receive` says so."""
        line = base64.b64encode(pickle.dumps(message)).decode()
        with suppress(OSError):
            self._outgoing.write(line + "\n")
            self._outgoing.flush()

    def waiting(self) -> bool:
        """Tell whether a message has come, or the other end has gone."""
        return not self._lines.empty()

    def receive(self, patience: float = float("inf")) -> Any:
        """Return the next message.

        Raises:
            EOFError: If the other end has gone.
            TimeoutError: After `patience` seconds without a message.
        """
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            with suppress(Empty):
                if (line := self._lines.get(timeout=_WAKE_SECONDS)).endswith("\n"):
                    return pickle.loads(base64.b64decode(line))
                self._lines.put("")
                raise EOFError
        raise TimeoutError


class Child(Channel):
    """The parent's end for a process from `spawn`. Leaving a `with` block ends the process."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        super().__init__(process.stdout, process.stdin)
        self.process = process

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()

    def end(self) -> None:
        """Kill the process, and wait until it has gone."""
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self._outgoing.close()


def crash_text(code: int) -> str | None:
    """Say how a process died, or return None if it ended itself and has printed why.

    POSIX gives minus the signal. Windows gives a large positive status, or 3 after `abort`.
    """
    if code in (0, _PYTHON_ERROR):
        return None
    if code < 0:
        return f"was killed by signal {-code}"
    return f"crashed with status {code if code < 256 else f'0x{code:08X}'}"


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A child inherits this, and so cannot be interrupted before it has started to ignore it."""
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask(signal.SIG_BLOCK, [signal.SIGINT]) if mask else ()
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


def spawn(
    function: str, environment: Mapping[str, str] | None = None, *, silent: bool = False
) -> subprocess.Popen[str]:
    """Start a process that calls `function`, given as "module:name", with its `Channel`.

    `environment` adds to ours. What it prints goes to our standard error, unless it is `silent`.
    """
    search = {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)}
    with _ctrl_c_held_back():
        return subprocess.Popen(
            # With -P a stray fem.py in the current folder is not taken for the package.
            [sys.executable, "-P", "-m", __name__, function],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if silent else None,
            text=True,
            env={**os.environ, **(environment or {}), **search},
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def _serve(function: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming, outgoing = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What a library prints must not end up among the messages.
    # A solver left behind a killed command would write into a folder that is being resumed.
    parent = Channel(incoming, outgoing, on_close=lambda: os._exit(0))
    module, _, name = function.partition(":")
    with suppress(EOFError):
        getattr(import_module(module), name)(parent)


if __name__ == "__main__":
    _serve(sys.argv[1])

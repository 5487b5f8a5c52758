"""Keeping a second writer out of a folder."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from fem.errors import InputError

_PATIENCE = 2.0  # Seconds: the solver of a command that was just killed takes a moment to end.


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create a folder, and hold it. The lock ends with its process, even a killed one."""
    lock = FileLock(folder / ".lock", timeout=_PATIENCE)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(NotImplementedError):  # Some network file systems have no locks.
            lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder}: another crackband is writing there; wait for it, stop it, or choose "
            "another folder"
        ) from None
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}); choose another folder"
        ) from None
    try:
        yield
    finally:
        lock.release()

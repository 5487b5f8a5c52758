"""Writing files so that a kill leaves the old one or the new one, never half of one."""

import os
import time
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError

_WAITS = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0)  # Seconds. A virus scanner or a viewer lets go by then.
_held_for_long: set[Path] = set()  # Waiting for these again would only slow the run.


class Blocked(PermissionError):
    """A file was written whole, but could not take the place of the old one."""


def _replace(scratch: Path, path: Path) -> None:
    """Move a file over another. Windows refuses that while any program has either open."""
    for wait in (*(() if path in _held_for_long else _WAITS), None):
        try:
            os.replace(scratch, path)
        except OSError as error:
            if wait is None or not isinstance(error, PermissionError):
                _held_for_long.add(path)
                raise Blocked(error.errno, error.strerror or str(error), str(path)) from error
            time.sleep(wait)
        else:
            return _held_for_long.discard(path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it over `path` once it is whole."""
    scratch = path.with_name(f".partial-{path.name}")
    try:
        yield scratch
        _replace(scratch, path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    """Write an .npz file atomically."""
    with replacing(path) as scratch:
        np.savez(scratch, **arrays)


def read_arrays(path: Path) -> dict[str, Any]:
    """Read an .npz file. Pickled content is refused."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return dict(arrays)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path}: it is missing or damaged ({error}); run the deck again"
        ) from None

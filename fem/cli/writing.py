"""Writing to the terminal, and messages for files that cannot be written."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fem.errors import InputError


def say(text: str, *, err: bool = False) -> None:
    """Print a user's text safely: no control characters, and `?` for letters the encoding lacks."""
    stream = sys.stderr if err else sys.stdout
    clean = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    encoding = stream.encoding or "utf-8"
    with writing("standard error" if err else "standard output"):
        print(clean.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def warn(note: str) -> None:
    """Print one of a model's notes."""
    say(f"warning: {note}", err=True)


def write_fault(place: Path | str, error: OSError) -> str:
    """Return what went wrong in writing to a place, and the fix."""
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    fix = "free some space or choose another place" if full else "choose another place"
    return f"{place}: cannot be written ({error.strerror or error}); {fix}"


@contextmanager
def writing(place: Path | str) -> Iterator[None]:
    """Report a full disk or an unwritable path as bad input."""
    try:
        yield
    except BrokenPipeError:
        raise  # The reader has left, as `head` does; typer ends quietly.
    except OSError as error:
        raise InputError(write_fault(place, error)) from None

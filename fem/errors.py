"""The error that bad input raises, and the warning about what a model leaves out."""

import os
import sys
import warnings
from collections.abc import Callable

Warn = Callable[[str], None]


class InputError(ValueError):
    """A deck, table, model or folder that cannot be used. The message says how to mend it."""


class ModelWarning(UserWarning):
    """Something that an analysis ignores, assumes or has not been validated for."""


def warn_caller(note: str) -> None:
    """Raise a note as a `ModelWarning` that points at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(note, ModelWarning, stacklevel=level)

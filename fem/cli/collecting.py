"""Doing without the collector of cyclic garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collecting() -> Iterator[None]:
    """Imports and a few drawings make little garbage, and looking for it slows them."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()

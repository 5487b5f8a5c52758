"""The threads that the assembly and the sparse solver work on."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def thread_count() -> int:
    """Return OMP_NUM_THREADS, or else the cores that we may use."""
    if (asked := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mapper(threads: int) -> Callable[..., Iterator[Any]]:
    """Return a `map` that calls its function on so many threads."""
    return ThreadPoolExecutor(threads).map if threads > 1 else map

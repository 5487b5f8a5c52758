"""The threads that the assembly and the sparse solver work on."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def thread_count() -> int:
    """Return OMP_NUM_THREADS, or else the cores that we may use."""
    if (asked := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mapper(threads: int) -> Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]:
    """Return a function that does a job for each item, on the caller's thread and on helpers.

    Each thread takes the next item that is left: handing out items one by one would cost more
    than the small ones do.
    """
    helpers = ThreadPoolExecutor(max(threads - 1, 1))

    def for_each(job: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        results: list[Any] = [None] * len(items)
        left = deque(enumerate(items))

        def work() -> None:
            while left:
                try:
                    number, item = left.popleft()
                except IndexError:  # Another thread has taken the last.
                    return
                results[number] = job(item)

        started = [helpers.submit(work) for _ in range(min(threads, len(items)) - 1)]
        try:
            work()
        finally:
            left.clear()
            for helper in started:
                helper.result()
        return results

    return for_each

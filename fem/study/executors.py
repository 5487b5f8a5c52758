"""Where jobs run: in processes on this machine, or on a dask.distributed cluster."""

import os
import subprocess
import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from queue import LifoQueue
from typing import Protocol

from fem.errors import InputError
from fem.processes import Child, crash_text, spawn
from fem.study.jobs import Job, failure, library_versions, solve, source_digest

_ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)
_CONNECT_SECONDS = 10


class Executor(Protocol):
    """Solves jobs somewhere. Only a job and the text of its outcome travel; no file does."""

    def slots(self) -> int:
        """Return how many jobs should be under way at a time."""

    def submit(self, job: Job) -> Future[str]:
        """Start a job. The future holds what `solve` returns."""

    def close(self) -> None:
        """Drop the jobs that are under way, and release the workers."""


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalExecutor:
    """Freshly spawned interpreters with one thread each.

    The pools of the standard library fail every pending job when one worker dies, and run the
    caller's script again in each worker.
    """

    def __init__(self, workers: int) -> None:
        self._lock, self._closed = threading.Lock(), False
        self._threads = ThreadPoolExecutor(workers)
        self._workers = [Child(self._spawn()) for _ in range(workers)]
        self._idle: LifoQueue[int] = LifoQueue()
        for number in range(workers):
            self._idle.put(number)

    @staticmethod
    def _spawn() -> subprocess.Popen[str]:
        return spawn("fem.study.worker:main", _ONE_THREAD)

    def _solve(self, job: Job) -> str:
        number = self._idle.get()
        try:
            with self._lock:
                if self._workers[number].process.poll() is not None and not self._closed:
                    self._workers[number].end()
                    self._workers[number] = Child(self._spawn())
                worker = self._workers[number]
            worker.send(replace(job, workers=len(self._workers)))
            with suppress(EOFError):
                return str(worker.receive())
            code = worker.process.wait()
            how = crash_text(code) or f"ended with status {code}"
            return failure(f"its worker {how}; run again to repeat it")
        finally:
            self._idle.put(number)

    def slots(self) -> int:
        return 2 * len(self._workers)

    def submit(self, job: Job) -> Future[str]:
        return self._threads.submit(self._solve, job)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.end()


def _solve_remotely(job: Job, digest: str) -> str:
    if source_digest() != digest:
        return failure("its worker has another version of crackband; install the same everywhere")
    from distributed import get_worker

    worker = get_worker()
    limit = worker.memory_manager.memory_limit  # Dask ends a worker that takes more.
    return solve(job, max_memory=limit / worker.state.nthreads / 1e9 if limit else None)


class DaskExecutor:
    """The workers of a running dask.distributed scheduler."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--scheduler needs dask.distributed; install the extra: pip install ".[dask]"'
            ) from None
        self._address = address
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler: cannot reach {address} ({error}); give it like tcp://HOST:8786"
            ) from None
        self._executor = self._client.get_executor(pure=False)

    def _lost(self) -> InputError:
        return InputError(
            f"--scheduler: the connection to {self._address} was lost; "
            "finished analyses are kept, so run again to go on"
        )

    def libraries(self) -> list[dict[str, str]]:
        """Return the `library_versions` of the workers. It waits for the first of them."""
        first = self._executor.submit(library_versions)
        try:
            while not wait([first], 1.0).done:  # Without a timeout, Windows would miss Ctrl-C.
                self.slots()
            others = self._client.run(library_versions, on_error="ignore")
            return [first.result(), *others.values()]
        except (OSError, CancelledError):
            raise self._lost() from None
        except (ImportError, AttributeError):  # Its jobs will say that it lacks this crackband.
            return []

    def slots(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        try:
            # A backlog is what makes an adaptive cluster grow.
            return 16 + 2 * sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None

    def submit(self, job: Job) -> Future[str]:
        if self._client.status != "running":
            raise self._lost()
        return self._executor.submit(_solve_remotely, job, source_digest())

    def close(self) -> None:
        self._client.close()

"""What a worker process does."""

import os
from importlib import import_module

from fem.processes import Channel
from fem.solver.memory import WORKERS_VARIABLE
from fem.study.jobs import solve


def main(parent: Channel) -> None:
    """Answer each job with its outcome."""
    import_module("fem.analysis")  # While the first worker compiles.
    while True:
        job = parent.receive()
        os.environ[WORKERS_VARIABLE] = str(job.workers)
        parent.send(solve(job))

"""What a worker process does."""

import gc
import os
from importlib import import_module

from fem.processes import Channel
from fem.solver.memory import WORKERS_VARIABLE
from fem.study.jobs import solve


def main(parent: Channel) -> None:
    """Answer each job with its outcome."""
    gc.disable()  # Imports make no garbage, and looking for it slows them.
    import_module("fem.analysis")
    gc.freeze()
    gc.enable()
    while True:
        job = parent.receive()
        os.environ[WORKERS_VARIABLE] = str(job.workers)
        parent.send(solve(job))

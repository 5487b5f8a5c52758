"""What a worker process does."""

from importlib import import_module

from fem.processes import Channel
from fem.study.jobs import solve


def main(parent: Channel) -> None:
    """Answer each job with its outcome."""
    import_module("fem.analysis")  # While the first worker compiles.
    while True:
        parent.send(solve(parent.receive()))

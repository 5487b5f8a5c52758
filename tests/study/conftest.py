from concurrent.futures import Future
from importlib.resources import files

import pytest

import fem
from fem.study import runner
from fem.study.jobs import solve


@pytest.fixture(scope="session")
def coarse():
    """Make the example deck, with a mesh that solves in a tenth of a second."""

    def coarse(changes=None, **sweep):
        changes = {"mesh.size": 80, **(changes or {})} | ({"sweep": sweep} if sweep else {})
        return fem.load_deck(files("fem") / "deck" / "examples" / "duct-slab.toml", changes)

    return coarse


@pytest.fixture
def solved(monkeypatch):
    """Solve jobs in this process, which saves starting workers, and list them."""
    jobs = []

    class Inline:
        def __init__(self, workers):
            pass

        def slots(self):
            return 1

        def submit(self, job):
            jobs.extend([] if job.warm_up else [job])
            future = Future()
            future.set_result(solve(job))
            return future

        def close(self):
            pass

    monkeypatch.setattr(runner, "LocalExecutor", Inline)
    return jobs


@pytest.fixture(scope="session")
def floor():
    """Make two spans of 5.5 m under 7 + 2 kN/m, with one duct near the middle support."""
    tables = {
        "specimen": {
            "width": 1000,
            "height": 220,
            "spans": [5500, 5500],
            "setup": "uniform",
            "overhang": 50,
            "bars": [
                {"diameter": 10, "spacing": 150, "depth": 190},
                {"diameter": 12, "spacing": 150, "depth": 30, "start": 3000, "end": 8000},
            ],
            "ducts": [{"diameter": 90, "x": 4820}],
        },
        "concrete": {"grade": "C25/30"},
        "loading": {"self_weight": False, "permanent": "7 kN/m^2", "imposed": "2 kN/m^2"},
    }
    return lambda changes=None: fem.parse_deck(tables, changes)

"""Starting one run, and reading what it did."""

import json
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from benchmarks.checkouts import THIS, Checkout
from benchmarks.measuring import on_threads


@dataclass(frozen=True)
class Run:
    """The steps that `worker.Record` wrote, and why there are no more."""

    steps: list[dict[str, Any]]
    end: str

    @property
    def reached(self) -> float:
        """The last deflection with a load."""
        return self.steps[-1]["deflection"] if self.steps else 0.0

    @property
    def sound(self) -> float:
        """The deflection before the first step that missed the tolerance."""
        return max(step["deflection"] for step in takewhile(lambda step: step["met"], self.steps))

    def up_to(self, deflection: float) -> "Run":
        """Return the steps up to a deflection."""
        return Run([step for step in self.steps if step["deflection"] < deflection + 1e-6], "")

    @property
    def seconds(self) -> float:
        return self.steps[-1]["seconds"]

    @property
    def iterations(self) -> int:
        return sum(step["iterations"] for step in self.steps)

    @property
    def missed(self) -> int:
        return sum(not step["met"] for step in self.steps)


def run(
    code: str,
    problem: dict[str, Any],
    settings: dict[str, Any],
    cap: float,
    until: float,
    checkout: Checkout = THIS,
) -> Run:
    """Run a code on one thread, for `cap` seconds of CPU or up to the deflection `until`."""
    job = {"code": code, "problem": problem, "settings": settings, "cap": cap, "until": until}
    with tempfile.TemporaryDirectory() as scratch:
        written, log = Path(scratch, "steps.jsonl"), Path(scratch, "output.log")
        Path(scratch, "job.json").write_text(json.dumps(job))
        written.touch()
        with log.open("w") as output:
            status = subprocess.call(
                [sys.executable, "-m", "benchmarks.peers.worker"],
                cwd=scratch,
                env=checkout.environment(on_threads(1)),
                stdout=output,
                stderr=output,
            )
        steps = [json.loads(line) for line in written.read_text().splitlines()]
        if steps and (end := steps[-1]["end"]):
            return Run(steps[:-1] if end == "diverged" else steps, end)
        if status == -signal.SIGXCPU:
            return Run(steps, "time cap")
        last = " ".join(log.read_text(errors="replace").split()[-40:])
        return Run(steps, f"stopped with status {status}: {last}")

"""The problem in crackband, with its default concrete and solver."""

from typing import Any

import fem
import fem.analysis
from benchmarks.peers.problem import strip
from benchmarks.peers.worker import Record


def solve(problem: dict[str, Any], settings: dict[str, Any], record: Record) -> None:
    model = strip(problem["dimension"], settings["integration"], settings.get("concrete"))
    before = 0

    def note(now: fem.Progress) -> None:
        nonlocal before
        if now.step:  # Only converged steps are reported.
            record.step(now.deflection_mm, 1e3 * now.load_kn, now.iterations - before, True)
        before = now.iterations

    if not settings.get("cold"):  # Its kernels load as they are first called, a peer's on import.
        fem.run(model, solver=fem.SolverSettings(max_steps=1))
    record.start()
    fem.run(model, progress=note)

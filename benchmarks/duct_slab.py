"""Time and peak memory of `crackband run` on the duct-slab example, pictures included.

    python benchmarks/duct_slab.py [--repeats N] [--dimension 3] [--against COMMIT]

The memory is the resident size of all the command's processes together, sampled from /proc, so
this needs Linux. A first run, which compiles the kernels if need be, is not counted. The exit
status is 1 if the plane example's median time or highest memory is above its limit.

The solver's time is `solve_seconds`, which includes loading its kernels and saving its steps.
Runs of two checkouts take turns. In 3D the solver has two threads.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))  # So that it runs as a script too.

from benchmarks.checkouts import Checkout, add_against, checkouts, print_comparison
from benchmarks.measuring import DECK, machine, on_threads

LIMIT_SECONDS = 10.0
LIMIT_MB = 500.0
CRACKBAND = [sys.executable, "-m", "fem"]
_FEW_STEPS = "solver.max_steps=8"


def resident_mb(pid: int) -> float:
    """Return the resident memory of a process and of all its descendants."""
    total = 0.0
    with suppress(OSError):  # It may have just ended.
        folder = Path(f"/proc/{pid}")
        total = int((folder / "statm").read_text().split()[1]) * resource.getpagesize() / 1e6
        for children in folder.glob("task/*/children"):
            total += sum(resident_mb(int(child)) for child in children.read_text().split())
    return total


def measure(
    deck: Path, out: Path, changes: Sequence[str] = (), environment: Mapping[str, str] | None = None
) -> tuple[float, float, float]:
    """Return the wall time, the CPU time and the peak memory of one run."""
    command = [*CRACKBAND, "run", str(deck), "--out", str(out), "--overwrite"]
    command += [f"--set={change}" for change in changes]
    before, started, peak = os.times(), time.perf_counter(), 0.0
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=out.parent, env=environment)
        while process.poll() is None:
            peak = max(peak, resident_mb(process.pid))
            time.sleep(0.01)
        if process.returncode and _FEW_STEPS not in changes:
            log.seek(0)
            sys.exit(log.read())
    wall, after = time.perf_counter() - started, os.times()
    return wall, sum(after[2:4]) - sum(before[2:4]), peak


def _figures(checkout: Checkout, out: Path, changes: Sequence[str]) -> dict[str, float]:
    wall, cpu, memory = measure(DECK, out, changes, checkout.environment(on_threads(2)))
    summary = json.loads((out / "summary.json").read_text())
    solver = summary["solve_seconds"]
    ending = "{status} at {peak_load_kn:.1f} kN, {unknowns} unknowns, {steps} steps"
    print(
        f"{checkout.name}: {wall:.1f} s, solver {solver:.1f}; {ending.format(**summary)}",
        flush=True,
    )
    return {
        "whole command (s)": wall,
        "solver (s)": solver,
        "outside the solver (s)": wall - solver,
        "CPU (s)": cpu,
        "iterations": summary["iterations"],
        "memory (MB)": memory,
    }


def _summed_up(runs: list[dict[str, float]]) -> dict[str, float]:
    medians = {key: statistics.median(run[key] for run in runs) for key in runs[0]}
    return medians | {"memory (MB)": max(run["memory (MB)"] for run in runs)}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, help="default: 3, or 1 in 3D")
    parser.add_argument("--dimension", type=int, choices=(2, 3), default=2)
    parser.add_argument("--set", action="append", default=[], metavar="PATH=VALUE")
    add_against(parser)
    options = parser.parse_args()
    solid = ["specimen.dimension=3"] if options.dimension == 3 else []
    changes, repeats = solid + options.set, max(options.repeats or (1 if solid else 3), 1)
    if not Path(f"/proc/self/task/{os.getpid()}/children").exists():
        sys.exit("The memory cannot be measured here: /proc does not list a process's children.")
    print(machine())
    with checkouts(options.against) as trees, tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        for tree in trees:
            warm_up = [*changes, _FEW_STEPS] if solid else changes
            measure(DECK, out, warm_up, tree.environment(on_threads(2)))
        rounds = [{tree: _figures(tree, out, changes) for tree in trees} for _ in range(repeats)]
    figures = {tree: _summed_up([each[tree] for each in rounds]) for tree in trees}
    print_comparison(figures)
    if changes:
        return 0
    own = figures[trees[0]]
    print(f"\nThe limits are {LIMIT_SECONDS:g} s and {LIMIT_MB:g} MB.")
    return int(own["whole command (s)"] > LIMIT_SECONDS or own["memory (MB)"] > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())

"""Measure how a sweep scales: two workers against one, and memory from 20 cases to 200.

    python benchmarks/study_scaling.py [--against COMMIT] [--only speed]

Run it on an idle machine with two cores or more.
Times are those of the whole command, with start-up and report.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))  # So that it runs as a script too.

from benchmarks.checkouts import Checkout, add_against, checkouts, print_comparison
from benchmarks.measuring import DECK, machine


def measure(
    checkout: Checkout, cases: int, workers: int, size: float, *, memory: bool = False
) -> tuple[float, float, float, float]:
    """Return a sweep's wall and CPU seconds, and if asked the peak MB of its command and a worker.

    Watching the memory takes CPU, which a second worker would lack.
    """
    diameters = f'{{"specimen.ducts.0.diameter" = {{from = 40, to = 100, count = {cases}}}}}'
    command = [sys.executable, "-m", "fem", "sweep", str(DECK), "--out", "out", "--meshes", "1"]
    command += ["--jobs", str(workers), "--set", f"mesh.size={size}"]
    command += ["--set", f"sweep.vary={diameters}"]
    with tempfile.TemporaryDirectory() as scratch:
        before, started, main, worker = os.times(), time.perf_counter(), 0, 0
        process = psutil.Popen(
            command, stdout=subprocess.DEVNULL, cwd=scratch, env=checkout.environment()
        )
        while memory and process.poll() is None:
            with suppress(psutil.Error):
                main = max(main, process.memory_info().rss)
                worker = max([worker, *(child.memory_info().rss for child in process.children())])
            time.sleep(0.1)
        if (status := process.wait()) not in (0, 3):
            raise SystemExit(f"the sweep ended with status {status}")
        wall, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])
    return wall, cpu, main / 1e6, worker / 1e6


def speed(checkout: Checkout, cases: int, size: float) -> dict[str, float]:
    one, two = (measure(checkout, cases, workers, size) for workers in (1, 2))
    return {
        f"{cases} cases, one worker (s)": one[0],
        f"{cases} cases, two workers (s)": two[0],
        "speed-up": one[0] / two[0],
        # The first shows the program's serial part, the second how the cores slow each other.
        "cores kept busy by two workers": two[1] / two[0],
        "CPU time of two workers over one's": two[1] / one[1],
    }


def memory(checkout: Checkout, counts: tuple[int, int], size: float) -> dict[str, float]:
    figures = {}
    for cases in counts:
        *_, main, worker = measure(checkout, cases, 2, size, memory=True)
        figures |= {f"{cases} cases, command (MB)": main, f"{cases} cases, worker (MB)": worker}
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("speed", "memory"))
    parser.add_argument("--speed-cases", type=int, default=100)
    parser.add_argument("--speed-size", type=float, default=16.0, help="element size in mm")
    parser.add_argument("--memory-cases", type=int, nargs=2, default=(20, 200))
    parser.add_argument("--memory-size", type=float, default=40.0, help="element size in mm")
    add_against(parser)
    options = parser.parse_args()

    print(machine())
    with checkouts(options.against) as trees:
        figures: dict[Checkout, dict[str, float]] = {tree: {} for tree in trees}
        for tree, own in figures.items():
            measure(tree, 2, 1, 80.0)  # Fills the kernel cache.
            if options.only != "memory":
                own |= speed(tree, options.speed_cases, options.speed_size)
            if options.only != "speed":
                own |= memory(tree, options.memory_cases, options.memory_size)
    print_comparison(figures)


if __name__ == "__main__":
    main()

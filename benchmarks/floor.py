"""Time and peak memory of `crackband run` on the floor example, pictures included.

    python -m benchmarks.floor [--repeats N]

It measures as `duct_slab` does, on one thread, after a short run that compiles the kernels. The
exit status is 1 if the run ends neither past its peak nor on a plateau, or if the median CPU time
or the highest memory is above its limit.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.duct_slab import CRACKBAND, measure
from benchmarks.measuring import DECK, machine, on_threads

FLOOR = DECK.with_name("floor.toml")
LIMIT_SECONDS = 30.0
LIMIT_MB = 1000.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3)
    repeats = max(parser.parse_args().repeats, 1)
    os.environ.update(on_threads(1))
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        out, runs = Path(scratch, "out"), []
        short = ["--set", "solver.max_steps=3", "--set", "mesh.size=50", "--no-pictures"]
        subprocess.run([*CRACKBAND, "run", FLOOR, "--out", out, *short], capture_output=True)
        for number in range(1, repeats + 1):
            runs.append(measure(FLOOR, out))
            print("run {} {:5.1f} s wall {:5.1f} s CPU {:5.0f} MB".format(number, *runs[-1]))
        summary = json.loads((out / "summary.json").read_text())
    seconds, memory = statistics.median(run[1] for run in runs), max(run[2] for run in runs)
    print(
        "{status} at {peak_pressure_kn_m2:.1f} kN/m^2, {unknowns} unknowns, {steps} steps "
        "({unconverged_steps} unconverged), {iterations} iterations".format(**summary)
    )
    print(f"CPU    {seconds:5.1f} s  (limit {LIMIT_SECONDS:g})")
    print(f"memory {memory:5.0f} MB (limit {LIMIT_MB:g})")
    answered = summary["status"] == "post_peak" or summary["slab_strip"]["plateau"]
    sound = answered and not summary["unconverged_steps"]
    return int(not sound or seconds > LIMIT_SECONDS or memory > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())

"""How long the command takes to start, and whether its kernel cache holds.

    python -m benchmarks.startup warm   # Wall time, so it needs an idle machine.
    python -m benchmarks.startup cold   # Compiles twice, into caches of its own.

It needs Linux. The exit status is 1 on a miss.
"""

import argparse
import compileall
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measuring import DECK, ROOT, machine, on_threads

# Seconds.
LIMITS = {"--help": 0.6, "check": 0.6, "zones": 1.5, "first step": 2.4, "first compile": 60.0}
_REPEATS = 5
_NOTICE = "Compiling the kernels"
_RUN = ["run", str(DECK), "--out", "run", "--overwrite", "--no-pictures"]
_ONE_STEP = [*_RUN, "--set", "solver.max_steps=1"]
_COARSE = ["--set", "mesh.size=50"]


@dataclass(frozen=True)
class _Call:
    wall: float
    cpu: float
    output: str

    @property
    def compiled(self) -> Counter[str]:
        """How often each kernel was written to the cache."""
        return Counter(re.findall(r"data saved to '.*/(.*\.nbc)'", self.output))


def _crackband(arguments: list[str], folder: Path, **variables: str) -> _Call:
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "fem", *arguments],
        cwd=folder,
        env=_environment() | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    wall, after = time.perf_counter() - started, os.times()
    if done.returncode not in (0, 3):  # A run of one step stops short.
        sys.exit(done.stdout)
    return _Call(wall, sum(after[2:4]) - sum(before[2:4]), done.stdout)


def _environment() -> dict[str, str]:
    """Keep Python's bytecode, as an install does, and have numba say what it compiles."""
    variables = on_threads(1) | {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return variables


def _verdict(text: str, met: bool) -> bool:
    print(f"{'ok    ' if met else 'MISSED'} {text}", flush=True)
    return met


def _until_solving(scratch: Path) -> float:
    """Return the seconds until a run has saved the unloaded state, and starts its first step."""
    started = time.time()
    _crackband(_ONE_STEP, scratch)
    return min(file.stat().st_mtime for file in scratch.glob("run/vtk/*")) - started


def warm(scratch: Path) -> list[bool]:
    clocks = {
        "--help": lambda: _crackband(["--help"], scratch).wall,
        "check": lambda: _crackband(["check", str(DECK)], scratch).wall,
        "zones": lambda: _crackband(["zones", str(DECK.with_name("floor.toml"))], scratch).wall,
        "first step": lambda: _until_solving(scratch),
    }
    verdicts = []
    for name, clock in clocks.items():
        wall = statistics.median([clock() for _ in range(1 + _REPEATS)][1:])
        text = f"{name}: {wall:.2f} s wall (limit {LIMITS[name]:g})"
        verdicts.append(_verdict(text, wall <= LIMITS[name]))
    return verdicts


def _read_only_copy(folder: Path) -> None:
    for name in ("fem", "materials", "meshes"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(folder, quiet=1)
    for path in [folder, *folder.rglob("*")]:
        path.chmod(0o555 if path.is_dir() else 0o444)


def _stamps(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def cold(scratch: Path) -> list[bool]:
    _read_only_copy(package := scratch / "package")
    untouched = _stamps(package)  # Root may write in spite of the modes, so look as well.

    def call(cache: str, *arguments: str) -> _Call:
        folders = {"CRACKBAND_CACHE": str(scratch / cache), "PYTHONPATH": str(package)}
        return _crackband([*arguments, *_COARSE], scratch, **folders)

    first, curve = call("alone", *_RUN), (scratch / "run" / "curve.csv").read_bytes()
    second = call("alone", *_RUN)
    sweep = call("shared", "sweep", str(DECK), "--out", "sweep", "--jobs", "2", "--meshes", "1")
    after = call("shared", *_RUN)
    seconds = first.cpu - second.cpu
    kernels = f"{first.compiled.total()} kernels"
    checks = {
        f"first compile: {seconds:.0f} s CPU, {kernels}": 0 < seconds < LIMITS["first compile"],
        "it says what it is doing": _NOTICE in first.output,
        "a second run compiles nothing": not second.compiled and _NOTICE not in second.output,
        f"two workers on an empty cache compile {sweep.compiled.total()} kernels, each once": (
            set(sweep.compiled.values()) == {1}
        ),
        "a run on their cache compiles nothing": not after.compiled,
        "and gives the same curve": (scratch / "run" / "curve.csv").read_bytes() == curve,
        "the read-only package is as it was": _stamps(package) == untouched,
    }
    return [_verdict(*check) for check in checks.items()]


def main() -> int:
    parts = {part.__name__: part for part in (warm, cold)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    part = parts[parser.parse_args().part]
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        return int(not all(part(Path(scratch))))


if __name__ == "__main__":
    sys.exit(main())

"""Measuring another commit in the same run as this checkout, since a machine's speed drifts."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measuring import ROOT


@dataclass(frozen=True)
class Checkout:
    """A folder with the packages."""

    name: str
    root: Path

    def environment(self, base: Mapping[str, str] = os.environ) -> dict[str, str]:
        """Return the environment of a process that imports it, with bytecode as in an install."""
        kept = {name: value for name, value in base.items() if name != "PYTHONDONTWRITEBYTECODE"}
        return kept | {"PYTHONPATH": str(self.root)}


THIS = Checkout("this checkout", ROOT)


def add_against(parser: argparse.ArgumentParser) -> None:
    """Add the option whose value `checkouts` takes."""
    parser.add_argument("--against", metavar="COMMIT", help="also measure it, and give the ratios")


@contextmanager
def checkouts(against: str | None) -> Iterator[list[Checkout]]:
    """Yield this checkout, and any other commit in a temporary folder."""
    if against is None:
        yield [THIS]
        return
    archive = subprocess.run(["git", "-C", ROOT, "archive", "--", against], capture_output=True)
    if archive.returncode:
        sys.exit(f"--against {against}: {archive.stderr.decode(errors='replace').strip()}")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield [THIS, Checkout(against, Path(folder))]


def print_comparison(figures: Mapping[Checkout, Mapping[str, float]]) -> None:
    """Print a table of each checkout's figures, and of the other's over this one's."""
    own, *others = figures.values()
    head = ["", *(each.name for each in figures), *["ratio"] * len(others)]
    print("\n| " + " | ".join(head) + " |\n" + "|---" * len(head) + "|")
    for key, value in own.items():
        cells = [f"{each[key]:,.{0 if each[key] >= 100 else 2}f}" for each in figures.values()]
        cells += [f"{other[key] / value:.2f}" if value else "" for other in others]
        print(f"| {key} | " + " | ".join(cells) + " |")

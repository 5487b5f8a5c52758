"""Where the validation's files go, and the pieces of its pages."""

import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fem.study import Sample

ROOT = Path(__file__).parents[2]
DATA = ROOT / "benchmarks" / "data"
RUNS = ROOT / "runs" / "validation"
OUT = ROOT / "docs" / "validation"

Figures = dict[str, Any]


def scatter(ratios: Sequence[float]) -> Figures:
    """Return the number, mean and coefficient of variation of some ratios."""
    mean = statistics.fmean(ratios)
    cov = statistics.stdev(ratios) / mean if len(ratios) > 1 else 0.0
    return {"tests": len(ratios), "mean": round(mean, 3), "cov": round(cov, 3)}


def scatter_cells(figures: Figures) -> list[str]:
    """Return `scatter` as three cells."""
    return [str(figures["tests"]), f"{figures['mean']:.2f}", f"{figures['cov']:.3f}"]


def endings(samples: Sequence[Sample]) -> Figures:
    """Return how the analyses of some samples ended."""
    outcomes = [(sample, outcome) for sample in samples for outcome in sample.outcomes]
    return {
        "meshes": max(sample.meshes for sample in samples),
        "analyses": len(outcomes),
        "finished": sum(outcome.status == sample.finished for sample, outcome in outcomes),
        "unconverged_steps": sum(o.summary.get("unconverged_steps", 0) for _, o in outcomes),
    }


def load_cell(sample: Sample, column: str, digits: int = 0) -> str:
    """Return a mean with its spread, marked if it is only a lower bound."""
    if (mean := sample.mean(column)) is None:
        return sample.status
    spread = f" ± {sample.spread(column):.{digits}f}" if sample.meshes > 1 else ""
    return f"{'≥ ' if sample.lower_bound else ''}{mean:.{digits}f}{spread}"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    return "\n".join(
        f"| {' | '.join(map(str, row))} |" for row in [head, ["---"] * len(head), *rows]
    )


def write_page(name: str, title: str, *parts: str) -> None:
    """Write a page from its paragraphs."""
    (OUT / f"{name}.md").write_text("\n\n".join([f"# {title}", *parts]) + "\n", encoding="utf-8")

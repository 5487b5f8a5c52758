"""Floors against plastic hinges, against their own finer meshes and steps, and a duct's place.

    python -m benchmarks.floor_checks [hinges] [resolution] [ducts] [--meshes K] [--jobs N]

It prints a table for each check. The exit status is 1 if a check misses its bounds.
"""

import argparse
import sys
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import fem
from benchmarks.floor import FLOOR
from fem.design import collapse_factor, section_moment
from fem.specimens.slab_strip import statics
from fem.specimens.slab_strip.deck import SlabStripDeck
from fem.study import sweep
from fem.study.samples import Sample

Cases = Mapping[str, dict[str, Any]]
Analyse = Callable[[Cases], dict[str, Sample]]

EXAMPLE = tomllib.loads(FLOOR.read_text(encoding="utf-8"))
HINGE_BOUNDS = 0.95, 1.2
SAME_LOAD = 0.05  # About the scatter between meshes of a shear failure.

_SOLID = {"specimen.ducts": []}
_BOTTOM = {"diameter": 10, "spacing": 150, "depth": 190}
_TOP = {"diameter": 12, "spacing": 150, "depth": 30}
_ONE_SPAN = _SOLID | {"specimen.spans": [4000], "specimen.bars": [_BOTTOM, _TOP]}
DUCTILE: Cases = {
    "the example without ducts": _SOLID,
    "one span of 4 m": _ONE_SPAN | {"specimen.bars": [_BOTTOM]},
    "4 m, both ends clamped": _ONE_SPAN | {"specimen.supports": ["clamped", "clamped"]},
    "cantilever of 2 m": _ONE_SPAN
    | {"specimen.spans": [2000], "specimen.supports": ["clamped", "free"]},
    "T-beam of 5 m with stirrups": _SOLID
    | {
        "specimen.spans": [5000],
        "specimen.width": 250,
        "specimen.height": 450,
        "specimen.flange": {"width": 1000, "thickness": 120},
        "specimen.bars": [{"diameter": 20, "count": 3, "depth": 400}],
        "specimen.stirrups": [{"diameter": 8, "spacing": 200}],
    },
}
# One span with so much steel that it fails in shear.
_STRONG = _SOLID | {"specimen.spans": [3000], "specimen.bars": [_BOTTOM | {"diameter": 25}]}
PLACES = 400, 800, 1500


def _with_duct(x: float) -> dict[str, Any]:
    return _STRONG | {"specimen.ducts": [{"diameter": 80, "x": x}]}


def analyse(cases: Cases, meshes: int, jobs: int | None) -> dict[str, Sample]:
    """Run changed copies of the example."""
    listed = [{"id": name, **changes} for name, changes in cases.items()]
    deck = fem.parse_deck(EXAMPLE | {"sweep": {"solid": False, "cases": listed}})
    study = sweep(deck, meshes=meshes, jobs=jobs, warn=lambda _: None)
    for case in study.cases:
        if not case.sample.answered:
            sys.exit(f"{case.id}: {case.sample.status}: {case.sample.reason}")
    return {case.id: case.sample for case in study.cases}


def hinge_pressure(changes: Mapping[str, Any]) -> float:
    """Return the whole uniform load (kN/m^2) at which plastic hinges form a mechanism."""
    deck = fem.parse_deck(EXAMPLE, changes)
    assert isinstance(deck, SlabStripDeck)
    strip, loading = deck.specimen, deck.loading
    held, growing = statics.floor_loads(strip, deck.concrete, loading)

    def capacity(x: float) -> tuple[float, float]:
        inside = min(max(x, strip.ends[0] + 30.0), strip.ends[1] - 30.0)  # Bars end in the cover.
        moment = partial(section_moment, section=statics.section_of(strip, inside))
        fcm = deck.concrete.strength
        return moment(fcm=fcm, hogging=True).value, moment(fcm=fcm).value

    ends = [x for layer in strip.bars for x in strip.reach(layer)]
    factor = collapse_factor(
        beam=statics.beam_of(strip), growing=growing, held=held, capacity=capacity, changes=ends
    ).value
    weight = statics.own_weight(strip, deck.concrete, loading) / strip.top_width
    return 1e3 * (weight + (loading.permanent or 0.0) + factor * (loading.imposed or 0.0))


def _pressure(sample: Sample) -> float:
    return sample.mean("peak_pressure_kn_m2") or 0.0


def _text(sample: Sample) -> str:
    spread = f" ± {sample.spread('peak_pressure_kn_m2'):.1f}" if sample.meshes > 1 else ""
    return f"{_pressure(sample):.1f}{spread}"


def _ending(sample: Sample) -> str:
    endings = ("plateau" if o.on_plateau else o.summary["failure_mode"] for o in sample.outcomes)
    return ", ".join(dict.fromkeys(endings)).replace("_", " ")


def _table(head: list[str], rows: list[list[str]]) -> None:
    for cells in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def hinges(run: Analyse) -> bool:
    """Tell whether ductile floors carry about their plastic load."""
    rows, ratios = [], []
    for name, sample in run(DUCTILE).items():
        plastic = hinge_pressure(DUCTILE[name])
        ratios.append(_pressure(sample) / plastic)
        rows.append([name, _text(sample), f"{plastic:.1f}", f"{ratios[-1]:.2f}", _ending(sample)])
    _table(["Floor", "FE (kN/m²)", "Hinges (kN/m²)", "Ratio", "Ending"], rows)
    return all(HINGE_BOUNDS[0] <= ratio <= HINGE_BOUNDS[1] for ratio in ratios)


def resolution(run: Analyse) -> bool:
    """Tell whether the graded mesh and the long steps leave the load as it is."""
    floors = {"the example": {}, "shear, solid": _STRONG, "shear, duct": _with_duct(PLACES[0])}
    ways = {
        "Default (kN/m²)": {"mesh.coarsening": 2},
        "Fine everywhere": {"mesh.coarsening": 1},
        "A third of the step": {"solver.step_scale": 1 / 3},
    }
    found = run({f"{a}; {b}": floors[a] | ways[b] for a in floors for b in ways})
    rows = [[found[f"{name}; {way}"] for way in ways] for name in floors]
    _table(["Floor", *ways], [[n, *map(_text, row)] for n, row in zip(floors, rows, strict=True)])
    return all(abs(_pressure(s) / _pressure(row[0]) - 1) <= SAME_LOAD for row in rows for s in row)


def ducts(run: Analyse) -> bool:
    """Tell whether a duct costs most near a support, and nothing at midspan."""
    found = run({"none": _STRONG} | {f"x = {x}": _with_duct(x) for x in PLACES})
    factors = [_pressure(sample) / _pressure(found["none"]) for sample in found.values()]
    rows = [
        [name, _text(sample), f"{factor:.2f}", _ending(sample)]
        for (name, sample), factor in zip(found.items(), factors, strict=True)
    ]
    _table(["Duct", "FE (kN/m²)", "Reduction factor", "Ending"], rows)
    _, near, *others = factors
    costs_most = near < min(*others, 1.0 - SAME_LOAD)
    return found["none"].failure_mode == "shear" and costs_most and others[-1] >= 1.0 - SAME_LOAD


def main() -> int:
    checks = {check.__name__: check for check in (hinges, resolution, ducts)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checks", nargs="*", help=f"any of {', '.join(checks)}; by default all")
    parser.add_argument("--meshes", type=int, default=3)
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    if unknown := set(given.checks) - set(checks):
        parser.error(f"unknown: {', '.join(unknown)}")
    run = partial(analyse, meshes=given.meshes, jobs=given.jobs)
    missed = [name for name in given.checks or checks if not checks[name](run)]
    print(f"Missed: {', '.join(missed)}" if missed else "All checks hold.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())

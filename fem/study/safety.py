"""Design resistances from the FE model, by the safety formats of Model Code 2010."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fem import design
from fem.checking.checks import Check
from fem.deck import Deck, parse_deck
from fem.schema.concrete import Concrete, mean_tensile_strength
from fem.study.jobs import check_meshes, mesh_jobs
from fem.study.runner import Reporter, check_workers, run_jobs
from fem.study.samples import Sample, distinct_notes
from fem.study.store import open_store
from materials.concrete_rules import fck_from_fcm

_GROUP = "Finite element model"
_FOLLOW_STRENGTH = ("modulus", "gf", "peak_plastic_strain")
_FOLLOW_TENSION = ("fctm", "ft", "fc0")
_TEST_DATA = {"fcm", "fc_cube", "grade", "modulus", "fctm", "aggregate", "unit_weight", "roughness"}


@dataclass(frozen=True)
class FeDesign:
    """The design loads (N) of a deck, and the analyses behind them.

    Attributes:
        checks: By ECOV and by the global factor, each if its analyses passed their peaks.
        samples: The "mean", "characteristic" and "global" analyses.
        uncertainty: `mean`, `cov`, `tests` and `source` of test over prediction.
    """

    checks: tuple[Check, ...]
    samples: Mapping[str, Sample]
    uncertainty: Mapping[str, Any]
    notes: tuple[str, ...]


def _scale_parts(table: Any, steel: float, concrete: float) -> None:
    """Scale the strengths of all steel, and of any second concrete, in a specimen's tables."""
    if isinstance(table, dict):
        for key in ("fy", "fu"):
            if key in table:
                table[key] *= steel
        if "fy" in table and "curve" in table:
            table["curve"] = [[strain, steel * stress] for strain, stress in table["curve"]]
        if "fcm" in table:
            table["fcm"] = concrete * fck_from_fcm(table["fcm"])
        table = list(table.values())
    for part in table if isinstance(table, list) else ():
        _scale_parts(part, steel, concrete)


def safety_decks(deck: Deck) -> dict[str, Deck]:
    """Return the deck, which holds mean values, and its two weakened forms.

    Properties that the deck states fall in the same proportion as their defaults would.
    """
    fcm = deck.concrete.strength
    fck = fck_from_fcm(fcm)
    levels = design.safety_format_materials(fck=fck)
    mean, decks = levels.pop("mean"), {"mean": deck}
    for name, values in levels.items():
        usual, lowered = (
            Concrete(fcm=fc, fctm=mean.ft).filled() for fc in (fcm, max(values.fc, 10.0))
        )
        shares = {key: getattr(lowered, key) / getattr(usual, key) for key in _FOLLOW_STRENGTH}
        shares |= dict.fromkeys(_FOLLOW_TENSION, values.ft / mean.ft)
        concrete = deck.concrete.model_dump(exclude_defaults=True, exclude={"grade", "fc_cube"})
        concrete = {"fctm": mean_tensile_strength(fcm)} | concrete | {"fcm": values.fc}
        concrete |= {key: share * concrete[key] for key, share in shares.items() if key in concrete}
        specimen = deck.specimen.model_dump(mode="json", exclude_none=True)
        _scale_parts(specimen, values.fy / mean.fy, values.fc / fck)
        changes = {"concrete": concrete, "specimen": specimen}
        decks[name] = parse_deck(
            deck.written, changes, source=f"{deck.source} with {name} strengths"
        )
    return decks


def _departures(deck: Deck) -> list[str]:
    tables = deck.model_dump(include={"concrete", "mesh", "solver"}, exclude_defaults=True)
    free = _TEST_DATA | {"seed", "max_steps"}
    return [f"{name}.{key}" for name, table in tables.items() for key in table if key not in free]


def fe_design(
    deck: Deck, *, meshes: int = 3, jobs: int | None = None, progress: Reporter | None = None
) -> FeDesign:
    """Run a deck at three strengths on the same meshes, and apply both safety formats."""
    check_meshes(meshes, {})
    check_workers(jobs)
    file = Path(__file__).with_name("model_uncertainty.json")
    uncertainty = json.loads(file.read_text(encoding="utf-8"))
    work = {name: mesh_jobs(one, meshes) for name, one in safety_decks(deck).items()}
    with open_store(None, "check", deck.source, overwrite=False) as store:
        every = (job for group in work.values() for job in group)
        outcomes = run_jobs(every, store, workers=jobs, progress=progress)
    samples = {
        name: Sample.of([outcomes[job.key] for job in group]) for name, group in work.items()
    }

    # A lower bound is no use here: too low a mean load would hide the scatter.
    loads = {name: 1e3 * (s.mean() or 0.0) for name, s in samples.items() if s.status == s.finished}
    notes = [
        f"The {name} analysis gave no peak ({sample.status}: {sample.reason})."
        for name, sample in samples.items()
        if name not in loads
    ]
    notes += distinct_notes(samples.values())
    model, checks = {"model_mean": uncertainty["mean"], "model_cov": uncertainty["cov"]}, []
    if {"mean", "characteristic"} <= set(loads):
        try:
            result = design.ecov_resistance(
                mean_resistance=loads["mean"],
                characteristic_resistance=loads["characteristic"],
                **model,
            )
            checks.append(Check("fe_ecov", _GROUP, result, 1.0))
        except ValueError as error:
            notes.append(f"ECOV does not apply: {error}.")
    if "global" in loads:
        result = design.global_factor_resistance(resistance=loads["global"], **model)
        checks.append(Check("fe_global_factor", _GROUP, result, 1.0))
    if not uncertainty["tests"]:
        notes.append("The model uncertainty is assumed; no tests stand behind it.")
    if departures := _departures(deck):
        notes.append(
            f"The model uncertainty is for the defaults; the deck sets {', '.join(departures)}."
        )
    return FeDesign(tuple(checks), samples, uncertainty, tuple(notes))

"""`crackband check`: the closed-form resistances of a deck."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fem.cli import study_options as shared
from fem.cli.writing import say
from fem.errors import InputError

if TYPE_CHECKING:
    from fem.checking import Check
    from fem.study import FeDesign

_SHOWN_AS = {"N": (1e-3, " kN", 1), "N mm": (1e-6, " kNm", 1), "": (1.0, "", 3)}
_LEAST_ACTION = 1e3


def _force(option: str, written: str) -> float:
    from fem.schema.units import to_number

    digits = written.strip().removesuffix("kN")  # The usual unit need not wait for pint to load.
    try:
        force = to_number(digits, "N") * (1.0 if digits == written.strip() else 1e3)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None
    if force < _LEAST_ACTION:
        raise InputError(f'{option}: must be 1 kN or more; a bare number is in N, so write "80 kN"')
    return force


def _value(check: Check) -> str:
    scale, unit, digits = _SHOWN_AS.get(check.result.unit, (1.0, f" {check.result.unit}", 2))
    return f"{check.result.value * scale:.{digits}f}{unit}"


def _pairs(values: Any) -> str:
    return ", ".join(f"{key} = {value:.5g}" for key, value in values.items())


def _table(checks: Sequence[Check], load: float | None, details: bool) -> Iterator[str]:
    rows = [["", "level", "value", "as load", "" if load is None else "utilisation", "source"]]
    for check in checks:
        used = check.to_dict(load)
        ratio = "" if "satisfied" not in used else shared.number(used["utilisation"]) or "inf"
        name = check.result.name.removeprefix("Shear resistance").lstrip(", ")
        rows.append(
            [
                f"  {name[0].upper()}{name[1:]}",
                check.result.level or "",
                _value(check),
                "" if check.load is None else f"{check.load / 1e3:.1f} kN",
                ratio + ("  " if used.get("satisfied", True) else " !"),
                check.result.source,
            ]
        )
    header, *lines = shared.columns(rows, left=(0, 1))
    yield header
    for group, members in groupby(zip(checks, lines, strict=True), lambda pair: pair[0].group):
        yield group
        notes: list[str] = []
        for check, line in members:
            notes += [note for note in check.result.notes if note not in notes]
            yield line + "".join(f" [{notes.index(note) + 1}]" for note in check.result.notes)
            if details and check.result.details:
                yield f"      {_pairs(check.result.details)}"
        yield from (f"  [{number}] {note}" for number, note in enumerate(notes, 1))


def _fe_data(found: FeDesign) -> dict[str, Any]:
    return {
        "model_uncertainty": found.uncertainty,
        "analyses": {
            name: {"status": s.status, "peak_load_kn": s.mean(), "spread_kn": s.spread()}
            | s.remarks()
            for name, s in found.samples.items()
        },
    }


def command(
    deck: Annotated[Path, typer.Argument(metavar="DECK", help="A TOML deck.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in N, mm and MPa.")] = False,
    shear: Annotated[
        str | None, typer.Option(metavar="FORCE", help='The largest acting shear, such as "60 kN".')
    ] = None,
    load: Annotated[str | None, typer.Option(metavar="FORCE", help="Or the acting load.")] = None,
    details: Annotated[bool, typer.Option("--details", help="Print intermediate values.")] = False,
    changes: shared.Changes = None,
    fe: Annotated[
        bool, typer.Option("--fe", help="Also run the FE model, for its design resistance.")
    ] = False,
    meshes: Annotated[int, typer.Option(metavar="K", help="Meshes per analysis of --fe.")] = 3,
    jobs: shared.Jobs = None,
) -> None:
    """Give the resistances of a deck by the design codes and the closed-form models."""
    from fem.checking import closed_form
    from fem.deck import load_deck

    if shear is not None and load is not None:
        raise InputError("--shear and --load exclude each other; give one of them")
    problem = load_deck(deck, shared.parse_changes(changes))
    found = closed_form(problem)
    acting = None if load is None else _force("--load", load)
    if shear is not None:
        acting = _force("--shear", shear) / found.shear_per_load
    checks, notes, analysed = [*found.checks], [*found.notes], None
    if fe:
        from fem.study import fe_design

        with shared.showing_progress(kept=False) as progress:
            analysed = fe_design(problem, meshes=meshes, jobs=jobs, progress=progress)
        if (mean := analysed.samples["mean"]).status == "invalid":
            raise InputError(f"{deck}: {mean.reason}")
        checks, notes = [*checks, *analysed.checks], [*notes, *analysed.notes]

    if as_json:
        data = {
            "format": 1,
            "title": problem.title,
            "inputs": found.inputs,
            "acting_load": acting,
            "shear_per_load": found.shear_per_load,
            "estimated_load": found.estimate,
            "formula_factor": found.factor,
            "checks": [check.to_dict(acting) for check in checks],
            "notes": notes,
        }
        typer.echo(json.dumps(data | ({"fe": _fe_data(analysed)} if analysed else {}), indent=2))
    else:
        lines = [problem.title or str(deck), f"In N, mm and MPa: {_pairs(found.inputs)}"]
        if acting is not None:
            largest = acting * found.shear_per_load / 1e3
            lines.append(f"Acting: a load of {acting / 1e3:.1f} kN, a shear of {largest:.1f} kN")
        lines += ["", *_table(checks, acting, details), ""]
        if found.estimate is not None:
            lines.append(
                f"Best estimate of the mean failure load in shear: {found.estimate / 1e3:.1f} kN, "
                f"or {shared.number(found.factor)} of the solid specimen."
            )
        if analysed:
            runs = [
                f"{name} {shared.mean_text(s) or 'none'}" for name, s in analysed.samples.items()
            ]
            model = "mean {mean:.2f}, CoV {cov:.3f}, {tests} tests ({source})"
            lines.append(f"FE loads in kN: {', '.join(runs)}.")
            lines.append(f"Model uncertainty: {model.format(**analysed.uncertainty)}.")
        lines += ["The formulas leave out self-weight; count it in the action.", *notes]
        say("\n".join(lines))
    if analysed and any(sample.stopped_short for sample in analysed.samples.values()):
        raise typer.Exit(3)

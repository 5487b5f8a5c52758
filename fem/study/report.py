"""The report of a sweep: which plots its axes call for, and the page that holds them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from fem.deck import parse_deck
from fem.registry import MAPS
from fem.study.cases import Case, Sweep
from fem.view.charts.studies import MAX_SERIES, Point, trend
from fem.view.pages import write_page
from fem.view.wording import one_line

LOAD, FACTOR = "peak load (kN)", "reduction factor"
_MAPS = 6
_TABLE_ROWS = 500


def _text(value: Any) -> str:
    return (
        ""
        if value is None
        else f"{value:.6g}"
        if isinstance(value, float)
        else one_line(str(value), 60)
    )


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _point(case: Case, x: float, quantity: str) -> Point:
    column = case.sample.whole_load
    load, spread = _or_nan(case.sample.mean(column)), _or_nan(case.sample.spread(column))
    held = load - _or_nan(case.sample.mean())  # The formula, too, leaves it out.
    if quantity == LOAD:
        formula = _or_nan(case.formula_load_kn) + held
        return Point(x, load, spread, case.sample.lower_bound, formula)
    factor = _or_nan(case.reduction_factor)
    spread = factor * spread / load if load else math.nan
    return Point(x, factor, spread, case.sample.lower_bound, _or_nan(case.formula_factor))


def _label(study: Sweep, case: Case, without: int | None = None) -> str:
    """Name a case by its place on every axis but one."""
    words = []
    for number, axis in enumerate(study.axes):
        if number != without and (len(axis.points) > 1 or without is None):
            paths = axis.paths if axis.kind == "scatter" else axis.paths[:1]
            named = [f"{p.removeprefix('specimen.')} = {_text(case.values[p])}" for p in paths]
            words += [one_line(case.id, 40)] if axis.kind == "cases" else named
    return ", ".join(words)


def _quantities(study: Sweep) -> list[str]:
    return [LOAD, FACTOR] if any(case.reduction_factor for case in study.cases) else [LOAD]


def _plot(study: Sweep, number: int, path: str, tests: Mapping[int, list[float]]) -> bytes:
    axis, ticks = study.axes[number], list(study.axes[number].names)
    values = [case.values.get(path) for case in study.cases if case.sample.meshes]
    if not ticks and not all(map(_is_number, values)):
        ticks = list(dict.fromkeys(map(_text, values)))

    def place(case: Case) -> Any:
        if axis.names:
            return case.place[number]
        value = case.values[path]
        return {tick: x for x, tick in enumerate(ticks)}.get(_text(value)) if ticks else value

    labels = [_label(study, case, number) for case in study.cases]
    apart = len(set(labels)) <= MAX_SERIES
    panels: dict[str, dict[str, list[Point]]] = {quantity: {} for quantity in _quantities(study)}
    measured: dict[str, list[tuple[float, float]]] = {}
    for index, (case, label) in enumerate(zip(study.cases, labels, strict=True)):
        if case.sample.meshes and _is_number(x := place(case)):
            name = label if apart else ""
            for quantity, series in panels.items():
                series.setdefault(name, []).append(_point(case, x, quantity))
            for factor in tests.get(index, ()):
                measured.setdefault(name, []).append((x, factor))
    joined = apart and axis.kind == "line" and not ticks
    return trend(
        path, panels, joined=joined, ticks=ticks, tests={FACTOR: measured} if measured else None
    )


def trend_plots(
    study: Sweep, tests: Mapping[int, list[float]] | None = None
) -> Iterator[tuple[str, bytes]]:
    """Yield a heading and a PNG for each parameter; `tests` are measured factors by case number."""
    if not any(case.sample.meshes for case in study.cases):
        return
    for number, axis in enumerate(study.axes):
        if len(axis.points) == 1 and len(study.cases) > 1:
            continue
        if axis.kind == "cases":
            yield "The listed cases", _plot(study, number, "", tests or {})
        elif axis.kind == "line":
            along = f", with {', '.join(axis.paths[1:])}" if axis.paths[1:] else ""
            yield axis.paths[0] + along, _plot(study, number, axis.paths[0], tests or {})
        else:
            yield from ((path, _plot(study, number, path, tests or {})) for path in axis.paths)


def position_maps(study: Sweep) -> Iterator[tuple[str, bytes]]:
    """Yield a caption and a PNG of the specimen's own map, for each set of the other values."""
    paths = [path for axis in study.axes for path in axis.paths]
    maps = MAPS.get(study.deck.kind)
    if maps is None or not (own := maps.mapped_paths(paths)):
        return
    sampled = [path for axis in study.axes if axis.kind == "scatter" for path in axis.paths]
    others = [path for path in paths if path not in own and path not in sampled]
    quantity = _quantities(study)[-1]
    groups: dict[str, list[Case]] = {}
    for case in study.cases:
        if math.isfinite(_point(case, 0.0, quantity).y):
            caption = ", ".join(f"{path} = {_text(case.values[path])}" for path in others)
            groups.setdefault(caption, []).append(case)
    for caption, cases in [group for group in groups.items() if len(group[1]) > 1][:_MAPS]:
        decks = [parse_deck(study.deck.written, case.changes) for case in cases]
        points = [_point(case, 0.0, quantity) for case in cases]
        if mixed := [path for path in sampled if path not in own]:
            caption = f"{caption} Also varying from point to point: {', '.join(mixed)}".strip()
        yield caption, maps.draw_map(decks, points, own, quantity)


def _load_text(case: Case) -> str:
    if (load := case.sample.mean(case.sample.whole_load)) is None:
        return ""
    text = f"{load:.1f}" + (f" ± {case.sample.spread():.1f}" if case.sample.meshes > 1 else "")
    if (pressure := case.sample.mean("peak_pressure_kn_m2")) is not None:
        text += f" ({pressure:.1f} kN/m² uniform)"
    return f"≥ {text}" if case.sample.lower_bound else text


def write_report(path: Path, study: Sweep, pictures: Mapping[int, bytes]) -> None:
    """Write one page that needs no other file. `pictures` are crack patterns by case number."""
    shown = zip(study.cases[:_TABLE_ROWS], study.records(), strict=False)
    write_page(
        path,
        Path(__file__).with_name("report.html"),
        title=one_line(study.deck.title) or "Parameter study",
        study=study,
        statuses=Counter(case.sample.status for case in study.cases),
        troubled=sum(bool(record["reason"]) for record in study.records()),
        trends=list(trend_plots(study)),
        maps=(maps := list(position_maps(study))),
        maps_heading=MAPS[study.deck.kind].HEADING if maps else "",
        gallery=[
            (_label(study, study.cases[number]), study.cases[number].sample.outcomes[0], picture)
            for number, picture in pictures.items()
            if picture
        ],
        paths=[path.removeprefix("specimen.") for path in study.cases[0].values],
        rows=[
            (
                case,
                [_text(record[path]) for path in case.values],
                _load_text(case),
                record["reason"],
            )
            for case, record in shown
        ],
        deck=tomli_w.dumps(study.deck.written),
    )

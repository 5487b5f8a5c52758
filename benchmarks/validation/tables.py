"""A page for each table of tests. Each function returns its figures for the overview."""

import math
import statistics
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from scipy.stats import linregress

import fem
from benchmarks.validation.pages import (
    DATA,
    OUT,
    RUNS,
    Figures,
    endings,
    load_cell,
    scatter,
    scatter_cells,
    table,
    write_page,
)
from fem.deck.rows import Row
from fem.deck.spreadsheets import read_spreadsheet
from fem.specimens.composite_chord.rows import chord_deck
from fem.study import BatchRow, batch
from fem.view.charts import style_chart
from fem.view.charts.studies import Point, comparison
from fem.view.figures import new_figure, pixels_of, save_image
from fem.view.pictures import save_cracks

LOAD, DEFLECTION = "predicted_load_kn", "predicted_deflection_mm"
SHEAR, OPENING = "predicted_shear_eq_mpa", "predicted_opening_mm"
SHEAR_FORCE, _BARE, _RAILED = "predicted_shear_kn", "B2_P_D0", "B2_P_D2_kA"
_OTHER_SPAN = ("shear_in_solid_span", "flexural_shear_long_span")
_STRIPS_3D = {
    "duct": ["T14_75_unten"],
    "strengthened": ["S1_V6", "S1_V10", "S6_V9-1", "S2_V5", "S2_V6", "S2_V11"],
}


def _ratios(rows: Sequence[BatchRow], column: str) -> list[float]:
    return [ratio for row in rows if (ratio := row.ratio(column))]


def _figures(rows: Sequence[BatchRow], column: str) -> Figures:
    """Return the scatter of every row, lower bounds included, and how its analyses ended."""
    spreads = [(r.sample.spread(column) or 0.0) / (r.sample.mean(column) or 1.0) for r in rows]
    mesh_cov = round(math.sqrt(statistics.fmean(spread**2 for spread in spreads)), 3)
    return (
        scatter(_ratios(rows, column)) | endings([r.sample for r in rows]) | {"mesh_cov": mesh_cov}
    )


def _plot(name: str, title: str, rows: Sequence[BatchRow], *columns: str) -> str:
    panels = {
        column: [
            Point(
                row.measured[column], mean, row.sample.spread(column) or 0, row.sample.lower_bound
            )
            for row in rows
            if column in row.measured and (mean := row.sample.mean(column))
        ]
        for column in columns
        if _ratios(rows, column)
    }
    figures = {column: scatter(_ratios(rows, column)) for column in panels}
    (OUT / f"{name}.png").write_bytes(comparison(title, panels, figures))
    return f"![Test against prediction]({name}.png)"


def _cells(row: BatchRow, column: str, digits: int) -> list[str]:
    ratio = row.ratio(column)
    measured = f"{row.measured[column]:g}" if column in row.measured else ""
    return [measured, load_cell(row.sample, column, digits), f"{ratio:.2f}" if ratio else ""]


def _listing(rows: Sequence[BatchRow], column: str = LOAD) -> str:
    bent = any(DEFLECTION in row.measured for row in rows)
    head = ["Test", "Measured (kN)", "FE (kN)", "Test/FE"]
    head += ["Deflection (mm)", "FE (mm)", "Test/FE"] * bent + ["FE failure", "Inferred inputs"]
    lines = [
        [
            row.id,
            *_cells(row, column, 0),
            *(_cells(row, DEFLECTION, 1) if bent else []),
            row.sample.failure_mode,
            row.cells.get("assumed", "").replace(";", ", "),
        ]
        for row in rows
    ]
    return table(head, lines)


def _groups(rows: Sequence[BatchRow], column: str, key: Callable[[BatchRow], str]) -> Figures:
    names = dict.fromkeys(map(key, rows))
    return {name: scatter(_ratios([r for r in rows if key(r) == name], column)) for name in names}


def _group_table(groups: Figures) -> str:
    lines = [[name, *scatter_cells(figures)] for name, figures in groups.items()]
    return table(["Group", "Tests", "Mean test/FE", "CoV"], lines)


def _kind(row: BatchRow) -> str:
    added, cells = row.cells.get("strengthening", "none"), row.cells
    shape = f"{cells['duct_shape']} ducts" if "duct_shape" in cells else "solid"
    return f"{added.replace('_', ' ')}, h = {cells['height_mm']}" if added != "none" else shape


def _strips(name: str, title: str, source: str, meshes: int) -> Figures:
    found = batch(DATA / f"{name.replace('-', '_')}.csv", RUNS / name, meshes=meshes).rows
    method = (
        f"the mean and standard deviation over {meshes} meshes" if meshes > 1 else "of one mesh"
    )
    run = [row for row in found if row.sample.status != "incomplete"]
    rows = [row for row in run if row.cells["failure"] not in _OTHER_SPAN]
    left_out = [[row.id, row.sample.reason] for row in found if row not in run] + [
        [row.id, f"it failed in the other span; test/FE = {row.ratio(LOAD):.2f}"]
        for row in run
        if row not in rows
    ]
    write_page(
        name,
        title,
        f"{source} FE values are {method}.",
        _plot(name, title, rows, LOAD, DEFLECTION),
        _group_table(_groups(rows, LOAD, _kind)),
        "## Every test",
        _listing(rows),
        *(["## Rows that do not count", table(["Test", "Reason"], left_out)] if left_out else []),
    )
    deflections = _ratios(rows, DEFLECTION)
    return _figures(rows, LOAD) | ({"deflection": scatter(deflections)} if deflections else {})


def duct_strips(meshes: int) -> Figures:
    return _strips("duct-strips", "Strips with ducts", "Tests by Thiele (2010).", meshes)


def strengthened_strips(meshes: int) -> Figures:
    return _strips("strengthened-strips", "Strengthened strips", "Tests by Keil (2016).", meshes)


def interlock_beams(meshes: int) -> Figures:
    source = "Tests at TU Wien (2015). The stirrups and top bars of the far half are assumed."
    return _strips("interlock-beams", "Beams of four concretes", source, meshes)


def public_beams(path: Path) -> Figures:
    rows = batch(path, RUNS / "public-beams", meshes=1).rows
    rows = tuple(sorted(rows, key=lambda row: float(row.cells["depth_mm"])))
    ratios = _ratios(rows, LOAD)
    depths = [float(row.cells["depth_mm"]) for row in rows if row.ratio(LOAD)]
    fit = linregress([math.log2(depth) for depth in depths], ratios)
    trend = {"per_doubling": round(fit.slope, 3), "error": round(fit.stderr, 3)}
    figure = new_figure(900, 520, dpi=110)
    axes = figure.add_subplot(xscale="log", ylim=(0, 2))
    axes.plot(depths, ratios, "o", markersize=4)
    axes.set_xticks(ticks := [150, 200, 300, 500, 1000], labels=map(str, ticks))
    axes.minorticks_off()
    axes.axhline(1.0, color="grey", linewidth=0.8)
    style_chart(axes, "effective depth (mm)", "test/FE")
    figure.set_layout_engine("constrained")
    save_image(OUT / "public-beams.png", pixels_of(figure))

    def band(row: BatchRow) -> str:
        depth = float(row.cells["depth_mm"])
        return "d below 250" if depth < 250 else "d of 250 to 450" if depth < 450 else "d above 450"

    def slenderness(row: BatchRow) -> str:
        ratio = float(row.cells["shear_span_mm"]) / float(row.cells["depth_mm"])
        return "a/d below 3" if ratio < 3 else "a/d of 3 to 4" if ratio < 4 else "a/d above 4"

    write_page(
        "public-beams",
        "Public beams without stirrups",
        "Every third beam of the ACI-DAfStb shear database (Reineck et al. 2013), as compiled by "
        "R. Sarkhosh (TU Delft, 2014) and tabulated in the `1618Andela/FracHinge` repository (MIT, "
        "© 2026 Ángel De La Rosa Velasco). Neither publication was opened. The table is not in "
        "this repository, so only aggregates are shown. It gives b, d, a, As, fc and the shear at "
        "failure; height, plates, bar sizes, aggregate and a central load are assumed. Each beam "
        "runs on one mesh.",
        "![Test/FE against depth](public-beams.png)",
        f"Test/FE changes by {fit.slope:+.3f} ± {fit.stderr:.3f} (standard error) for each "
        "doubling of the depth.",
        _group_table(
            _groups(rows, LOAD, band) | dict(sorted(_groups(rows, LOAD, slenderness).items()))
        ),
    )
    return _figures(rows, LOAD) | {"depth_trend": trend}


def deep_beams(path: Path) -> Figures:
    rows = batch(path, RUNS / "deep-beams", meshes=1).rows

    def web(row: BatchRow) -> str:
        ways = [float(row.cells.get(f"rho_{way}_percent") or 0.0) > 0.0 for way in "vh"]
        return ("no web steel", "web steel one way", "web steel both ways")[sum(ways)]

    def slenderness(row: BatchRow) -> str:
        ratio = float(row.cells["shear_span_mm"]) / float(row.cells["depth_mm"])
        return "a/d below 1" if ratio < 1 else "a/d of 1 to 1.5" if ratio < 1.5 else "a/d above 1.5"

    write_page(
        "deep-beams",
        "Deep beams",
        "From the database of K. Megahed, Sci. Rep. 14:14590 (2024), with spans from Feng et al., "
        "Eng. Struct. 235 (2021). No original paper was opened. The table is not in this "
        "repository, so only aggregates are shown. Bar sizes, top bars, overhangs and anchorage "
        "are not stated, and `batch` [infers them](../tables.md). Each beam runs on one mesh.",
        _plot("deep-beams", "Deep beams", rows, SHEAR_FORCE),
        _group_table(_groups(rows, SHEAR_FORCE, web) | _groups(rows, SHEAR_FORCE, slenderness)),
    )
    return _figures(rows, SHEAR_FORCE)


def push_off() -> Figures:
    rows = batch(DATA / "push_off.csv", RUNS / "push-off", specimen="push_off", meshes=3).rows
    head = ["Test", "Slip (mm)", "Mean shear (MPa)", "FE", "Test/FE", "Opening (mm)", "FE"]
    lines = [
        [row.id, row.cells["last_slip_mm"], *_cells(row, SHEAR, 2), *_cells(row, OPENING, 2)]
        for row in rows
    ]
    write_page(
        "push-off",
        "Push-off tests",
        "Tests at TU Wien (2015). **The test values and the restraint are back-calculated** from "
        "published ratios of three crack laws to the tests; they are not readings "
        "([notes](../../benchmarks/data/README.md)). The shear is the mean over the slip, and the "
        "opening is that at the last slip. FE values are means over 3 meshes.",
        _plot("push-off", "Push-off tests", rows, SHEAR, OPENING),
        table([*head, "Test/FE"], lines),
    )
    return _figures(rows, SHEAR) | {"opening": scatter(_ratios(rows, OPENING))}


def strips_3d() -> Figures:
    rows: list[BatchRow] = []
    for name, ids in _STRIPS_3D.items():
        changes: dict[str, Any] = {"specimen.dimension": 3}
        file, out = DATA / f"{name}_strips.csv", RUNS / f"{name}-3d"
        rows += batch(file, out, meshes=1, only=ids, changes=changes).rows
    summaries = [(row.id, row.sample.outcomes[0].summary) for row in rows]
    sizes = [
        [name, f"{s['unknowns']:,}", s["status"], s["unconverged_steps"]] for name, s in summaries
    ]
    write_page(
        "strips-3d",
        "Strips in 3D",
        "The strip of the packaged example, and strips with a true helix: three that are 200 mm "
        "high (S1, S6) and three of 300 mm (S2). Each runs on one mesh of hexahedra with "
        "`specimen.dimension = 3` and no other setting.",
        _listing(rows),
        "**The 200 mm strips are overrated by about a half**, which is more than "
        "[in 2D](strengthened-strips.md). A solid counts the whole wire, and a plane model only "
        "about half of it; with the whole wire, S1_V10 carries 171 kN in 2D too. The long elements "
        "across the width are not the cause, since a third of their length raises its load by a "
        "sixth. Why the wire did less in these tests is not known, and their duct without a helix "
        "is overrated by a fifth already. S6_V9-1 has a twin that carried 160 kN.",
        table(["Test", "Unknowns", "Status", "Unconverged steps"], sizes),
    )
    return _figures(rows, LOAD)


def _cone(row: Row) -> str:
    result = fem.run(fem.parse_deck(chord_deck(row)), RUNS / "cone", overwrite=True)
    save_cracks(result, OUT / "cone.png", cut="x=330")
    return "![The cone that the studs pull out](cone.png)"


def composite_chords() -> Figures:
    file = DATA / "composite_chords.csv"
    rows = batch(file, RUNS / "chords", specimen="composite_chord", meshes=1).rows
    figures, setups, means = _figures(rows, SHEAR_FORCE), {}, []
    for name in ("B1", "B2", "B3"):
        ratios = _ratios([row for row in rows if row.cells["series"] == name], SHEAR_FORCE)
        setups[name] = found = scatter(ratios)
        means.append([name, *scatter_cells(found)])
    for name, letter in {"in compression": "_P_", "in tension": "_N_"}.items():
        ratios = _ratios([row for row in rows if letter in row.id], SHEAR_FORCE)
        means.append([name, *scatter_cells(scatter(ratios))])
    bare, railed = (next(row for row in rows if row.id == name) for name in (_BARE, _RAILED))
    tested = railed.measured[SHEAR_FORCE] / bare.measured[SHEAR_FORCE] - 1
    computed = (railed.sample.mean(SHEAR_FORCE) or math.nan) / (
        bare.sample.mean(SHEAR_FORCE) or math.nan
    ) - 1
    write_page(
        "composite-chords",
        "Composite chords in 3D",
        "The [Kaiserslautern tests](../../benchmarks/data/composite_chords.md), with the default "
        "concrete, each on one mesh. Much of the rig is "
        "[inferred](../composite-chords.md#what-is-inferred). "
        f"{figures['finished']} of the {len(rows)} analyses passed their peak, with "
        f"{figures['unconverged_steps']} unconverged steps.",
        _plot("composite-chords", "Composite chords", rows, SHEAR_FORCE),
        "The source's own model gave test/FE of 0.88 and 0.74. "
        "**The mean hides two trends**: B1 is underrated and B3 overrated, and within each set-up "
        "the chords in tension have the higher mean, even with geometric stiffness.",
        table(["Group", "Tests", "Mean test/FE", "CoV"], means),
        "In B1 the struts between the studs crush early. With little "
        "[softening beside cracks](../theory.md#crushing), B1_P_D1 comes within 5 %, but panels "
        "and deep beams need that softening. Elements of 14 mm in place of 20 move B1_P_D1 and "
        "B3_P_D1 by 4 % or less.",
        "## What the rails add",
        f"{_RAILED} carries {100 * computed:.0f} % more than {_BARE}, which has no rails. The "
        f"tests gave {100 * tested:.0f} %, and the source's model 13 %. Below is {_BARE}, cut "
        "across the beam through the studs at the opening's edge.",
        _cone(next(row for row in read_spreadsheet(file).rows if row.cells["id"] == _BARE)),
        "## Every test",
        _listing(rows, SHEAR_FORCE),
    )
    return figures | {"setups": setups, "rail_gain": round(computed, 3)}

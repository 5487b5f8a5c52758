"""Behaviour beyond the peak load: where the crack runs, what a helix does, and arching."""

from typing import Any

import fem
from benchmarks.validation.pages import DATA, OUT, Figures, load_cell, table, write_page
from fem.deck.rows import Row
from fem.deck.spreadsheets import read_spreadsheet
from fem.results.shear_transfer import shear_transfer
from fem.specimens.slab_strip.rows import strip_deck
from fem.study import sweep
from fem.view.charts.shear_transfer import draw_critical_crack
from fem.view.figures import new_figure, pixels_of, save_image
from fem.view.painting.with_matplotlib import draw_cracks

# For each height of the monolithic strips: the first solid one, large duct, and helix round it.
_CRACKED = ("S1_V1", "S1_V7", "S1_V10", "S2_V1", "S2_V9", "S2_V11")
_DEBONDED = {
    "nowhere": [],
    "2 d, centred under the duct": [[345, 880]],
    "2 d, from the duct to the load": [[610, 1145]],
    "the whole shear span": [[80, 1145]],
}


def _deck(row: Row, changes: dict[str, Any] | None = None) -> fem.Deck:
    return fem.parse_deck(strip_deck(row), changes)


def _recorded_points(row: Row) -> list[tuple[float, float]]:
    bars = row.required("height_mm") - row.required("depth_mm")
    levels = {"a": 0.0, "b": None, "c": None, "d": bars, "f": bars}
    points = [
        (row.number(f"crack_{name}_x_mm"), row.number(f"crack_{name}_y_mm") if y is None else y)
        for name, y in levels.items()
    ]
    return [(x, y) for x, y in points if x is not None and y is not None]


def _crack_paths(rows: dict[str, Row]) -> str:
    figure = new_figure(1500, 860, dpi=110)
    figure.set_layout_engine("constrained")
    for axes, name in zip(figure.subplots(3, 2).T.ravel(), _CRACKED, strict=True):
        row = rows[name]
        result, load_x = fem.run(_deck(row)), row.required("shear_span_mm")
        transfer = shear_transfer(result)
        draw_cracks(axes, result.geometry, result.last)
        draw_critical_crack(axes, transfer)
        marks: dict[str, Any] = {"color": "lime", "markeredgecolor": "black", "zorder": 5}
        # A crack in the other span is compared at the same distance from its own support.
        span = row.required("span_mm") if transfer.crack[:, 0].mean() > load_x else 0.0
        for x, y in _recorded_points(row):
            axes.plot(abs(span - x), y, "o", **marks)
        if tip := row.number("crack_e_y_mm"):
            axes.plot(load_x, tip, "D", **marks)
        axes.set_xlim((load_x - 150, span + 100) if span else (-100, load_x + 150))
        axes.set_title(name + (", which fails in its longer span here" if span else ""), size=10)
    save_image(OUT / "crack-paths.png", pixels_of(figure))
    return "![Computed cracks with the recorded points](crack-paths.png)"


def _arching(row: Row) -> str:
    figure = new_figure(1300, 960, dpi=110)
    figure.set_layout_engine("constrained")
    lines = []
    for axes, (name, stretches) in zip(figure.subplots(4), _DEBONDED.items(), strict=True):
        changes = {"specimen.helices": [], "specimen.bars.0.debonded": stretches}
        results = [fem.run(_deck(row, changes | {"mesh.seed": seed})) for seed in range(3)]
        peak, curve = results[0].peak, results[0].curve
        draw_cracks(axes, results[0].geometry, peak)
        axes.set_title(f"Debonded: {name}; at {results[0].peak_load_kn:.0f} kN", size=10)
        first = int((curve["load_kn"] >= 120).argmax())
        lines.append(
            [
                name,
                ", ".join(
                    f"{'≥ ' * (r.status != 'post_peak')}{r.peak_load_kn:.0f}" for r in results
                ),
                f"{peak.bar_stress.max():.0f}",
                f"{curve['deflection_mm'][first] * 120 / curve['load_kn'][first]:.1f}",
                f"{peak.crack_width.max():.1f}",
            ]
        )
    save_image(OUT / "arching.png", pixels_of(figure))
    head = ["Debonded", "Peaks on 3 meshes (kN)", "Bar stress (MPa)"]
    head += ["Deflection at 120 kN (mm)", "Widest crack (mm)"]
    return f"![Cracks with and without bond](arching.png)\n\n{table(head, lines)}"


def page() -> Figures:
    rows = {row.cells["id"]: row for row in read_spreadsheet(DATA / "strengthened_strips.csv").rows}
    turns = {"sweep": {"meshes": 3, "vary": {"specimen.helices.0.turns": [0, 4]}}}
    bare, wound = (case.sample for case in sweep(_deck(rows["S2_V11"], turns)).cases)
    helix = [
        ["none", rows["S2_V9"].cells["peak_load_kn"], load_cell(bare, "peak_load_kn")],
        ["4 turns of 8 mm", rows["S2_V11"].cells["peak_load_kn"], load_cell(wound, "peak_load_kn")],
    ]
    write_page(
        "behaviour",
        "Crack paths, helices and arching",
        "All strips on this page are those of Keil (2016).",
        "## The failure crack",
        "The computed cracks after the peak, on the first mesh, with the traced failure crack as "
        "a line. Green dots are the points that Keil recorded on the failure crack. The diamond "
        "is the recorded height of its tip, drawn at the load because its x is not recorded; in "
        "S2_V1 it was apparently measured from the top face.",
        _crack_paths(rows),
        "## A helix round a large duct",
        "A 125 mm duct in a 300 mm strip (S2_V9 and S2_V11), over 3 meshes.",
        table(["Helix", "Test (kN)", "FE (kN)"], helix),
        "## Debonded bars",
        "Keil removed the bond over 2 d under a duct. The strip then arched over the duct: it "
        "was softer, one wide crack opened at the end of the debonded length, and the test was "
        "stopped at 270 kN without a shear failure, near the yield of its 900 MPa bars. The duct, "
        "the concrete and the place of the debonded length are not stated. This model is S2_V5 "
        "(a 90 mm duct) without its helix. Pictures and the last three columns are of the first "
        "mesh.",
        _arching(rows["S2_V5"]),
        "The model shows the arch: a softer strip, one wide crack where the bond ends, and no "
        "crack at a duct over the debonded length. **It does not reach the 270 kN of the test.** "
        "With the length centred under the duct, the wide crack itself fails in shear. With the "
        "whole span debonded, that crack crushes at its tip, or the bonded span beside it fails.",
    )
    return {}

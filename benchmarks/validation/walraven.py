"""Walraven and Reinhardt's push-off curves against the `push_off` specimen."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import fem
from benchmarks.validation.members import Row, read_rows
from benchmarks.validation.pages import OUT, Figures, scatter, scatter_cells, table, write_page
from fem.view.charts import style_chart
from fem.view.figures import new_figure, pixels_of, save_image

_LAST_SLIP = 2.0
_LABELS = {"shear_mpa": "shear (MPa)", "opening_mm": "opening (mm)"}


def _curve(rows: list[Row], name: str, x: str, y: str) -> np.ndarray:
    return np.array([(r[x], r[y]) for r in rows if r["curve"] == name], dtype=float).T


def _deck(rows: list[Row], seated: bool) -> fem.Deck:
    """Return a test's deck. Its rods are a line fitted to the measured pressure and opening."""
    first = rows[0]
    initial = float(first["initial_opening_mm"])
    opening, pressure = _curve(rows, "normal_opening", "opening_mm", "normal_mpa")
    slope, prestress = np.polyfit(opening - initial, pressure, 1)
    rods = {"prestress": max(float(prestress), 0.0), "k1": float(slope)}
    block = {"type": "push_off", "initial_opening": initial, "restraint": rods, "seated": seated}
    concrete = {"fc_cube": float(first["fc_cube_mpa"]), "aggregate": float(first["aggregate_mm"])}
    loading = {"max_slip": _LAST_SLIP}
    return fem.parse_deck({"specimen": block, "concrete": concrete, "loading": loading})


def _compare(rows: list[Row], seated: bool, panels: Sequence[Axes]) -> Figures:
    """Draw every test's shear and opening, and return test/FE of both."""
    ratios: dict[str, list[float]] = {column: [] for column in _LABELS}
    unconverged = 0
    for name in dict.fromkeys(row["id"] for row in rows):
        own = [row for row in rows if row["id"] == name]
        result = fem.run(_deck(own, seated), warn=lambda _: None)
        unconverged += result.summary["unconverged_steps"]
        for axes, (column, label) in zip(panels, _LABELS.items(), strict=True):
            slip, measured = _curve(own, f"{column.split('_')[0]}_slip", "slip_mm", column)
            slip, measured = slip[slip <= _LAST_SLIP], measured[slip <= _LAST_SLIP]
            (line,) = axes.plot(result.curve["slip_mm"], result.curve[column], label=name)
            axes.plot(slip, measured, "o", markersize=3, color=line.get_color())
            axes.set_title(f"seated = {str(seated).lower()}")
            style_chart(axes, "slip (mm)", label)
            computed = np.interp(slip, result.curve["slip_mm"], result.curve[column])
            ratios[column].append(float(measured.sum() / computed.sum()))
    opening = scatter(ratios["opening_mm"])
    return scatter(ratios["shear_mpa"]) | {"opening": opening, "unconverged_steps": unconverged}


def page(folder: Path) -> Figures:
    rows, figure = (
        read_rows(folder / "public_push_off_walraven.csv"),
        new_figure(1300, 900, dpi=110),
    )
    panels = figure.subplots(2, 2)
    found = {seated: _compare(rows, seated, panels[n]) for n, seated in enumerate((True, False))}
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside right upper")
    figure.set_layout_engine("constrained")
    save_image(OUT / "walraven.png", pixels_of(figure))
    lines = [
        [str(seated).lower(), *scatter_cells(own), *scatter_cells(own["opening"])[1:]]
        for seated, own in found.items()
    ]
    write_page(
        "walraven",
        "Walraven's push-off tests",
        "Seven tests with external rods, from Fig. 16 of Walraven and Reinhardt, HERON 26(1A), "
        "1981, as digitised in the repository `emmettl/bombcad`. Each runs as a `push_off` deck, "
        "with a linear restraint fitted to the measured pressure. The crack-face law was fitted "
        "to these tests, so they check the model round it, not the law.",
        "![Computed lines and measured dots](walraven.png)",
        "Lines are computed and dots measured. Test/FE is of the sum of a test's readings. "
        "**The default of [seated faces](../push-off.md#seated-faces) overrates the five cracks "
        "that start 0.2 or 0.4 mm wide.**",
        table(["`seated`", "Tests", "Shear: test/FE", "CoV", "Opening: test/FE", "CoV"], lines),
    )
    return found[True] | {"unseated": found[False]}

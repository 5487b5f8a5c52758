"""Walraven and Reinhardt's push-off curves against the `push_off` specimen."""

from pathlib import Path

import numpy as np

import fem
from benchmarks.validation.members import Row, read_rows
from benchmarks.validation.pages import OUT, Figures, scatter, scatter_cells, table, write_page
from fem.view.charts import style_chart
from fem.view.figures import new_figure, pixels_of, save_image

_LAST_SLIP = 2.0


def _curve(rows: list[Row], name: str, x: str, y: str) -> np.ndarray:
    return np.array([(r[x], r[y]) for r in rows if r["curve"] == name], dtype=float).T


def _deck(rows: list[Row]) -> fem.Deck:
    """Return a test's deck. Its rods are a line fitted to the measured pressure and opening."""
    first = rows[0]
    initial = float(first["initial_opening_mm"])
    opening, pressure = _curve(rows, "normal_opening", "opening_mm", "normal_mpa")
    slope, prestress = np.polyfit(opening - initial, pressure, 1)
    rods = {"prestress": max(float(prestress), 0.0), "k1": float(slope)}
    block = {"type": "push_off", "initial_opening": initial, "restraint": rods}
    concrete = {"fc_cube": float(first["fc_cube_mpa"]), "aggregate": float(first["aggregate_mm"])}
    loading = {"max_slip": _LAST_SLIP}
    return fem.parse_deck({"specimen": block, "concrete": concrete, "loading": loading})


def page(folder: Path) -> Figures:
    rows = read_rows(folder / "public_push_off_walraven.csv")
    figure, ratios, unconverged = new_figure(1300, 520, dpi=110), {}, 0
    panels = {"shear_mpa": "shear (MPa)", "opening_mm": "opening (mm)"}
    axes = dict(zip(panels, figure.subplots(1, 2), strict=True))
    for name in dict.fromkeys(row["id"] for row in rows):
        own = [row for row in rows if row["id"] == name]
        result, ratios[name] = fem.run(_deck(own), warn=lambda _: None), []
        unconverged += result.summary["unconverged_steps"]
        for column in panels:
            slip, measured = _curve(own, f"{column.split('_')[0]}_slip", "slip_mm", column)
            slip, measured = slip[slip <= _LAST_SLIP], measured[slip <= _LAST_SLIP]
            (line,) = axes[column].plot(result.curve["slip_mm"], result.curve[column], label=name)
            axes[column].plot(slip, measured, "o", markersize=3, color=line.get_color())
            computed = np.interp(slip, result.curve["slip_mm"], result.curve[column])
            ratios[name].append(float(measured.sum() / computed.sum()))
    for column, label in panels.items():
        style_chart(axes[column], "slip (mm)", label)
    figure.legend(*axes["shear_mpa"].get_legend_handles_labels(), loc="outside right upper")
    figure.set_layout_engine("constrained")
    save_image(OUT / "walraven.png", pixels_of(figure))
    shear, opening = (scatter(values) for values in zip(*ratios.values(), strict=True))
    write_page(
        "walraven",
        "Walraven's push-off tests",
        "Seven tests with external rods, from Fig. 16 of Walraven and Reinhardt, HERON 26(1A), "
        "1981, as digitised in the repository `emmettl/bombcad`. Each runs as a `push_off` deck "
        "with its defaults, and with a linear restraint fitted to the measured pressure. The "
        "crack-face law was fitted to these tests, so they check the model round it, not the law.",
        "![Computed lines and measured dots](walraven.png)",
        "Lines are computed and dots measured. Test/FE is of the sum of a test's readings.",
        table(
            ["Quantity", "Tests", "Mean test/FE", "CoV"],
            [["shear", *scatter_cells(shear)], ["opening", *scatter_cells(opening)]],
        ),
    )
    return shear | {"opening": opening, "unconverged_steps": unconverged}

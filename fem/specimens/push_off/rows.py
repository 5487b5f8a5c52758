"""A row of a table of push-off tests as a deck. docs/push-off.md lists the columns."""

import math
from typing import Any

from fem.deck.rows import STRENGTH_COLUMNS, Prediction, Row, RowKind, bars_of_area, concrete_table


def _bars(row: Row, plane_area: float) -> list[dict[str, float]]:
    if count := row.number("bar_count"):
        bars = {"count": count, "diameter": row.required("bar_diameter_mm")}
    elif percent := row.positive("rho_percent"):
        area, diameter = abs(plane_area) * percent / 100.0, row.required("bar_diameter_mm")
        bars = bars_of_area(area, area / (math.pi * diameter**2 / 4.0))
        row.assume("rho_percent becomes a whole number of bars, whose diameter is adjusted to it.")
    else:
        if not row.text("rho_percent"):
            row.refuse_without("bar_count", "bar_diameter_mm")
        return []
    return [bars | row.numbers(fy="fy_mpa")]


def _restraint(row: Row, has_bars: bool) -> dict[str, float]:
    table = row.numbers(prestress="initial_normal_mpa") or row.numbers(
        prestress="nominal_prestress_mpa"
    )
    row.refuse_without("restraint_k1_mpa_per_mm", "restraint_k2_")
    if row.text("restraint_k1_mpa_per_mm"):
        return table | row.numbers(k1="restraint_k1_mpa_per_mm", k2="restraint_k2_mpa_per_mm2")
    if has_bars:
        return table | row.numbers(stiffness="restraint_n_per_mm")
    # The rods' own stiffness is no substitute: plates, nuts and bedding yield more than they do.
    return table | {"stiffness": row.required("restraint_n_per_mm")}


def push_off_deck(row: Row) -> dict[str, Any]:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    block: dict[str, Any] = {
        "type": "push_off",
        "plane_length": row.required("plane_length_mm"),
        "plane_width": row.required("plane_width_mm"),
        **row.numbers(initial_opening="initial_opening_mm"),
    }
    block["bars"] = _bars(row, block["plane_length"] * block["plane_width"])
    block["restraint"] = _restraint(row, bool(block["bars"]))
    return {
        "title": row.cells.get("id", ""),
        "specimen": block,
        "concrete": concrete_table(row),
        "loading": row.numbers(max_slip="last_slip_mm"),
    }


ROWS = RowKind(
    push_off_deck,
    (
        Prediction(
            "predicted_shear_eq_mpa",
            lambda result: result.summary["push_off"]["shear_eq_mpa"],
            "shear_eq_last_mpa",
        ),
        Prediction(
            "predicted_opening_mm",
            lambda result: result.summary["push_off"]["opening_mm"],
            "opening_last_mm",
        ),
    ),
    finished="target_reached",
    required=(
        "plane_length_mm",
        "plane_width_mm",
        ("restraint_n_per_mm", "restraint_k1_mpa_per_mm", "bar_count", "rho_percent"),
        STRENGTH_COLUMNS,
    ),
)

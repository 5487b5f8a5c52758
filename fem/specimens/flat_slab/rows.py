"""A row of a table of punching tests as a deck. docs/flat-slabs.md lists the columns."""

from typing import Any

from fem.deck.rows import STRENGTH_COLUMNS, Prediction, Row, RowKind, concrete_table
from fem.errors import InputError

Tables = dict[str, Any]

_SHAPES = {"square": "square", "circle": "circle", "circular": "circle", "round": "circle"}


def _outline(row: Row, part: str) -> Tables:
    written = row.text(f"{part}_shape")
    if written not in _SHAPES:
        fault = f"'{written:.40}' is no shape" if written else "is empty or missing"
        raise InputError(f"{part}_shape: {fault}; use square or circle")
    return {"shape": _SHAPES[written], "size": row.required(f"{part}_mm")}


def _grid(row: Row) -> Tables:
    grid = {"depth": row.required("depth_mm")} | row.numbers(fy="fy_mpa")
    grid |= row.numbers(spacing="bar_spacing_mm", diameter="bar_diameter_mm")
    if "fy" not in grid:
        row.assume("Without fy_mpa the bars yield at 550 MPa.")
    if row.text("rho_percent") or not {"spacing", "diameter"} <= grid.keys():
        grid["ratio"] = row.required("rho_percent") / 100.0
        if {"spacing", "diameter"} <= grid.keys():
            del grid["diameter"]
            row.assume("The bars' size follows from rho_percent and spacing, not bar_diameter_mm.")
        if not {"spacing", "diameter"} & grid.keys():
            row.assume("Without bar_spacing_mm the bars lie one effective depth apart.")
            grid["spacing"] = grid["depth"]
    row.assume("A slab has one grid of bars, alike both ways, and none at its compressed face.")
    return grid


def slab_deck(row: Row) -> Tables:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    slab = {
        "type": "flat_slab",
        **_outline(row, "slab"),
        "height": row.required("height_mm"),
        "column": _outline(row, "column"),
        "support": _outline(row, "support"),
        "bars": [_grid(row)],
    }
    return {"title": row.cells.get("id", ""), "specimen": slab, "concrete": concrete_table(row)}


ROWS = RowKind(
    slab_deck,
    (Prediction("predicted_load_kn", lambda result: result.peak_load_kn, "peak_load_kn"),),
    required=(
        *("slab_shape", "slab_mm", "support_shape", "support_mm", "column_shape", "column_mm"),
        *("height_mm", "depth_mm", ("rho_percent", "bar_diameter_mm")),
        STRENGTH_COLUMNS,
    ),
)

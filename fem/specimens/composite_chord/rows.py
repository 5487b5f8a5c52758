"""A row of a table of composite chords as a deck. docs/composite-chords.md lists the columns."""

from typing import Any

from fem.deck.rows import STRENGTH_COLUMNS, Prediction, Row, RowKind, concrete_table
from fem.errors import InputError

Tables = dict[str, Any]


def _setup(row: Row) -> str:
    setup = row.text("series") or f"b{row.required('region'):g}"
    if setup not in ("b1", "b2", "b3"):
        column = "series" if row.text("series") else "region"
        raise InputError(f"{column}: '{setup.upper():.40}' is no set-up; use B1, B2 or B3")
    return setup


def _rails(row: Row) -> Tables:
    count = row.number("rails_per_side")
    if count is None:
        count = sum(bool(row.text(f"rail{n}_y_mm")) for n in range(1, 11))
    if count not in range(11):
        raise InputError(f"rails_per_side: must be a whole number from 0 to 10, not {count:g}")
    if not count:
        row.refuse_without("rails_per_side", "anchor_")
        return {}
    rails = {
        "positions": [row.required(f"rail{n + 1}_y_mm") for n in range(int(count))],
        "diameter": row.required("anchor_diameter_mm"),
        "height": row.required("anchor_height_mm"),
    }
    return {"rails": rails | row.numbers(head="anchor_head_mm", fy="anchor_fy_mpa")}


def _bars(row: Row, prefix: str) -> Tables:
    return {key: row.required(f"{prefix}_{key}_mm") for key in ("diameter", "spacing")}


def chord_deck(row: Row) -> Tables:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    stiffener = row.number("stiffener")
    sizes = {key: f"stud_{key}_mm" for key in ("diameter", "height", "head", "pitch", "gauge")}
    chord: Tables = {
        "type": "composite_chord",
        "setup": _setup(row),
        "width": row.required("width_mm"),
        "height": row.required("height_mm"),
        "opening_length": row.required("opening_length_mm"),
        **row.numbers(span="span_mm"),
        "bars": _bars(row, "bar") | {"depth": row.required("depth_mm")} | row.numbers(fy="fy_mpa"),
        "hoops": _bars(row, "cross_bar") | row.numbers(fy="cross_fy_mpa"),
        "flange": row.numbers(
            width="flange_width_mm", thickness="flange_thickness_mm", fy="flange_fy_mpa"
        ),
        "girder": {} if stiffener is None else {"stiffener": bool(stiffener)},
        "studs": row.numbers(**sizes, fy="stud_fy_mpa"),
        **_rails(row),
    }
    return {
        "title": row.cells.get("id", ""),
        "specimen": chord,
        "concrete": concrete_table(row),
        "loading": {
            "axial_ratio": row.required("axial_ratio"),
            "side_load": 1e3 * (row.number("side_load_kn") or 0.0),
        },
    }


ROWS = RowKind(
    chord_deck,
    (Prediction("predicted_shear_kn", lambda result: result.peak_load_kn, "peak_shear_kn"),),
    required=(
        ("series", "region"),
        *("width_mm", "height_mm", "opening_length_mm", "depth_mm", "axial_ratio"),
        *("bar_diameter_mm", "bar_spacing_mm", "cross_bar_diameter_mm", "cross_bar_spacing_mm"),
        STRENGTH_COLUMNS,
    ),
)

"""A row of a table of push-off tests as a deck. docs/push-off.md lists the columns."""

from typing import Any

from fem.deck.rows import Prediction, Row, RowKind, concrete_table


def _restraint(row: Row) -> dict[str, float]:
    table = row.numbers(prestress="nominal_prestress_mpa")
    table |= row.numbers(prestress="initial_normal_mpa")
    if row.text("restraint_k1_mpa_per_mm"):
        return table | row.numbers(k1="restraint_k1_mpa_per_mm", k2="restraint_k2_mpa_per_mm2")
    if row.number("bar_count"):
        return table | row.numbers(stiffness="restraint_n_per_mm")
    # The rods' own stiffness is no substitute: plates, nuts and bedding yield more than they do.
    return table | {"stiffness": row.required("restraint_n_per_mm")}


def push_off_deck(row: Row) -> dict[str, Any]:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    block: dict[str, Any] = {
        "type": "push_off",
        "plane_length": row.required("plane_length_mm"),
        "plane_width": row.required("plane_width_mm"),
        "restraint": _restraint(row),
        **row.numbers(initial_opening="initial_opening_mm"),
    }
    if count := row.number("bar_count"):
        bars = {"count": count, "diameter": row.required("bar_diameter_mm")}
        block["bars"] = [bars | row.numbers(fy="fy_mpa")]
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
)

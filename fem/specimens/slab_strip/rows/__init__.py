"""A row of a table of beams or strips as a deck. docs/tables.md lists the columns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fem.deck.rows import STRENGTH_COLUMNS, Prediction, Row, RowKind, concrete_table
from fem.errors import InputError
from fem.schema.concrete import CYLINDER_PER_CUBE
from fem.specimens.slab_strip.rows import steel
from fem.specimens.slab_strip.rows.strengthening import strengthen
from fem.specimens.slab_strip.tables import SlabStrip

if TYPE_CHECKING:
    from fem.results import Result

Tables = dict[str, Any]

_DEEP_BEAM_COLUMNS = ("support_plate_mm", "rho_v_percent", "rho_h_percent")
_DUCT_COLUMNS = tuple(
    f"duct_{key}_mm" for key in ("diameter", "height", "width", "x", "depth", "spacing")
)
_ANCHORAGE = (
    100.0,
    0.3,
)  # Concrete past a support plate: the larger of mm and a share of the height.


def _setup(row: Row, span: float, load_x: float) -> str:
    if setup := row.text("setup"):
        return setup.replace("-", "_").replace(" ", "_")
    if (loads := row.number("loads")) is not None:
        if loads not in (1, 2):
            raise InputError(f"loads: must be 1 or 2, not {loads:g}")
        return "three_point" if loads == 1 else "four_point"
    if row.text("bar_count") or load_x >= 0.5 * span:
        return "three_point"
    # Databases of deep beams give steel by amount, and list symmetric tests without saying so.
    if any(column in row.cells for column in _DEEP_BEAM_COLUMNS):
        row.assume(
            "Without setup, a row with support_plate_mm or web steel by ratio and no bar_count is "
            "a four_point test: two loads, shear_span_mm from each support, or one if they meet."
        )
        return "four_point"
    row.assume("Without setup, there is one load, shear_span_mm from the left support.")
    return "three_point"


def _overhang(row: Row, strip: Tables) -> float:
    if length := row.number("length_mm"):
        return 0.5 * (length - strip["span"] * (1.5 if strip["setup"] == "contraflexure" else 1))
    if plate := row.number("support_plate_mm"):
        least, share = _ANCHORAGE
        row.assume(
            f"Without length_mm, the concrete runs past each support plate by {share:g} of its "
            f"height, and at least {least:g} mm."
        )
        return 0.5 * plate + max(least, share * strip["height"])
    return float(SlabStrip.model_fields["overhang"].default)


def _duct_section(row: Row) -> Tables:
    shape, diameter = row.text("duct_shape"), row.number("duct_diameter_mm")
    if shape == "rectangle":
        sizes = {key: row.required(f"duct_{key}_mm") for key in ("height", "width")}
        return {"shape": shape, **sizes}
    if diameter is None and not row.text("duct_height_mm"):
        raise InputError("duct_diameter_mm: is empty or missing; fill it in, or duct_height_mm")
    diameter = diameter or row.required("duct_height_mm")
    for column in ("duct_height_mm", "duct_width_mm") if shape in ("", "circle") else ():
        if (size := row.number(column)) and size != diameter:
            raise InputError(
                f"{column}: {size:g} does not fit a round duct of {diameter:g}; clear it, or set "
                "duct_shape to rectangle"
            )
    return {"shape": shape or "circle", "diameter": diameter}


def _ducts(row: Row, strip: Tables) -> list[Tables]:
    count, shape = row.number("duct_count"), row.text("duct_shape")
    if count == 0 or shape == "none" or not (count or shape or row.filled(*_DUCT_COLUMNS)):
        return []
    row.refuse_without("duct_count", "duct_spacing_mm")
    duct = _duct_section(row) | {"count": count or 1}
    if strip["setup"] == "contraflexure" and row.number("duct_x_mm") is None:
        row.assume("Without duct_x_mm, a duct under contraflexure lies where the moment is zero.")
        duct["x"] = 0.75 * strip["span"]
    else:
        duct["x"] = row.required("duct_x_mm")
    duct["depth"] = row.required("duct_depth_mm")
    return [duct | row.numbers(spacing="duct_spacing_mm")]


def _precast(row: Row) -> Tables:
    row.refuse_without("precast_thickness_mm", "fc_cube_precast_mpa")
    if not (thickness := row.number("precast_thickness_mm")):
        return {}
    cube = row.number("fc_cube_precast_mpa")
    return {
        "precast": {"thickness": thickness} | ({"fcm": CYLINDER_PER_CUBE * cube} if cube else {})
    }


def strip_deck(row: Row) -> Tables:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    strip: Tables = {"type": "slab_strip"}
    strip |= {key: row.required(f"{key}_mm") for key in ("height", "span", "width")}
    strip["shear_span"] = row.number("shear_span_mm") or 0.5 * strip["span"]
    strip["setup"] = _setup(row, strip["span"], strip["shear_span"])
    if strip["setup"] == "four_point":
        row.required("shear_span_mm")
    strip |= row.numbers(plate="plate_mm", support_plate="support_plate_mm")
    strip["overhang"] = _overhang(row, strip)
    main = steel.tension_bars(row, strip["width"])
    strip["bars"] = [main, *steel.top_bars(row, strip, main)]
    strip["bars"] += steel.horizontal_web_bars(row, strip, main["depth"])
    if hooks := steel.end_hooks(row, strip, main):
        strip["free_bars"] = hooks
    strip["stirrups"] = steel.stirrups(row, strip, main["depth"])
    strip |= {"ducts": _ducts(row, strip), **_precast(row)}
    strengthen(row, strip)
    usual = ["fy_mpa", "plate_mm", "aggregate_mm"]
    usual += [] if row.text("support_plate_mm") else ["length_mm"]
    if empty := [column for column in usual if not row.text(column)]:
        row.assume(f"Without {', '.join(empty)}, the defaults of a deck stand in.")
    return {
        "title": row.cells.get("id", ""),
        "specimen": strip,
        "concrete": concrete_table(row),
        "loading": {"axial": 1e3 * (row.number("axial_kn") or 0.0)},
    }


def _peak_shear(result: Result) -> float:
    """Return the largest shear force (kN) that the jack's peak load causes, by statics."""
    geometry = result.geometry
    bearings = geometry.support_points[geometry.support_axes[:, 1], 0]
    left, right = bearings.min(), bearings.max()
    x, shares = geometry.load_points[:, 0], -geometry.load_vectors[:, 1]
    reaction = shares @ (right - x) / (right - left)
    shears = reaction, shares[x < right].sum() - reaction, shares[x > right].sum()
    return result.peak_load_kn * float(max(map(abs, shears)))


ROWS = RowKind(
    strip_deck,
    (
        Prediction("predicted_load_kn", lambda result: result.peak_load_kn, "peak_load_kn"),
        Prediction(
            "predicted_deflection_mm",
            lambda result: result.summary["deflection_at_peak_mm"],
            "peak_deflection_mm",
        ),
        Prediction("predicted_shear_kn", _peak_shear, "peak_shear_kn", stands_in=True),
    ),
    required=(
        *("width_mm", "height_mm", "span_mm", "depth_mm"),
        ("bar_count", "as_mm2", *steel.RATIO_COLUMNS, "bar_spacing_mm"),
        ("bar_diameter_mm", "as_mm2", *steel.RATIO_COLUMNS),
        STRENGTH_COLUMNS,
    ),
)

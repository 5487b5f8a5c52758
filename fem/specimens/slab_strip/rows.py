"""A row of a table of beams or strips as a deck. docs/tables.md lists the columns."""

from typing import Any

from fem.deck.rows import Prediction, Row, RowKind, concrete_table
from fem.errors import InputError
from fem.schema.concrete import CYLINDER_PER_CUBE
from fem.schema.table import suggestion

Tables = dict[str, Any]

_BESIDE_DUCT = 100.0  # From a duct's centre to added steel whose position a row does not give.


def _layers(row: Row, height: float) -> list[Tables]:
    depth = row.required("depth_mm")
    main = {"count": row.required("bar_count"), "diameter": row.required("bar_diameter_mm")}
    main |= {"depth": depth} | row.numbers(area="as_mm2", fy="fy_mpa")
    if row.text("setup") == "contraflexure" and not row.number("top_bar_count"):
        return [main, main | {"depth": height - depth}]
    if count := row.number("top_bar_count"):
        diameter = row.number("top_bar_diameter_mm") or 10.0
        top = {"count": count, "diameter": diameter, "depth": min(height - depth, 50.0)}
        return [main, top | row.numbers(fy="fy_mpa")]
    return [main]


def _ducts(row: Row, span: float) -> list[Tables]:
    count, shape = row.number("duct_count"), row.text("duct_shape")
    if count == 0 or not (count or shape or row.text("duct_height_mm")):
        return []
    height = row.required("duct_height_mm")
    duct: Tables = {"shape": shape or "circle", "count": count or 1, "diameter": height}
    if shape == "rectangle":
        duct |= {"height": duct.pop("diameter"), "width": row.required("duct_width_mm")}
    unplaced = row.text("setup") == "contraflexure" and row.number("duct_x_mm") is None
    duct["x"] = 0.75 * span if unplaced else row.required("duct_x_mm")
    duct["depth"] = row.required("duct_depth_mm")
    return [duct | row.numbers(spacing="duct_spacing_mm")]


def _stirrups(row: Row, load_x: float) -> list[Tables]:
    extent = row.text("stirrups")
    given = row.numbers(diameter="stirrup_diameter_mm", spacing="stirrup_spacing_mm")
    if extent in ("no", "none") or not (extent or given):
        return []
    if extent not in ("", "yes", "all", "one half only"):
        raise InputError(f"stirrups: '{extent}' is not known; use none, all or one half only")
    stirrups = {"diameter": 8.0, "spacing": 150.0} | given | row.numbers(fy="fy_mpa")
    return [stirrups | ({"start": load_x} if extent == "one half only" else {})]


def _duct_x(strip: Tables) -> float:
    """Return where the added steel is centred: the duct, or where a duct would be."""
    return float(strip["ducts"][0]["x"] if strip["ducts"] else 0.5 * strip["shear_span"])


def _element(row: Row) -> Tables:
    sizes = {"diameter": row.required("diagonal_mm"), "height": row.required("element_height_mm")}
    if row.text("element_placement") == "on_top":
        sizes |= row.numbers(base="precast_thickness_mm")
    return sizes | row.numbers(base="element_base_mm", fy="web_fy_mpa")


def _girder(row: Row) -> Tables:
    wires = row.numbers(top_chord="top_chord_mm", bottom_chord="bottom_chord_mm")
    return _element(row) | wires | row.numbers(pitch="node_pitch_mm")


def _helix(row: Row, strip: Tables) -> None:
    helix = {"diameter": row.required("helix_bar_mm")}
    pitch = None if row.text("helix_turns") else row.number("helix_pitch_mm")
    helix["turns"] = strip["width"] / pitch if pitch else row.required("helix_turns")
    if centreline := row.number("helix_centreline_diameter_mm"):
        helix["cover"] = 0.5 * (centreline - row.required("duct_height_mm") - helix["diameter"])
    strip["helices"] = [helix | row.numbers(cover="helix_cover_mm", fy="web_fy_mpa")]


def _lattice_girder(row: Row, strip: Tables) -> None:
    cut = row.text("diagonals_removed") == "yes"
    strip["lattice_girders"] = [_girder(row) | {"count": row.required("element_count"), "cut": cut}]


def _parallel_girder(row: Row, strip: Tables) -> None:
    count = row.required("element_count")
    if count not in (1, 2):
        raise InputError(f"element_count: a duct has 1 or 2 girders beside it, not {count:g}")
    places = [_duct_x(strip) + side * _BESIDE_DUCT for side in (1, -1)[: int(count)]]
    strip["cross_girders"] = [_girder(row) | {"x": x} for x in places]


def _chair(row: Row, strip: Tables) -> None:
    hoops = 0.5 * (row.number("effective_legs") or 6.0)
    strip["chairs"] = [_element(row) | {"x": _duct_x(strip), "hoops": hoops}]


def _stud_rail(row: Row, strip: Tables) -> None:
    studs = _element(row) | {"count": row.required("element_count")}
    studs.pop("base", None)
    strip["stud_rails"] = [studs | {"x": _duct_x(strip) + _BESIDE_DUCT}]


def _stirrups_beside(row: Row, strip: Tables) -> None:
    x = _duct_x(strip) + _BESIDE_DUCT
    legs = {"diameter": row.required("diagonal_mm"), "legs": row.required("effective_legs")}
    legs |= {"start": x, "end": x, "spacing": _BESIDE_DUCT} | row.numbers(fy="web_fy_mpa")
    strip["stirrups"].append(legs)


def _debonded(row: Row, strip: Tables) -> None:
    x, half = _duct_x(strip), 0.5 * row.required("debonded_length_mm")
    strip["bars"][0]["debonded"] = [[x - half, x + half]]


_STRENGTHENING = {
    "none": lambda row, strip: None,
    "helix": _helix,
    "lattice_girder": _lattice_girder,
    "parallel_girder": _parallel_girder,
    "chair": _chair,
    "stud_rail": _stud_rail,
    "stirrups": _stirrups_beside,
    "debonded": _debonded,
}


def strip_deck(row: Row) -> Tables:
    """Return the deck of a row. It reads no column that holds an outcome of the test."""
    height, span = row.required("height_mm"), row.required("span_mm")
    load_x = row.number("shear_span_mm") or 0.5 * span
    strip: Tables = {
        "type": "slab_strip",
        "width": row.required("width_mm"),
        "height": height,
        "span": span,
        "shear_span": load_x,
        "setup": row.text("setup") or "three_point",
        "bars": _layers(row, height),
        "ducts": _ducts(row, span),
        "stirrups": _stirrups(row, load_x),
        **row.numbers(plate="plate_mm"),
    }
    if length := row.number("length_mm"):
        strip["overhang"] = 0.5 * (
            length - span * (1.5 if strip["setup"] == "contraflexure" else 1)
        )
    if thickness := row.number("precast_thickness_mm"):
        cube = row.number("fc_cube_precast_mpa")
        strip["precast"] = {"thickness": thickness} | (
            {"fcm": CYLINDER_PER_CUBE * cube} if cube else {}
        )
    kind = row.text("strengthening") or "none"
    if kind not in _STRENGTHENING:
        raise InputError(
            f"strengthening: '{kind}' is not known; {suggestion(kind, [*_STRENGTHENING])}"
        )
    _STRENGTHENING[kind](row, strip)
    return {
        "title": row.cells.get("id", ""),
        "specimen": strip,
        "concrete": concrete_table(row),
        "loading": {"axial": 1e3 * (row.number("axial_kn") or 0.0)},
    }


ROWS = RowKind(
    strip_deck,
    (
        Prediction("predicted_load_kn", lambda result: result.peak_load_kn, "peak_load_kn"),
        Prediction(
            "predicted_deflection_mm",
            lambda result: result.summary["deflection_at_peak_mm"],
            "peak_deflection_mm",
        ),
    ),
)

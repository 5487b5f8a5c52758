"""The steel that a row adds at its duct."""

from typing import Any

from fem.deck.rows import Row
from fem.errors import InputError
from fem.schema.table import suggestion

Tables = dict[str, Any]

_BESIDE_DUCT = 100.0  # From a duct's centre to added steel whose position a row does not give.
_COLUMNS = ("helix_", "element_", "diagonal_mm", "effective_legs", "debonded_length_mm")


def _duct_x(row: Row, strip: Tables) -> float:
    """Return where the added steel is centred: the duct, or where a duct would be."""
    row.assume(
        "A table does not say where the strengthening lies, so it is placed at the duct, or at "
        "half the shear span without one. Girders, studs and stirrups stand "
        f"{_BESIDE_DUCT:g} mm beside that place."
    )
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
        duct = row.number("duct_diameter_mm") or row.required("duct_height_mm")
        helix["cover"] = 0.5 * (centreline - duct - helix["diameter"])
    strip["helices"] = [helix | row.numbers(cover="helix_cover_mm", fy="web_fy_mpa")]


def _lattice_girder(row: Row, strip: Tables) -> None:
    cut = row.text("diagonals_removed") == "yes"
    strip["lattice_girders"] = [_girder(row) | {"count": row.required("element_count"), "cut": cut}]


def _parallel_girder(row: Row, strip: Tables) -> None:
    count = row.required("element_count")
    if count not in (1, 2):
        raise InputError(f"element_count: a duct has 1 or 2 girders beside it, not {count:g}")
    places = [_duct_x(row, strip) + side * _BESIDE_DUCT for side in (1, -1)[: int(count)]]
    strip["cross_girders"] = [_girder(row) | {"x": x} for x in places]


def _chair(row: Row, strip: Tables) -> None:
    if not row.number("effective_legs"):
        row.assume("Without effective_legs, a chair has 6 legs.")
    hoops = 0.5 * (row.number("effective_legs") or 6.0)
    strip["chairs"] = [_element(row) | {"x": _duct_x(row, strip), "hoops": hoops}]


def _stud_rail(row: Row, strip: Tables) -> None:
    studs = _element(row) | {"count": row.required("element_count")}
    studs.pop("base", None)
    strip["stud_rails"] = [studs | {"x": _duct_x(row, strip) + _BESIDE_DUCT}]


def _stirrups_beside(row: Row, strip: Tables) -> None:
    x = _duct_x(row, strip) + _BESIDE_DUCT
    legs = {"diameter": row.required("diagonal_mm"), "legs": row.required("effective_legs")}
    legs |= {"start": x, "end": x, "spacing": _BESIDE_DUCT} | row.numbers(fy="web_fy_mpa")
    strip["stirrups"].append(legs)


def _debonded(row: Row, strip: Tables) -> None:
    x, half = _duct_x(row, strip), 0.5 * row.required("debonded_length_mm")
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


def strengthen(row: Row, strip: Tables) -> None:
    """Add the row's `strengthening` to a strip."""
    row.refuse_without("strengthening", *_COLUMNS)
    kind = row.text("strengthening") or "none"
    if kind not in _STRENGTHENING:
        raise InputError(
            f"strengthening: '{kind}' is not known; {suggestion(kind, [*_STRENGTHENING])}"
        )
    _STRENGTHENING[kind](row, strip)

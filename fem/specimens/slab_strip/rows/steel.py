"""A row's bars and web steel, given bar by bar or only by their area or ratio."""

import math
from typing import Any

from fem.deck.rows import Row, bars_of_area
from fem.errors import InputError
from fem.specimens.slab_strip.tables import END_COVER

Tables = dict[str, Any]

RATIO_COLUMNS = ("rho_percent", "rho_l_percent")

# Placeholders of ordinary detailing, in mm. They come from no source and are fitted to nothing.
_WIDTH_PER_BAR = 65.0
_BAR_SIZES = 8.0, 32.0
_HOOK = 12.0  # Diameters.
_TOP_BAR = 10.0
_DEEPEST_TOP_BAR = 50.0
_HANGER_SHARE = 0.1  # Of the tension bars' area.
_STIRRUP = {"diameter": 8.0, "spacing": 150.0}
_STIRRUPS_PER_CRACK = 3  # Within the effective depth or the shear span, whichever is less.
_LAYER_SPACING = 100.0
_LAYERS = 3, 8
_LARGEST_RATIO = 15.0  # Per cent. No concrete could be cast round more.


def _section(diameter: float) -> float:
    return math.pi * diameter**2 / 4.0


def _ratio(row: Row, column: str) -> float | None:
    percent = row.positive(column)
    if percent and percent > _LARGEST_RATIO:
        raise InputError(f"{column}: {percent:g} % is more steel than fits; check its unit")
    return percent and percent / 100.0


def _stated_area(row: Row, width: float, depth: float) -> float:
    if area := row.positive("as_mm2"):
        return area
    for column in RATIO_COLUMNS:
        if ratio := _ratio(row, column):
            if ratio < 5e-4:
                raise InputError(f"{column}: is in per cent, so write 1.2 and not 0.012")
            return ratio * width * depth
    if (spacing := row.positive("bar_spacing_mm")) and (size := row.positive("bar_diameter_mm")):
        return _section(size) * width / spacing
    empty = "bar_diameter_mm" if row.text("bar_count") else "bar_count"
    raise InputError(f"{empty}: is empty or missing; fill it in, or give as_mm2 or rho_percent")


def tension_bars(row: Row, width: float) -> Tables:
    """Return the bottom layer."""
    depth = row.required("depth_mm")
    layer = {"depth": depth} | row.numbers(fy="fy_mpa", fu="fu_mpa")
    if row.text("bar_count") and row.text("bar_diameter_mm"):
        return layer | row.numbers(count="bar_count", diameter="bar_diameter_mm", area="as_mm2")
    area = _stated_area(row, width, depth)
    if area <= 0.0:
        raise InputError("width_mm, depth_mm: must be positive")
    if diameter := row.positive("bar_diameter_mm"):
        count = max(round(area / _section(diameter)), 1)
        return layer | {"count": count, "diameter": diameter, "area": area}
    if not (bars := row.positive("bar_count")):
        least, most = math.ceil(area / _section(_BAR_SIZES[1])), area // _section(_BAR_SIZES[0])
        bars = max(min(width / _WIDTH_PER_BAR, most), least)
        row.assume(
            "Without bar_count and bar_diameter_mm, the tension steel is one layer with a bar for "
            f"every {_WIDTH_PER_BAR:g} mm of width, of {_BAR_SIZES[0]:g} to {_BAR_SIZES[1]:g} mm. "
            "The bars are ribbed and anchored at both ends."
        )
    return layer | bars_of_area(area, bars) | {"area": area}


def end_hooks(row: Row, strip: Tables, main: Tables) -> list[Tables]:
    """Return the upright legs of the tension bars, where the overhang is too short without."""
    if row.text("length_mm") or not row.text("support_plate_mm"):
        return []
    row.assume(f"Without length_mm, the tension bars end in hooks of {_HOOK:g} diameters.")
    leg: Tables = {key: main[key] for key in ("diameter", "fy", "fu") if key in main}
    leg |= {"count": max(round(main["count"]), 1), "anchored": "both"}
    depths = main["depth"], max(main["depth"] - _HOOK * main["diameter"], 0.5 * main["depth"])
    ends = END_COVER - strip["overhang"], strip["span"] + strip["overhang"] - END_COVER
    return [leg | {"path": [[x, depth] for depth in depths]} for x in ends]


def top_bars(row: Row, strip: Tables, main: Tables) -> list[Tables]:
    """Return the top layer, if the row states one or its other steel needs one."""
    cover = strip["height"] - main["depth"]
    place = {"depth": min(cover, _DEEPEST_TOP_BAR)} | row.numbers(fy="fy_mpa", fu="fu_mpa")
    if count := row.number("top_bar_count"):
        area, diameter = row.positive("as_top_mm2"), row.number("top_bar_diameter_mm")
        if area and not diameter and count > 0:
            return [place | bars_of_area(area, count)]
        if not diameter:
            row.assume(f"Without top_bar_diameter_mm, top bars are {_TOP_BAR:g} mm thick.")
        layer = {"count": count, "diameter": diameter or _TOP_BAR}
        return [place | layer | ({"area": area} if area else {})]
    if count is None and (area := row.positive("as_top_mm2")):
        size = row.positive("top_bar_diameter_mm")
        if not size:
            row.assume("Without top_bar_count and top_bar_diameter_mm, there are two top bars.")
        return [place | bars_of_area(area, area / _section(size) if size else 2)]
    row.refuse_without("top_bar_count", "top_bar_")
    if strip["setup"] == "contraflexure":
        row.assume(
            "Without top_bar_count, the top bars under contraflexure mirror the bottom bars."
        )
        return [main | {"depth": cover}]
    if count is None and not row.text("as_top_mm2") and row.positive("rho_v_percent"):
        row.assume(
            f"Without top bars, stirrups given by rho_v_percent hang on two bars with "
            f"{_HANGER_SHARE:.0%} of the tension steel's area; top_bar_count = 0 leaves them out."
        )
        area = main.get("area") or main["count"] * _section(main["diameter"])
        return [place | bars_of_area(_HANGER_SHARE * abs(area), 2)]
    return []


def _web_strength(row: Row, column: str) -> Tables:
    if row.text(column):
        return row.numbers(fy=column)
    row.assume(f"Without {column}, that web steel yields as the tension bars do.")
    return row.numbers(fy="fy_mpa")


def horizontal_web_bars(row: Row, strip: Tables, depth: float) -> list[Tables]:
    """Return layers that spread `rho_h_percent` evenly over the effective depth."""
    row.refuse_without("rho_h_percent", "fyh_mpa")
    if not (ratio := _ratio(row, "rho_h_percent")):
        return []
    row.assume(
        f"rho_h_percent is spread over the effective depth as {_LAYERS[0]} to {_LAYERS[1]} layers "
        f"of two anchored bars, about {_LAYER_SPACING:g} mm apart."
    )
    layers = min(max(round(depth / _LAYER_SPACING), _LAYERS[0]), _LAYERS[1])
    spacing = depth / layers
    bars = bars_of_area(ratio * abs(strip["width"] * spacing), 2) | _web_strength(row, "fyh_mpa")
    return [bars | {"depth": (number + 0.5) * spacing} for number in range(layers)]


def _stirrups_by_ratio(row: Row, strip: Tables, depth: float, ratio: float) -> Tables:
    """Return stirrups with  legs A / (width spacing) = ratio,  symmetric about midspan."""
    per_length, legs = ratio * abs(strip["width"]), row.positive("stirrup_legs") or 2
    spacing = row.positive("stirrup_spacing_mm")
    if not spacing and (diameter := row.positive("stirrup_diameter_mm")):
        spacing = legs * _section(diameter) / per_length
    elif not spacing:
        spacing = abs(min(depth, strip["shear_span"])) / _STIRRUPS_PER_CRACK
        row.assume(
            "Without stirrup_spacing_mm, stirrups stand a third of the effective depth apart, or "
            "of the shear span if that is less."
        )
    row.assume(
        "rho_v_percent becomes anchored stirrups along the whole length, with one at midspan, "
        "and two legs unless stirrup_legs says otherwise."
    )
    first = END_COVER - strip["overhang"]
    return {
        "diameter": bars_of_area(per_length * spacing, legs)["diameter"],
        "legs": legs,
        "spacing": spacing,
        "start": first + (0.5 * strip["span"] - first) % spacing,
        "cover": min(END_COVER, 0.5 * (strip["height"] - depth)),  # So that they hold the bars.
    }


def _stirrups_by_size(row: Row, extent: str) -> Tables:
    if not extent:
        row.refuse_without("stirrup_spacing_mm", "stirrup_", "fyv_mpa")
    if area := row.positive("stirrup_area_mm2"):  # Of all legs.
        size = {"diameter": bars_of_area(area, row.positive("stirrup_legs") or 2)["diameter"]}
    else:
        if not extent:
            row.refuse_without("stirrup_diameter_mm", "stirrup_")
        size = row.numbers(diameter="stirrup_diameter_mm")
    given = size | row.numbers(spacing="stirrup_spacing_mm")
    for key in (key for key in _STIRRUP if key not in given):
        row.assume(f"Without stirrup_{key}_mm, the stirrups' {key} is {_STIRRUP[key]:g} mm.")
    return _STIRRUP | given | row.numbers(legs="stirrup_legs")


def stirrups(row: Row, strip: Tables, depth: float) -> list[Tables]:
    """Return the stirrups, from their ratio if the row has one."""
    extent = row.text("stirrups")
    if extent not in ("", "no", "none", "yes", "all", "one half only"):
        raise InputError(f"stirrups: '{extent}' is not known; use none, all or one half only")
    if extent in ("no", "none"):
        return []
    if ratio := _ratio(row, "rho_v_percent"):
        table = _stirrups_by_ratio(row, strip, depth, ratio)
    elif extent or (not row.text("rho_v_percent") and row.filled("stirrup_", "fyv_mpa")):
        table = _stirrups_by_size(row, extent)
    else:
        return []
    table |= _web_strength(row, "fyv_mpa")
    return [table | ({"start": strip["shear_span"]} if extent == "one half only" else {})]

"""Drawings of a floor's design check: its elevation, its actions, and the zones for a duct."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from fem.view.charts import SECOND, style_chart
from fem.view.scenes.scene import INK, MUTED

if TYPE_CHECKING:
    from fem.checking.floor.floor_check import FloorCheck
    from fem.checking.floor.zones import Place, Zone

_BLUE, _GREEN, _RED = "#2b66b1", "#2f8a4c", "#c0392b"
_ALLOWED: dict[str, Any] = {"facecolor": "#bfe3c6", "edgecolor": "none"}
# Hatched, so that the zones can be told apart in grey and by any eye.
_FORBIDDEN: dict[str, Any] = {"facecolor": "#f6cfc9", "edgecolor": _RED, "hatch": "////", "lw": 0}
_BY_FE: dict[str, Any] = {"facecolor": "#fbe3c0", "edgecolor": SECOND, "hatch": "xxxx", "lw": 0}
_X_LABEL = "x from the first support (mm)"


def _panels(floor: FloorCheck, top: float) -> tuple[Figure, Sequence[Axes]]:
    """Return an elevation over two graphs. Fixed margins draw sooner than a layout engine."""
    figure = Figure(figsize=(11.0, 7.6), dpi=130)
    margins = {"left": 0.075, "right": 0.985, "top": top, "bottom": 0.075, "hspace": 0.16}
    panels = figure.subplots(
        3, 1, sharex=True, height_ratios=(1.0, 1.15, 1.15), gridspec_kw=margins
    )
    left, right = floor.member.beam.ends
    margin = 0.015 * (right - left) + floor.member.bearing / 2
    panels[0].set_xlim(left - margin, right + margin)
    for axes in panels:
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=(1, 2, 5, 10)))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=(1, 2, 2.5, 5, 10)))
    return figure, list(panels)


def _elevation(axes: Axes, floor: FloorCheck, fill: str) -> None:
    member, height = floor.member, floor.member.outline.height
    left, right = member.beam.ends
    axes.add_patch(Rectangle((left, 0), right - left, height, fc=fill, ec=INK, lw=1, zorder=2))
    for bars in member.bars:
        ends = max(bars.start, left), min(bars.end, right)
        axes.plot(ends, [bars.layer.depth] * 2, color=_BLUE, lw=1.6, zorder=3)
    for steel in member.stirrups:
        count = min(int((steel.end - steel.start) / steel.spacing) + 1, 2000)
        legs = [steel.start + n * steel.spacing for n in range(count)]
        axes.vlines(legs, steel.cover, height - steel.cover, color=_BLUE, lw=0.5, zorder=3)
    for duct in (duct for duct in floor.layout.ducts if not duct.along):
        look: dict[str, Any] = {"fc": "white", "ec": INK, "lw": 1, "zorder": 4}
        for x in duct.centres:
            round_ = Ellipse((x, (duct.top + duct.bottom) / 2), duct.width, duct.height, **look)
            square = Rectangle((x - duct.width / 2, duct.top), duct.width, duct.height, **look)
            axes.add_patch(round_ if duct.is_round else square)
    for number, x in enumerate(member.beam.supports):
        marker = "s" if member.beam.holds_rotation(number) else "^"
        axes.plot([x], [1.11 * height], marker, color=INK, markersize=11, clip_on=False)
    axes.plot(member.point_loads, [-0.07 * height] * len(member.point_loads), "v", color=SECOND)
    axes.set_ylim(1.25 * height, -0.5 * height)
    axes.set_yticks([0, height])
    axes.set_ylabel("Depth, not to scale", color=INK)
    axes.tick_params(colors=MUTED, bottom=False)
    axes.spines[:].set_visible(False)


def _legend(axes: Axes, *handles: Any) -> None:
    shown = {"handles": list(handles)} if handles else {}
    axes.legend(
        **shown, loc="lower right", bbox_to_anchor=(1, 0.97), ncols=6, frameon=False, fontsize=9,
        borderaxespad=0,
    )  # fmt: skip


def actions_figure(floor: FloorCheck) -> Figure:
    """Draw the member, and its design shear and moment beside the resistances."""
    figure, (elevation, shear, moment) = _panels(floor, top=1.0)
    _elevation(elevation, floor, "#eceff2")
    rows = floor.profile
    x = [row.x for row in rows]
    acting = [max(-row.shear_min, row.shear_max) / 1e3 for row in rows]
    shear.fill_between(
        x, acting, color=_BLUE, alpha=0.25, lw=0, label="Design shear, greatest size"
    )
    shear.plot(x, acting, color=_BLUE, lw=1.2)
    shear.plot(x, [row.shear_resistance / 1e3 for row in rows], color=INK, label="Solid resistance")
    for number, duct in enumerate(floor.ducts):
        level = [duct.governing.result.value / 1e3] * 2
        label = "Resistance at a duct" if number == 0 else ""
        shear.plot(duct.opening.reach, level, color=SECOND, lw=3.5, label=label)
    shear.set_ylim(bottom=0)
    low, high = [row.moment_min / 1e6 for row in rows], [row.moment_max / 1e6 for row in rows]
    moment.fill_between(x, low, high, fc=(_BLUE, 0.25), ec=_BLUE, label="Design moment, range")
    moment.plot(x, [row.sagging_resistance / 1e6 for row in rows], color=INK, label="Resistance")
    moment.plot(x, [-row.hogging_resistance / 1e6 for row in rows], color=INK)
    moment.invert_yaxis()
    style_chart(shear, "", "Shear (kN)")
    style_chart(moment, _X_LABEL, "Moment (kNm), sagging down")
    _legend(shear)
    _legend(moment)
    return figure


def _label_edges(axes: Axes, zones: Sequence[Zone], height: float) -> None:
    """Write the x of each edge above the member, on the side of its allowed zone."""
    left, right = axes.get_xlim()
    allowed = [zone for zone in zones if zone.allowed]
    for zone in allowed:
        roomy = zone.end - zone.start > 0.1 * (right - left)
        look: dict[str, Any] = {"color": INK, "fontsize": 9, "va": "bottom"}
        axes.vlines([zone.start, zone.end], -0.3 * height, 0, color=INK, lw=0.7)
        if roomy:
            axes.text(zone.start, -0.16 * height, f" {zone.start:g}", ha="left", **look)
            axes.text(zone.end, -0.16 * height, f"{zone.end:g} ", ha="right", **look)
        elif len(allowed) <= 8:
            text, middle = f"{zone.start:g} to {zone.end:g}", (zone.start + zone.end) / 2
            axes.text(middle, -0.32 * height, text, ha="center", **look)


def zones_figure(
    floor: FloorCheck,
    headings: tuple[str, str, str],
    places: Sequence[Place],
    zones: Sequence[Zone],
    analysed: Sequence[tuple[float, float]] = (),
) -> Figure:
    """Draw where the first duct's middle may lie, its largest size there, and its utilisation.

    `headings` are a title, a line under it, and any warning.
    `analysed` holds the x and the utilisation of each place that has been analysed by FE.
    """
    figure, (elevation, size, used) = _panels(floor, top=0.85)
    looks = (0.962, 13, "bold", INK), (0.932, 10, "normal", INK), (0.902, 10, "bold", _RED)
    for text, (y, points, weight, colour) in zip(headings, looks, strict=True):
        short = textwrap.shorten(text, 1200 // points, placeholder=" ...")
        figure.text(0.075, y, short, color=colour, size=points, weight=weight, parse_math=False)
    height, duct = floor.member.outline.height, floor.layout.ducts[0]
    for zone in zones:
        look = _ALLOWED if zone.allowed else _BY_FE if zone.reason == "fe" else _FORBIDDEN
        elevation.add_patch(Rectangle((zone.start, 0), zone.end - zone.start, height, **look))
        for axes in () if zone.allowed else (size, used):
            axes.axvspan(zone.start, zone.end, color=look["facecolor"], alpha=0.45, lw=0)
    _elevation(elevation, floor, "none")
    _label_edges(elevation, zones, height)
    what = "The duct's centre" if len(duct.centres) == 1 else "The middle of the row"
    by_fe = any(zone.reason == "fe" for zone in zones)
    _legend(
        elevation,
        Patch(**_ALLOWED, label=f"{what} may lie here"),
        Patch(**_FORBIDDEN, label="It may not"),
        *([Patch(**_BY_FE, label="It may not, by FE")] if by_fe else []),
        Line2D([], [], color=_BLUE, label="Bars"),
        Line2D([], [], marker="o", mfc="white", color=INK, ls="", label="Ducts in the deck"),
    )

    x, name = [place.x for place in places], "diameter" if duct.is_round else "height"
    size.plot(
        x, [place.largest for place in places], color=_GREEN, label=f"Largest {name}, by formula"
    )
    size.axhline(duct.height, color=INK, lw=0.9, ls="--", label=f"In the deck: {duct.height:g} mm")
    size.set_ylim(0, 1.15 * max(duct.height, *(place.largest for place in places)))
    ratios = [min(place.check.utilisation, 10.0) for place in places]
    used.plot(x, ratios, color=_BLUE, label="By formula: design shear over resistance")
    if analysed:
        label = "By FE: design load over design resistance"
        used.plot(*zip(*analysed, strict=True), "D", color=SECOND, mec=INK, label=label)
    used.axhline(1.0, color=INK, lw=0.9, ls="--")
    used.set_ylim(0, 1.1 * max(1.1, min(max(ratios), 2.5), *(ratio for _, ratio in analysed)))
    style_chart(size, "", f"{name.capitalize()} (mm)")
    style_chart(used, _X_LABEL, "Utilisation")
    _legend(size)
    _legend(used)
    return figure

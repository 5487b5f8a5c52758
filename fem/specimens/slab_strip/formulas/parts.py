"""A strip as the formulas see it: spans with their shear, a tension chord, and openings."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from fem.checking.checks import bar_area
from fem.errors import InputError
from fem.specimens.slab_strip.parts import BarLayer, Girder, Stirrups
from fem.specimens.slab_strip.tables import SlabStrip

_BEND = 23.0  # mm of flat at each bend of a diagonal, which gives Keil's girder its 67 degrees.


@dataclass(frozen=True)
class Span:
    """A stretch of constant shear. Shear and largest moment are sizes, per unit of load."""

    start: float
    end: float
    shear: float
    moment: float

    @property
    def shear_span(self) -> float:
        """The largest M/V."""
        return self.moment / self.shear


@dataclass(frozen=True)
class Opening:
    """A duct, a row of equal ones, or the rectangle round neighbours that differ."""

    entries: tuple[int, ...]
    is_round: bool
    centres: tuple[float, ...]
    width: float
    top: float
    bottom: float

    @property
    def height(self) -> float:
        """Of one duct."""
        return self.bottom - self.top

    @property
    def reach(self) -> tuple[float, float]:
        """The x of its outer edges."""
        return self.centres[0] - self.width / 2, self.centres[-1] + self.width / 2

    @property
    def spacing(self) -> float | None:
        """The least between centres."""
        return min((b - a for a, b in pairwise(self.centres)), default=None)


def layer_area(layer: BarLayer) -> float:
    """Return the area of a whole layer."""
    return layer.area or layer.count * bar_area(layer.diameter)


def spans(strip: SlabStrip) -> list[Span]:
    """Return the spans between supports and loads, by statics and without self-weight."""
    right = sum(x * share for x, share in strip.jacks) / strip.span
    forces = sorted([(0.0, 1.0 - right), (strip.span, right), *((x, -p) for x, p in strip.jacks)])
    found, shear, moment = [], 0.0, 0.0
    for (start, force), (end, _) in pairwise(forces):
        shear += force
        before, moment = moment, moment + shear * (end - start)
        if abs(shear) > 1e-9:
            found.append(Span(start, end, abs(shear), max(abs(before), abs(moment))))
    return found


def tension_layers(strip: SlabStrip) -> list[BarLayer]:
    """Return the layers below mid-height that pass under the load."""
    layers = [
        layer
        for layer in strip.bars
        if layer.depth > strip.height / 2 and runs_over(layer, strip.load_x, strip.load_x)
    ]
    if not layers:
        raise InputError(
            "specimen.bars: the formulas need a layer below mid-height that passes under the load"
        )
    return layers


def runs_over(steel: BarLayer | Stirrups, start: float, end: float) -> bool:
    """Tell whether steel covers a stretch."""
    return (steel.start is None or steel.start <= start) and (steel.end is None or steel.end >= end)


def stirrups_in(strip: SlabStrip, span: Span) -> list[Stirrups]:
    """Return the sets of stirrups that cover a span to within one spacing of its ends."""
    return [s for s in strip.stirrups if runs_over(s, span.start + s.spacing, span.end - s.spacing)]


def diagonal_angle(girder: Girder) -> float:
    """Return the slope of a girder's diagonals in degrees."""
    rise = girder.height - (girder.top_chord + girder.bottom_chord) / 2
    return math.degrees(math.atan2(rise, max(girder.pitch / 2 - _BEND, 0.0)))


def _enclosed(*parts: Opening) -> Opening:
    left, right = min(p.reach[0] for p in parts), max(p.reach[1] for p in parts)
    entries = tuple(entry for part in parts for entry in part.entries)
    top, bottom = min(p.top for p in parts), max(p.bottom for p in parts)
    return Opening(entries, False, ((left + right) / 2,), right - left, top, bottom)


def openings(strip: SlabStrip) -> list[Opening]:
    """Return the openings from left to right, with entries that act together joined."""
    singles = []
    for number, duct in enumerate(strip.ducts):
        (width, height), depth = duct.extent, strip.duct_depth(duct)
        edges = depth - height / 2, depth + height / 2
        one = Opening((number,), duct.shape == "circle", tuple(duct.centres), width, *edges)
        close = not one.is_round and (one.spacing or math.inf) - width < 2.0 * height
        singles.append(_enclosed(one) if close else one)
    joined: list[Opening] = []
    for one in sorted(singles, key=lambda opening: opening.reach):
        last = joined[-1] if joined else one
        gap = one.reach[0] - last.reach[1] if joined else math.inf
        alike = one.is_round and last.is_round and (one.top, one.bottom) == (last.top, last.bottom)
        if alike and 0.0 < gap <= 3.0 * one.height:
            entries, centres = last.entries + one.entries, last.centres + one.centres
            joined[-1] = replace(last, entries=entries, centres=centres)
        elif gap < 2.0 * max(one.height, last.height):  # Thiele's three diameters between centres.
            joined[-1] = _enclosed(last, one)
        else:
            joined.append(one)
    return joined

"""The bars of a strip. In 3D each lies at its own place; in 2D those side by side are one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.model import Bar
from fem.schema.concrete import Concrete
from fem.schema.reinforcement import Reinforcement
from fem.specimens.slab_strip.ducts import clearance, duct_voids
from fem.specimens.slab_strip.meshing import end_blocks
from fem.specimens.slab_strip.parts import CrossGirder, Girder, LatticeGirder, Stretch
from fem.specimens.slab_strip.tables import END_COVER, SlabStrip
from meshes.outlines import Circle
from meshes.shapes import Array

_ANCHORS = {"both": (0, -1), "start": (0,), "end": (-1,), "none": ()}
_DIAGONAL_PLANE = math.radians(80.0)  # The slope of a girder's two planes of diagonals.
_SIDES_PER_TURN = 24
_IN_WALL = 0.8  # Of its thickness.


def _chords(girder: Girder) -> tuple[float, float, float]:
    """Return the heights of the bottom and top chords, and half the bottom chords' distance."""
    bottom = girder.base + 0.5 * girder.bottom_chord
    top = girder.base + girder.height - 0.5 * girder.top_chord
    return bottom, top, (top - bottom) / math.tan(_DIAGONAL_PLANE)


def _into_walls(strip: SlabStrip, layer: Stretch, start: float, end: float) -> tuple[float, float]:
    """Lengthen a layer that reaches a clamped face, so that it is anchored in the wall."""
    (left, right), walls, reach = strip.ends, end_blocks(strip, 0.0), strip.reach(layer)
    return (
        left - _IN_WALL * walls[0] if walls[0] and reach[0] <= left else start,
        right + _IN_WALL * walls[1] if walls[1] and reach[1] >= right else end,
    )


@dataclass(frozen=True)
class _Layout:
    """Places steel in one strip."""

    strip: SlabStrip
    concrete: Concrete

    def across(
        self,
        name: str,
        table: Reinforcement,
        path: Any,
        count: float,
        aside: Any = 0.0,
        **more: Any,
    ) -> Iterator[Bar]:
        """Spread bars of a path in the x-y plane evenly over the width, moved by `aside` in z."""
        strip, path = self.strip, np.array(path, dtype=float)
        width = more.pop("width", strip.width)
        if strip.dimension == 2:
            yield table.bar(name, path, count, self.concrete, **more)
            return
        # A spacing gives a fraction of a bar, which the nearest whole number of bars share.
        area, places = more.pop("area", None), max(round(count), 1)
        for centre in width * ((np.arange(places) + 0.5) / places - 0.5):
            z = np.round(centre + aside + np.zeros(len(path)), 9)
            if strip.halved and z.mean() < 0.0:
                continue
            copies = 2 if strip.halved and z.any() else 1  # It stands for its mirror image too.
            own, bars = {"area": area and area * copies / places}, copies * count / places
            yield table.bar(name, np.column_stack([path, z]), bars, self.concrete, **own, **more)

    def reach(self, name: str, table: Stretch, cover: float) -> tuple[float, float]:
        start = self.strip.ends[0] + cover if table.start is None else table.start
        end = self.strip.ends[1] - cover if table.end is None else table.end
        if start > end:
            raise InputError(f"specimen.{name}.start: {start:g} lies beyond the end, {end:g}")
        return start, end

    def layers(self, cover: float) -> Iterator[Bar]:
        for number, layer in enumerate(self.strip.bars):
            name, y = f"bars.{number}", self.strip.height - layer.depth
            start, end = self.reach(name, layer, cover)
            start, end = _into_walls(self.strip, layer, start, end)
            yield from self.across(
                name,
                layer,
                [(start, y), (end, y)],
                self.strip.bar_count(layer),
                width=self.strip.layer_width(layer),
                area=layer.area,
                anchored=_ANCHORS[layer.anchored],
                debonded=[(a - start, b - start) for a, b in layer.debonded],
            )

    def free_bars(self) -> Iterator[Bar]:
        for number, free in enumerate(self.strip.free_bars):
            name, anchors = f"free_bars.{number}", _ANCHORS[free.anchored]
            path = [(x, self.strip.height - depth) for x, depth, *_ in free.path]
            if self.strip.dimension == 3 and any(len(place) == 3 for place in free.path):
                placed = np.column_stack([path, [[*place, 0.0][2] for place in free.path]])
                yield free.bar(name, placed, free.count, self.concrete, anchored=anchors)
            else:
                yield from self.across(name, free, path, free.count, anchored=anchors)

    def uprights(self) -> Iterator[Bar]:
        height = self.strip.height
        for number, stirrups in enumerate(self.strip.stirrups):
            name = f"stirrups.{number}"
            start, end = self.reach(name, stirrups, END_COVER)
            for x in np.arange(start, end + 1e-6, stirrups.spacing):
                path = [(x, stirrups.cover), (x, height - stirrups.cover)]
                yield from self.across(name, stirrups, path, stirrups.legs, anchored=(0, -1))
        for number, rail in enumerate(self.strip.stud_rails):
            heads = (rail.head or 3.0 * rail.diameter,) * 2
            for x in rail.x + rail.spacing * np.arange(rail.rows):
                path = [(x, 0.5 * (height - rail.height)), (x, 0.5 * (height + rail.height))]
                yield from self.across(f"stud_rails.{number}", rail, path, rail.count, heads=heads)

    def helices(self) -> Iterator[Bar]:
        strip = self.strip
        for number, helix in enumerate(strip.helices):
            for entry, void in duct_voids(strip):
                if entry != helix.duct or not isinstance(void, Circle) or helix.turns == 0.0:
                    continue
                ring = replace(void, diameter=void.diameter + 2.0 * helix.cover + helix.diameter)
                # A ring holds the whole width, but turns far apart leave concrete between them.
                share = ring.diameter / (ring.diameter + strip.width / helix.turns)
                path, count = ring.polygon(_SIDES_PER_TURN), helix.turns * share
                if strip.dimension == 3:
                    along = np.linspace(0.0, 1.0, math.ceil(_SIDES_PER_TURN * helix.turns) + 1)
                    turn = 0.5 * ring.diameter * np.exp(2j * np.pi * helix.turns * along)
                    z = (along - 0.5) * (strip.width - helix.diameter)
                    path, count = np.column_stack([ring.x + turn.real, ring.y + turn.imag, z]), 1
                yield helix.bar(f"helices.{number}", path, count, self.concrete)

    def lattice(self, name: str, girder: LatticeGirder) -> Iterator[Bar]:
        strip, (bottom, top, spread), half = self.strip, _chords(girder), 0.5 * girder.pitch
        node = girder.top_node
        if node is None:
            node = strip.ducts[0].centres[0] if strip.ducts else 0.5 * strip.load_x
        first = math.ceil((strip.ends[0] + END_COVER - node) / half)
        last = math.floor((strip.ends[1] - END_COVER - node) / half)
        if last <= first:
            raise InputError(f"specimen.{name}.pitch: no diagonal fits into the strip; reduce it")
        nodes = [(node + i * half, bottom if i % 2 else top, 0.0) for i in range(first, last + 1)]
        # In 2D the two planes of diagonals fall together.
        sides, count = ((-1, 1), girder.count) if strip.dimension == 3 else ((0,), 2 * girder.count)

        def whole(diagonal: Any) -> bool:
            gaps = (clearance(void, np.array(diagonal)) for _, void in duct_voids(strip))
            return not girder.cut or min(gaps, default=math.inf) >= 0.5 * girder.diameter

        for intact, run in groupby(pairwise(nodes), key=whole):
            path = np.array(list(dict.fromkeys(end for diagonal in run for end in diagonal)))[:, :2]
            for side in sides if intact else ():
                aside, welds = side * spread * (path[:, 1] == bottom), range(len(path))
                yield from self.across(name, girder, path, count, aside, anchored=welds)
        chords = [(girder.top_chord, top, girder.count, 0.0)]
        chords += [(girder.bottom_chord, bottom, count, side * spread) for side in sides]
        for diameter, y, number, offset in chords:
            chord, ends = Reinforcement(diameter=diameter), [(nodes[0][0], y), (nodes[-1][0], y)]
            yield from self.across(name, chord, ends, number, offset, anchored=(0, -1))

    def cross_girder(self, name: str, girder: CrossGirder) -> Iterator[Bar]:
        strip, (bottom, top, spread), half = self.strip, _chords(girder), 0.5 * girder.pitch
        if strip.dimension == 2:
            # Each diagonal leans across the strip too, so only part of its force acts in the plane.
            legs = strip.width / half * math.sin(math.atan2(top - bottom, half))
            path: Any = [(girder.x - spread, bottom), (girder.x, top), (girder.x + spread, bottom)]
            yield girder.bar(name, path, legs, self.concrete, anchored=(0, 1, 2))
            return
        last = math.floor(0.5 * strip.width / half)
        if last == 0:
            raise InputError(f"specimen.{name}.pitch: no diagonal fits into the width; reduce it")
        steps, copies = range(0 if strip.halved else -last, last + 1), 1 + strip.halved
        chords = [(girder.top_chord, girder.x, top)]
        for foot in (girder.x - spread, girder.x + spread):
            path = [(foot, bottom, i * half) if i % 2 else (girder.x, top, i * half) for i in steps]
            yield girder.bar(name, path, copies, self.concrete, anchored=range(len(path)))
            chords.append((girder.bottom_chord, foot, bottom))
        for diameter, x, y in chords:
            path, chord = (
                [(x, y, steps[0] * half), (x, y, last * half)],
                Reinforcement(diameter=diameter),
            )
            yield chord.bar(name, path, copies, self.concrete, anchored=(0, -1))

    def chairs(self) -> Iterator[Bar]:
        for number, chair in enumerate(self.strip.chairs):
            bottom, rise = chair.base + 0.5 * chair.diameter, chair.height - chair.diameter
            shoulder = 0.5 * chair.top_width
            foot = shoulder + rise / math.tan(math.radians(chair.angle))
            corners = [(-foot, 0.0), (-shoulder, rise), (shoulder, rise), (foot, 0.0)]
            path = [(chair.x + x, bottom + y) for x, y in corners]
            yield from self.across(f"chairs.{number}", chair, path, chair.hoops, anchored=(0, -1))


def _require_in_concrete(strip: SlabStrip, bar: Bar, end_plate: float) -> None:
    (left, right), half = strip.ends, 0.5 * strip.top_width
    before, beyond = end_blocks(strip, end_plate)
    box: Array = np.array([[left - before, 0.0, -half], [right + beyond, strip.height, half]])
    low, high = box[:, : strip.dimension]
    below_flange = bar.path[:, 1] < strip.height - (strip.flange.thickness if strip.flange else 0.0)
    beside_web = (abs(bar.path[below_flange, 2:]) > 0.5 * strip.width).any()
    if (bar.path < low).any() or (bar.path > high).any() or beside_web:
        raise InputError(
            f"specimen.{bar.name}: it lies outside the concrete, which runs from x = {left:g} to "
            f"{right:g} and is {strip.height:g} high and {strip.width:g} wide; move it"
        )
    for number, void in duct_voids(strip):
        if clearance(void, bar.path) < 2.0 * bar.area / bar.perimeter - 0.1:
            raise InputError(
                f"specimen.ducts.{number}: the duct at x = {void.x:g} cuts {bar.name}; "
                "move one of them, or make the duct smaller"
            )


def strip_bars(strip: SlabStrip, concrete: Concrete, end_plate: float) -> list[Bar]:
    """Return all the steel. Layers run on into end plates, if those have a thickness."""
    layout = _Layout(strip, concrete)
    bars = [*layout.layers(-0.5 * end_plate if end_plate else END_COVER), *layout.free_bars()]
    bars += [*layout.uprights(), *layout.helices(), *layout.chairs()]
    for number, lattice in enumerate(strip.lattice_girders):
        bars += layout.lattice(f"lattice_girders.{number}", lattice)
    for number, girder in enumerate(strip.cross_girders):
        bars += layout.cross_girder(f"cross_girders.{number}", girder)
    for bar in bars:
        _require_in_concrete(strip, bar, end_plate)
    return bars

"""Ducts in a mesh of layers. A block of cells is left out, and then drawn to the duct's shape.

So a slab keeps its hexahedra, and the same kind of mesh with and without ducts.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fem.specimens.flat_slab.layout import Run
from fem.specimens.flat_slab.tables import FlatSlab
from meshes.shapes import Array

FEWEST_LAYERS = 4  # Two for a circle, and one on either side.
_SQUARE_OF_A_CIRCLE = 0.886  # The side of the square of equal area, over the diameter.
_SNAP = 0.45  # Of a cell: a side that is nearer to the column's face moves onto it.
_FADE = 3.0  # Cells beside a duct that share its distortion.


@dataclass(frozen=True)
class Hollow:
    """The block that becomes a duct.

    `lines` are its sides and its middle in plan, from the duct's axis, and `levels` its floor and
    its roof. The cells within `fade` of its sides follow it.
    """

    run: Run
    lines: tuple[float, float, float]
    levels: tuple[float, float]
    fade: float

    def _aside(self, points: Array) -> Array:
        return points[:, ::2] @ self.run.normal - self.run.offset

    def holds(self, points: Array) -> NDArray[np.bool_]:
        """Tell which points lie in the block."""
        aside, y = self._aside(points), points[:, 1]
        within = (self.lines[0] < aside) & (aside < self.lines[2])
        return within & (self.levels[0] < y) & (y < self.levels[1])

    def movement(self, points: Array, height: float) -> Array:
        """Return how each point moves: as the nearest point of the block's wall, fading away."""
        run, (left, _, right), aside, y = self.run, self.lines, self._aside(points), points[:, 1]
        wall = np.column_stack([np.clip(aside, left, right), np.clip(y, *self.levels)])
        unit = np.column_stack(
            [np.interp(aside, self.lines, [-1, 0, 1]), np.interp(y, self.levels, [-1, 1])]
        )
        if run.is_round:
            unit /= np.maximum(np.linalg.norm(unit, axis=1, keepdims=True), 1.0)
        target = [0.0, run.y] + 0.5 * unit * [run.width, run.height]
        share = np.interp(aside, [left - self.fade, left, right, right + self.fade], [0, 1, 1, 0])
        share *= np.interp(y, [0.0, *self.levels, height], [0, 1, 1, 0])
        sideways, up = share * (target - wall).T
        return np.column_stack([sideways * run.normal[0], up, sideways * run.normal[1]])


def _lines(slab: FlatSlab, run: Run, size: float) -> tuple[float, float, float]:
    """Return the block's lines in plan. None leaves a sliver beside the column's face."""
    half = 0.5 * run.width * (_SQUARE_OF_A_CIRCLE if run.is_round else 1.0)
    lines = np.array([-half, 0.0, half])
    for face in np.array([-1.0, 1.0]) * slab.column.extent(*run.normal) - run.offset:
        lines[abs(lines - face) < _SNAP * min(size, half)] = face
    return lines[0], lines[1], lines[2]


def _levels(run: Run, levels: Array) -> tuple[float, float]:
    """Return the block's floor and roof. A layer stays on either side, and a circle takes two."""
    layers, least = len(levels) - 1, 1 + run.is_round
    tall = run.height * (_SQUARE_OF_A_CIRCLE if run.is_round else 1.0) / levels[1]
    count = int(np.clip(round(tall), least, layers - 2))
    floor = int(np.clip(round(run.y / levels[1] - 0.5 * count), 1, layers - 1 - count))
    return levels[floor], levels[floor + count]


def hollows_of(slab: FlatSlab, levels: Array) -> list[Hollow]:
    """Return the blocks of a slab whose ducts do not overlap in plan, given its equal layers."""
    runs, size, hollows = slab.runs, levels[1], []
    lines = [_lines(slab, run, size) for run in runs]
    spare = [0.5 * run.width - max(-a, c) for run, (a, _, c) in zip(runs, lines, strict=True)]
    for number, run in enumerate(runs):
        room = [slab.outline.extent(*run.normal) - abs(run.offset) - 0.5 * run.width]
        room += [
            run.gap(other, slab.outline) + spare[n] for n, other in enumerate(runs) if n != number
        ]
        fade = max(min(_FADE * size, min(room) + spare[number]), 1.0)
        hollows.append(Hollow(run, lines[number], _levels(run, levels), fade))
    return hollows

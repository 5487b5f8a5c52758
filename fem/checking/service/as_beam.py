"""An analysed model read as a beam: its sections, its moments and its supports."""

from collections.abc import Collection
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fem.design import Layer, Section
from fem.model import Model
from fem.results import Geometry
from fem.results.along import section_forces
from meshes.shapes import Array

_PIECES = 300
_BESIDE = 0.01  # mm from a support, where its moment is read.
_SLENDER = 3.0  # Length over height, from which plane sections hold.
_NARROW = 4.0  # Length over width, from which a solid is taken to span one way.
_LENGTHWISE = 0.98  # The cosine of 11°.
_LEVELS = (np.arange(100) + 0.5) / 100.0
_BALANCE = 0.02  # Of the largest moment: what may be left over behind the last node.


class NoBeam(Exception):
    """Says why the formulas for beams do not apply."""


def member_axes(model: Model, nodes: Array) -> list[int]:
    """Return the axes along the member, of its loads, and in 3D across it."""
    along = int(np.ptp(nodes, axis=0).argmax())
    loaded = sum(abs(action.pattern).sum(axis=0) for action in model.actions)
    others = sorted({*range(nodes.shape[1])} - {along}, key=lambda a: (-np.take(loaded, a), a != 1))
    return [along, *others]


class AsBeam:
    """The concrete of a model. Coordinates are taken along it, upwards, and across it."""

    def __init__(self, model: Model, geometry: Geometry, concretes: Collection[str]) -> None:
        mesh, self.model, self.geometry = geometry.mesh, model, geometry
        blocks = [block for block in mesh.blocks if block.region in concretes] or mesh.blocks
        self.cells = np.repeat(
            [any(b is o for o in blocks) for b in mesh.blocks], np.diff(mesh.offsets)
        )
        self.nodes = np.unique(np.concatenate([block.cells.ravel() for block in blocks]))
        self.axes = member_axes(model, mesh.points[self.nodes])
        self.points = mesh.points[:, self.axes]
        self._low = np.vstack([self.points[block.cells].min(axis=1) for block in blocks])
        self._high = np.vstack([self.points[block.cells].max(axis=1) for block in blocks])
        self._bar_ends = geometry.bar_points[geometry.bar_pieces][..., self.axes]
        self.start, self.end = self._low[:, 0].min(), self._high[:, 0].max()
        self.middles = self.start + (np.arange(_PIECES) + 0.5) / _PIECES * (self.end - self.start)

    def _held(self, axis: int) -> Array:
        geometry = self.geometry
        held = geometry.support_points[geometry.support_axes[:, self.axes[axis]]]
        return held[:, self.axes]

    @cached_property
    def stations(self) -> Array:
        """The middles of equal pieces, and both sides of every support."""
        supports = np.unique(self._held(1)[:, 0].round(3))
        beside = np.r_[supports - _BESIDE, supports + _BESIDE]
        return np.r_[self.middles, beside[(self.start < beside) & (beside < self.end)]]

    @cached_property
    def lengthwise(self) -> NDArray[np.bool_]:
        """Whether each piece of bar runs along the member."""
        run = self._bar_ends[:, 1] - self._bar_ends[:, 0]
        return abs(run[:, 0]) > _LENGTHWISE * np.linalg.norm(run, axis=1)

    @cached_property
    def bar_middles(self) -> Array:
        """The middle of each piece of bar."""
        return self._bar_ends.mean(axis=1)

    def require_beam(self, one_way: bool) -> None:
        """Raise NoBeam unless it is slender, spans one way, and stands on supports."""
        length, height, *width = self._high.max(axis=0) - self._low.min(axis=0)
        if length < _SLENDER * height:
            raise NoBeam("the member is too deep for plane sections")
        if width and not one_way and length < _NARROW * width[0]:
            raise NoBeam("the member is wide enough to span two ways")
        if not len(self._held(1)):
            raise NoBeam("no support carries the member across its length")

    def faces(self, x: float) -> tuple[float, float]:
        """Return the heights of the bottom and the top."""
        cut = self._cut(x)
        return float(self._low[cut, 1].min()), float(self._high[cut, 1].max())

    def _cut(self, x: float) -> NDArray[np.bool_]:
        cut = (self._low[:, 0] <= x) & (x <= self._high[:, 0])
        if not cut.any():
            raise NoBeam("the concrete has a gap along its length")
        return cut

    def _outline(self, x: float) -> dict[str, float]:
        """Return a rectangle or a T with the least width at x. Openings are passed over."""
        cut, (bottom, top) = self._cut(x), self.faces(x)
        low, high = self._low[cut], self._high[cut]
        levels = top - (top - bottom) * _LEVELS[:, None]
        inside = (low[:, 1] <= levels) & (levels <= high[:, 1])
        widths = (inside * self.geometry.cell_thickness[self.cells][cut]).max(axis=1)
        if low.shape[1] == 3:
            left = np.where(inside, low[:, 2], high[:, 2].max()).min(axis=1)
            widths *= np.where(inside, high[:, 2], low[:, 2].min()).max(axis=1) - left
        widths = widths.round(1)
        web = float(widths[widths > 0.0].min())
        outline = {"width": web, "height": round(top - bottom, 1)}
        if widths[0] > web:
            thickness = round((top - bottom) * int((widths < widths[0]).argmax()) / len(levels), 1)
            outline |= {"flange_width": float(widths[0]), "flange_thickness": thickness}
        return outline

    @cached_property
    def _steel(self) -> Array:
        """The diameter and the yield stress of each piece of bar."""
        known = {
            bar.name: (4.0 * bar.area / bar.perimeter, getattr(bar.steel, "yield_stress", 1e4))
            for bar in self.model.bars
        }
        return np.array([known[name] for name in self.geometry.bar_name]).reshape(-1, 2)

    def section(self, x: float) -> Section:
        """Return the section at x, with every bar that passes it."""
        outline, top = self._outline(x), self.faces(x)[1]
        ends = np.sort(self._bar_ends[..., 0], axis=1)
        areas: dict[tuple[float, ...], float] = {}
        for n in np.flatnonzero(self.lengthwise & (ends[:, 0] <= x) & (x < ends[:, 1])):
            key = tuple(np.round([top - self.bar_middles[n, 1], *self._steel[n]], 1).tolist())
            areas[key] = areas.get(key, 0.0) + float(self.geometry.bar_area[n])
        layers = (
            Layer(area=round(area, 3), depth=depth, diameter=diameter, fy=fy)
            for (depth, diameter, fy), area in sorted(areas.items())
            if 0.0 < depth < outline["height"]
        )
        return Section(layers=tuple(layers), **outline)  # type: ignore[arg-type]

    def tension(self, forces: Array) -> Array:
        """Return the axial force at each station, from the forces on the nodes."""
        return -section_forces(self.points, forces[:, self.axes], self.stations)[0][:, 0]

    def moments(self, forces: Array) -> Array:
        """Return the sagging moment at each station, about the middle of the height."""
        cuts = np.r_[self.stations, self.points[:, 0].max() + 1.0]
        centred = self.points.copy()
        centred[:, 1] -= np.mean(self.faces(self.middles[_PIECES // 2]))
        *moments, left_over = -section_forces(centred, forces[:, self.axes], cuts)[1][:, 2]
        if abs(left_over) > _BALANCE * np.abs(moments).max() + 1e3:
            raise NoBeam("springs or couplings carry moments that its nodes do not show")
        return np.array(moments)

    def sags(self, curvatures: Array) -> Array:
        """Return the sag at `middles`, from the sagging curvature there.

        Each span is integrated between its own supports. Beyond them the line is level at an end
        that cannot turn, such as a plane of symmetry, and else goes on from its neighbour.
        """
        edges = np.linspace(self.start, self.end, _PIECES + 1)
        slopes = np.r_[0.0, -np.cumsum(curvatures * np.diff(edges))]
        line = np.r_[0.0, np.cumsum(0.5 * (slopes[1:] + slopes[:-1]) * np.diff(edges))]
        supports = np.unique(np.clip(self._held(1)[:, 0], self.start, self.end).round(3))
        seats = np.interp(supports, edges, line)
        chords = (
            np.diff(seats) / np.diff(supports)
            if len(seats) > 1
            else np.interp(supports, edges, slopes)
        )
        base, guides = np.interp(self.middles, supports, seats), self._held(0)
        for side, sense in (0, -1.0), (-1, 1.0):
            heights = guides[abs(guides[:, 0] - edges[side]) < 1e-3, 1]
            tilt = slopes[side] if len(np.unique(heights.round(3))) > 1 else chords[side]
            base += tilt * sense * np.maximum(sense * (self.middles - supports[side]), 0.0)
        return np.interp(self.middles, edges, line) - base

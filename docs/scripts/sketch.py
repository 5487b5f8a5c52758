"""Dimensioned sketches. Coordinates are a model's, in mm; symbols and offsets are in points."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from fem.view.figures import pixels_of
from fem.view.scenes.scene import INK
from fem.view.scenes.style import BAR, CONCRETE, LOAD, OUTLINE, PLATE

DOCS = Path(__file__).parents[1]
KEY = "#a3321f"  # Deck keys, and the lines that they measure.
WIDTH = 10.0  # Inches.
_DPI = 140
_LINE = {"color": KEY, "lw": 0.7, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}

Point = Sequence[float]


class Sheet:
    """A page of views, `WIDTH` inches wide."""

    def __init__(self, height: float) -> None:
        self.height = height
        self.figure = Figure((WIDTH, height), _DPI, facecolor="white")

    def view(self, title: str, box: Point, corner: Point, span: float) -> "View":
        """Add a view in a box (left, top, width, height) in inches.

        The box's lower left corner is at `corner` of the model, and its width shows `span` mm.
        """
        left, top, width, height = box
        bottom = 1.0 - (top + height) / self.height
        axes = self.figure.add_axes((left / WIDTH, bottom, width / WIDTH, height / self.height))
        axes.set_xlim(corner[0], corner[0] + span)
        axes.set_ylim(corner[1], corner[1] + span * height / width)
        axes.set_axis_off()
        place = (left + 0.15) / WIDTH, 1.0 - (top + 0.12) / self.height
        self.figure.text(*place, title, color=INK, size=10.5, weight="bold", va="top")
        return View(axes, span / width / 72.0)

    def save(self, name: str) -> None:
        """Write docs/drawings/NAME.png, with 256 colours to keep it small."""
        picture = PIL.Image.fromarray(pixels_of(self.figure))
        picture = picture.quantize(256, dither=PIL.Image.Dither.NONE)
        picture.save(DOCS / "drawings" / f"{name}.png", optimize=True)


class View:
    """One view, to scale. `point` is the length in the model of one point on paper."""

    def __init__(self, axes: Any, point: float) -> None:
        self.axes, self.point = axes, point

    def shape(self, corners: Any, fill: str = CONCRETE, **style: Any) -> None:
        style = {"ec": OUTLINE, "lw": 0.9, "clip_on": False} | style
        self.axes.add_patch(Polygon(corners, fc=fill, **style))

    def box(self, x: Point, y: Point, fill: str = CONCRETE, **style: Any) -> None:
        self.shape([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], fill, **style)

    def disc(self, centre: Point, diameter: float, fill: str = "white") -> None:
        edge = OUTLINE if fill == "white" else fill
        self.axes.add_patch(Circle(centre, diameter / 2, fc=fill, ec=edge, lw=0.9, zorder=2))

    def line(self, points: Any, colour: str = BAR, width: float = 1.8, **style: Any) -> None:
        self.axes.plot(*np.transpose(points)[:2], color=colour, lw=width, clip_on=False, **style)

    def headed(self, x: float, y: Point, heads: Iterable[float], colour: str = BAR) -> None:
        """Draw an upright shank with a head of the given diameter at each end."""
        self.line([(x, y[0]), (x, y[1])], colour, 2.2)
        for level, head in zip(y, heads, strict=True):
            self.line([(x - head / 2, level), (x + head / 2, level)], colour, 2.2)

    def text(self, at: Point, text: str, offset: Point = (0, 0), **style: Any) -> None:
        """Write plain words."""
        style = {"color": INK, "size": 9, "ha": "center", "va": "center"} | style
        self.axes.annotate(
            text, at, offset, textcoords="offset points", annotation_clip=False, **style
        )

    def key(self, at: Point, text: str, offset: Point = (0, 0), **style: Any) -> None:
        """Write a deck key."""
        self.text(at, text, offset, **{"color": KEY, "family": "monospace"} | style)

    def leader(self, at: Point, text: str, offset: Point, *, key: bool = True) -> None:
        """Point at a part, and name it."""
        line = {"arrowstyle": "-", "color": KEY if key else INK, "lw": 0.6, "shrinkB": 0}
        (self.key if key else self.text)(at, text, offset, arrowprops=line)

    def _dimension(self, feet: Any, ends: Any) -> None:
        for foot, end in zip(feet, ends, strict=True):
            self.line([foot, end], KEY, 0.4, alpha=0.7)
        arrow = {"arrowstyle": "<|-|>"} | _LINE
        self.axes.annotate("", *ends, arrowprops=arrow, annotation_clip=False)

    def along(self, a: Point, b: Point, y: float, text: str, side: int = 0) -> None:
        """Dimension a to b at the level y. The text is above, or left (-1) or right (1) of it."""
        self._dimension((a, b), ((a[0], y), (b[0], y)))
        x = {-1: min(a[0], b[0]), 0: (a[0] + b[0]) / 2, 1: max(a[0], b[0])}[side]
        align = {-1: "right", 0: "center", 1: "left"}[side]
        self.key((x, y), text, (4 * side, 0 if side else 7), ha=align)

    def up(self, a: Point, b: Point, x: float, text: str, side: int = 1) -> None:
        """Dimension a to b vertically at x. The text is left (-1) or right (1) of it."""
        self._dimension((a, b), ((x, a[1]), (x, b[1])))
        self.key((x, (a[1] + b[1]) / 2), text, (4 * side, 0), ha="left" if side > 0 else "right")

    def force(
        self, tip: Point, towards: Point, text: str = "", length: float = 24, colour: str = LOAD
    ) -> None:
        """Draw an arrow that ends at `tip`, with its text at the tail."""
        way = np.array(towards, dtype=float)
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.0 + length / 40, "shrinkB": 0}
        self.text(tip, "", -length * way, arrowprops=arrow | {"shrinkA": 0})
        across = {-1: "left", 0: "center", 1: "right"}[int(way[0])]
        self.text(tip, text, -(length + (4 if way[0] else 7)) * way, ha=across)

    def pressure(self, x: Point, y: float, colour: str = LOAD) -> None:
        """Draw a spread load that stands on the level y."""
        for place in np.linspace(*x, max(round((x[1] - x[0]) / self.point / 16), 2)):
            self.force((place, y), (0, -1), length=13, colour=colour)
        self.line([(place, y + 13 * self.point) for place in x], colour, 1.0)

    def support(self, at: Point, kind: str) -> None:
        """Draw a pin or a roller below a point, as the pictures of a run do."""
        size = 9.0 * self.point
        self.shape(np.add(at, size * np.array([(0, 0), (-0.6, -1), (0.6, -1)])), OUTLINE)
        base = -1.0 if kind == "pin" else -1.4
        self.line(np.add(at, size * np.array([(-0.9, base), (0.9, base)])), OUTLINE, 1.2)

    def plate(self, x: float, y: float, width: float, side: int) -> tuple[float, float]:
        """Draw a plate above (1) or below (-1) a face, and return the middle of its outer face."""
        self.box((x - width / 2, x + width / 2), (y, y + side * width / 4), PLATE)
        return x, y + side * width / 4

    def origin(self, at: Point, names: str = "xy", length: float = 30) -> None:
        """Draw the axes, the first to the right and the second upwards."""
        for name, way in zip(names, np.eye(2), strict=True):
            arrow = {"arrowstyle": "<|-", "color": "#1b7a4a", "lw": 1.3, "shrinkA": 0, "shrinkB": 0}
            self.text(at, "", length * way, arrowprops=arrow, zorder=5)
            self.text(at, name, length * way + 6 * way[::-1], color="#1b7a4a", weight="bold")

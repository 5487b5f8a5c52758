"""What a picture shows, as coloured faces and lines in any dimension, for any painter."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from meshes.shapes import Array

Image = NDArray[np.uint8]  # (row from the top, column, rgb)

INK = "#1f2933"
MUTED = "#66727f"


def rgb(colour: str) -> Array:
    """Return red, green and blue from 0 to 1 of a colour written as `#rrggbb`."""
    return np.array(list(bytes.fromhex(colour[1:]))) / 255.0


@dataclass(frozen=True)
class ColourScale:
    """Colours spread evenly from `low` to `high`. Values beyond take the colour of the end."""

    label: str
    low: float
    high: float
    colours: tuple[str, ...]
    logarithmic: bool = False

    def share(self, values: Array) -> Array:
        """Return where values lie on the scale, from 0 to 1."""
        values = np.clip(values, self.low, self.high)
        if self.logarithmic:
            return np.log(values / self.low) / np.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def colour(self, values: Array) -> Array:
        """Return the colours (value, rgb)."""
        stops, share = np.linspace(0.0, 1.0, len(self.colours)), self.share(values)
        channels = np.transpose([rgb(colour) for colour in self.colours])
        return np.column_stack([np.interp(share, stops, channel) for channel in channels])


@dataclass(frozen=True, eq=False)
class Faces:
    """Filled polygons (face, corner, axis), with one colour for all or one for each."""

    name: str
    points: Array
    colours: Array
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight lines (line, end, axis). Widths are in points; the last line lies on top."""

    name: str
    points: Array
    colours: Array
    widths: Array | float


@dataclass(frozen=True)
class Symbol:
    """An entry of the legend."""

    label: str
    shape: Literal["patch", "line", "ring", "triangle", "arrow"]
    colour: str


@dataclass(frozen=True, eq=False)
class Scene:
    """Layers from back to front, the box (low or high, axis) to look at, and their legend.

    A solid scene has a `view`: rows that point right, up and at the viewer. Its box is along those.
    """

    layers: list[Faces | Lines]
    box: Array
    symbols: list[Symbol]
    scales: list[ColourScale]
    view: Array | None = None

    @property
    def aspect(self) -> float:
        """The width of the box over its height."""
        size = self.box[1] - self.box[0]
        return float(size[0] / size[1])

    def with_finer_lines(self, factor: float) -> Self:
        """Return the scene with the width of every line multiplied by `factor`."""
        layers = [
            replace(layer, widths=factor * layer.widths) if isinstance(layer, Lines) else layer
            for layer in self.layers
        ]
        return replace(self, layers=layers)

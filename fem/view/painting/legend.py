"""The strips above and below a scene: its title, and the key to its colours and symbols."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fem.view.figures import new_figure, pixels_of, write
from fem.view.painting.panels import MARGIN
from fem.view.scenes.scene import INK, MUTED, ColourScale, Image, Scene, Symbol

_SYMBOL_WIDTH = 1.0  # Inches.
_MARKERS = {"patch": "s", "line": "", "ring": "o", "triangle": "^", "arrow": r"$\downarrow$"}


def title_strip(title: str, subtitle: str, width: int, dpi: float) -> Image:
    """Return a title with one line below it."""
    figure = new_figure(width, round(0.85 * dpi), dpi=dpi)
    fitting = 100.0 * (width / dpi - 2 * MARGIN) / max(len(title), 1)
    write(figure, MARGIN, 0.33, title, size=min(16.0, fitting), weight="bold")
    write(figure, MARGIN, 0.64, subtitle, size=11.5, color=MUTED)
    return pixels_of(figure)


def _ticks(scale: ColourScale) -> list[float]:
    if scale.logarithmic:
        powers = range(math.floor(math.log10(scale.low)), math.ceil(math.log10(scale.high)) + 1)
        factors = (1, 3) if len(powers) <= 6 else (1,)
        ticks = [factor * 10.0**power for power in powers for factor in factors]
    else:
        ticks = list(MaxNLocator(5).tick_values(scale.low, scale.high))
    return [tick for tick in ticks if scale.low <= tick <= scale.high]


def _draw_scale(axes: Axes, scale: ColourScale) -> None:
    values = (np.geomspace if scale.logarithmic else np.linspace)(scale.low, scale.high, 256)
    axes.imshow(scale.colour(values)[None], extent=(0.0, 1.0, 0.0, 1.0), aspect="auto")
    ticks = _ticks(scale)
    axes.set_xticks(scale.share(np.array(ticks)), [f"{tick:g}" for tick in ticks])
    axes.set_yticks([])
    axes.tick_params(labelsize=9, length=2, colors=MUTED)
    axes.set_title(scale.label, loc="left", size=10, pad=4, color=INK)
    axes.set_frame_on(False)


def _handle(symbol: Symbol) -> Line2D:
    return Line2D(
        [],
        [],
        label=symbol.label,
        color=symbol.colour,
        linewidth=2.0 if symbol.shape == "line" else 0.0,
        marker=_MARKERS[symbol.shape],
        markersize=10,
        markerfacecolor="white" if symbol.shape == "ring" else symbol.colour,
    )


def key_strip(scene: Scene, width: int, dpi: float) -> Image:
    """Return the colour scales and the symbols of a scene, in one row if they fit."""
    inches = width / dpi
    room = inches - 2 * MARGIN
    one_row = 3.9 * len(scene.scales) + _SYMBOL_WIDTH * len(scene.symbols) <= room
    height = 0.8 if one_row else 1.2
    figure = new_figure(width, round(height * dpi), dpi=dpi)
    pitch = min(3.9, room / max(len(scene.scales), 1))
    for number, scale in enumerate(scene.scales):
        left = (MARGIN + number * pitch) / inches
        box = left, 1.0 - 0.45 / height, (pitch - 0.4) / inches, 0.12 / height
        _draw_scale(figure.add_axes(box), scale)
    if scene.symbols:
        figure.legend(
            handles=[_handle(symbol) for symbol in scene.symbols],
            loc="center right",
            bbox_to_anchor=(1.0 - 0.5 * MARGIN / inches, 0.5 if one_row else 0.2),
            ncols=len(scene.symbols),
            frameon=False,
            fontsize=10,
            labelcolor=INK,
            handletextpad=0.4,
            columnspacing=1.3,
        )
    return pixels_of(figure)

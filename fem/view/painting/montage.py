"""Laying out panels with their captions, title and key."""

from collections.abc import Sequence

import numpy as np

from fem.view.figures import new_figure, pixels_of, write
from fem.view.painting.legend import key_strip, title_strip
from fem.view.painting.panels import MARGIN, WIDTH, Panel
from fem.view.scenes.scene import Image, Scene

_CAPTION = 0.42  # Inches.


class Montage:
    """A page for scenes of one model in one style, of which `like` is any."""

    def __init__(self, title: str, subtitle: str, like: Scene, dpi: int) -> None:
        self._dpi, self._width = dpi, round(WIDTH * dpi)
        self._title = title_strip(title, subtitle, self._width, dpi)
        self._key = key_strip(like, self._width, dpi)

    def draw(self, panels: Sequence[Panel]) -> Image:
        """Return the page with the panels from `paint_panels`."""
        parts = [np.vstack([self._caption(panel), panel.image]) for panel in panels]
        rows = [np.hstack(parts)] if parts[0].shape[1] < self._width else parts
        return np.vstack([self._title, *rows, self._key])

    def _caption(self, panel: Panel) -> Image:
        width, dpi = panel.image.shape[1], self._dpi
        figure = new_figure(width, round(_CAPTION * dpi), dpi=dpi)
        fitting = 125.0 * (width / dpi - 2 * MARGIN) / max(len(panel.caption), 1)
        write(figure, MARGIN, 0.65 * _CAPTION, panel.caption, size=min(11.0, fitting))
        return pixels_of(figure)

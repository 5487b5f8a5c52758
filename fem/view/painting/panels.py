"""Scenes painted to the size that they take on a montage. This loads no matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.view.painting.painter import Painter
from fem.view.scenes.scene import Image, Scene

WIDTH = 12.0  # Inches, as are the next two.
MARGIN = 0.3
_TALLEST = 6.0


@dataclass(frozen=True, eq=False)
class Panel:
    """A scene with its caption, and its image with the margins."""

    caption: str
    scene: Scene
    image: Image


def paint_panels(painter: Painter, scenes: Sequence[tuple[str, Scene]], dpi: int) -> list[Panel]:
    """Paint captioned scenes a montage wide, or half that for a pair of stocky ones."""
    beside = len(scenes) == 2 and scenes[0][1].aspect < 1.8
    margin = round(MARGIN * dpi)
    width = round(WIDTH * dpi) // (2 if beside else 1) - 2 * margin
    padding = [(0, margin // 4), (margin, margin), (0, 0)]
    panels = []
    for caption, scene in scenes:
        height = round(np.clip(width / scene.aspect, 0.4 * dpi, _TALLEST * dpi))
        image = painter.paint(scene, (width, height), dpi)
        panels.append(Panel(caption, scene, np.pad(image, padding, constant_values=255)))
    return panels

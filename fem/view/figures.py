"""Matplotlib figures that need no screen, with users' text kept as text."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fem.results.files import replacing
from fem.view.scenes.scene import INK, Image

# Without these a title with two dollar signs would be parsed as mathematics.
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_figure(width: int, height: int, *, dpi: float) -> Figure:
    """Return a white figure of exactly that many pixels."""
    return Figure(((width + 0.01) / dpi, (height + 0.01) / dpi), dpi, facecolor="white")


def write(figure: Figure, x: float, y: float, text: str, **font: Any) -> None:
    """Write a line with its left end `x` inches from the left, and `y` inches below the top."""
    width, height = figure.get_size_inches()
    font = {"color": INK, "va": "center"} | font | PLAIN_TEXT
    figure.text(x / width, 1.0 - y / height, text, **font)


def pixels_of(figure: Figure) -> Image:
    """Return a figure as an image."""
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]


def png_of_image(image: Image) -> bytes:
    """Return an image as PNG content."""
    buffer = io.BytesIO()
    PIL.Image.fromarray(image).save(buffer, format="png")
    return buffer.getvalue()


def save_image(path: Path, image: Image) -> None:
    """Write an image atomically, in the format that the file's ending names."""
    with replacing(path) as scratch:
        PIL.Image.fromarray(image).save(scratch)

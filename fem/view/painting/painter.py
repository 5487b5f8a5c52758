"""Scenes to pixels, by PyVista where OpenGL works and by matplotlib elsewhere.

VTK crashes rather than raises without OpenGL, and so do its own tests for it. It therefore paints
in a process of its own, and the first picture is the probe.
"""

import os
import sys
from contextlib import suppress
from typing import Self

import numpy as np

from fem.errors import InputError
from fem.processes import Child, spawn
from fem.view.scenes.scene import Image, Scene

_PATIENCE = 120.0  # Seconds for one picture, after which the graphics driver counts as hung.


def _start_worker(function: str) -> Child:
    # Software OpenGL would start a thread on every core, each with its own memory.
    threads = {"LP_NUM_THREADS": os.environ.get("LP_NUM_THREADS", "2")}
    return Child(spawn(f"fem.view.painting.worker:{function}", threads, silent=True))


def can_open_window() -> bool:
    """Tell whether there is a screen on which OpenGL works."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return False
    with _start_worker("tell_of_window") as worker, suppress(EOFError, TimeoutError):
        return bool(worker.receive(_PATIENCE))
    return False


def _paint_flat(scene: Scene, size: tuple[int, int], dpi: float) -> Image:
    from fem.view.figures import new_figure, pixels_of
    from fem.view.painting.with_matplotlib import draw_scene

    figure = new_figure(*size, dpi=dpi)
    draw_scene(figure.add_axes((0.0, 0.0, 1.0, 1.0)), scene)
    return pixels_of(figure)


class Painter:
    """Paints scenes inside a `with` block. `renderer` is `pyvista` or `matplotlib`."""

    def __init__(self, default: str = "pyvista") -> None:
        self.renderer = os.environ.get("CRACKBAND_RENDERER", "").strip().lower() or default
        if self.renderer not in ("pyvista", "matplotlib"):
            raise InputError(f"CRACKBAND_RENDERER: use pyvista or matplotlib, not {self.renderer}")
        self._worker: Child | None = None

    def __enter__(self) -> Self:
        if self.renderer == "pyvista":
            with suppress(OSError):  # Started now, it loads VTK while the caller builds scenes.
                self._worker = _start_worker("serve")
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_worker()

    def paint(self, scene: Scene, size: tuple[int, int], dpi: float) -> Image:
        """Return the scene's box, centred in an image of `size` (width, height)."""
        if self._worker is not None:
            self._worker.send((scene, size, dpi))
            with suppress(EOFError, TimeoutError):
                image: Image = self._worker.receive(_PATIENCE)
                # A broken driver can also give a blank picture.
                if image.shape == (size[1], size[0], 3) and np.ptp(image):
                    return image
        self._stop_worker()
        self.renderer = "matplotlib"
        return _paint_flat(scene, size, dpi)

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.end()
            self._worker = None

"""Scenes to pixels, by PyVista where OpenGL works and by matplotlib elsewhere.

VTK crashes rather than raises without OpenGL, and so do its own tests for it. It therefore paints
in a process of its own, and the first picture is the probe.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Self

import numpy as np

from fem.errors import InputError
from fem.view.scenes.scene import Image, Scene

_PATIENCE = 120.0  # Seconds for one picture, after which the graphics driver counts as hung.


def _start_worker(*arguments: str) -> subprocess.Popen[bytes]:
    # Software OpenGL would start a thread on every core, each with its own memory.
    environment = {"LP_NUM_THREADS": "2", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    # With -P a stray fem.py in the current folder is not taken for the package.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "fem.view.painting.worker", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
    )


def can_open_window() -> bool:
    """Tell whether there is a screen on which OpenGL works."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return False
    with _start_worker("window") as worker:
        try:
            return worker.wait(_PATIENCE) == 0
        except subprocess.TimeoutExpired:
            worker.kill()
            return False


def _paint_flat(scene: Scene, size: tuple[int, int], dpi: float) -> Image:
    from fem.view.figures import new_figure, pixels_of
    from fem.view.painting.with_matplotlib import draw_scene

    figure = new_figure(*size, dpi=dpi)
    draw_scene(figure.add_axes((0.0, 0.0, 1.0, 1.0)), scene)
    return pixels_of(figure)


class Painter:
    """Paints scenes inside a `with` block. `renderer` is `pyvista` or `matplotlib`."""

    def __init__(self) -> None:
        self.renderer = os.environ.get("CRACKBAND_RENDERER", "").strip().lower() or "pyvista"
        if self.renderer not in ("pyvista", "matplotlib"):
            raise InputError(f"CRACKBAND_RENDERER: use pyvista or matplotlib, not {self.renderer}")
        self._worker: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        if self.renderer == "pyvista":
            with suppress(OSError):  # Started now, it loads VTK while the caller builds scenes.
                self._worker = _start_worker()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_worker()

    def paint(self, scene: Scene, size: tuple[int, int], dpi: float) -> Image:
        """Return the scene's box, centred in an image of `size` (width, height)."""
        answer = self._ask((scene, size, dpi), length := 3 * size[0] * size[1])
        if len(answer) == length:
            image = np.frombuffer(answer, np.uint8).reshape(size[1], size[0], 3)
            if np.ptp(image):  # A broken driver can also give a blank picture.
                return image
        self._stop_worker()
        self.renderer = "matplotlib"
        return _paint_flat(scene, size, dpi)

    def _ask(self, request: object, length: int) -> bytes:
        if (worker := self._worker) is None:
            return b""
        assert worker.stdin and worker.stdout
        watchdog = threading.Timer(_PATIENCE, worker.kill)
        watchdog.start()
        try:
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            return worker.stdout.read(length)
        except OSError:
            return b""
        finally:
            watchdog.cancel()

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.kill()
            with suppress(OSError):
                self._worker.communicate()
            self._worker = None

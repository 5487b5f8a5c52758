"""The window's slider and keys, driven off screen."""

import os
import pickle
import subprocess
import sys

import pytest

from fem.view.painting.painter import Painter
from fem.view.scenes.build import build_scene

SCRIPT = """
import pickle, sys
from fem.view.window import Viewer

viewer = Viewer(pickle.load(sys.stdin.buffer))
keys = viewer.plotter.iren.interactor
seen = [viewer.plotter.screenshot().tobytes()]
for key in ["Right", "b", "s", "s", "b", "Left"]:
    keys.SetKeySym(key)
    keys.InvokeEvent("KeyPressEvent")
    seen.append(viewer.plotter.screenshot().tobytes())
print([seen.index(image) for image in seen])
"""


def test_keys_change_the_step_and_the_stresses_and_change_them_back(short):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        input=pickle.dumps(short),
        capture_output=True,
        env=os.environ | {"PYVISTA_OFF_SCREEN": "true"},
    )
    if done.returncode:
        with Painter() as painter:
            painter.paint(build_scene(short.geometry), (200, 50), 100)
        if painter.renderer != "pyvista":
            pytest.skip("no OpenGL")

    assert done.stdout.decode().strip() == "[0, 1, 2, 3, 2, 1, 0]", done.stderr.decode()

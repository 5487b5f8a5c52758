"""Pictures and VTK files of 3D results."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import PIL.Image
import pytest
import pyvista

import fem
from fem.model import Bar, Model, Region, Stage
from fem.results.vtk import write_step
from fem.view.figures import new_figure
from fem.view.painting.painter import Painter
from fem.view.painting.with_matplotlib import draw_cracks
from fem.view.pictures import save_model, write_pictures
from fem.view.scenes.build import build_scene
from fem.view.scenes.cuts import Cut, sliced
from fem.view.scenes.style import fit_style
from materials.elastic import Elastic
from meshes import grid
from meshes.shapes import SHAPES
from tests.models import end_pull, symmetry_supports

TYPES = [name for name, shape in SHAPES.items() if shape.dimension == 3]
NORMALS = np.array([[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.48, 0.6, 0.64]])
WIDTHS = np.array([0.01, 0.1, 0.5])


def cracked(cell_type="hexahedron"):
    """Return a pulled box of 300 x 100 x 100 with a bar, and with three cracks put in by hand."""
    mesh = grid([0, 100, 200, 300], [0, 100], [0, 100], cell_type=cell_type)
    bar = Bar("bar", np.array([[0.0, 20, 40], [300, 20, 40]]), 50.0, 25.0, Elastic(200_000.0))
    stage = Stage("pull", end_pull(mesh), "load", load=1e4, step=1e4)
    regions = {"concrete": Region(Elastic(30_000.0))}
    result = fem.run(Model(mesh, regions, symmetry_supports(mesh), [stage], [bar]))
    frame = replace(
        result.last,
        crack_id=np.arange(3),
        crack_cell=np.arange(3),
        crack_centre=mesh.points[mesh.blocks[0].cells[:3]].mean(axis=1),
        crack_normal=NORMALS,
        crack_length=np.full(3, 100.0),
        crack_width=WIDTHS,
        crack_slip=np.zeros(3),
    )
    return replace(result, frames={frame.step: frame})


def areas(polygons):
    return 0.5 * np.cross(polygons, np.roll(polygons, -1, axis=1)).sum(axis=1)


def layer(scene, name):
    return next(found for found in scene.layers if found.name == name)


@pytest.mark.parametrize("cell_type", TYPES)
def test_vtk_reads_upright_solids_and_cracks_in_their_planes(tmp_path, cell_type):
    result = cracked(cell_type)
    write_step(tmp_path / "a.vtu", result.geometry, result.last)
    read = pyvista.read(tmp_path / "a.vtu").compute_cell_sizes()
    cracks = read.points[-12:].reshape(3, 4, 3)

    assert abs(read["Volume"].sum()) == pytest.approx(3e6)
    assert read["Volume"].min() >= 0.0 or pyvista.vtk_version_info < (9, 7)
    assert areas(cracks) == pytest.approx(1e4 * NORMALS, abs=1e-6)
    assert read.cell_data["crack_width"][read["part"] == 2] == pytest.approx(WIDTHS)
    assert result.to_pyvista().n_cells == len(result.last.stress)


@pytest.mark.parametrize("cell_type", TYPES)
@pytest.mark.parametrize(
    ("plane", "area"), [("z", 3e4), ("z=0", 3e4), ("x=10 cm", 1e4), ("x + y = 170", 1e4 * 2**0.5)]
)
def test_the_sections_of_the_cells_fill_the_cut(cell_type, plane, area):
    mesh = grid([0, 100, 200, 300], [0, 100], [0, 100], cell_type=cell_type)
    cut = Cut.parse(plane, mesh.points).clear_of(mesh.points)
    polygons = sliced(cut, mesh.points, mesh.blocks[0])[1]

    assert np.linalg.norm(areas(polygons), axis=1).sum() == pytest.approx(area)


def test_discs_lie_in_their_cracks_and_grow_with_the_width():
    result = cracked()
    vectors = areas(layer(build_scene(result.geometry, result.last), "cracks").points)
    sizes = np.linalg.norm(vectors, axis=1)

    assert vectors / sizes[:, None] == pytest.approx(NORMALS)
    assert (np.diff(sizes) > 0).all()


def test_a_cut_shows_only_the_cracks_that_it_meets_and_the_bar_as_a_dot():
    result = cracked()
    style = fit_style(result.geometry, [result.last], cut="x=160")
    scene = build_scene(result.geometry, result.last, style)
    (trace,), (dot,) = layer(scene, "cracks").points, layer(scene, "bars").points

    assert abs(trace[1] - trace[0]) == pytest.approx([0, 0, 100])
    assert dot.mean(axis=0) == pytest.approx([160, 20, 40], abs=1.0)


def test_the_side_view_is_in_model_coordinates():
    result, axes = cracked(), new_figure(400, 200, dpi=100).add_subplot()
    draw_cracks(axes, result.geometry, result.last)
    lines = np.array(next(c for c in axes.collections if c.get_gid() == "cracks").get_segments())

    assert lines.mean(axis=1) == pytest.approx(result.last.crack_centre[:, :2])
    assert ((lines[:, 1] - lines[:, 0]) * NORMALS[:, :2]).sum(axis=1) == pytest.approx(np.zeros(3))


@pytest.mark.parametrize(
    ("plane", "words"),
    [
        ("z=500", "z runs from 0 to 100"),
        ("w=1", "like z=100"),
        ("x-x", "like z"),
        ("x=a", "number"),
    ],
)
def test_a_bad_cut_is_explained(plane, words):
    with pytest.raises(fem.InputError, match=words):
        Cut.parse(plane, np.array([[0.0, 0, 0], [300, 100, 100]]))


def test_both_painters_paint_the_same_picture(monkeypatch):
    result, images = cracked(), []
    styles = [fit_style(result.geometry, [result.last], cut=cut) for cut in (None, "z=40")]
    scenes = [build_scene(result.geometry, result.last, style) for style in styles]
    for renderer in ("pyvista", "matplotlib"):
        monkeypatch.setenv("CRACKBAND_RENDERER", renderer)
        with Painter() as painter:
            images.append(np.array([painter.paint(s, (500, 300), 100) for s in scenes], dtype=int))
        if painter.renderer != renderer:
            pytest.skip("no OpenGL")

    assert (abs(images[0] - images[1]).max(axis=3) > 60).mean() < 0.02


def test_the_files_of_a_run_need_no_opengl(tmp_path, without_pyvista):
    result = cracked("tetra10")
    write_pictures(result, tmp_path, bar_stress=True, principal_stress=True)
    save_model(result.geometry, tmp_path / "model.png")

    assert "Each disc" in (tmp_path / "report.html").read_text(encoding="utf-8")
    for name in ("cracks.png", "stresses.png", "model.png"):
        PIL.Image.open(tmp_path / name).verify()


WINDOW = """
import pickle, sys
from fem.view.window import Viewer

viewer = Viewer(pickle.load(sys.stdin.buffer))
keys = viewer.plotter.iren.interactor
seen = [viewer.plotter.screenshot().tobytes()]
for key in ["z", "Up", "x", "x"]:
    keys.SetKeySym(key)
    keys.InvokeEvent("KeyPressEvent")
    seen.append(viewer.plotter.screenshot().tobytes())
print([seen.index(image) for image in seen])
"""


def test_keys_cut_the_model_and_make_it_whole_again():
    result, off_screen = cracked(), os.environ | {"PYVISTA_OFF_SCREEN": "true"}
    command = [sys.executable, "-c", WINDOW]
    done = subprocess.run(command, input=pickle.dumps(result), capture_output=True, env=off_screen)
    if done.returncode < 0:
        pytest.skip("no OpenGL")

    assert done.stdout.decode().strip() == "[0, 1, 2, 3, 0]", done.stderr.decode()

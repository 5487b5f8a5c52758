"""What is drawn, and that both painters draw it in the same place."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import ndimage

from fem.view.painting.painter import Painter
from fem.view.painting.with_matplotlib import draw_cracks
from fem.view.scenes.build import build_scene
from fem.view.scenes.style import HAIRLINE, fit_style


def with_cracks(frame, degrees, widths, length=120.0):
    """Return the frame with cracks in a row, at these angles to the x axis."""
    angles, count = np.radians(degrees), len(degrees)
    return replace(
        frame,
        crack_centre=np.column_stack([900.0 + 200.0 * np.arange(count), np.full(count, 140.0)]),
        crack_normal=np.column_stack([-np.sin(angles), np.cos(angles)]),
        crack_length=np.full(count, length),
        crack_width=np.array(widths),
    )


def layer(scene, name):
    return next(found for found in scene.layers if found.name == name)


def test_crack_lines_stand_at_right_angles_to_their_normals(failed):
    axes = Figure().add_subplot()
    draw_cracks(axes, failed.geometry, with_cracks(failed.last, [30, 90, 135], [0.1, 0.2, 0.3]))

    (cracks,) = [found for found in axes.collections if found.get_gid() == "cracks"]
    along = np.diff(cracks.get_segments(), axis=1)[:, 0]
    assert np.degrees(np.arctan2(along[:, 1], along[:, 0])) % 180 == pytest.approx([30, 90, 135])
    assert axes.get_aspect() == 1.0


def test_wider_cracks_are_thicker_darker_and_on_top_and_hairlines_are_left_out(failed):
    frame = with_cracks(failed.last, [90] * 4, [1.0, 0.5 * HAIRLINE, 0.01, 0.1])
    cracks = layer(build_scene(failed.geometry, frame), "cracks")

    assert cracks.points[:, 0, 0] == pytest.approx([1300.0, 1500.0, 900.0])
    assert (np.diff(cracks.widths) > 0).all()
    assert (np.diff(cracks.colours.sum(axis=1)) < 0).all()


def test_the_legend_names_what_the_model_has(failed):
    solid = replace(failed.geometry, void_points=np.zeros((0, 2)))
    for geometry, duct in [(failed.geometry, ["duct"]), (solid, [])]:
        labels = [symbol.label for symbol in build_scene(geometry).symbols]
        assert labels == ["bar", *duct, "plate", "support", "load"]


def test_supports_stand_below_the_strip_and_the_load_above_it(failed):
    scene = build_scene(failed.geometry)
    heights = failed.geometry.mesh.points[:, 1]

    assert layer(scene, "supports").points[..., 1].max() == pytest.approx(heights.min())
    assert layer(scene, "loads").points[..., 1].min() == pytest.approx(heights.max())


def test_stresses_colour_bars_and_concrete_only_on_request(failed):
    geometry, frame = failed.geometry, failed.peak
    style = fit_style(geometry, [frame], bar_stress=True, principal_stress=True)
    plain, coloured = build_scene(geometry, frame), build_scene(geometry, frame, style)

    assert [len(plain.scales), len(coloured.scales)] == [1, 3]
    assert style.bar_stress.high == pytest.approx(frame.bar_stress.max())
    for name in ("bars", "solids"):
        assert len(np.unique(np.atleast_2d(layer(plain, name).colours), axis=0)) == 1
        assert len(np.unique(layer(coloured, name).colours, axis=0)) > 3


def test_an_unloaded_model_without_bars_can_be_drawn(failed):
    bare = replace(failed.geometry, bar_pieces=np.zeros((0, 2), int), bar_area=np.zeros(0))
    names = {found.name for found in build_scene(bare, failed.frames[0]).layers}

    assert names == {"solids", "outline", "supports", "loads"}


@pytest.fixture(scope="module")
def pictures(failed):
    """One wide crack at 30 degrees, by each renderer that works here."""
    scene = build_scene(failed.geometry, with_cracks(failed.last, [30], [1.0]))
    found = {}
    for renderer in ("pyvista", "matplotlib"):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("CRACKBAND_RENDERER", renderer)
            with Painter() as painter:
                image = painter.paint(scene, (1200, round(1200 / scene.aspect)), 100)
        found[painter.renderer] = image.astype(float)
    return found


@pytest.mark.parametrize("renderer", ["pyvista", "matplotlib"])
def test_a_painted_crack_has_its_true_direction(pictures, renderer):
    if renderer not in pictures:
        pytest.skip("no OpenGL")
    rows, columns = np.nonzero(abs(pictures[renderer] - [0x3A, 0x0A, 0x24]).max(axis=2) < 12)

    assert np.degrees(np.arctan(np.polyfit(columns, -rows, 1)[0])) == pytest.approx(30, abs=1.5)


def test_both_renderers_paint_the_same_picture(pictures):
    if "pyvista" not in pictures:
        pytest.skip("no OpenGL")
    difference = ndimage.gaussian_filter(pictures["pyvista"] - pictures["matplotlib"], (3, 3, 0))

    assert abs(difference).max() < 40  # Of 255; a missing crack or support would give over 80.

"""Painting scenes with PyVista. Without OpenGL this crashes the process: see `painter`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyvista

from fem.view.scenes.scene import Faces, Image, Lines, Scene
from meshes.shapes import Array


def _cells(points: Array, colours: Array, kind: str) -> Any:
    count, corners, _ = points.shape
    cells = np.column_stack(
        [np.full(count, corners), np.arange(count * corners).reshape(count, -1)]
    )
    mesh = pyvista.PolyData(points.reshape(-1, 3), **{kind: cells.ravel()})
    mesh.cell_data["colour"] = np.round(255 * colours).astype(np.uint8)
    return mesh


def layer_meshes(layer: Faces | Lines, dpi: float, pixel: float) -> Iterator[tuple[Any, float]]:
    """Yield a layer as PyVista meshes, each with its line width in pixels of `pixel` mm."""
    points = np.pad(layer.points, [(0, 0), (0, 0), (0, 3 - layer.points.shape[2])])
    colours = np.broadcast_to(layer.colours, (len(points), 3))
    if isinstance(layer, Faces):
        yield _cells(points, colours, "faces"), 1.0
        return
    # An actor has one line width, so lines are grouped to the nearest half pixel.
    pixels = np.round(2.0 * np.broadcast_to(layer.widths, len(points)) * dpi / 72.0) / 2.0
    pixels = np.maximum(pixels, 1.0)
    # VTK's lines have no caps, and would leave gaps where they meet.
    along = np.diff(points, axis=1)
    along /= np.maximum(np.linalg.norm(along, axis=2, keepdims=True), 1e-12)
    points = points + 0.4 * pixel * pixels[:, None, None] * along * [[-1.0], [1.0]]
    for width in np.unique(pixels):
        yield _cells(points[pixels == width], colours[pixels == width], "lines"), float(width)


def new_plotter(size: tuple[int, int], *, off_screen: bool | None) -> Any:
    """Return an empty plotter on white. `off_screen=None` follows the setting of PyVista."""
    plotter = pyvista.Plotter(off_screen=off_screen, window_size=list(size), lighting="none")
    plotter.set_background("white")
    plotter.render_window.SetMultiSamples(4)
    return plotter


def add_scene(plotter: Any, scene: Scene, dpi: float) -> list[Any]:
    """Add a scene's layers to a plotter, and return their actors."""
    pixel = float((np.ptp(scene.box, axis=0)[:2] / plotter.window_size).max())
    parts = [(layer, *part) for layer in scene.layers for part in layer_meshes(layer, dpi, pixel)]
    # The layers of a plane scene are stacked towards the camera, or they would fight for pixels.
    lift = 1e-3 * np.ptp(scene.box, axis=0).max() if scene.box.shape[1] == 2 else 0.0
    actors = []
    for order, (layer, mesh, width) in enumerate(parts):
        mesh.points[:, 2] += order * lift
        plain = {"rgb": True, "lighting": False, "reset_camera": False, "render": False}
        look = {"line_width": width, "opacity": getattr(layer, "opacity", 1.0)}
        actors.append(plotter.add_mesh(mesh, scalars="colour", **look, **plain))
    return actors


def aim(plotter: Any, scene: Scene, fill: tuple[float, float] = (1.0, 1.0)) -> None:
    """Look at a scene so that its box takes up at most `fill` of the width and the height."""
    view = np.eye(3) if scene.view is None else scene.view
    centre, size = scene.box.mean(axis=0) @ view[: scene.box.shape[1]], np.ptp(scene.box, axis=0)
    width, height = plotter.window_size
    plotter.camera_position = [centre + 2.0 * size.max() * view[2], centre, view[1]]
    plotter.camera.enable_parallel_projection()
    plotter.camera.parallel_scale = 0.5 * max(size[1] / fill[1], size[0] / fill[0] * height / width)
    plotter.camera.clipping_range = (0.5 * size.max(), 4.0 * size.max())


def snapshot(plotter: Any, scene: Scene, size: tuple[int, int], dpi: float) -> Image:
    """Return a scene as pixels, painted by an off-screen plotter that can be used again."""
    plotter.clear_actors()
    plotter.window_size = list(size)
    add_scene(plotter, scene, dpi)
    aim(plotter, scene)
    plotter.render()
    return np.array(plotter.screenshot(return_img=True)[..., :3])

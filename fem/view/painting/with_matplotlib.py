"""Painting scenes with matplotlib. It needs no OpenGL and no screen."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from fem.results import Frame, Geometry
from fem.view.scenes.build import build_scene
from fem.view.scenes.scene import Faces, Scene
from fem.view.scenes.sections import side_scene
from fem.view.scenes.style import Style, fit_style
from meshes.shapes import Array


def _draw_solid(axes: Axes, scene: Scene, view: Array) -> None:
    """Paint every face and line from the back to the front. A line is a polygon of two corners."""
    corners, depths, fills, rims, widths = [], [], [], [], []
    for layer in scene.layers:
        points, count = layer.points @ view.T, len(layer.points)
        colours = np.ones((count, 4))
        colours[:, :3], colours[:, 3] = layer.colours, getattr(layer, "opacity", 1.0)
        corners += list(points[..., :2])
        fills.append(colours)
        if isinstance(layer, Faces):
            depths.append(points[..., 2].mean(axis=1))
            rims.append(colours * (layer.opacity == 1.0))
            widths.append(np.full(count, 0.4 * (layer.opacity == 1.0)))
        else:  # By its nearer end, or the faces that it bounds would cover it.
            depths.append(points[..., 2].max(axis=1))
            rims.append(colours)
            widths.append(np.broadcast_to(layer.widths, count))
    order = np.argsort(np.concatenate(depths).round(6), kind="stable")
    drawn = PolyCollection(
        [corners[number] for number in order],
        facecolors=np.vstack(fills)[order],
        edgecolors=np.vstack(rims)[order],
        linewidths=np.concatenate(widths)[order],
        joinstyle="round",
        snap=False,
    )
    axes.add_collection(drawn, autolim=False)


def _draw_plane(axes: Axes, scene: Scene) -> None:
    for order, layer in enumerate(scene.layers):
        points: Any = layer.points  # As one array, which is far quicker than a list of them.
        colours = np.atleast_2d(layer.colours)
        drawn: PolyCollection | LineCollection
        if isinstance(layer, Faces):
            # Edges in the faces' own colour close the seams that smoothing leaves between cells.
            drawn = PolyCollection(points, facecolors=colours, edgecolors=colours, linewidths=0.4)
        else:
            widths = np.atleast_1d(layer.widths).tolist()
            drawn = LineCollection(points, colors=colours, linewidths=widths, capstyle="round")
        drawn.set(gid=layer.name, zorder=1.0 + 0.01 * order, snap=False)
        axes.add_collection(drawn, autolim=False)


def draw_scene(axes: Axes, scene: Scene) -> None:
    """Draw a scene to scale; a plane one in model coordinates, with its layers' names as gids."""
    _draw_plane(axes, scene) if scene.view is None else _draw_solid(axes, scene, scene.view)
    axes.set(xlim=scene.box[:, 0], ylim=scene.box[:, 1], aspect="equal")
    axes.set_axis_off()


def draw_cracks(axes: Axes, geometry: Geometry, frame: Frame, style: Style | None = None) -> None:
    """Draw a frame's cracks with the ducts, bars, plates, supports and load, and no text.

    A solid is seen from the side, with all its cracks and bars. Pictures that are to be compared
    can share a `style` from `fem.view.scenes.style.fit_style`.
    """
    style = style or fit_style(geometry, [frame])
    from_side = geometry.mesh.dimension == 3 and style.cut is None
    scene = (side_scene if from_side else build_scene)(geometry, frame, style)
    # Line widths suit a picture a page wide; a small one in a gallery gets finer lines.
    width, height = np.array(axes.bbox.size) / axes.figure.dpi
    fineness = float(np.clip(max(min(width, height * scene.aspect), height) / 9.0, 0.4, 1.0))
    draw_scene(axes, scene.with_finer_lines(fineness))

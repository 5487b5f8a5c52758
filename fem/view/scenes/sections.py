"""Flat scenes of a solid: its section along a cut, and all of it seen from the side."""

from dataclasses import replace

import numpy as np

from fem.results import Frame, Geometry
from fem.view.scenes import style as look
from fem.view.scenes.cuts import Cut, sliced
from fem.view.scenes.plane import Layers, bar_lines, cell_colours, crack_layer, with_marks
from fem.view.scenes.scene import Faces, Lines, Scene, rgb
from fem.view.scenes.skin import facing, skin_of, up_axis
from fem.view.scenes.solid import crushed_cells, seen_from, struts
from fem.view.scenes.style import Style
from meshes.shapes import Indices


def _bars(geometry: Geometry, frame: Frame | None, style: Style, cut: Cut, reach: float) -> Layers:
    """Return the bars that run within `reach` of the plane, and dots where others cross it."""
    bars, across = bar_lines(geometry, frame, style), np.linalg.svd(cut.normal[None])[2][1:]
    colours = np.broadcast_to(bars.colours, (len(bars.points), 3))
    here, there = cut.distances(bars.points).T
    steps = bars.points[:, 1] - bars.points[:, 0]
    steep = abs(there - here) > 0.7 * np.linalg.norm(steps, axis=1)
    near = ~steep & ((np.minimum(abs(here), abs(there)) <= reach) | (here * there < 0.0))
    through = steep & (here * there <= 0.0)
    shares = here[through] / (here - there)[through]
    centres = bars.points[through, 0] + shares[:, None] * steps[through]
    angles = np.linspace(0.0, 2.0 * np.pi, 12, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ across
    areas = geometry.bar_area[through] / geometry.cell_thickness.max()  # Without mirror images.
    dots = centres[:, None] + np.sqrt(areas / np.pi)[:, None, None] * ring
    return [
        Lines("bars", bars.points[near], colours[near], np.asarray(bars.widths)[near]),
        Faces("bars", dots, colours[through]),
    ]


def _cracks(frame: Frame, style: Style, cut: Cut, cells: Indices) -> Lines:
    """Return the cracks of the cut cells: in each, those of the points nearest to the plane."""
    distance, nearest = abs(cut.distances(frame.crack_centre)), np.full(len(frame.stress), np.inf)
    np.minimum.at(nearest, frame.crack_cell, distance)
    near = distance <= nearest[frame.crack_cell] + 0.5 * frame.crack_length
    shown = near & np.isin(frame.crack_cell, cells)
    return crack_layer(frame.crack_traces(cut.normal)[shown], frame.crack_width[shown], style)


def cut_scene(geometry: Geometry, frame: Frame | None, style: Style, cut: Cut) -> Scene:
    """Return the section of a solid, in front of the faint outline of what lies behind it."""
    mesh, skin, colours = geometry.mesh, skin_of(geometry), cell_colours(geometry, frame, style)
    cut, up = cut.clear_of(mesh.points), up_axis(geometry)
    if up == 2 and cut.normal[1] > 0.999:  # From the other side, x runs to the right.
        cut = Cut(cut.form, tuple(-factor for factor in cut.factors), -cut.level)
    found = [sliced(cut, mesh.points, block) for block in mesh.blocks]
    cells = [first + own for first, (own, _) in zip(mesh.offsets, found, strict=False)]
    flat: Layers = [
        Faces("solids", polygons, colours[own])
        for own, (_, polygons) in zip(cells, found, strict=True)
    ]
    every = np.concatenate(cells)
    reach = float(np.median(geometry.cell_size[every])) if len(every) else 0.0
    flat += _bars(geometry, frame, style, cut, reach)
    if frame is not None:
        flat.append(_cracks(frame, style, cut, every))
    rim = np.vstack([sliced(cut, mesh.points, block)[1] for block in skin.blocks])
    flat.append(Lines("outline", rim, rgb(look.OUTLINE), 0.9))

    # Layers, and the lines within one, are stacked towards the viewer so that the last is on top.
    lift = 5e-4 * np.ptp(mesh.points, axis=0).max()
    edges = mesh.points[skin.edges]
    layers: Layers = [Lines("behind", edges[cut.distances(edges).max(1) <= 0], rgb(look.GRID), 0.6)]
    for order, layer in enumerate(flat, 1):
        within = np.linspace(0.0, 0.9 * isinstance(layer, Lines), len(layer.points))[:, None, None]
        points = cut.onto(layer.points) + lift * (order + within) * cut.normal
        layers.append(replace(layer, points=points))
    return seen_from(facing(cut.normal, up), layers, geometry, frame, style)


def side_scene(geometry: Geometry, frame: Frame, style: Style) -> Scene:
    """Return a plane scene of a solid, with x to the right and y or z up, looked right through."""
    mesh, skin, axes = geometry.mesh, skin_of(geometry), [0, up := up_axis(geometry)]
    depth = np.eye(3)[3 - up]
    front = skin.normals @ depth > 1e-6
    colours = np.where(skin.concrete[front, None], rgb(look.CONCRETE), rgb(look.PLATE))
    layers: Layers = [
        Faces("solids", mesh.points[skin.faces[front]], colours),
        *struts(geometry, frame, style),
        *crushed_cells(geometry, frame, style),
        bar_lines(geometry, frame, style),
        crack_layer(frame.crack_traces(depth), frame.crack_width, style),
        Lines("outline", mesh.points[skin.edges], rgb(look.OUTLINE), 0.9),
    ]
    held, loaded = (a[:, axes].any(axis=1) for a in (geometry.support_axes, geometry.load_vectors))
    plane = replace(
        geometry,
        mesh=replace(mesh, points=mesh.points[:, axes]),
        support_points=geometry.support_points[held][:, axes],
        support_axes=geometry.support_axes[held][:, axes],
        load_points=geometry.load_points[loaded][:, axes],
        load_vectors=geometry.load_vectors[loaded][:, axes],
    )
    if geometry.held_points is not None and geometry.held_vectors is not None:
        seen = geometry.held_vectors[:, axes].any(axis=1)
        points, vectors = (a[seen][:, axes] for a in (geometry.held_points, geometry.held_vectors))
        plane = replace(plane, held_points=points, held_vectors=vectors)
    flat: Layers = [replace(layer, points=layer.points[..., axes]) for layer in layers]
    return with_marks(flat, plane, frame, style)

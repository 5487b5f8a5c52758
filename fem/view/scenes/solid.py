"""The scene of a whole solid: see-through concrete, with its bars and its cracks as discs."""

import numpy as np

from fem.results import Frame, Geometry
from fem.view.scenes import style as look
from fem.view.scenes.plane import (
    ARROW_LENGTH,
    Layers,
    bar_lines,
    concrete_cells,
    load_arrows,
    scales_of,
    spaced,
    symbols_of,
)
from fem.view.scenes.scene import Faces, Lines, Scene, rgb
from fem.view.scenes.skin import facing, sides_of, skin_of, unit_normals, up_axis
from fem.view.scenes.style import Style
from meshes.shapes import Array

_OBLIQUE = {1: np.array([0.42, 0.36, 1.0]), 2: np.array([0.42, -1.0, 0.5])}  # By the upward axis.
_LIGHT = np.array([-0.3, 0.7, 0.65])  # In the view's axes.
_GLASS = "#b9b5ab"
_WEAKEST_STRUT = 0.15  # Of the scale.


def _shaded(colours: Array, normals: Array, view: Array, depth: float) -> Array:
    return colours * (1.0 - depth * (1.0 - abs(normals @ view.T @ _LIGHT)))[:, None]


def _body(geometry: Geometry, view: Array, *, meshed: bool) -> Layers:
    skin, points = skin_of(geometry), geometry.mesh.points
    layers: Layers = []
    for name, own, colour, opacity in (
        ("solids", skin.concrete, _GLASS, 0.13),
        ("plates", ~skin.concrete, look.PLATE, 0.45),
    ):
        colours = _shaded(rgb(colour), skin.normals[own], view, 0.45)
        layers.append(Faces(name, points[skin.faces[own]], colours, opacity))
    if meshed:
        front = sides_of(skin.faces[skin.normals @ view[2] > 0.0]).reshape(-1, 2)
        layers.append(Lines("mesh", points[np.unique(front, axis=0)], rgb(look.GRID), 0.4))
    return [*layers, Lines("outline", points[skin.edges], rgb(look.OUTLINE), 0.7)]


def _discs(frame: Frame, style: Style, view: Array) -> Faces:
    shown = frame.crack_width >= style.cracks.low
    widths, centres = frame.crack_width[shown], frame.crack_centre[shown, None]
    scale = 0.2 + 0.9 * style.cracks.share(widths)
    discs = centres + scale[:, None, None] * (frame.crack_discs()[shown] - centres)
    colours = _shaded(style.cracks.colour(widths), frame.crack_normal[shown], view, 0.2)
    # Solid discs would hide the stresses that were asked for.
    return Faces("cracks", discs, colours, 0.25 if style.bar_stress or style.compression else 1.0)


def struts(geometry: Geometry, frame: Frame, style: Style) -> Layers:
    """Return a line along the principal compression of each cell that has much of it."""
    if (scale := style.compression) is None:
        return []
    mesh, stress = geometry.mesh, look.compression(frame)
    shown = concrete_cells(geometry) & (stress > _WEAKEST_STRUT * scale.high)
    centres = np.vstack([mesh.points[block.cells].mean(axis=1) for block in mesh.blocks])
    half = 0.45 * geometry.cell_size[:, None] * frame.principal_stresses()[1][:, 0]
    lines, stress = np.stack([centres - half, centres + half], axis=1)[shown], stress[shown]
    return [Lines("struts", lines, scale.colour(stress), 0.6 + 1.8 * scale.share(stress))]


def _cones(name: str, tips: Array, bases: Array, radius: float, colour: str, view: Array) -> Faces:
    across = np.linalg.svd((tips - bases)[:, None])[2][:, 1:]
    angles = np.linspace(0.0, 2.0 * np.pi, 9)
    rim = bases[:, None] + radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ across
    apexes = [np.broadcast_to(apex[:, None], rim[:, 1:].shape) for apex in (tips, bases)]
    faces = np.vstack([np.stack([a, rim[:, 1:], rim[:, :-1]], 2).reshape(-1, 3, 3) for a in apexes])
    light = 0.35 * abs(unit_normals(faces) @ view.T @ _LIGHT)[:, None]
    return Faces(name, faces, rgb(colour) + light * (1.0 - rgb(colour)))


def _supports(geometry: Geometry, size: float, view: Array) -> Layers:
    """Return a cone along each held axis. Those on a whole face are few and small."""
    points, layers = geometry.mesh.points, Layers()
    middle = 0.5 * (points.min(axis=0) + points.max(axis=0))
    for axis, held in enumerate(geometry.support_axes.T):
        if held.any():
            tips = geometry.support_points[held]
            many = len(spaced(tips, 1.5 * size)) > 11
            own = size * (0.45 if many else 0.8)
            tips = tips[spaced(tips, max(1.5 * size, 0.2 * np.ptp(tips, axis=0).max() * many))]
            outwards = np.eye(3)[axis] * np.where(tips <= middle, -1.0, 1.0)
            bases = tips + own * outwards
            layers.append(_cones("supports", tips, bases, 0.45 * own, look.SUPPORT, view))
    return layers


def _loads(geometry: Geometry, size: float, view: Array) -> Layers:
    layers = Layers()
    for colour, tips, along in load_arrows(geometry, size, 1.5 * size):
        shafts = np.stack([tips - 0.7 * along, tips - ARROW_LENGTH * along], axis=1)
        heads = _cones("loads", tips, tips - 0.8 * along, 0.3 * size, colour, view)
        layers += [heads, Lines("loads", shafts, rgb(colour), 1.8)]
    return layers


def crushed_cells(geometry: Geometry, frame: Frame, style: Style) -> Layers:
    """Return three crossed squares in each cell that has crushed, so that any view shows it."""
    mesh, crushed = geometry.mesh, (frame.crushing > look.LEAST_CRUSHING) & style.crushing
    centres = np.vstack([mesh.points[block.cells].mean(axis=1) for block in mesh.blocks])[crushed]
    square = 0.35 * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    squares = np.stack([np.roll(square, turn, axis=1) for turn in range(3)])
    faces = centres[:, None, None] + geometry.cell_size[crushed, None, None, None] * squares
    return [Faces("crushing", faces.reshape(-1, 4, 3), rgb(look.CRUSHED))]


def seen_from(
    view: Array, layers: Layers, geometry: Geometry, frame: Frame | None, style: Style
) -> Scene:
    """Return the scene of solid layers, in a box that is the same for every frame."""
    drawn = [layer for layer in layers if len(layer.points)]
    marks = [layer.points.reshape(-1, 3) for layer in drawn if layer.name in ("supports", "loads")]
    points = np.vstack([geometry.mesh.points, *marks]) @ view.T
    margin = 0.01 * np.ptp(points, axis=0).max()
    box = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
    symbols = [
        s
        for s in symbols_of(geometry, style)
        if marks or s.label not in ("support", "load", "held")
    ]
    return Scene(drawn, box, symbols, scales_of(frame, style), view)


def solid_scene(geometry: Geometry, frame: Frame | None, style: Style) -> Scene:
    """Return the scene of a frame, or without one that of the model and its mesh."""
    view = facing(_OBLIQUE[up_axis(geometry)], up_axis(geometry))
    extent = np.sort(np.ptp(geometry.mesh.points, axis=0))
    size = min(0.04 * extent[2], max(0.11 * extent[1], 0.012 * extent[2]))
    layers = [*_body(geometry, view, meshed=frame is None), bar_lines(geometry, frame, style)]
    if frame is not None:
        layers += [*struts(geometry, frame, style), _discs(frame, style, view)]
        layers += crushed_cells(geometry, frame, style)
    layers += [*_supports(geometry, size, view), *_loads(geometry, size, view)]
    return seen_from(view, layers, geometry, frame, style)

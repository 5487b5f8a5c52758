"""The mesh of a strip with its plates."""

import math

import numpy as np

from fem.errors import InputError
from fem.schema.settings import MeshSettings
from fem.specimens.builders import band, bearing_plate
from fem.specimens.slab_strip.ducts import duct_voids, require_apart, straight_voids
from fem.specimens.slab_strip.tables import THINNEST_WALL, Loading, SlabStrip
from meshes import Mesh, extrude, mesh_polygons, mesh_prisms
from meshes.plane import sample_size
from meshes.shapes import Array
from meshes.solid import SECTION_TYPES

_TETRAHEDRA_PER_CUBE = 5.0


def end_plate(strip: SlabStrip, loading: Loading) -> float:
    """Return the thickness of the plates that bring in an axial force, or 0."""
    return strip.height / 5.0 if loading.axial else 0.0


def _joint_level(strip: SlabStrip) -> float:
    """Return the height of a joint that can open, or 0. It passes under ducts that rest on it."""
    if strip.precast is None or strip.precast.joint == "tied":
        return 0.0
    level = strip.precast.thickness
    for void in straight_voids(strip):
        underside = float(void.polygon()[:, 1].min())
        if abs(underside - strip.precast.thickness) < 2.0 * THINNEST_WALL:
            level = min(level, underside - 2.0 * THINNEST_WALL)
    return level


def _elevation(strip: SlabStrip, loading: Loading) -> list[tuple[str, Array]]:
    left, right = strip.ends
    polygons = [("concrete", band(left, right, joint := _joint_level(strip), strip.height))]
    if joint:
        polygons.append(("precast", band(left, right, 0.0, joint)))
    for x in (0.0, strip.length):
        polygons += bearing_plate(x, 0.0, strip.support_width, -1.0)
    for x, _ in strip.jacks:
        polygons += bearing_plate(x, strip.height, strip.jack_width, 1.0)
    if end := end_plate(strip, loading):
        polygons += [("plates", band(x, x + end, 0.0, strip.height)) for x in (left - end, right)]
    return polygons


def strip_mesh(strip: SlabStrip, settings: MeshSettings, loading: Loading) -> Mesh:
    """Mesh the concrete and the plates."""
    if strip.is_floor or strip.flange or not strip.simply_supported:
        raise InputError("specimen: floors, flanges and continuous members cannot be meshed yet")
    settings = strip.mesh_settings(settings)
    cell_type, nominal = settings.cell_type(strip.dimension), settings.size or 0.0
    size, polygons = sample_size(nominal, settings.seed), _elevation(strip, loading)
    start, end = 0.0 if strip.halved else -0.5 * strip.width, 0.5 * strip.width
    layers = math.ceil((end - start) / settings.layer - 0.25) if settings.layer else 1
    filled = cell_type.startswith("tetra")
    across = _TETRAHEDRA_PER_CUBE * (end - start) / nominal if filled else layers
    elements = across * (strip.ends[1] - strip.ends[0]) * strip.height / nominal**2
    settings.require_few_enough(nominal, elements, strip.dimension)
    require_apart(strip)

    if filled:
        voids = [void for _, void in duct_voids(strip)]
        mesh = mesh_prisms(
            polygons, start=start, end=end, size=size, voids=voids, cell_type=cell_type
        )
    elif strip.skewed:
        raise InputError("mesh.element: a duct that is not straight across needs tetra or tetra10")
    else:
        flat = SECTION_TYPES.get(cell_type, cell_type)
        mesh = mesh_polygons(polygons, size=size, voids=straight_voids(strip), cell_type=flat)
        if strip.dimension == 3:
            mesh = extrude(mesh, np.linspace(start, end, max(layers, 1) + 1))
    if strip.precast and not _joint_level(strip):  # A tied joint need not follow the elements.
        below = strip.precast.thickness
        return mesh.with_region("precast", "concrete", lambda centres: centres[:, 1] < below)
    return mesh

"""The geometry of a push-off block in its rig. The origin is the centre of the crack, x = 0."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fem.errors import InputError
from fem.model import Region, Support, surface_forces
from fem.schema.settings import MeshSettings
from fem.specimens.builders import HALVES, plate_thickness, symmetry_support
from fem.specimens.push_off.tables import PushOff
from materials.law import Law
from meshes import Block, Mesh, at, extrude, mesh_polygons, split
from meshes.plane import sample_size
from meshes.shapes import Array, Indices
from meshes.solid import SECTION_TYPES


@dataclass(frozen=True, eq=False)
class Rig:
    """The cracked mesh and where the test rig acts on it. Patterns are (node, axis).

    `spreads` holds the mean widening of the block at each level of rods, and `opening` the mean
    opening of the crack, as weights of the displacements.
    """

    mesh: Mesh
    regions: dict[str, Region]
    faces: list[tuple[Block, Indices]]
    face_thickness: float
    supports: list[Support]
    jack: Array
    spreads: list[Array]
    opening: Array


def _elevation(block: PushOff) -> list[tuple[str, Array]]:
    side, top, tip = 0.5 * block.width, 0.5 * block.block_height, 0.5 * block.plane_length
    arm, half, outer = tip + block.slot, 0.5 * block.plate, top + plate_thickness(block.plate)
    # The right half carries the upper plate. The left half is the same, turned by 180 degrees.
    leg = [(0, arm), (0, tip), (0, -tip), (side, -tip), (side, 0), (side, tip)]
    right = np.array([*leg, (side, top), (-side, top), (-side, arm)])
    plate = np.array([(-half, top), (half, top), (half, outer), (0, outer), (-half, outer)])
    return [("left", -right), ("right", right), ("plates", plate), ("plates", -plate)]


def _levels(block: PushOff, layer: float) -> Array:
    """Return the z between layers of cells, with one at the bottom of the groove."""
    groove, face = 0.5 * block.plane_width, 0.5 * block.block_thickness
    parts = (0.0, groove), (groove, face)
    return np.unique(
        np.concatenate([np.linspace(a, b, math.ceil((b - a) / layer) + 1) for a, b in parts])
    )


def block_mesh(block: PushOff, settings: MeshSettings) -> Mesh:
    """Mesh the halves, still joined, and the plates."""
    settings = block.mesh_settings(settings)
    size, cell_type = settings.size or 0.0, settings.cell_type(block.dimension)
    levels = None
    if block.dimension == 3:
        if cell_type not in SECTION_TYPES:
            raise InputError(f"mesh.element: a block has layers; use {', '.join(SECTION_TYPES)}")
        cell_type, levels = SECTION_TYPES[cell_type], _levels(block, settings.layer or size)
    layers = 1 if levels is None else len(levels) - 1
    elements = layers * block.width * block.block_height / size**2
    settings.require_few_enough(size, elements, block.dimension)
    size = sample_size(size, settings.seed)
    section = mesh_polygons(_elevation(block), size=size, cell_type=cell_type)
    return section if levels is None else extrude(section, levels)


def _mean_widening(mesh: Mesh, nodes: Indices) -> Array:
    """Return weights for the mean outward movement of two opposite faces, added together."""
    facets = mesh.facets(nodes)
    area = surface_forces(mesh, facets, traction=1.0)[:, 0].sum()
    return surface_forces(mesh, facets, pressure=-2.0 / area)


def block_rig(block: PushOff, settings: MeshSettings, mesh: Mesh, halves: Law, steel: Law) -> Rig:
    """Crack the mesh from `block_mesh` and put it into the rig."""
    mesh, faces = split(mesh, "left", "right")
    x, y = mesh.points.T[:2]
    beside = abs(y) < 0.5 * block.plane_length + 1e-3
    sides, crack = beside & (abs(x) > 0.5 * block.width - 1e-3), beside & at(x=0.0)(mesh.points)
    # Statically determinate, so that the bearings do not clamp the crack.
    supports = [
        Support("base", mesh.nodes(at(x=0.0, y=y.min())), "xy"),
        Support("seat", mesh.nodes(at(x=0.0, y=y.max())), "x"),
    ]
    thickness, face_thickness = block.block_thickness, block.plane_width
    if block.dimension == 3:
        thickness = face_thickness = HALVES
        supports.append(symmetry_support(mesh))
        crack &= mesh.points[:, 2] < 0.5 * block.plane_width + 1e-3  # The groove is a free cut.
        faces = [
            (replace(facets, cells=facets.cells[inside]), opposite[inside])
            for facets, opposite in faces
            if (inside := crack[facets.cells].all(axis=1)).any()
        ]
    half = Region(halves, thickness, integration=settings.integration)
    plates = Region(steel, thickness, integration="full")
    jack = surface_forces(mesh, mesh.facets(mesh.nodes(at(y=y.max()))), pressure=1.0)
    return Rig(
        mesh=mesh,
        regions={"left": half, "right": half, "plates": plates},
        faces=faces,
        face_thickness=face_thickness,
        supports=supports,
        jack=jack / -jack.sum(),
        spreads=[_mean_widening(mesh, np.flatnonzero(sides & (s * y > -1e-3))) for s in (1, -1)],
        opening=-_mean_widening(mesh, np.flatnonzero(crack)),
    )

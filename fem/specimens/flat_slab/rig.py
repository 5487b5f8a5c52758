"""The test rig: the line of supports, the planes of symmetry and the load on the column."""

import math
from collections.abc import Iterator

import numpy as np

from fem.model import Action, Link, Stage, Support, surface_forces
from fem.schema.concrete import Concrete
from fem.specimens.builders import self_weight, symmetry_support
from fem.specimens.builders.contact import Pad
from fem.specimens.flat_slab.tables import FlatSlab, PunchingLoading
from materials.elastic import Spring
from meshes import Mesh, at
from meshes.locate import Locator
from meshes.shapes import Array

LINE_STIFFNESS = 1000.0  # N/mm for each mm of the line. It gives way by about 0.1 mm at failure.
_PADS = 16  # On an eighth of the line: about two to a cell.
_INWARDS = 0.998


def supports(slab: FlatSlab, mesh: Mesh) -> list[Support]:
    """Return the planes of symmetry, and guides that take no force, against rigid motion."""
    mirrors = slab.part.mirrors
    held = [symmetry_support(mesh, axis) for axis in mirrors]
    if free := "".join(axis for axis in "xz" if axis not in mirrors):
        held.append(Support("guide", [mesh.nearest((0.0, slab.height, 0.0))], free))
    if not mirrors:
        held.append(Support("guide", [mesh.nearest((0.5 * slab.size, slab.height, 0.0))], "z"))
    return held


def _pad_places(slab: FlatSlab) -> tuple[Array, float]:
    """Return evenly spaced points (x, y, z) round the whole line, and its length."""
    size, shares = slab.support.size, (np.arange(2 * _PADS) + 0.5) / _PADS - 1.0
    if slab.support.shape == "circle":
        side, length = np.exp(0.25j * math.pi * shares), math.pi * size
    else:
        side, length = 1.0 + 1j * shares, 4.0 * size
    ring = 0.5 * size * np.outer([1, 1j, -1, -1j], side).ravel()
    return np.column_stack([ring.real, np.zeros(len(ring)), ring.imag]), length


def line_of_supports(slab: FlatSlab, mesh: Mesh) -> Iterator[Link]:
    """Return upright springs under the slab, wherever its nodes lie."""
    (places, length), part, locator = _pad_places(slab), slab.part, Locator(mesh)
    places = places[[part.copies_at(x, z) > 0 for x, _, z in places]]
    while (outside := (cells := locator.cells(places)) < 0).any():  # At a round edge.
        places[outside] *= _INWARDS
    stiffness = LINE_STIFFNESS * length / len(places)
    law = Pad(stiffness, 0.0) if slab.support.lift_off else Spring(stiffness)
    for nodes, shares in zip(*locator.interpolation(cells, places), strict=True):
        own = abs(shares) > 1e-9
        weights = np.outer(shares[own], [0.0, -1.0, 0.0])
        yield Link("support", nodes[own], weights, law, is_support=True)


def stages(slab: FlatSlab, concrete: Concrete, loading: PunchingLoading, mesh: Mesh) -> list[Stage]:
    """Return the weight, and then an even pressure on the stub's end."""
    end = mesh.facets(mesh.nodes(at(y=mesh.points[:, 1].max())))
    forces = surface_forces(mesh, end, traction=(0.0, -1.0, 0.0))
    column = Action("column", forces / -forces.sum())
    furthest, step = loading.max_deflection, loading.step
    last = Stage("to failure", column, load=loading.max_load, deflection=furthest, step=step)
    if not loading.self_weight:
        return [last]
    return [self_weight(mesh, {"concrete": concrete.unit_weight * slab.part.copies}), last]

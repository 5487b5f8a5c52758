"""The pieces from which every specimen builds its mesh and its model. The y axis points up."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from fem.model import Action, Link, Region, Stage, Support, body_forces
from fem.schema import plate_steel
from fem.schema.concrete import Concrete
from fem.schema.settings import MeshSettings
from materials.elastic import Elastic
from materials.law import Law
from meshes import Mesh, Rectangle, at
from meshes.shapes import Array

PLATE_STEEL = Elastic(plate_steel.MODULUS, plate_steel.POISSON)
HALVES = 2.0  # The `thickness` of a solid that stands for both sides of a plane of symmetry.

Plane = Literal["stress", "strain"]


def concrete_region(
    concrete: Concrete, settings: MeshSettings, thickness: float, plane: Plane = "stress"
) -> Region:
    """Return concrete that cracks and crushes, integrated as the deck asks."""
    return Region(concrete.law(), thickness, plane, settings.integration)


def elastic_concrete(concrete: Concrete) -> Elastic:
    """Return the law of concrete that is not meant to fail."""
    modulus = concrete.filled().modulus
    assert modulus
    return Elastic(modulus, concrete.poisson)


def steel_region(thickness: float, plane: Plane = "stress") -> Region:
    """Return elastic steel. Plates are few cells thick, so they are fully integrated."""
    return Region(PLATE_STEEL, thickness, plane, "full")


def band(x0: float, x1: float, y0: float, y1: float) -> Array:
    """Return the corners of a rectangle."""
    return Rectangle((x0 + x1) / 2, (y0 + y1) / 2, x1 - x0, y1 - y0).polygon()[:-1]


def plate_thickness(width: float) -> float:
    """Return the thickness at which a bearing plate spreads a line load over its width."""
    return 0.25 * width


def bearing_plate(x: float, face: float, width: float, outwards: float) -> list[tuple[str, Array]]:
    """Return a plate on the face at y = `face`, above it (`outwards` = 1) or below it (-1).

    It comes in two halves, so that there is a node in its middle for the load or the support.
    """
    outer = face + outwards * plate_thickness(width)
    return [("plates", band(x, x + side * width, face, outer)) for side in (-0.5, 0.5)]


def symmetry_support(mesh: Mesh, axis: str = "z") -> Support:
    """Return the support that holds the nodes on a coordinate plane against leaving it."""
    return Support("symmetry", mesh.nodes(at(**{axis: 0.0})), axis)


def line_load(mesh: Mesh, x: float, y: float) -> Array:
    """Return a downward force of 1 N on a node, or in 3D spread along the line through it."""
    forces, nodes = np.zeros_like(mesh.points), mesh.nodes(at(x=x, y=y))
    shares = np.ones(1)
    if mesh.dimension == 3:
        nodes = nodes[mesh.points[nodes, 2].argsort()]
        shares = np.convolve(np.diff(mesh.points[nodes, 2]), [0.5, 0.5])
    forces[nodes, 1] = -shares / shares.sum()
    return forces


def link_of(name: str, weights: Array, law: Law) -> Link:
    """Return a spring that stretches by weights (node, axis) that cover the whole mesh."""
    nodes = np.flatnonzero(weights.any(axis=1))
    return Link(name, nodes, weights[nodes], law)


def held_load(name: str, action: Action, load: float, *, at_once: bool = False) -> Stage:
    """Return the stage that brings an action to a load (N), at which later stages hold it."""
    return Stage(name, action, "load", load=load, step=load if at_once else None)


def self_weight(mesh: Mesh, weights: Mapping[str, float]) -> Stage:
    """Return the stage of self-weight. `weights` are unit weight times thickness, by region."""
    up = np.eye(mesh.dimension)[1]
    forces = body_forces(mesh, {region: -weight * up for region, weight in weights.items()})
    total = float(-forces.sum())
    return held_load("self-weight", Action("self_weight", forces / total), total, at_once=True)

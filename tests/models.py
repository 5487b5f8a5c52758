"""Small models that several tests share."""

from dataclasses import replace

import numpy as np

import fem
from fem.model import Action, Support, surface_forces
from materials.fracture_plastic import FracturePlastic
from meshes import at
from meshes.shapes import SHAPES

SOLID_TYPES = [name for name, shape in SHAPES.items() if shape.dimension > 1]
BOXES = {2: "quad", 3: "hexahedron"}
TIGHT = fem.SolverSettings(tolerance=1e-8)
CONCRETE = FracturePlastic(modulus=30_000, poisson=0.2, fc=30, ft=3, gf=0.1)


def distorted(mesh, amount, seed=0):
    """Move the inner corner nodes at random, keeping the sides straight."""
    points, (block,) = mesh.points.copy(), mesh.blocks
    inner = ((points > points.min(axis=0)) & (points < points.max(axis=0))).all(axis=1)
    points[inner] += np.random.default_rng(seed).uniform(-amount, amount, points[inner].shape)
    shape = block.shape
    linear = next(
        s for s in SHAPES.values() if np.array_equal(s.nodes, shape.nodes[: shape.corners])
    )
    points[block.cells] = linear.values(shape.nodes) @ points[block.cells[:, : shape.corners]]
    return replace(mesh, points=points)


def symmetry_supports(mesh):
    """Hold the nodes on each coordinate plane against leaving it."""
    return [Support(axis, mesh.nodes(at(**{axis: 0})), axis) for axis in "xyz"[: mesh.dimension]]


def end_pull(mesh):
    """Return a uniform pull along x on the far end."""
    end = mesh.facets(mesh.nodes(at(x=mesh.points[:, 0].max())))
    forces = surface_forces(mesh, end, pressure=-1.0)
    return Action("pull", forces / forces[:, 0].sum())


def movement(mesh, nodes, direction):
    """Return a movement of some nodes."""
    pattern = np.zeros_like(mesh.points)
    pattern[nodes] = direction
    return Action("movement", pattern, "movement")

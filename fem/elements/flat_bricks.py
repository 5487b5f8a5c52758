"""Hourglass springs that know the shape of a brick, for plates in layers of flat cells.

The springs of a cube would make such a plate many times too stiff in bending. These follow the
assumed strains of Belytschko and Bindeman (1993, recalled). With the amplitudes q of the modes ξη,
ηζ, ζξ and ξηζ, the gradients g of ξ, η and ζ, and their directions e, the strains are

    along a:      g_a · q_ab  (twice, for b ≠ a),   g_a · q_abc,
    twist about c:  |g_b| e_a · q_bc + |g_a| e_b · q_ac.

A brick of any proportions then bends exactly as a beam does, and has no shear to lock it.
"""

import numpy as np
from numpy.typing import ArrayLike

from materials.law import Array
from meshes.mesh import Block


def hourglass_strains(points: Array, block: Block, gradients: Array, shear_share: float) -> Array:
    """Return the matrices (cell, spring, unknown) of springs whose stiffness is E V.

    `gradients` (cell, axis, node) are the cells' mean ones, and `shear_share` is G / E.
    """
    nodes, local = points[block.cells], block.shape.nodes
    # Mode a is the one without the coordinate a; the last has all three.
    shapes = np.vstack([local.prod(axis=1) * local.T, local.prod(axis=1)])
    modes = (shapes - shapes @ nodes @ gradients) / len(local)
    g = np.linalg.inv(local.T @ nodes / len(local)).transpose(0, 2, 1)
    size = np.linalg.norm(g, axis=2, keepdims=True)

    def strain(mode: int, along: ArrayLike) -> Array:
        return (modes[:, mode, :, None] * np.expand_dims(along, 1)).reshape(len(nodes), -1)

    rows = []
    for a, b, c in (0, 1, 2), (1, 2, 0), (2, 0, 1):
        rows += [strain(b, g[:, a]), strain(c, g[:, a]), strain(3, g[:, a]) / 3.0**0.5]
        ratio = size[:, b] / size[:, a]
        rows.append(shear_share**0.5 * (strain(a, ratio * g[:, a]) + strain(b, g[:, b] / ratio)))
    return np.stack(rows, axis=1) / 3.0**0.5

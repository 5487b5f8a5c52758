"""The forces of quadrilaterals that their mean stress does not show, for frames of format 1.

A one-point element resists bending by a spring on its hourglass mode, and those frames have no
`corner_forces` that hold it. It acts along the mode's displacement, which leaves one unknown for
each cell against two equations of equilibrium for each node: a well-posed fit.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fem.results.crack_path import corner_nodes, member_cells
from fem.results.records import Frame, Geometry
from meshes.shapes import Array


def _inner_nodes(geometry: Geometry) -> Array:
    """Return 1 for the nodes on which nothing acts but the member's cells and bars."""
    mesh = geometry.mesh
    _, place, count = np.unique(mesh.points, axis=0, return_inverse=True, return_counts=True)
    inner = count[place.ravel()] == 1  # A joint has two nodes at one place.
    inner[corner_nodes(mesh)[~member_cells(geometry)]] = False
    inner[[mesh.nearest(p) for p in (*geometry.support_points, *geometry.load_points)]] = False
    return inner.astype(float)


def hourglass_forces(geometry: Geometry, frame: Frame, known: Array) -> Array:
    """Return internal forces (cell, corner, xy) that best balance the `known` ones (node, xy).

    They are zero for triangles, and for all cells of a quadratic mesh.
    """
    mesh, corners = geometry.mesh, corner_nodes(geometry.mesh)
    if any(block.shape.quadratic for block in mesh.blocks):
        return np.zeros((*corners.shape, 2))
    points = mesh.points[corners]
    linear = np.concatenate([np.ones((*corners.shape, 1)), points - points[:, :1]], axis=2)
    modes = np.linalg.qr(linear, mode="complete")[0][:, :, 3]
    modes[corners[:, 3] == corners[:, 0]] = 0.0
    bent = np.einsum("cn,cnx->cx", modes, frame.displacement[corners])
    bent /= np.maximum(np.linalg.norm(bent, axis=1, keepdims=True), 1e-30)
    shapes = modes[:, :, None] * bent[:, None]

    rows = (2 * corners[..., None] + np.arange(2)).ravel()
    columns = np.repeat(np.arange(len(corners)), 8)
    values = (shapes * _inner_nodes(geometry)[corners, None]).ravel()
    matrix = sparse.csc_array((values, (rows, columns)), shape=(known.size, len(corners)))
    normal = matrix.T @ matrix + 1e-4 * sparse.eye_array(len(corners))  # For unseen modes.
    return shapes * spsolve(normal.tocsc(), -matrix.T @ known.ravel())[:, None, None]

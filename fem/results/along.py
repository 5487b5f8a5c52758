"""The forces along a member, from the equilibrium of all that lies to one side of a cut."""

import numpy as np

from meshes.shapes import Array


def section_forces(points: Array, forces: Array, cuts: Array, axis: int = 0) -> tuple[Array, Array]:
    """Return the force and the moment (cut, xyz) that act on the nodes before each cut.

    `forces` are the loads and reactions on the nodes. The cuts lie across `axis`, and each moment
    is taken about the point where that axis of coordinates passes the cut.
    """
    order = np.argsort(points[:, axis], kind="stable")
    padding = [(0, 0), (0, 3 - points.shape[1])]
    places, forces = np.pad(points[order], padding), np.pad(forces[order], padding)
    before = np.searchsorted(places[:, axis], cuts)
    force, moment = (
        np.vstack([np.zeros(3), np.cumsum(terms, axis=0)])[before]
        for terms in (forces, np.cross(places, forces))
    )
    return force, moment - np.cross(np.outer(cuts, np.eye(3)[axis]), force)

"""Tracing the critical crack of a plane member that runs along x, with y upwards."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from fem.results.failure import crack_growth
from fem.results.records import Frame, Geometry
from meshes.mesh import Mesh
from meshes.shapes import Array, Indices

OPEN = 0.01  # mm. A finer crack still carries most of the tensile strength, and is not visible.

_INTACT = 0.01  # Of the largest growth: how readily the path passes concrete that did not open.
_ACTIVE = 0.03  # Of the largest growth. The crack ends where it has grown less.


@dataclass(frozen=True, eq=False)
class CrackPath:
    """Polylines (point, xy) in mm, from the bottom upwards.

    Attributes:
        cut: From face to face, through the middles of element sides.
        crack: The part of it that opened, with the mesh's zigzag smoothed away.
    """

    cut: Array
    crack: Array


def corner_nodes(mesh: Mesh) -> Indices:
    """Return the corners (cell, 4) of a plane mesh. A triangle repeats its first."""
    return np.vstack([b.cells[:, np.arange(4) % b.shape.corners] for b in mesh.blocks])


def member_cells(geometry: Geometry) -> NDArray[np.bool_]:
    """Tell the member's cells from those of its plates."""
    if geometry.cracking.any():
        return geometry.cracking
    blocks = geometry.mesh.blocks
    return np.repeat([b.region != "plates" for b in blocks], [len(b.cells) for b in blocks])


def cell_sums(frame: Frame, values: Array, cells: int) -> Array:
    """Add up a value of each crack of a frame by cell."""
    return np.bincount(frame.crack_cell, values, cells).astype(float)


def _smoothed(line: Array) -> Array:
    """Return a polyline with the same ends, each other point averaged with its neighbours."""
    line = line.copy()
    for _ in range(3):
        line[1:-1] = 0.5 * line[1:-1] + 0.25 * (line[:-2] + line[2:])
    return line


def _growth(geometry: Geometry, peak: Frame, last: Frame) -> Array:
    """Return how far each cell opened after the peak or, if none did, in all.

    The geometric mean with the width at the peak keeps out the cracks of the collapse itself,
    such as one that breaks off the end of the member.
    """
    cells = len(geometry.cell_size)
    grown = cell_sums(last, crack_growth(peak, last), cells)
    if grown.max() < OPEN:
        return cell_sums(last, last.crack_width, cells)
    return np.sqrt(grown * (cell_sums(peak, peak.crack_width, cells) + OPEN))


def _heart(geometry: Geometry, peak: Frame, last: Frame, growth: Array) -> tuple[float, float]:
    """Return the x at which the crack is most active, and 1 if it rises to the right, else -1."""
    weights = growth[last.crack_cell] * last.crack_width
    early = np.isin(last.crack_cell, peak.crack_cell[peak.crack_width >= OPEN])
    scores = growth[last.crack_cell] * early
    x = last.crack_centre[(scores if scores.any() else weights).argmax(), 0]
    near = abs(last.crack_centre[:, 0] - x) < np.ptp(geometry.mesh.points[:, 1])
    return float(x), -math.copysign(1.0, weights[near] @ last.crack_normal[near].prod(axis=1))


def _passages(geometry: Geometry) -> tuple[Array, Indices, Indices]:
    """Return the middles of the sides, the pairs of them that a cell or duct joins, and that cell.

    The cell of a pair across a duct is -1.
    """
    cells = np.flatnonzero(member_cells(geometry))
    nodes = corner_nodes(geometry.mesh)[cells]
    ahead = np.roll(nodes, -1, axis=1)
    middles = 0.5 * (geometry.mesh.points[nodes] + geometry.mesh.points[ahead])
    triangles = nodes[:, 3] == nodes[:, 0]
    middles[triangles, 3] = middles[triangles, 0]
    # Sides are told apart by place, not by node, so that the path can cross a joint.
    places, sides = np.unique(middles.reshape(-1, 2).round(4), axis=0, return_inverse=True)
    sides = sides.reshape(-1, 4)
    within = np.column_stack(np.triu_indices(4, 1))
    pairs, owners = [sides[:, within].reshape(-1, 2)], [np.repeat(cells, len(within))]
    outer = np.bincount(sides[(nodes != ahead)], minlength=len(places)) == 1
    for void in geometry.voids:
        boxed = (places >= void.min(axis=0) - 0.5) & (places <= void.max(axis=0) + 0.5)
        rim = np.flatnonzero(outer & boxed.all(axis=1))
        pairs.append(rim[np.column_stack(np.triu_indices(len(rim), 1))])
        owners.append(np.full(len(pairs[-1]), -1))
    distinct, first = np.unique(np.sort(np.vstack(pairs), axis=1), axis=0, return_index=True)
    return places, distinct, np.concatenate(owners)[first]


def trace_crack(geometry: Geometry, peak: Frame, last: Frame) -> CrackPath | None:
    """Return the crack that grew from one frame to the other, or None if nothing is cracked.

    It is the cheapest path from the bottom face to the top face, where a mm costs the less the
    more its cell has opened. A duct counts as the widest crack.
    """
    growth = _growth(geometry, peak, last)
    if growth.max(initial=0.0) < OPEN:
        return None
    places, pairs, owners = _passages(geometry)
    share = np.append(growth / growth.max(), 1.0)[owners]
    lengths = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
    ends = pairs.T.astype(np.int32)  # The dijkstra of older SciPy takes no other indices.
    graph = sparse.csr_array((lengths / (share + _INTACT), ends), shape=(len(places),) * 2)
    # With its ends on either side of the heart, the path cannot take a short cut elsewhere.
    heart, lean = _heart(geometry, peak, last, growth)
    ahead, y = lean * (places[:, 0] - heart), places[:, 1]
    play = 2.0 * geometry.cell_size.max()
    bottom = np.flatnonzero((y < y.min() + 1e-3) & (ahead < play))
    top = np.flatnonzero((y > y.max() - 1e-3) & (ahead > -play))
    cost, before, _ = dijkstra(graph, False, top, return_predecessors=True, min_only=True)
    path = [int(bottom[cost[bottom].argmin()])]
    while before[path[-1]] >= 0:
        path.append(int(before[path[-1]]))

    steps = np.sort(np.column_stack([path[:-1], path[1:]]), axis=1)
    key = [len(places), 1]
    passed = np.searchsorted(pairs @ key, steps @ key)
    active = np.flatnonzero(share[passed] > _ACTIVE)
    if not len(active):
        return None
    crack = places[path[active[0] : active[-1] + 2]]
    # Each stretch between ducts is smoothed alone, so that its ends stay on their rims.
    gaps = np.flatnonzero(owners[passed[active[0] : active[-1] + 1]] < 0) + 1
    return CrackPath(places[path], np.vstack([_smoothed(part) for part in np.split(crack, gaps)]))

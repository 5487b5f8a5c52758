"""Linear triangles in pairs, which crack as a quadrilateral with one material point does.

A band of single triangles cannot follow a crack that slides, and locks. A pair shares its mean
strain. What each triangle has beyond that mean is elastic, and fades as the pair cracks.
"""

import numpy as np

from fem.elements.locking import on_patches
from materials.law import Array
from meshes.mesh import Block
from meshes.shapes import Indices


def _paired(points: Array, cells: Indices) -> Indices:
    """Return each triangle's pair. Long sides are joined first, since they give compact pairs."""
    sides = np.sort(np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    order = np.lexsort(sides.T)
    inner = np.flatnonzero((sides[order[1:]] == sides[order[:-1]]).all(axis=1))
    lengths = np.linalg.norm(np.diff(points[sides[order[inner]]], axis=1)[:, 0], axis=1)
    inner = inner[np.argsort(-lengths.round(6), kind="stable")]
    neighbours = np.column_stack([order[inner], order[inner + 1]]) // 3
    partner = np.full(len(cells), -1)
    for first, second in neighbours.tolist():
        if partner[first] < 0 and partner[second] < 0:
            partner[first], partner[second] = second, first
    own = np.arange(len(cells))
    pair, taken = np.where(partner < 0, own, np.minimum(own, partner)), set()
    for first, second in neighbours.tolist():  # One that is left over joins a pair beside it.
        single, other = (first, second) if partner[first] < 0 else (second, first)
        if partner[single] < 0 and pair[single] == single and pair[other] not in taken:
            pair[single] = pair[other]
            taken.add(pair[other])
    return np.unique(pair, return_inverse=True)[1]


def in_pairs(points: Array, block: Block, b: Array, volumes: Array) -> tuple[Indices, Array, Array]:
    """Return the nodes of each triangle's pair, and its own and the pair's strain matrix."""
    pair = _paired(points, block.cells)
    return on_patches(block, b, volumes, pair)

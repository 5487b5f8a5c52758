"""B-bar: fewer constraints on the volume, so that flow at constant volume does not lock."""

import numpy as np
from scipy import sparse

from materials.law import Array
from meshes.mesh import Block
from meshes.shapes import Indices

_PATCH_SIZE = {2: 2, 3: 6}  # Cells that have about as many unknowns as one quad or brick.


def without_locking(block: Block, local: Array, b: Array, volumes: Array) -> tuple[Indices, Array]:
    """Return the nodes and the strain matrix of cells whose change of volume is smoothed.

    It becomes constant in a linear cell and linear in a quadratic one. A linear triangle or
    tetrahedron has a single point, and shares its change of volume with a patch of neighbours.
    """
    dimension, nodes = block.shape.dimension, block.cells
    if len(local) == 1:
        nodes, b, mean = on_patches(block, b, volumes, _patches(block))
        own, smooth = b[:, :, :dimension].sum(axis=2), mean[:, :, :dimension].sum(axis=2)
    else:
        own = b[:, :, :dimension].sum(axis=2)
        basis = np.column_stack([np.ones(len(local)), local][: 1 + block.shape.quadratic])
        weighted = volumes[:, None] * basis.T
        smooth = basis @ np.linalg.solve(weighted @ basis, weighted @ own)
    b[:, :, :dimension] += (smooth - own)[:, :, None] / dimension
    return nodes, b


def _patches(block: Block) -> Indices:
    """Group simplices into patches, and return the patch of each."""
    cells, dimension = block.cells, block.shape.dimension
    starts = np.arange(len(cells) + 1) * cells.shape[1]
    incidence = sparse.csr_array((np.ones(cells.size), cells.ravel(), starts))
    neighbours = sparse.lil_array((incidence @ incidence.T) == dimension).rows
    patch = np.full(len(cells), -1)
    for seed in range(len(cells)):
        if patch[seed] < 0:
            members = [seed]
            for member in members:
                new = [n for n in neighbours[member] if patch[n] < 0 and n not in members]
                members += new[: _PATCH_SIZE[dimension] - len(members)]
            taken = [patch[n] for m in members for n in neighbours[m] if patch[n] >= 0]
            too_small = 2 * len(members) <= _PATCH_SIZE[dimension]
            patch[members] = taken[0] if too_small and taken else seed
    return np.unique(patch, return_inverse=True)[1]


def on_patches(
    block: Block, b: Array, volumes: Array, patch: Indices
) -> tuple[Indices, Array, Array]:
    """Return the nodes of each simplex's patch, and on them its own matrix and the patch's mean."""
    cells, dimension = block.cells, block.shape.dimension
    pairs = np.column_stack([np.repeat(patch, cells.shape[1]), cells.ravel()])
    listed, inverse = np.unique(pairs, axis=0, return_inverse=True)
    first = np.searchsorted(listed[:, 0], np.arange(patch.max() + 1))
    place = np.arange(len(listed)) - first[listed[:, 0]]
    nodes = np.repeat(listed[first, 1:], place.max() + 1, axis=1)
    nodes[listed[:, 0], place] = listed[:, 1]
    wide = np.zeros((len(cells), nodes.shape[1], *b.shape[1:3], dimension))
    by_node = b.reshape(*b.shape[:3], -1, dimension).transpose(0, 3, 1, 2, 4)
    wide[np.arange(len(cells))[:, None], place[inverse].reshape(cells.shape)] = by_node
    own = wide.transpose(0, 2, 3, 1, 4).reshape(*b.shape[:3], -1)
    total = np.zeros((patch.max() + 1, *own.shape[1:]))
    np.add.at(total, patch, own * volumes[..., None, None])
    return (
        nodes[patch],
        own,
        (total / np.bincount(patch, volumes[:, 0])[:, None, None, None])[patch],
    )

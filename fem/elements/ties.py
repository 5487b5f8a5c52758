"""Ties: stiff springs that hold sums of displacements at zero."""

from collections.abc import Sequence

import numpy as np

from fem.elements.group import Group
from fem.model import Tie
from materials.elastic import Spring
from materials.law import Kind

_MODULUS = 1e8  # A tie gives as much as one element of a material 500 times stiffer than steel.
_WIDTHS = (8, 32, 128, Tie.MOST_TERMS)  # The kernels are compiled anew for every width.


def tie_groups(ties: Sequence[Tie]) -> list[Group]:
    """Return the rows of all ties, in groups of one width."""
    groups = []
    for narrower, width in zip((0, *_WIDTHS), _WIDTHS, strict=False):
        unknowns, weights, sizes = [], [], []
        for tie in ties:
            counts, starts = np.diff(tie.rows.indptr), tie.rows.indptr[:-1]
            own = (narrower < counts) & (counts <= width)
            used = np.arange(width) < counts[own, None]
            slots = starts[own, None] + np.arange(width) * used
            unknowns.append(tie.rows.indices[slots])
            weights.append(tie.rows.data[slots] * used)
            sizes.append(tie.sizes[own])
        if sum(map(len, sizes)):
            b, law = np.vstack(weights)[:, None, None], Spring(_MODULUS)
            groups.append(Group(law, Kind.AXIAL, np.vstack(unknowns), b, np.concatenate(sizes)))
    return groups

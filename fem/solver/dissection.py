"""Nested dissection: an order of the equations whose Cholesky factor is sparse, and its tree.

A plane cuts the equations in two, and those beside the cut that join the halves go last. Each half
is cut in the same way. Every such separator, and every small rest, is a *front* (Duff and Reid
1983, recalled): some pivots, and the later equations that they are joined to.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.solver.pattern import Pattern
from materials.law import Array
from meshes.shapes import Indices

_LEAF = {2: 32, 3: 64}  # By dimension: fewer equations are not worth a cut.
_CUTS = np.linspace(0.3, 0.7, 9)  # The shares of the equations that a cut may leave on one side.
_SAMPLE = 2000  # Of the equations, to judge the cuts by.


@dataclass(frozen=True)
class Fronts:
    """The fronts, children before their parent.

    Front f eliminates the equations `order[pivots[f]:pivots[f + 1]]`. Its rows, counted in that
    order, are `rows[starts[f]:starts[f + 1]]`, pivots first. `above` holds, for each row that is no
    pivot, its row in the parent.
    """

    order: Indices
    pivots: Indices
    children: Indices  # (front, 2), or -1.
    starts: Indices
    rows: Indices
    above: Indices

    @property
    def sizes(self) -> tuple[Indices, Indices]:
        """The number of pivots and of rows in each front."""
        return np.diff(self.pivots), np.diff(self.starts)


def _best_cut(places: Array, reach: Array) -> tuple[int, float] | None:
    """Return the column of `places` and the value below which an equation is on the first side."""
    thinned = slice(None, None, 1 + len(places) // _SAMPLE)
    places, reach = places[thinned], reach[thinned]
    cuts = np.sort(places, axis=0)[(_CUTS * len(places)).astype(int)]
    first = places < cuts[:, None]
    joining = (first & (reach >= cuts[:, None])).sum(axis=1)
    sides = (first.sum(axis=1) - joining) * (len(places) - first.sum(axis=1))
    if not sides.any():
        return None
    cut, column = divmod(int((sides / (joining + 1.0)).argmax()), places.shape[1])
    return column, cuts[cut, column]


def _neighbours(graph: sparse.csr_array, equations: Indices) -> tuple[Indices, Indices]:
    """Return the neighbours of some equations, and where those of each begin."""
    starts = graph.indptr[equations]
    counts = graph.indptr[equations + 1] - starts
    begins = np.cumsum(counts) - counts
    return graph.indices[np.repeat(starts - begins, counts) + np.arange(counts.sum())], begins


def _dissect(graph: sparse.csr_array, places: Array) -> tuple[list[Indices], Indices]:
    """Return the pivots and the children of each front."""
    leaf, places = _LEAF[places.shape[1]], np.hstack([places, -places])  # Either side may join.
    reach = np.column_stack(
        [np.maximum.reduceat(along[graph.indices], graph.indptr[:-1]) for along in places.T]
    )
    pivots: list[Indices] = []
    children: list[tuple[int, int]] = []
    beyond = np.zeros(len(places), dtype=bool)

    def add(equations: Indices) -> int:
        cut = _best_cut(places[equations], reach[equations]) if len(equations) > leaf else None
        below = -1, -1
        if cut is not None:
            first = places[equations, cut[0]] < cut[1]
            joining, second = first & (reach[equations, cut[0]] >= cut[1]), equations[~first]
            if joining.any():
                neighbours, begins = _neighbours(graph, equations[joining])
                beyond[second] = True
                joining[joining] = np.logical_or.reduceat(beyond[neighbours], begins)
                beyond[second] = False
            below, equations = (add(equations[first & ~joining]), add(second)), equations[joining]
        pivots.append(equations)
        children.append(below)
        return len(pivots) - 1

    add(np.arange(len(places)))
    return pivots, np.array(children)


def fronts_of(pattern: Pattern) -> Fronts:
    """Order the equations of a pattern, and find the rows of each front."""
    graph = pattern.matrix(np.ones(len(pattern.columns) + 1, dtype=bool))
    pivots, children = _dissect(graph, pattern.places.round(3))
    order, ends = np.concatenate(pivots), np.cumsum([0, *map(len, pivots)])
    rank = np.argsort(order)
    rows: list[Indices] = []
    above: list[Indices] = []
    for own, below, start, end in zip(pivots, children.tolist(), ends, ends[1:], strict=False):
        below = [child for child in below if child >= 0]
        joined = np.concatenate([rank[_neighbours(graph, own)[0]], *(rows[c] for c in below)])
        rows.append(np.concatenate([np.arange(start, end), np.unique(joined[joined >= end])]))
        above.append(np.zeros_like(rows[-1]))
        for child in below:
            above[child] = np.searchsorted(rows[-1], rows[child])
    starts = np.cumsum([0, *map(len, rows)])
    return Fronts(order, ends, children, starts, np.concatenate(rows), np.concatenate(above))

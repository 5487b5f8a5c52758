"""The equations of a structure, and the fixed sparse pattern of their matrix."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem.elements.kernels import Numbers
from materials.law import Array
from meshes.shapes import Indices


class Pattern:
    """The equations, numbered for a narrow band, and where their matrix is not zero.

    `free` lists the unknown of each equation. The values of a matrix are stored by rows, with
    one more at the end that takes whatever belongs to a held unknown.
    """

    def __init__(self, elements: Sequence[Numbers], free: Indices, places: Array) -> None:
        total = len(places)
        incidence = sparse.vstack(
            [
                sparse.csr_array(
                    (np.ones(e.size, np.float32), e.ravel(), np.arange(len(e) + 1) * e.shape[1]),
                    shape=(len(e), total),
                )
                for e in elements
            ]
        ).tocsc()[:, free]
        graph = sparse.csr_array(incidence.T @ incidence)
        along = places[free, np.ptp(places, axis=0).argmax()].round(3)
        orders = [np.argsort(along, kind="stable"), reverse_cuthill_mckee(graph, True)]
        rows, columns = graph.nonzero()
        bands = [int(abs(r[rows] - r[columns]).max()) for r in map(np.argsort, orders)]
        order = orders[int(np.argmin(bands))]
        graph = graph[order][:, order]
        graph.sort_indices()
        self.dimension = places.shape[1]
        self.free, self.size, self.band = free[order], len(free), min(bands)
        self.places = places[self.free]
        self.starts, self.columns = graph.indptr, graph.indices
        self.rows = np.repeat(np.arange(self.size), np.diff(self.starts))
        self._equation = np.full(total, -1)
        self._equation[self.free] = np.arange(self.size)

    def slots(self, unknowns: Numbers) -> Numbers:
        """Return where each entry (element, i, j) of the elements' matrices is stored."""
        keys = self.rows * self.size + self.columns
        slots = np.empty((*unknowns.shape, unknowns.shape[1]), np.uint32)
        equations = self._equation[unknowns]
        for i, rows in enumerate(equations.T[..., None]):
            found = np.searchsorted(keys, rows * self.size + equations)
            slots[:, i] = np.where((rows < 0) | (equations < 0), len(keys), found)
        return slots

    def matrix(self, values: Array) -> sparse.csr_array:
        """Return stored values as a matrix."""
        return sparse.csr_array((values[:-1], self.columns, self.starts), (self.size, self.size))

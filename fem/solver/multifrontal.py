"""A sparse Cholesky factor whose branches are computed, and solved with, on several threads.

Every front adds up its children in the same order, so no digit depends on the threads.
"""

from functools import cached_property
from typing import Any

import numpy as np

from fem.solver import frontal
from fem.solver.dissection import fronts_of
from fem.solver.pattern import Pattern
from fem.solver.threads import mapper, thread_count
from materials.law import Array
from meshes.shapes import Indices

# From this many entries on, a factor has outgrown the processor's cache, and a solution waits for
# the memory. It is then kept in single precision: iteration makes up for the digits.
_LARGE = 2e6
_ITERATION = 35.0  # It takes as long as so many operations of the factorisation for each entry.
_BRANCHES_PER_THREAD = 3  # So that branches of unequal work even out.

Branch = tuple[int, int]  # A range of fronts.


def _waves(children: Indices, work: Array, threads: int) -> list[list[Branch]]:
    """Return branches of the tree in waves. Each needs only those of the waves before its own."""
    below, firsts = work.copy(), np.arange(len(work))
    for front, (left, right) in enumerate(children.tolist()):
        if left >= 0:
            below[front], firsts[front] = work[front] + below[left] + below[right], firsts[left]
    enough = below[-1] / (_BRANCHES_PER_THREAD * threads) if threads > 1 else np.inf
    waves: dict[int, list[Branch]] = {}

    def add(front: int) -> int:
        whole = below[front] <= enough or children[front, 0] < 0
        wave = 0 if whole else 1 + max(map(add, children[front].tolist()))
        waves.setdefault(wave, []).append((int(firsts[front]) if whole else front, front + 1))
        return wave

    add(len(work) - 1)
    return [sorted(wave, key=lambda branch: -work[slice(*branch)].sum()) for wave in waves.values()]


def _update_places(children: Indices, sizes: Indices, waves: list[list[Branch]]) -> Indices:
    """Return where each front's update starts, and then the room that all of them take.

    Within a branch, the fronts of one depth and side take turns in one place.
    """
    slots: dict[tuple[int, int, int], int] = {}
    slot, depth, side = np.zeros((3, len(sizes)), dtype=int)
    for first, last in (branch for wave in waves for branch in wave):
        for front in range(last - 1, first - 1, -1):
            slot[front] = slots.setdefault((last, depth[front], side[front]), len(slots))
            if children[front, 0] >= first:
                depth[children[front]], side[children[front]] = depth[front] + 1, (0, 1)
    room = np.zeros(len(slots), dtype=int)
    np.maximum.at(room, slot, sizes**2)
    return np.append((np.cumsum(room) - room)[slot], room.sum())


class SparseFactor:
    """The factor of the positive definite matrices of one pattern."""

    def __init__(self, pattern: Pattern) -> None:
        self._pattern, self._fronts = pattern, fronts_of(pattern)
        pivots, rows = self._fronts.sizes
        self.entries = int(pivots @ rows)
        work = (rows**3.0 - (rows - pivots) ** 3.0) / 3.0
        dear = self.entries > _LARGE and pattern.dimension == 3
        self.cost = dear * float(work.sum()) / (_ITERATION * self.entries)
        self._precision = np.dtype(np.float32 if self.entries > _LARGE else np.float64)
        threads = thread_count() if self.entries > _LARGE else 1
        self._waves, self._each = _waves(self._fronts.children, work, threads), mapper(threads)
        self._updates = _update_places(self._fronts.children, rows - pivots, self._waves)

    def memory(self) -> float:
        """Return the bytes that the factor and its making take."""
        return self._precision.itemsize * self.entries + 8.0 * self._updates[-1]

    @cached_property
    def _plan(self) -> tuple[Indices, Any, Any, Any]:
        """The kernels' table of fronts, their rows and `above`, and the matrix's entries."""
        fronts, pattern = self._fronts, self._pattern
        (pivots, sizes), rank = fronts.sizes, np.argsort(fronts.order)
        numbers = np.arange(len(sizes))
        row, column = rank[pattern.columns], rank[pattern.rows]
        taken = np.flatnonzero(row >= column)
        taken = taken[np.argsort(column[taken], kind="stable")]
        row, column = row[taken], column[taken]
        front = np.repeat(numbers, pivots)[column]
        keys = np.repeat(numbers, sizes) * pattern.size + fronts.rows
        row = np.searchsorted(keys, front * pattern.size + row) - fronts.starts[front]
        entries = np.column_stack([taken, (column - fronts.pivots[front]) * sizes[front] + row])
        bounds, panels = np.searchsorted(column, fronts.pivots), np.cumsum([0, *(pivots * sizes)])
        columns = [fronts.pivots[:-1], pivots, sizes, fronts.starts[:-1], panels[:-1]]
        columns += [self._updates[:-1], bounds[:-1], bounds[1:], fronts.children]
        unsigned = (indices.astype(np.uint32) for indices in (fronts.rows, fronts.above, entries))
        return np.column_stack(columns).astype(np.int64), *unsigned  # type: ignore[return-value]

    @cached_property
    def _storage(self) -> tuple[Array, Array, Array]:
        factor = np.empty(self.entries, self._precision)
        return factor, np.empty(self._updates[-1]), np.empty(len(self._fronts.rows))

    def factorise(self, values: Array) -> bool:
        """Factorise a matrix, or return False if it is not positive definite."""
        (table, _, above, entries), (factor, updates, _) = self._plan, self._storage
        panels = table[:, frontal.PIVOTS] * table[:, frontal.ROWS]

        def job(branch: Branch) -> bool:
            panel, counts = np.empty(panels[slice(*branch)].max()), np.empty(4, np.int32)
            scratch = panel, frontal.LETTERS, frontal.NUMBERS, counts
            return frontal.factorise(
                *branch, table, above, entries, values, factor, updates, *scratch
            )

        return all(all(self._each(job, wave)) for wave in self._waves)

    def solve(self, right: Array) -> Array:
        """Solve with the last factor."""
        (table, rows, above, _), (factor, _, work) = self._plan, self._storage
        x = right[self._fronts.order]

        def forward(branch: Branch) -> None:
            frontal.forward(*branch, table, above, factor, x, work)

        def backward(branch: Branch) -> None:
            frontal.backward(*branch, table, rows, factor, x, work)

        for wave in self._waves:
            self._each(forward, wave)
        for wave in reversed(self._waves):
            self._each(backward, wave)
        solution = np.empty_like(x)
        solution[self._fronts.order] = x
        return solution

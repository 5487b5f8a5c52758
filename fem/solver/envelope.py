"""Cholesky's method within the envelope of a slender member's matrix.

On the narrow bands of 2D strips it is three times as fast as LAPACK's band solver, which pays
for the widest place everywhere. Column j of the lower triangle is `a[starts[j]:starts[j + 1]]`,
diagonal first. Columns come in panels that end in the same row, and are eliminated together.
Indices are unsigned, since the test for negative ones would keep the loops from being vectorised.
"""

import math

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from materials.compiled import vector_kernel
from materials.law import Array
from meshes.shapes import Indices

PANEL = 8


def column_starts(last_rows: Indices) -> Indices:
    """Return `starts` for columns that end in these rows, with more columns to fill a panel."""
    size = PANEL * math.ceil(len(last_rows) / PANEL)
    ends = np.append(np.maximum.accumulate(last_rows), [size - 1] * (size - len(last_rows)))
    ends = np.repeat(ends[PANEL - 1 :: PANEL], PANEL).astype(int)
    return np.append(0, np.cumsum(ends - np.arange(size) + 1))


@vector_kernel
def factorise(a: Array, starts: Indices, panel: Array) -> bool:
    """Overwrite a matrix with its factor, or return False if it is not positive definite.

    `a`, and each of the rows of the scratch array `panel`, has PANEL entries to spare at its end.
    """
    for first in range(0, len(starts) - 1, PANEL):
        height = starts[first + 1] - starts[first]
        panel[:, : height + PANEL] = 0.0
        for column in range(height):
            start, row, length = uint64(starts[first + column]), uint64(column), height - column
            f0, f1, f2, f3 = panel[0, row], panel[1, row], panel[2, row], panel[3, row]
            f4, f5, f6, f7 = panel[4, row], panel[5, row], panel[6, row], panel[7, row]
            # Whole vectors are faster than a remainder, and past the end they subtract zeros.
            for i in range(uint64((length + PANEL - 1) // PANEL * PANEL)):
                k = row + i
                low = f0 * panel[0, k] + f1 * panel[1, k] + f2 * panel[2, k] + f3 * panel[3, k]
                high = f4 * panel[4, k] + f5 * panel[5, k] + f6 * panel[6, k] + f7 * panel[7, k]
                a[start + i] -= low + high
            if column < PANEL:
                if not a[start] > 0.0:
                    return False
                scale = 1.0 / math.sqrt(a[start])
                for i in range(uint64(length)):
                    a[start + i] *= scale
                    panel[row, row + i] = a[start + i]
    return True


@vector_kernel
def substitute(a: Array, starts: Indices, x: Array) -> None:
    """Overwrite a right-hand side with the solution."""
    for j in range(len(x)):
        below, next_row = uint64(starts[j] + 1), uint64(j + 1)
        x[j] = found = x[j] / a[starts[j]]
        for i in range(uint64(starts[j + 1]) - below):
            x[next_row + i] -= found * a[below + i]
    for j in range(len(x) - 1, -1, -1):
        below, next_row, known = uint64(starts[j] + 1), uint64(j + 1), 0.0
        for i in range(uint64(starts[j + 1]) - below):
            known += a[below + i] * x[next_row + i]
        x[j] = (x[j] - known) / a[starts[j]]


def packed_starts(starts: Indices) -> Indices:
    """Return where each panel starts in `pack`'s array, whose columns are whole vectors long."""
    heights = np.diff(starts)[::PANEL]
    return np.append(0, np.cumsum(PANEL * PANEL * -(-heights // PANEL)))


@vector_kernel
def pack(a: Array, starts: Indices, packed: Array, places: Indices) -> None:
    """Copy a factor into dense panels, each with the inverse of its diagonal block on top.

    `packed` arrives with zeros where the factor has no entry.
    """
    inverse = np.empty(PANEL)
    for p in range(len(places) - 1):
        first, height = p * PANEL, (places[p + 1] - places[p]) // PANEL
        below = uint64(starts[first + 1] - starts[first] - PANEL)
        for j in range(PANEL):
            source, target = uint64(starts[first + j] + PANEL - j), places[p] + j * height
            for i in range(below):
                packed[uint64(target + PANEL) + i] = a[source + i]
            for i in range(j, PANEL):
                rest = 1.0 if i == j else 0.0
                for m in range(j, i):
                    rest -= a[starts[first + m] + i - m] * inverse[m]
                packed[target + i] = inverse[i] = rest / a[starts[first + i]]


@vector_kernel
def substitute_packed(packed: Array, places: Indices, x: Array) -> None:
    """Do `substitute` a panel at a time. `x` has PANEL zeros to spare at its end."""
    y, size = np.empty(PANEL), uint64(PANEL)
    for p in range(len(places) - 1):
        at, h = uint64(p * PANEL), uint64((places[p + 1] - places[p]) // PANEL)
        c0 = uint64(places[p])
        c1, c2, c3, c4 = c0 + h, c0 + h + h, c0 + uint64(3) * h, c0 + uint64(4) * h
        c5, c6, c7 = c4 + h, c4 + h + h, c4 + uint64(3) * h
        y[:] = 0.0
        for j in range(size):
            for i in range(size):
                y[i] += packed[c0 + j * h + i] * x[at + j]
        y0, y1, y2, y3, y4, y5, y6, y7 = y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]
        for i in range(size):
            x[at + i] = y[i]
        for i in range(size, h):
            low = y0 * packed[c0 + i] + y1 * packed[c1 + i] + y2 * packed[c2 + i]
            middle = y3 * packed[c3 + i] + y4 * packed[c4 + i] + y5 * packed[c5 + i]
            x[at + i] -= low + middle + y6 * packed[c6 + i] + y7 * packed[c7 + i]
    for p in range(len(places) - 2, -1, -1):
        at, h = uint64(p * PANEL), uint64((places[p + 1] - places[p]) // PANEL)
        c0 = uint64(places[p])
        c1, c2, c3, c4 = c0 + h, c0 + h + h, c0 + uint64(3) * h, c0 + uint64(4) * h
        c5, c6, c7 = c4 + h, c4 + h + h, c4 + uint64(3) * h
        y0 = y1 = y2 = y3 = y4 = y5 = y6 = y7 = 0.0
        for i in range(size, h):
            known = x[at + i]
            y0, y1 = y0 + known * packed[c0 + i], y1 + known * packed[c1 + i]
            y2, y3 = y2 + known * packed[c2 + i], y3 + known * packed[c3 + i]
            y4, y5 = y4 + known * packed[c4 + i], y5 + known * packed[c5 + i]
            y6, y7 = y6 + known * packed[c6 + i], y7 + known * packed[c7 + i]
        y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7] = y0, y1, y2, y3, y4, y5, y6, y7
        for i in range(size):
            y[i] = x[at + i] - y[i]
        for j in range(size):
            known = 0.0
            for i in range(size):
                known += packed[c0 + j * h + i] * y[i]
            x[at + j] = known


@vector_kernel
def fill(a: Array, places: Indices, values: Array, taken: NDArray[np.uint32]) -> None:
    """Clear the envelope, and put the values `taken` in their places."""
    for i in range(uint64(len(a))):
        a[i] = 0.0
    for i in range(uint64(len(places))):
        a[places[i]] = values[taken[i]]

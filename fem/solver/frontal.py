"""The kernels of the multifrontal Cholesky method. Each works through a range of fronts.

A front is the dense matrix [[A, Bᵀ], [B, C]] of its k pivots and its other rows. It leaves the
panel [L; B L⁻ᵀ] of the factor, with 1 / L on the diagonal, and hands the update C - B A⁻¹ Bᵀ to
its parent. Both are stored by columns. Indices are unsigned, so that the loops are vectorised.
"""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types, uint64
from numba.extending import get_cython_function_address

from materials.compiled import vector_kernel
from materials.law import Array
from meshes.shapes import Indices

# The columns of the table of fronts.
FIRST, PIVOTS, ROWS, START, PANEL, UPDATE, ENTRIES, ENTRIES_END, CHILDREN = range(9)


def _routine(library: str, name: str, arguments: int) -> Any:
    """Return one of SciPy's BLAS routines. Called by name, it lets a kernel be cached."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    add_symbol(f"crackband_{name}", address)
    return types.ExternalFunction(f"crackband_{name}", types.void(*[types.uintp] * arguments))


_potrf = _routine("lapack", "dpotrf", 5)
_trsm = _routine("blas", "dtrsm", 11)
_syrk = _routine("blas", "dsyrk", 10)
LETTERS = np.frombuffer(b"LRTN", dtype=np.uint8).copy()
NUMBERS = np.array([1.0, -1.0, 0.0])


@vector_kernel
def factorise(
    first: int,
    last: int,
    table: Indices,
    above: Indices,
    entries: Indices,
    values: Array,
    factor: Array,
    updates: Array,
    panel: Array,
    letters: Any,
    numbers: Array,
    counts: Any,
) -> bool:
    """Write the panels of some fronts, or return False if the matrix is not positive definite.

    Each row of `entries` is a value's place in `values` and in its panel. `panel` and the four
    32-bit `counts` are scratch, since Fortran takes every argument by its address.
    """
    lower, one = letters.ctypes.data, numbers.ctypes.data
    k_at, a = counts.ctypes.data, panel.ctypes.data
    right, transposed, plain = lower + uint64(1), lower + uint64(2), lower + uint64(3)
    m_at, rest_at, info_at = k_at + uint64(4), k_at + uint64(8), k_at + uint64(12)
    for f in range(first, last):
        k, m, own = table[f, PIVOTS], table[f, ROWS], table[f, UPDATE]
        for i in range(uint64(k * m)):
            panel[i] = 0.0
        for e in range(uint64(table[f, ENTRIES]), uint64(table[f, ENTRIES_END])):
            panel[entries[e, 1]] = values[entries[e, 0]]
        for into_panel in (True, False):
            for side in range(2):
                child = table[f, CHILDREN + side]
                size = table[child, ROWS] - table[child, PIVOTS] if child >= 0 else 0
                rows = uint64(table[child, START] + table[child, PIVOTS])
                for j in range(size):
                    column = above[rows + uint64(j)]
                    source = uint64(table[child, UPDATE] + j * size)
                    if into_panel and column < k:
                        target = uint64(column * m)
                        for i in range(uint64(j), uint64(size)):
                            panel[target + above[rows + i]] += updates[source + i]
                    elif not into_panel and column >= k:
                        target = uint64(own + (column - k) * (m - k) - k)
                        for i in range(uint64(j), uint64(size)):
                            updates[target + above[rows + i]] += updates[source + i]
            if into_panel:
                counts[0], counts[1], counts[2], counts[3] = k, max(m, 1), m - k, 0
                _potrf(lower, k_at, a, m_at, info_at)
                if counts[3] != 0:
                    return False
                if m > k:
                    b, c = a + uint64(8 * k), updates.ctypes.data + uint64(8 * own)
                    less, zero = one + uint64(8), one + uint64(16)
                    _trsm(right, lower, transposed, plain, rest_at, k_at, one, a, m_at, b, m_at)
                    _syrk(lower, plain, rest_at, k_at, less, b, m_at, zero, c, rest_at)
        for j in range(k):
            if not panel[j * m + j] > 0.0:  # Not every LAPACK stops at a NaN.
                return False
            panel[j * m + j] = 1.0 / panel[j * m + j]
        stored = uint64(table[f, PANEL])
        for i in range(uint64(k * m)):
            factor[stored + i] = panel[i]
    return True


@vector_kernel
def forward(
    first: int, last: int, table: Indices, above: Indices, factor: Array, x: Array, work: Array
) -> None:
    """Solve L y = x in some fronts. Each keeps y, and what it hands on, in its rows of `work`."""
    for f in range(first, last):
        k, m, w = uint64(table[f, PIVOTS]), uint64(table[f, ROWS]), uint64(table[f, START])
        for i in range(m):
            work[w + i] = x[uint64(table[f, FIRST]) + i] if i < k else 0.0
        for side in range(2):
            child = table[f, CHILDREN + side]
            if child >= 0:
                start, pivots, rows = table[child, START], table[child, PIVOTS], table[child, ROWS]
                for i in range(uint64(start + pivots), uint64(start + rows)):
                    work[w + above[i]] += work[i]
        for j in range(uint64(0), k, uint64(4)):
            end, a = min(j + uint64(4), k), uint64(table[f, PANEL]) + uint64(j) * m
            whole = end == j + uint64(4)
            for p in range(uint64(j), uint64(end)):
                column = uint64(table[f, PANEL]) + p * m
                work[w + p] = found = work[w + p] * factor[column + p]
                for i in range(p + uint64(1), uint64(end) if whole else m):
                    work[w + i] -= found * factor[column + i]
            if whole:  # Four columns at once pass the rows only once.
                at, b = w + uint64(j), a + m
                c, d = b + m, b + m + m
                y0, y1 = work[at], work[at + uint64(1)]
                y2, y3 = work[at + uint64(2)], work[at + uint64(3)]
                for i in range(uint64(end), m):
                    low = y0 * factor[a + i] + y1 * factor[b + i]
                    work[w + i] -= low + y2 * factor[c + i] + y3 * factor[d + i]


@vector_kernel
def backward(
    first: int, last: int, table: Indices, rows: Indices, factor: Array, x: Array, work: Array
) -> None:
    """Solve Lᵀ x = y in some fronts, from the last to the first."""
    for f in range(last - 1, first - 1, -1):
        k, m, w = uint64(table[f, PIVOTS]), uint64(table[f, ROWS]), uint64(table[f, START])
        for i in range(k, m):
            work[w + i] = x[rows[w + i]]
        for block in range((table[f, PIVOTS] + 3) // 4 - 1, -1, -1):
            j = uint64(4 * block)
            end, a = min(j + uint64(4), k), uint64(table[f, PANEL]) + j * m
            whole = end == j + uint64(4)
            if whole:
                b, c, d = a + m, a + m + m, a + m + m + m
                y0 = y1 = y2 = y3 = 0.0
                for i in range(end, m):
                    known = work[w + i]
                    y0, y1 = y0 + known * factor[a + i], y1 + known * factor[b + i]
                    y2, y3 = y2 + known * factor[c + i], y3 + known * factor[d + i]
                work[w + j] -= y0
                work[w + j + uint64(1)] -= y1
                work[w + j + uint64(2)] -= y2
                work[w + j + uint64(3)] -= y3
            for back in range(end - j):
                p = end - uint64(1) - back
                column, rest = uint64(table[f, PANEL]) + p * m, work[w + p]
                for i in range(p + uint64(1), end if whole else m):
                    rest -= factor[column + i] * work[w + i]
                x[uint64(table[f, FIRST]) + p] = work[w + p] = rest * factor[column + p]

"""The three loops that serve every kind of element. `b` is (element, point, strain, unknown).

`sizes` holds one tuple as long as the strain and one as long as an element's unknowns. The
length of a tuple is part of its type, so each kind of element gets loops of fixed length.
"""

import numpy as np
from numpy.typing import NDArray

from materials.compiled import vector_kernel
from materials.law import Array

Numbers = NDArray[np.uint32]  # Unsigned, so that indexing skips the test for negatives.
Sizes = tuple[tuple[int, ...], tuple[int, ...]]


@vector_kernel
def gather_strains(
    sizes: Sizes, b: Array, unknowns: Numbers, displacement: Array, strain: Array
) -> None:
    components, size, points = len(sizes[0]), len(sizes[1]), b.shape[1]
    own = np.empty(size)
    for e in range(b.shape[0]):
        for i in range(size):
            own[i] = displacement[unknowns[e, i]]
        for q in range(points):
            for c in range(components):
                total = 0.0
                for i in range(size):
                    total += b[e, q, c, i] * own[i]
                strain[e * points + q, c] = total


@vector_kernel
def scatter_forces(
    sizes: Sizes, b: Array, unknowns: Numbers, weight: Array, stress: Array, force: Array
) -> None:
    components, size, points = len(sizes[0]), len(sizes[1]), b.shape[1]
    own = np.empty(size)
    for e in range(b.shape[0]):
        for i in range(size):
            own[i] = 0.0
        for q in range(points):
            for c in range(components):
                resultant = weight[e * points + q] * stress[e * points + q, c]
                for i in range(size):
                    own[i] += b[e, q, c, i] * resultant
        for i in range(size):
            force[unknowns[e, i]] += own[i]


@vector_kernel
def scatter_stiffness(
    sizes: Sizes,
    b: Array,
    slots: Numbers,
    weight: Array,
    moduli: Array,
    values: Array,
    counted: Array | None = None,
) -> None:
    """Add each element's matrix to `values`, at the places that `slots` (element, i, j) gives.

    `counted` are moduli whose matrices `values` holds already, so that only the rest is added.
    """
    components, size, points = len(sizes[0]), len(sizes[1]), b.shape[1]
    matrix, stressed = np.zeros((size, size)), np.empty(size)
    for e in range(b.shape[0]):
        if counted is not None:
            changed = False
            for p in range(e * points, (e + 1) * points):
                for c in range(components):
                    for d in range(components):
                        changed |= moduli[p, c, d] != counted[c, d]
            if not changed:
                continue
        for q in range(points):
            p = e * points + q
            for c in range(components):
                for j in range(size):
                    stressed[j] = 0.0
                for d in range(components):
                    modulus = weight[p] * moduli[p, c, d]
                    if counted is not None:
                        modulus -= weight[p] * counted[c, d]
                    if modulus != 0.0:
                        for j in range(size):
                            stressed[j] += modulus * b[e, q, d, j]
                for i in range(size):
                    factor = b[e, q, c, i]
                    if factor != 0.0:
                        for j in range(size):
                            matrix[i, j] += factor * stressed[j]
        for i in range(size):
            for j in range(size):
                values[slots[e, i, j]] += matrix[i, j]
                matrix[i, j] = 0.0

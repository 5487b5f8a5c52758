"""Quicker loops for linear elements with one material point.

Their strain matrices are mostly zeros and repeats. These loops read only what makes them: the
`gradients` (element, axis, node) of the shape functions, and the hourglass `modes` (element, mode,
node). `sizes` holds tuples as long as the axes and the nodes, so the loops have fixed lengths.
"""

import numpy as np

from fem.elements.kernels import Numbers, Sizes
from materials.compiled import vector_kernel
from materials.law import Array


@vector_kernel
def gather_strains(
    sizes: Sizes,
    gradients: Array,
    unknowns: Numbers,
    displacement: Array,
    strain: Array,
    turning: Array,
) -> None:
    """Write the strains. If `turning` has rows, they are Green's, and it takes ∂u_i/∂x_a."""
    axes, nodes, large = len(sizes[0]), len(sizes[1]), len(turning) > 0
    h = np.empty((axes, axes))
    for e in range(len(gradients)):
        for i in range(axes):
            x = y = z = 0.0
            for n in range(nodes):
                moved = displacement[unknowns[e, n * axes + i]]
                x, y = x + gradients[e, 0, n] * moved, y + gradients[e, 1, n] * moved
                z += gradients[e, axes - 1, n] * moved
            h[i, 0], h[i, 1], h[i, axes - 1] = x, y, z
        for a in range(axes):
            strain[e, a] = h[a, a]
        for a in range(2 * axes - 3):  # xy, yz, xz
            strain[e, axes + a] = h[a, (a + 1) % axes] + h[(a + 1) % axes, a]
        for i in range(axes if large else 0):
            for a in range(axes):
                turning[e, i, a] = h[i, a]
                strain[e, a] += 0.5 * h[i, a] ** 2
            for a in range(2 * axes - 3):
                strain[e, axes + a] += h[i, a] * h[i, (a + 1) % axes]


@vector_kernel
def scatter_forces(
    sizes: Sizes,
    gradients: Array,
    unknowns: Numbers,
    weight: Array,
    stress: Array,
    turning: Array,
    force: Array,
) -> None:
    axes, nodes, large = len(sizes[0]), len(sizes[1]), len(turning) > 0
    s = np.empty((axes, axes))
    for e in range(len(gradients)):
        for a in range(axes):
            s[a, a] = weight[e] * stress[e, a]
        for a in range(2 * axes - 3):
            s[a, (a + 1) % axes] = s[(a + 1) % axes, a] = weight[e] * stress[e, axes + a]
        for i in range(axes):
            x, y, z = s[i, 0], s[i, 1], s[i, axes - 1]
            for a in range(axes if large else 0):
                h = turning[e, i, a]
                x, y, z = x + h * s[a, 0], y + h * s[a, 1], z + h * s[a, axes - 1]
            for n in range(nodes):
                pull = x * gradients[e, 0, n] + y * gradients[e, 1, n]
                if axes == 3:
                    pull += z * gradients[e, 2, n]
                force[unknowns[e, n * axes + i]] += pull


@vector_kernel
def hourglass_forces(
    sizes: Sizes,
    modes: Array,
    unknowns: Numbers,
    weight: Array,
    loss: Array,
    displacement: Array,
    strain: Array,
    stress: Array,
    force: Array,
) -> None:
    """Write the springs' strains and stresses, and add their forces."""
    axes, nodes = len(sizes[0]), len(sizes[1])
    moved, pull = np.empty(nodes), np.empty(nodes)
    for e in range(len(modes)):
        for i in range(axes):
            for n in range(nodes):
                moved[n], pull[n] = displacement[unknowns[e, n * axes + i]], 0.0
            for m in range(nodes - axes - 1):
                total = 0.0
                for n in range(nodes):
                    total += modes[e, m, n] * moved[n]
                strain[e, m * axes + i] = total
                stress[e, m * axes + i] = resisted = (1.0 - loss[e]) * total
                for n in range(nodes):
                    pull[n] += modes[e, m, n] * resisted
            for n in range(nodes):
                force[unknowns[e, n * axes + i]] += weight[e] * pull[n]


@vector_kernel
def hourglass_stiffness(
    sizes: Sizes, modes: Array, slots: Numbers, springs: Array, values: Array
) -> None:
    axes, nodes = len(sizes[0]), len(sizes[1])
    for e in range(len(modes)):
        for n in range(nodes if springs[e] != 0.0 else 0):
            for other in range(nodes):
                entry = 0.0
                for m in range(nodes - axes - 1):
                    entry += springs[e] * modes[e, m, n] * modes[e, m, other]
                for i in range(axes):
                    values[slots[e, n * axes + i, other * axes + i]] += entry

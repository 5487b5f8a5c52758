"""Geometric stiffness: Green's strain in place of the linear one (total Lagrangian).

With the displacement gradient H, the law sees

    E = B u + ½ HᵀH,    and the forces are  Σ V B(u)ᵀ S,  with  B(u) = ∂E/∂u.

Nothing is frozen within a step, so a step still minimises an energy, and a rigid rotation strains
nothing. The tangent is  B(u)ᵀ D B(u) + Σ V S : ∂²E/∂u².  Its second part is indefinite, and so the
descent matrix leaves it out: it is large only for the few buckling modes, which L-BFGS soon learns.

In a bar only the part of H across the bar counts. The part along it holds the opening of cracks,
which the bar bridges by slipping.
"""

from dataclasses import dataclass

import numpy as np

from fem.elements.kernels import Numbers
from materials.compiled import vector_kernel
from materials.law import Array
from meshes.shapes import Indices

_PAIRS = {  # The two directions of each strain component.
    1: np.array([(0, 0)]),
    2: np.array([(0, 0), (1, 1), (0, 1)]),
    3: np.array([(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]),
}


@vector_kernel
def _deform(
    pairs: Indices,
    gradients: Array,
    along: Array,
    unknowns: Numbers,
    displacement: Array,
    linear: Array,
    b: Array,
    strain: Array,
) -> None:
    elements, points, directions, nodes = gradients.shape
    dimension = along.shape[1]
    h = np.empty((directions, dimension))
    for e in range(elements):
        for q in range(points):
            for a in range(directions):
                lengthwise = 0.0
                for i in range(dimension):
                    total = 0.0
                    for n in range(nodes):
                        moved = displacement[unknowns[e, n * dimension + i]]
                        total += gradients[e, q, a, n] * moved
                    h[a, i] = total
                    lengthwise += total * along[e, i]
                for i in range(dimension):
                    h[a, i] -= lengthwise * along[e, i]
            for c in range(len(pairs)):
                a, d = pairs[c, 0], pairs[c, 1]
                share = 0.5 if a == d else 1.0
                for i in range(dimension):
                    strain[e * points + q, c] += share * h[a, i] * h[d, i]
                    for n in range(nodes):
                        slope = h[a, i] * gradients[e, q, d, n] + h[d, i] * gradients[e, q, a, n]
                        k = n * dimension + i
                        b[e, q, c, k] = linear[e, q, c, k] + share * slope


@dataclass(frozen=True)
class SecondOrder:
    """The quadratic part of a group's strain. The nodes' unknowns come first in each element."""

    gradients: Array  # (element, point, direction, node) of the shape functions.
    along: Array  # (element, axis): a bar's direction, or zero in a solid.
    b: Array  # B(u) of the last update.

    @classmethod
    def of_solid(cls, b: Array, dimension: int) -> "SecondOrder":
        """Read the gradients from the shear rows of B, which no cure for locking changes."""
        by_node = b.reshape(*b.shape[:3], -1, dimension)
        rows = [(2, 1), (2, 0)] if dimension == 2 else [(3, 1), (3, 0), (4, 1)]
        gradients = np.stack([by_node[:, :, row, :, axis] for row, axis in rows], axis=2)
        return cls(gradients, np.zeros((len(b), dimension)), b.copy())

    @classmethod
    def of_bars(cls, b: Array, along: Array) -> "SecondOrder":
        """Read the gradients from B, whose last two columns are those of the slips."""
        by_node = b[:, 0, 0, :-2].reshape(len(b), -1, along.shape[1])
        gradients = np.einsum("enx,ex->en", by_node, along)[:, None, None]
        return cls(np.ascontiguousarray(gradients), along, b.copy())

    def part(self, elements: slice) -> "SecondOrder":
        """Return some elements, as views of these arrays."""
        return SecondOrder(self.gradients[elements], self.along[elements], self.b[elements])

    def deform(self, linear: Array, unknowns: Numbers, displacement: Array, strain: Array) -> None:
        """Add ½ HᵀH to the linear `strain`, and bring `b` up to date."""
        pairs = _PAIRS[self.gradients.shape[2]]
        _deform(pairs, self.gradients, self.along, unknowns, displacement, linear, self.b, strain)

    def add_stress_stiffness(self, resultants: Array, slots: Numbers, values: Array) -> None:
        """Add Σ V S : ∂²E/∂u² to `values`. The `resultants` are V S at each point."""
        elements, points, directions, nodes = self.gradients.shape
        first, second = _PAIRS[directions].T
        tensors = np.zeros((len(resultants), directions, directions))
        tensors[:, first, second] = tensors[:, second, first] = resultants
        pulled = tensors.reshape(elements, points, directions, directions) @ self.gradients
        coupling = np.einsum("eqan,eqam->enm", self.gradients, pulled)
        across = np.eye(self.along.shape[1]) - self.along[:, :, None] * self.along[:, None]
        size = nodes * self.along.shape[1]
        matrices = np.einsum("enm,eij->enimj", coupling, across).reshape(elements, size, size)
        np.add.at(values, slots[:, :size, :size], matrices)

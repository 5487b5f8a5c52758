"""Elements of one kind and one law."""

import copy
from typing import Self

import numpy as np

from fem.elements.kernels import Numbers, gather_strains, scatter_forces, scatter_stiffness
from fem.elements.second_order import SecondOrder
from materials.law import Array, Kind, Law, Want
from meshes.shapes import Indices


class Group:
    """Elements whose strains are a fixed matrix `b` times their unknowns.

    `b` is (element, point, strain, unknown) and `weight` the volume or area of each point.

    With `initial` strains the law sees `following` times that strain, less the initial one.
    With `second_order` the strain also has a quadratic part.
    """

    initial: Array | None = None
    following: Array | None = None
    second_order: SecondOrder | None = None
    intact: Array | None = None  # Moduli that most points keep, and whose matrices are summed once.

    def __init__(
        self,
        law: Law,
        kind: Kind,
        unknowns: Indices,
        b: Array,
        weight: Array,
        outline: Array | None = None,
    ) -> None:
        self.law = law
        self.unknowns = np.ascontiguousarray(unknowns, dtype=np.uint32)
        self.b = np.ascontiguousarray(b, dtype=float)
        self.weight = np.ascontiguousarray(weight, dtype=float).ravel()
        self.points = law.points(kind, len(self.weight), b.shape[2], outline)
        self._sizes = (0,) * b.shape[2], (0,) * b.shape[3]

    def gather(self, displacement: Array, strain: Array) -> None:
        """Write the linear strains of a displacement into `strain`."""
        gather_strains(self._sizes, self.b, self.unknowns, displacement, strain)

    def measure(self, displacement: Array, strain: Array) -> None:
        """Write the strains of a displacement into `strain`, with any quadratic part."""
        self.gather(displacement, strain)
        if self.second_order is not None:
            self.second_order.deform(self.b, self.unknowns, displacement, strain)

    def add_forces(self, stress: Array, force: Array) -> None:
        """Add the nodal forces of the given stresses to `force`."""
        scatter_forces(self._sizes, self.b, self.unknowns, self.weight, stress, force)

    def add_stiffness(self, slots: Numbers, values: Array) -> None:
        """Add the matrices of the points' current moduli to `values`, less the intact ones."""
        moduli, b = self.points.stiffness, self._present_b
        scatter_stiffness(self._sizes, b, slots, self.weight, moduli, values, self.intact)

    def add_intact_stiffness(self, slots: Numbers, values: Array) -> None:
        """Add the part of the matrices that `add_stiffness` leaves out, and that never changes."""
        if self.intact is not None:
            moduli = np.tile(self.intact, (len(self.weight), 1, 1))
            scatter_stiffness(self._sizes, self.b, slots, self.weight, moduli, values, None)

    def add_stress_stiffness(self, slots: Numbers, values: Array) -> None:
        """Add the part of the tangent that the stresses give as the elements turn."""
        if self.second_order is not None:
            resultants = self.weight[:, None] * self.points.stress
            self.second_order.add_stress_stiffness(resultants, slots, values)

    @property
    def _present_b(self) -> Array:
        return self.b if self.second_order is None else self.second_order.b

    def update(self, displacement: Array, want: Want, force: Array) -> None:
        """Update the points at a displacement, and add their nodal forces to `force`."""
        self.measure(displacement, self.points.strain)
        self._respond(want)
        stress = self.points.stress
        scatter_forces(self._sizes, self._present_b, self.unknowns, self.weight, stress, force)

    def _respond(self, want: Want) -> None:
        if self.initial is not None and self.following is not None:
            self.points.strain *= self.following
            self.points.strain -= self.initial
        self.law.update(self.points, want)

    def part(self, elements: slice) -> Self:
        """Return some elements as a group that shares this one's arrays until the next commit."""
        count, part = self.b.shape[1], copy.copy(self)
        points = slice(count * elements.start, count * elements.stop)
        part.unknowns, part.b = self.unknowns[elements], self.b[elements]
        part.weight, part.points = self.weight[points], self.points.rows(points)
        if self.initial is not None and self.following is not None:
            part.initial, part.following = self.initial[points], self.following[points]
        if self.second_order is not None:
            part.second_order = self.second_order.part(elements)
        return part


def node_unknowns(nodes: Indices, dimension: int) -> Indices:
    """Return the displacement unknowns of rows of nodes: x, y, ... of each node in turn."""
    return (dimension * nodes[..., None] + np.arange(dimension)).reshape(len(nodes), -1)

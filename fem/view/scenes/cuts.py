"""A plane through a solid, and the polygons and lines in which it meets cells and faces."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fem.errors import InputError
from meshes.mesh import Block
from meshes.shapes import Array, Indices

_TERM = r"([-+]?)(\d{1,9}\.?\d*|\.\d+)?\*?([xyz])"


@dataclass(frozen=True)
class Cut:
    """The plane where `factors` times the coordinates is `level`; `form` is that sum as text."""

    form: str
    factors: tuple[float, ...]
    level: float

    @classmethod
    def parse(cls, text: str, points: Array) -> Self:
        """Read a plane such as "z=100", "x+z=40 cm", or "z" for the middle of the points."""
        from fem.schema.units import to_number

        if points.shape[1] != 3:
            raise InputError("--cut: the run is 2D and is shown whole; remove the option")
        left, equals, right = text.partition("=")
        form, factors = "".join(left.lower().split()), np.zeros(3)
        for sign, number, axis in re.findall(_TERM, form):
            factors["xyz".index(axis)] += float(sign + (number or "1"))
        if not (re.fullmatch(f"(?:{_TERM})+", form) and factors.any()):
            raise InputError(
                f"--cut {text}: write a plane like z=100, x+z=400, or z for the middle"
            )
        low, high = (points @ factors).min(), (points @ factors).max()
        try:
            level = to_number(right, "mm") if equals else 0.5 * (low + high)
        except ValueError as error:
            raise InputError(f"--cut: {error}") from None
        if not low - 1e-3 <= level <= high + 1e-3:
            raise InputError(
                f"--cut {text}: it misses the model, in which {form} runs from {low:g} to {high:g}"
            )
        return cls(form, tuple(factors.tolist()), float(level))

    @property
    def label(self) -> str:
        """The plane in words."""
        return f"{self.form} = {self.level + 0.0:.5g} mm"

    @property
    def normal(self) -> Array:
        """The unit vector towards the side from which it is seen."""
        return np.array(self.factors) / np.linalg.norm(self.factors)

    def distances(self, points: Array) -> Array:
        """Return how far points lie in front of the plane."""
        return points @ self.normal - self.level / np.linalg.norm(self.factors)

    def onto(self, points: Array) -> Array:
        """Return points moved along the normal into the plane."""
        return points - self.distances(points)[..., None] * self.normal

    def moved(self, share: float, points: Array) -> Self:
        """Return the plane moved by a share of the points' extent, but not beyond them."""
        levels = points @ self.factors
        level = np.clip(self.level + share * np.ptp(levels), levels.min(), levels.max())
        return replace(self, level=float(level))

    def clear_of(self, points: Array) -> Self:
        """Return it nudged inwards: a plane on a layer of nodes or a face would cut nothing."""
        return self.moved(1e-5 if self.distances(points).mean() > 0.0 else -1e-5, points)


def sliced(cut: Cut, points: Array, block: Block) -> tuple[Indices, Array]:
    """Return the cells that a plane cuts, and the corners (cell, corner, xyz) of their sections.

    Faces give two corners. A section with fewer corners than others repeats its last one.
    """
    shape = block.shape
    corners = block.cells[:, : shape.corners]
    distance = cut.distances(points)[corners]
    cells = np.flatnonzero((distance > 0.0).any(axis=1) & (distance <= 0.0).any(axis=1))
    rings = [[node for node in nodes if node < shape.corners] for _, nodes in shape.facets]
    edges = {tuple(sorted((ring[n - 1], node))) for ring in rings for n, node in enumerate(ring)}
    start, end = np.array(sorted(edges)).T
    here, there, at = distance[cells][:, start], distance[cells][:, end], points[corners[cells]]
    crossed = (here > 0.0) != (there > 0.0)
    share = here / np.where(crossed, here - there, 1.0)
    found = at[:, start] + share[..., None] * (at[:, end] - at[:, start])

    counts = crossed.sum(axis=1, keepdims=True)
    middle = (found * crossed[..., None]).sum(axis=1) / counts
    across = (found - middle[:, None]) @ np.linalg.svd(cut.normal[None])[2][1:].T
    order = np.where(crossed, np.arctan2(across[..., 0], across[..., 1]), np.inf).argsort(axis=1)
    most = 2 if shape.dimension == 2 else counts.max(initial=3)
    order = np.take_along_axis(order, np.minimum(np.arange(most), counts - 1), axis=1)
    return cells, np.take_along_axis(found, order[..., None], axis=1)

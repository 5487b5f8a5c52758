"""Forces and springs that act on a patch of the mesh, wherever its nodes happen to lie."""

from dataclasses import dataclass

import numpy as np

from fem.model import Link
from fem.specimens.builders import link_of
from materials.law import STORED, Law, Points, Want
from meshes.locate import Locator
from meshes.shapes import Array

_SAMPLE_SPACING = 8.0  # mm

Extent = float | tuple[float, float]


def box(*extents: Extent) -> Array:
    """Return points spread evenly over a box. A single number makes it flat along that axis."""
    axes = []
    for extent in extents:
        low, high = extent if isinstance(extent, tuple) else (extent, extent)
        count = int((high - low) / _SAMPLE_SPACING) + 1
        axes.append(low + (high - low) * (np.arange(count) + 0.5) / count)
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))


def mean_of(locator: Locator, points: Array, density: Array | float = 1.0) -> Array:
    """Return each node's share in the mean over points, each of which counts by `density`."""
    cells = locator.cells(points)
    assert (cells >= 0).all()
    nodes, weights = locator.interpolation(cells, points)
    weights = weights * np.reshape(density, (-1, 1)) / len(points)
    shares = np.bincount(nodes.ravel(), weights.ravel(), len(locator.mesh.points))
    return np.where(abs(shares) > 1e-9, shares, 0.0)


def link(name: str, shares: Array, axis: int, law: Law) -> Link:
    """Return a spring that stretches by the nodes' shares times their movement along an axis."""
    return link_of(name, np.outer(shares, np.eye(3)[axis]), law)


@dataclass(frozen=True)
class Pad(Law):
    """A spring (N/mm) that acts once its stretch has closed a gap (mm)."""

    stiffness: float
    gap: float

    def update(self, points: Points, want: Want) -> None:
        closed = points.strain[:, 0] - self.gap
        force = points.stress[:, 0] = self.stiffness * np.maximum(closed, 0.0)
        if want == Want.STATE:
            points.trial[:, STORED] = 0.5 * force * closed
        elif want != Want.STRESS:
            points.stiffness[:, 0, 0] = self.stiffness * (closed >= 0.0)

"""The reinforcement near each point of the concrete, as a tensor of steel ratios.

    rho(x) = Σ w A l t ⊗ t / Σ w V,   w = exp(-r² / (2 reach²)),

over the pieces of bars (area A, length l, direction t) and the concrete's volumes V at the
distances r from x. It varies smoothly with the place and the size of every bar. A piece counts less
if it has poor bond, or lies in a tight curve.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from fem.elements.bars import EmbeddedBar
from fem.elements.solids import Solid
from materials.law import Array

_COMPONENTS = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]
_CELLS_PER_REACH = 3.0  # Of the grid on which the sums are taken.
_MOST_CELLS = 2e6
_RIBBED_BOND = 10.0  # MPa. Ribbed bars reach it in any structural concrete, plain wires a sixth.
_STRAIGHT = np.radians(20.0)  # The most that a bar turns, either way, within a straight run.


def _spread(places: Array, amounts: Array, shape: tuple[int, ...]) -> Array:
    """Share each amount among the corners of its cell of the grid."""
    grid, low = np.zeros(shape), np.floor(places).astype(int)
    for corner in product((0, 1), repeat=len(shape)):
        shares = np.prod(1.0 - abs(places - low - corner), axis=1)
        np.add.at(grid, tuple((low + corner).T), amounts * shares)
    return grid


def _grip(bar: EmbeddedBar) -> Array:
    """Return how far each piece counts: only through bond does a bar spread the cracks."""
    strength = getattr(bar.bar.bond, "strength", _RIBBED_BOND)
    return bar.sticking * min(1.0, strength / _RIBBED_BOND)


def _straightness(bar: EmbeddedBar, reach: float) -> Array:
    """Return the share of each piece: a bar that soon bends away holds no cracks that far off."""
    turned = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(bar.tangents, axis=0), axis=1)))
    along = np.append(0.0, np.cumsum(bar.lengths))
    first, last = (np.searchsorted(turned, turned + side * _STRAIGHT) for side in (-1, 1))
    return np.minimum((along[last] - along[first]) / min(reach, along[-1]), 1.0) ** 2


def steel_ratios(
    concrete: Sequence[Solid], bars: Sequence[EmbeddedBar], reach: float
) -> list[Array]:
    """Return the tensors (point, 6) of each solid."""
    centres = np.vstack([solid.samples for solid in concrete])
    middles = np.vstack([0.5 * (bar.points[:-1] + bar.points[1:]) for bar in bars])
    lengths = np.concatenate([bar.lengths for bar in bars])
    ways = np.vstack([bar.tangents for bar in bars])
    volumes = lengths * np.concatenate(
        [bar.bar.area * _grip(bar) * _straightness(bar, reach) for bar in bars]
    )

    everything, dimension = np.vstack([centres, middles]), centres.shape[1]
    origin, extent = everything.min(axis=0), np.ptp(everything, axis=0) + reach
    reach = max(reach, *(0.5 * solid.sizes.max() for solid in concrete))  # No cell is finer.
    spacing = max(reach / _CELLS_PER_REACH, (extent.prod() / _MOST_CELLS) ** (1.0 / dimension))
    shape = tuple((extent / spacing).astype(int) + 2)

    def near_centres(places: Array, amounts: Array) -> Array:
        grid = _spread((places - origin) / spacing, amounts, shape)
        smooth = gaussian_filter(grid, reach / spacing, mode="constant")
        return map_coordinates(smooth, ((centres - origin) / spacing).T, order=1)

    tensors = np.zeros((len(centres), 6))
    for column, (i, j) in enumerate(_COMPONENTS):
        if j < dimension:
            tensors[:, column] = near_centres(middles, volumes * ways[:, i] * ways[:, j])
    tensors /= near_centres(centres, np.concatenate([solid.weight for solid in concrete]))[:, None]
    return np.split(tensors, np.cumsum([len(solid.weight) for solid in concrete])[:-1])

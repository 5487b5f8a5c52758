"""What the steel near a point does to its concrete. `steel` is the tensor of steel ratios."""

import math
from typing import Any

from materials.compiled import helper
from materials.fracture_plastic.layout import Constants
from materials.tensors import Tensor, Vector, component

_HALF_RESTRAINT = 0.001  # The steel ratio that has half the effect; slabs have ten times that.


def restrained_share(restraint: float, ratio: Any) -> Any:
    """Return the share of ft that is left to crack concrete whose shrinkage steel restrains."""
    return 1.0 - restraint * ratio / (ratio + _HALF_RESTRAINT)


_restrained_share = helper(restrained_share)


@helper
def restrained_strength(c: Constants, steel: Tensor) -> float:
    return c.ft * _restrained_share(c.restraint, steel[0] + steel[1] + steel[2])


@helper
def crack_strength(c: Constants, restrained: float, k: int, first_band: float) -> float:
    """Return the strength of a point's crack k. The first crack releases the restraint.

    In an element too wide for the whole of ft, a later one takes what does not snap back.
    """
    if k == 0:
        return restrained
    if first_band <= c.largest_band:
        return c.ft
    return max(restrained, c.ft * math.sqrt(c.largest_band / first_band))


@helper
def held_share(c: Constants, steel: Tensor, a: Vector, b: Vector) -> float:
    """Return how well steel holds the plane of two square unit vectors, from 0 to 1.

    It rises smoothly with the least steel ratio along any direction of that plane, so bars that
    all run one way hold nothing.
    """
    along_a, along_b = component(steel, a, a), component(steel, b, b)
    spread = math.sqrt(0.25 * (along_a - along_b) ** 2 + component(steel, a, b) ** 2)
    x = min(1.0, max(0.0, 0.5 * (along_a + along_b) - spread) / c.holding_ratio)
    return x * x * (3.0 - 2.0 * x)

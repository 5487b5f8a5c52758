"""Strains that are imposed on a model: shrinkage, temperature and prestress."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from meshes.shapes import Array


@dataclass(frozen=True)
class FreeStrain:
    """The strain that a material would take if nothing held it, alike in every direction.

    It is `value` at the origin, and grows by `gradient` per mm. Swelling is positive.
    """

    value: float
    gradient: Sequence[float] = ()

    def _slopes(self, dimension: int) -> Array:
        return np.array([*self.gradient, 0.0, 0.0, 0.0][:dimension])

    def at(self, points: Array) -> Array:
        """Return the strain at points (point, axis)."""
        return self.value + points @ self._slopes(points.shape[1])

    def displacement(self, points: Array) -> Array:
        """Return a displacement (point, axis) that has this strain."""
        squares = (points**2).sum(axis=1, keepdims=True)
        return self.at(points)[:, None] * points - 0.5 * squares * self._slopes(points.shape[1])


@dataclass(frozen=True, eq=False)
class Jacking:
    """The `strain` to which a jack brings a tendon, at each `distance` along it.

    The tendon is slack before its action's first stage and locked after the last. In between the
    jack makes up for the concrete's shortening, except for the share `lost`: the part of an
    effective modulus's strain that is creep, and so comes after the locking.
    """

    distance: Array
    strain: Array
    lost: float = 0.0


@dataclass(frozen=True, eq=False)
class Strains:
    """What an action of the kind "strain" imposes at a factor of 1, on regions and bars by name.

    A free strain is taken off the strain that the law sees. A pretensioned bar is one with a
    negative free strain, and a post-tensioned one is `jacked`. `embedded` gives, by region, the
    free strain of whatever bars lie there.
    """

    regions: Mapping[str, FreeStrain] = field(default_factory=dict)
    bars: Mapping[str, FreeStrain] = field(default_factory=dict)
    jacked: Mapping[str, Jacking] = field(default_factory=dict)
    embedded: Mapping[str, FreeStrain] = field(default_factory=dict)

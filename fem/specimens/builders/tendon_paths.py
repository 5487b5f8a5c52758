"""The drape of a tendon, and the stress that friction and the wedges leave along it."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from fem.schema.tendons import Tendon
from meshes.locate import distances_along
from meshes.shapes import Array

_CHORDS = 20  # Between two stated points. They miss a parabola by 1/1600 of its drop.
_REVERSED = 0.2  # Of the way from a high point to a low one: a tenth of a span, as is usual.
_DEVIATOR = 250.0  # mm to either side of a kink, over which its friction acts.
_SAMPLES = 2001


def _risen(way: Array, level_low: bool, level_high: bool) -> Array:
    """Return the share of the rise at shares of the way from a low point to a high one."""
    if level_low and level_high:
        bend = 1.0 - _REVERSED
        return np.where(way < bend, way**2 / bend, 1.0 - (1.0 - way) ** 2 / _REVERSED)
    return way**2 if level_low else 1.0 - (1.0 - way) ** 2 if level_high else way


def drape(points: Array, up: int, level_ends: Collection[int] = ()) -> Array:
    """Return parabolas that are level at the inner points, and at the ends (0, -1) named."""
    level = np.ones(len(points), dtype=bool)
    level[[0, -1]] = 0 in level_ends, -1 in level_ends
    way, path = np.linspace(0.0, 1.0, _CHORDS + 1)[1:], [points[:1]]
    for (start, end), (first, second) in zip(pairwise(points), pairwise(level), strict=True):
        path.append(start + np.outer(way, end - start))
        rise = end[up] - start[up]
        share = _risen(way, first, second) if rise > 0.0 else 1.0 - _risen(1.0 - way, second, first)
        path[-1][:, up] = start[up] + rise * share
    return np.vstack(path)


def _turned(path: Array, distance: Array) -> Array:
    """Return the sum of the angles through which a path has turned at each distance."""
    corners = distances_along(path)
    lengths = np.diff(corners)
    ways = np.diff(path, axis=0) / lengths[:, None]
    kinks = 2.0 * np.arcsin(np.minimum(0.5 * np.linalg.norm(np.diff(ways, axis=0), axis=1), 1.0))
    before, after = (np.minimum(0.5 * side, _DEVIATOR) for side in (lengths[:-1], lengths[1:]))
    return np.clip((distance[:, None] - corners[1:-1] + before) / (before + after), 0, 1) @ kinks


def _drawn_in(stress: Array, spacing: float, area: float) -> Array:
    """Mirror the stress near its jack about a level, so that it loses an area: slip times E."""

    def lost(level: float) -> float:
        return 2.0 * spacing * float(np.maximum(stress - level, 0.0).sum()) - area

    if area == 0.0 or not len(stress):
        return stress
    from scipy.optimize import brentq  # Slow to load, and most runs have no tendon.

    level = brentq(lost, stress.min() - area / (spacing * len(stress)), stress.max())
    return np.minimum(stress, 2.0 * level - stress)


def locked_stress(tendon: Tendon, path: Array) -> tuple[Array, Array]:
    """Return distances along a post-tensioned tendon, and its stress there once it is locked.

    Friction leaves  stress exp(-friction (angle + wobble distance)),  by EN 1992-1-1, Eq. (5.45),
    and it acts in reverse as the wedges draw in.
    """
    table, spacing = tendon.filled(), distances_along(path)[-1] / _SAMPLES
    distance = spacing * (np.arange(_SAMPLES) + 0.5)
    angle = _turned(path, distance) + (table.wobble or 0.0) * distance
    behind = angle[0] + angle[-1] - angle
    forward, backward = (
        table.stress * np.exp(-(table.friction or 0.0) * a) for a in (angle, behind)
    )
    middle = int((forward >= backward).sum()) if table.friction and angle[-1] else _SAMPLES // 2
    meeting = {"start": _SAMPLES, "end": 0}.get(table.stressed_from or "", middle)
    parts = forward[:meeting], backward[meeting:]
    area = (table.draw_in or 0.0) * table.modulus
    stress = np.concatenate([_drawn_in(part, spacing, area) for part in parts])
    if table.kind == "unbonded":  # Nothing holds a difference of stress in the analysis.
        stress[:] = stress.mean()
    return distance, (1.0 - table.further_loss) * stress

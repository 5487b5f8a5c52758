"""Naming the failure from what changed between the peak and the last step.

The first rule that holds gives the name. Main bars are the heavy ones along the member, and a
crack's growth is its opening since the peak.

    bar_rupture   a main bar broke
    flexure       a main bar had yielded clearly at the peak
    shear         there are main bars, and inclined cracks hold much of the growth;
                  shear_at_duct if a crack at a duct's rim is among those that grew
    crushing      concrete crushed after the peak; flexure if a main bar had begun to yield
    bond          a bar slipped by more than a crack's opening explains
    cracking      otherwise

The rules and their thresholds are this program's own. They choose a label and never a load.
A flat slab has rules of its own, which add `punching`.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from fem.results.records import Frame, Geometry
from meshes.shapes import Array

MODES = {
    "shear_at_duct": "an inclined crack through a duct",
    "shear": "an inclined crack",
    "punching": "the column pushed a cone through the slab",
    "flexure": "bending, with the bars yielded",
    "bar_rupture": "a bar broke",
    "bond": "a bar pulled out",
    "crushing": "the concrete crushed",
    "cracking": "a crack ran through the section",
    "not_reached": "no failure was reached",
}

_LENGTHWISE = 0.98  # The cosine of 11°: a bar that is bent up further is web steel.
_MAIN_AREA = 0.5  # Of the heaviest lengthwise bar. Lighter ones are hangers or skin steel.
_CLEAR_YIELD = 2e-3  # Plastic strain: the 0.2 % offset that defines a proof stress.
_STEEPEST_SHEAR_CRACK = np.radians(65.0)  # To the axis. Steeper cracks are those of bending.
_SHEAR_SHARE = 0.4  # Of all growth. Below half, since a shear crack starts as a steep one.
_LEAST_GROWTH = 0.02  # mm. Less is too fine to see, and no mechanism.
_CRUSHED = 0.05  # Of the way from the compressive peak to no strength: beyond a local dent.
_PULL_OUT = 0.6  # Slip over growth. A crack that opens by w draws w / 2 from either side.
_RIM_REACH = 1.5  # Element sizes from a duct: the first ring of elements, and its diagonals.
_RIM_GROWTH = 0.15  # Of the largest growth. A crack is narrower at a duct than at the bars.
_RIM_SAMPLES = 40  # On each side of a duct's outline, so that they lie closer than elements.


def crack_growth(peak: Frame, last: Frame) -> Array:
    """Return how much each crack of the last frame has opened since the peak."""
    before = np.zeros(len(last.crack_id))
    _, now, then = np.intersect1d(last.crack_id, peak.crack_id, return_indices=True)
    before[now] = peak.crack_width[then]
    return np.maximum(last.crack_width - before, 0.0)


def _main_bars(geometry: Geometry) -> NDArray[np.bool_]:
    ends = geometry.bar_points[geometry.bar_pieces]
    run = abs(ends[:, 1] - ends[:, 0])
    lengthwise = run[:, 0] > _LENGTHWISE * np.linalg.norm(run, axis=1)
    heaviest = geometry.bar_area[lengthwise].max(initial=0.0)
    return lengthwise & (geometry.bar_area >= _MAIN_AREA * heaviest)


def _inclined_cracks_grew(frame: Frame, growth: Array) -> bool:
    inclined = abs(frame.crack_normal[:, 1]) > np.cos(_STEEPEST_SHEAR_CRACK)
    visible = growth.max(initial=0.0) > _LEAST_GROWTH
    return bool(visible and growth[inclined].sum() > _SHEAR_SHARE * growth.sum())


def _grew_at_a_duct(geometry: Geometry, frame: Frame, growth: Array) -> bool:
    if not len(geometry.void_points):
        return False
    shares = np.linspace(0.0, 1.0, _RIM_SAMPLES)[:, None, None]
    rims = np.vstack(
        [(v[:-1] + shares * np.diff(v, axis=0)).reshape(-1, 2) for v in geometry.voids]
    )
    distance = KDTree(rims).query(frame.crack_centre[:, :2])[0]
    near = distance < _RIM_REACH * geometry.cell_size[frame.crack_cell]
    return bool(growth[near].max(initial=0.0) > _RIM_GROWTH * growth.max())


def failure_mode(geometry: Geometry, peak: Frame, last: Frame) -> str:
    """Return a key of `MODES`. Members are taken to run along x, with y upwards."""
    main, growth = _main_bars(geometry), crack_growth(peak, last)
    yielded = peak.bar_plastic_strain[main].max(initial=0.0)
    if last.bar_ruptured[main].any():
        return "bar_rupture"
    if yielded > _CLEAR_YIELD:
        return "flexure"
    if main.any() and _inclined_cracks_grew(last, growth):
        return "shear_at_duct" if _grew_at_a_duct(geometry, last, growth) else "shear"
    if (last.crushing - peak.crushing).max() > _CRUSHED:
        return "flexure" if yielded > 0.0 else "crushing"
    slid = (abs(last.bar_slip) - abs(peak.bar_slip)).max(initial=0.0)
    return "bond" if slid > _PULL_OUT * growth.max(initial=0.0) else "cracking"

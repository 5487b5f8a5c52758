"""Naming a flat slab's failure. The first rule that holds gives the name.

    flexure    at the peak, most bars in tension had yielded somewhere: a mechanism of yield lines
    punching   since the peak the column has gone on, and left the slab round it behind
    otherwise  the rules of `fem.results.failure`

Bars next to the column yield before many punching failures, so that alone is no flexure. The
thresholds are this program's own. They choose a label and never a load.
"""

import numpy as np

from fem.results import Frame, Geometry
from fem.results.failure import failure_mode
from fem.specimens.flat_slab.tables import FlatSlab

_MECHANISM = 0.75  # Of the area of the bars that pass inside the line of supports.
_LEFT_BEHIND = 0.5  # Of the movement that the slab would have if it turned with the column.
_RING = 0.4, 0.9  # Of the way from the column to the supports.


def yielded_share(slab: FlatSlab, geometry: Geometry, frame: Frame) -> float:
    """Return the share of the bars in tension that have yielded, by area."""
    pieces = geometry.bar_pieces
    firsts = np.flatnonzero(np.r_[True, pieces[1:, 0] != pieces[:-1, 1]])
    start, end = geometry.bar_points[pieces[firsts].T]
    run = abs(end - start)
    aside = abs(np.where(run[:, 0] > run[:, 2], start[:, 2], start[:, 0]))
    counted = (run.argmax(axis=1) != 1) & (start[:, 1] < 0.5 * slab.height)
    areas = geometry.bar_area[firsts] * (counted & (aside < 0.5 * slab.support.size))
    yielded = np.maximum.reduceat(frame.bar_plastic_strain, firsts) > 0.0
    return float(areas[yielded].sum() / areas.sum()) if areas.any() else 0.0


def _left_behind(slab: FlatSlab, geometry: Geometry, peak: Frame, last: Frame) -> bool:
    points = geometry.mesh.points
    face = np.flatnonzero(abs(points[:, 1] - slab.height) < 1e-3)
    out, back = (
        np.array([outline.distance(x, z) for x, _, z in points[face]])
        for outline in (slab.column, slab.support)
    )
    way = out / (out - back)
    ring = face[(_RING[0] < way) & (way < _RING[1])]
    before, after = (-frame.displacement[ring, 1].sum() for frame in (peak, last))
    return bool(after - before < _LEFT_BEHIND * before * (last.deflection / peak.deflection - 1.0))


def slab_failure(slab: FlatSlab, geometry: Geometry, peak: Frame, last: Frame) -> str:
    """Return a key of `fem.results.failure.MODES`."""
    if yielded_share(slab, geometry, peak) >= _MECHANISM:
        return "flexure"
    if _left_behind(slab, geometry, peak, last):
        return "punching"
    mode = failure_mode(geometry, peak, last)
    return "punching" if mode == "shear" else mode

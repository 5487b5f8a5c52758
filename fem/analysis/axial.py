"""What a run says about an axial force, with and without geometric stiffness."""

import numpy as np

from fem.results.along import section_forces
from fem.solver.structure import Structure
from materials.law import Array

_SLENDER = 4.0  # Length over depth. A stockier body does not deflect enough for it to matter.
_NOTABLE_STRESS = 0.5  # MPa over the mean section: 2 % of Euler's stress at a slenderness of 100.
_STRAIGHT = 0.01  # An eccentricity below this share of the depth is none.
_CUTS = (np.arange(20) + 0.5) / 20.0

FIRST_ORDER = (
    "The member carries a notable axial force, and geometric stiffness is off, so the moment of "
    "that force on the deflected shape is left out; solver.geometric_stiffness = true counts it."
)
NO_IMPERFECTION = (
    "The member is straight and pressed along its axis, so the analysis can pass its buckling "
    "load unnoticed; give it an eccentricity or a small load across it."
)


def axial_note(structure: Structure, internal: Array) -> str | None:
    """Return the note, if any, that the forces of a committed step call for."""
    points = structure.model.mesh.points
    extent = np.ptp(points, axis=0)
    axis, depth = int(extent.argmax()), extent.min()
    if extent[axis] < _SLENDER * depth:
        return None
    volume = sum(solid.weight.sum() for solid in structure.solids)
    origin = np.sum([solid.weight @ solid.centres for solid in structure.solids], axis=0) / volume
    cuts = points[:, axis].min() - origin[axis] + _CUTS * extent[axis]
    force, moment = section_forces(points - origin, structure.nodal(internal), cuts, axis)
    pressed = force[np.abs(force[:, axis]).argmax(), axis]
    if abs(pressed) < _NOTABLE_STRESS * volume / extent[axis]:
        return None
    bent = abs(moment).max() > _STRAIGHT * depth * abs(pressed)
    if structure.solids[0].second_order is None:
        return FIRST_ORDER if bent or pressed > 0.0 else None
    return NO_IMPERFECTION if pressed > 0.0 and not bent else None

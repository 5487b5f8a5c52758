"""Aggregate interlock: a crack-face law, as a wedge between the faces of each smeared crack.

After each step the law gives the shear tau and the pressure p at the crack's width w and slip
s. The next step sees the secant through that point,

    tau = k <s - wedge w>,   p = wedge tau.

So a crack carries this shear only as far as something clamps it: otherwise it rides up the
wedge. Vecchio and Collins's strength, at the width and the clamping stress, limits tau;
the face's roughness scales it too.
"""

import numpy as np

from materials.crack_faces import CrackFace, vecchio_collins_limit
from materials.fracture_plastic import layout as at
from materials.law import Array

_NARROWEST = 0.02  # mm. The laws grow without bound as a crack closes.
# Walraven's cracks have p / tau of 0.3 to 0.55 where s = w. A flatter wedge would take the
# slip that a band shows merely by zigzagging through the mesh for that of the faces.
_FLATTEST_WEDGE = 0.5
_STEEPEST_WEDGE = 0.8  # Of s / w, so that sliding dissipates energy.


def freeze_interlock(face: CrackFace, state: Array) -> None:
    """Write the interlock of every crack, for the next step."""
    cracks = at.cracks_of(state)
    own = at.formed_cracks(state)
    found = cracks[own]
    band = found[:, at.BAND]
    opening = found[:, at.OPENING] * band
    width = np.maximum(opening, _NARROWEST)
    slip = np.hypot(found[:, at.SLIP], found[:, at.SLIP + 1]) * band
    slip = np.maximum(slip, 2.0 * _FLATTEST_WEDGE * width)  # Faces apart get a secant too.

    shear, pressure = face.stresses(width, slip)
    wedge = np.clip(pressure / (shear + 1e-12), _FLATTEST_WEDGE, _STEEPEST_WEDGE * slip / width)
    play = np.maximum(_FLATTEST_WEDGE * width - wedge * opening, 0.0)
    clamping = found[:, at.CLAMPING]
    limit = vecchio_collins_limit(width, clamping, fc=face.fc, aggregate=face.aggregate)
    stiffness = np.minimum(shear, face.roughness * limit) / (slip - wedge * opening - play)
    frozen = np.column_stack([stiffness * band, wedge, play / band])
    cracks[own[0], own[1], at.INTERLOCK : at.PLAY + 1] = frozen

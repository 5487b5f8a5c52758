"""A crack-face law as the shear law of the smeared crack.

After each step the law is linearised about the widest crack of every point: a contact spring
that slip compresses and opening relieves. Below the largest slip it unloads along the secant.
"""

import numpy as np
from numpy.typing import NDArray

from materials.crack_faces import CrackFace
from materials.law import Array
from materials.orthogonal_cracks import layout as at

_NARROWEST = 0.02  # mm. The laws grow without bound as a crack closes.
_STEEPEST_WEDGE = 2.0


def crack_kinematics(state: Array) -> tuple[NDArray[np.intp], Array, Array]:
    """Return each point's widest crack, its band, and its two shear strains."""
    rows = np.arange(len(state))
    widths = state[:, at.LARGEST : at.LARGEST + 3] * state[:, at.BAND : at.BAND + 3]
    crack = widths.argmax(axis=1)
    slips = np.column_stack([state[rows, at.SLIP + crack], state[rows, at.SLIP + (crack + 2) % 3]])
    return crack, state[rows, at.BAND + crack], slips


def linearise_interlock(face: CrackFace, state: Array) -> None:
    """Write the contact columns of every point with a fixed crack."""
    rows = np.flatnonzero(state[:, at.CRACKED] == at.FIXED)
    cracked = state[rows]
    crack, band, slips = crack_kinematics(cracked)
    opening = state[rows, at.OPENING + crack]
    slip = np.maximum(np.hypot(*slips.T), 1e-15)
    largest = np.maximum(slip, cracked[:, at.LARGEST_SLIP])
    width = np.maximum(opening * band, _NARROWEST)

    probe = 0.25 * width / band
    shear, pressure = face.stresses(width, largest * band)
    ahead, pressure_ahead = face.stresses(width, (largest + probe) * band)
    secant = shear / largest
    loading = np.maximum((ahead - shear) / probe, 0.25 * secant)
    stiffness = np.where(slip < 0.9 * largest, secant, loading)
    wedge = np.where(shear > 0, pressure, pressure_ahead) / np.where(shear > 0, shear, ahead + 1e-9)
    wedge = np.minimum(wedge, _STEEPEST_WEDGE)
    gap = slip - wedge * opening - secant * slip / np.maximum(stiffness, 1e-9)

    state[rows, at.LARGEST_SLIP] = largest
    contact = np.column_stack([stiffness, crack, wedge, gap, slips / slip[:, None]])
    state[rows, at.CONTACT : at.CONTACT + 6] = contact

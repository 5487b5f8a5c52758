"""The stiffness of a fracture-plastic point: its exact tangent, or a matrix to descend with."""

from typing import Any

from materials.compiled import helper
from materials.law import SECANT_SHARE, Array
from materials.menetrey_willam import Surface, hardening_slope, radius_at
from materials.orthogonal_cracks.cracking import Cracking, Cracks
from materials.orthogonal_cracks.layout import Constants
from materials.tensors import Frame, Tensor, Vector, deviator, into_frame

_LEAST = 1e-5  # Of the elastic stiffness, so that a piece that has broken off stays solvable.
SCRATCH_SHAPE = (14, 6)  # Rows 0-5: the matrix; 6-11: a rotation; 12, 13: vectors.
_LEFT, _COLUMN = 12, 13
_UNIT_STRAINS: Any = tuple(tuple((i == j) / (1.0 + (i >= 3)) for j in range(6)) for i in range(6))


@helper
def _descent_flexibility(
    c: Constants, cracks: Cracks, cracking: Cracking, k: int, twice: float
) -> float:
    flexibility, opening = cracking.flexibility[k], cracking.opening[k]
    if flexibility == 0.0 or opening <= 0.0:
        return 0.0
    slope = 1.0 / flexibility - twice
    if opening > cracks.largest[k]:
        compliance = opening / max(cracking.stress[k], 1e-12)
        slope = 1.0 / ((1.0 / c.modulus + compliance) / SECANT_SHARE - 1.0 / c.modulus)
    return 1.0 / (twice + max(slope, _LEAST * c.modulus))


@helper
def _add_interlock(
    work: Array, cracks: Cracks, flexibility: Vector, shear: float, lame: float
) -> None:
    contact = cracks.contact
    own = flexibility[contact.crack]
    compliance = 1.0 / contact.stiffness + contact.wedge**2 * own * (1.0 - lame * own)
    for k in range(3):
        give = cracks.shear_compliance[k] / (1.0 + shear * cracks.shear_compliance[k])
        compliance += contact.direction[k] ** 2 * give
        drive = lame * (1.0 - 2.0 * shear * flexibility[k]) + 2.0 * shear * (k == contact.crack)
        work[_LEFT, k] = -contact.wedge * own * drive
        work[_LEFT, 3 + k] = contact.direction[k] * shear * give
    for i in range(6):
        for j in range(6):
            work[i, j] += work[_LEFT, i] * work[_LEFT, j] / compliance


@helper
def add_flow(
    work: Array, c: Constants, surface: Surface, stress: Tensor, kappa: float, exact: bool
) -> None:
    """Soften the matrix in `work` along the direction of plastic flow."""
    s, rho, _ = deviator(stress)
    if rho > radius_at(c.plastic, surface, kappa) + 1e-6 * c.plastic.fc:
        return  # The flow stopped short of the surface, and does not change with the strain.
    slope = hardening_slope(c.plastic, surface, kappa)
    if not exact:
        slope = max(slope, SECANT_SHARE * rho / (kappa + rho / c.shear))
    flow = (kappa - surface.kappa) / max(rho * surface.rate, 1e-300)
    pivot = slope / (1.0 - (slope * flow if exact else 0.0))
    for i in range(6):
        work[_COLUMN, i] = 0.0
        for j in range(6):
            work[_COLUMN, i] += work[i, j] * s[j] * (1 + (j >= 3)) / rho
        pivot += work[_COLUMN, i] * s[i] * (1 + (i >= 3)) / rho
    for i in range(6):
        for j in range(6):
            work[i, j] -= work[_COLUMN, i] * work[_COLUMN, j] / pivot


@helper
def local_stiffness(
    work: Array,
    c: Constants,
    cracks: Cracks,
    strain: Tensor,
    cracking: Cracking,
    flow: float,
    rotating: bool,
    plane_stress: bool,
    exact: bool,
) -> None:
    """Write the stiffness in the crack frame, at a constant flow, into rows 0-5 of `work`."""
    shear = c.shear / (1.0 + 2.0 * c.shear * flow)
    twice = 2.0 * shear
    u = cracking.flexibility
    if not exact:
        u = (
            _descent_flexibility(c, cracks, cracking, 0, twice),
            _descent_flexibility(c, cracks, cracking, 1, twice),
            u[2] if plane_stress else _descent_flexibility(c, cracks, cracking, 2, twice),
        )
    lame = c.bulk - twice / 3.0
    lame /= 1.0 + lame * (u[0] + u[1] + u[2])
    work[:6] = 0.0
    for i in range(3):
        held = 1.0 - twice * u[i]
        for j in range(3):
            work[i, j] = held * (lame * (1.0 - twice * u[j]) + twice * (i == j))
        j = (i + 1) % 3
        modulus = shear / (1.0 + shear * cracks.shear_compliance[i])
        if rotating and cracking.opening[i] + cracking.opening[j] > 0.0:
            spread = strain[i] - strain[j]
            modulus = 0.25 * twice * (held + 1.0 - twice * u[j])
            if abs(spread) > 1e-12:  # The modulus that keeps stress and strain coaxial.
                coaxial = 0.5 * (cracking.stress[i] - cracking.stress[j]) / spread
                modulus = coaxial if exact else max(coaxial, SECANT_SHARE * modulus)
        work[3 + i, 3 + i] = modulus if exact else max(modulus, _LEAST * c.shear)
    if cracking.interlock > 0.0:
        _add_interlock(work, cracks, u, shear, lame)


@helper
def rotate_stiffness(work: Array, frame: Frame, stiffness: Array, point: int) -> None:
    """Write the matrix in `work` into `stiffness[point]`, in global axes."""
    size = stiffness.shape[1]
    for a in range(size):
        unit = into_frame(_UNIT_STRAINS[3 if size == 3 and a == 2 else a], frame)
        for k in range(6):
            work[6 + a, k] = unit[k] * (1 + (k >= 3))
    for b in range(size):
        for k in range(6):
            total = 0.0
            for m in range(6):
                total += work[k, m] * work[6 + b, m]
            work[_COLUMN, k] = total
        for a in range(size):
            total = 0.0
            for k in range(6):
                total += work[6 + a, k] * work[_COLUMN, k]
            stiffness[point, a, b] = total

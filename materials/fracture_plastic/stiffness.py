"""The stiffness of a point: its tangent, or a positive definite matrix to descend with.

With G the strains of unit jumps and K the cracks' own stiffness, the cracked solid has

    C = D - D G (Gᵀ D G + K)⁻¹ Gᵀ D,

and plastic flow along the unit deviator a, with the hardening slope H, leaves

    C - C a aᵀ C / (H + aᵀ C a).
"""

from typing import Any

from materials.compiled import helper
from materials.fracture_plastic.cracking import RIGID, Point, factorise, substitute
from materials.fracture_plastic.crushing import Solution
from materials.fracture_plastic.directions import crack_axes
from materials.fracture_plastic.elasticity import elastic_stress
from materials.fracture_plastic.layout import Constants, Scratch
from materials.law import SECANT_SHARE
from materials.menetrey_willam import Surface, hardening_slope, radius_at
from materials.tensors import component, contracted, deviator, store, tensor_at

_LEAST = 1e-5  # Of the elastic stiffness, so that a piece that has broken off stays solvable.
_ON_SURFACE = 1e-6  # Of fc.
_VECTOR = 6  # The row of `Scratch.moduli` below the matrix.
_UNIT_STRAINS: Any = tuple(tuple((i == j) / (1.0 + (i >= 3)) for j in range(6)) for i in range(6))


@helper
def _crack_stiffness(c: Constants, s: Scratch, point: Point, found: Solution, exact: bool) -> None:
    """Turn the stiffness that the cracks were solved with into K."""
    for k in range(found.cracks):
        i, frame = point.axes * k, crack_axes(s.cracks, k)
        opening, across = s.jump[i], component(found.stress, frame[0], frame[0])
        if k >= point.fixed and opening > 0.0:  # Its normal follows the strain, as if it slipped.
            for j in range(1, point.axes):
                coaxial = 0.5 * (across - component(found.stress, frame[j], frame[j])) / opening
                least = SECANT_SHARE * abs(across) / opening
                s.stiffness[i + j, j] = min(RIGID, coaxial if exact else max(coaxial, least))
        if exact:
            continue
        if s.slope[i] < 0.0:  # A share of the secant of crack and concrete together.
            compliance = 1.0 / c.modulus + opening / max(across, _LEAST * c.ft)
            s.slope[i] = 1.0 / (compliance / SECANT_SHARE - 1.0 / c.modulus)
        for j in range(point.axes):
            s.stiffness[i + j, j] += _LEAST * c.modulus


@helper
def _soften_by_flow(
    c: Constants, s: Scratch, surface: Surface, found: Solution, size: int, exact: bool
) -> None:
    direction, rho, _ = deviator(found.stress)
    if rho > radius_at(c.plastic, surface, found.kappa) + _ON_SURFACE * c.plastic.fc:
        return  # The flow stopped short of the surface, and does not change with the strain.
    slope = hardening_slope(c.plastic, surface, found.kappa)
    if exact:
        pivot = slope / (1.0 - slope * found.flow)
    else:
        pivot = max(slope, SECANT_SHARE * rho / (found.kappa + rho / c.shear))
    for a in range(6):
        s.moduli[_VECTOR, a] = 0.0
    for a in range(size):
        s.moduli[_VECTOR, a] = contracted(tensor_at(s.moduli, a, 0), direction) / rho
    pivot += contracted(tensor_at(s.moduli, _VECTOR, 0), direction) / rho
    for a in range(size):
        for b in range(size):
            s.moduli[a, b] -= s.moduli[_VECTOR, a] * s.moduli[_VECTOR, b] / pivot


@helper
def write_moduli(
    c: Constants, s: Scratch, point: Point, surface: Surface, found: Solution, exact: bool
) -> None:
    """Write the stiffness into `s.moduli`: for xx, yy, zz and xy, and in a solid yz and xz."""
    jumps, size = point.axes * found.cracks, 2 * point.axes
    _crack_stiffness(c, s, point, found, exact)
    factorise(s, found.solid, point.axes, jumps, not exact)
    for a in range(size):
        stress = elastic_stress(found.solid, _UNIT_STRAINS[a])
        for i in range(jumps):
            s.change[i] = contracted(stress, tensor_at(s.basis, i, 0))
        substitute(s, jumps)
        store(s.moduli, a, 0, stress)
        for i in range(jumps):
            relief = elastic_stress(found.solid, tensor_at(s.basis, i, 0))
            for b in range(size):
                s.moduli[a, b] -= s.change[i] * relief[b]
    if found.flow > 0.0:
        _soften_by_flow(c, s, surface, found, size, exact)

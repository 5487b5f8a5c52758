"""The Rankine return: openings and slips of three orthogonal cracks in an isotropic solid."""

import math
from typing import NamedTuple

from materials.compiled import helper
from materials.orthogonal_cracks.layout import Constants
from materials.softening import softening
from materials.tensors import Tensor, Vector


class Contact(NamedTuple):
    """Interlock on one crack, linearised: shear = stiffness * <slip - wedge * opening - gap>."""

    stiffness: float
    crack: int
    wedge: float  # Also the pressure per unit of shear, which keeps the step a minimisation.
    gap: float
    direction: Vector  # Of the slip, by shear pair.


class Cracks(NamedTuple):
    """What a point remembers of its cracks."""

    largest: Vector
    secant: Vector
    band: Vector
    shear_compliance: Vector
    contact: Contact


class Cracking(NamedTuple):
    """The solution in the crack frame."""

    stress: Tensor
    opening: Vector
    slip: Vector
    flexibility: Vector  # 1 / (2 G + slope of the crack's law); 0 for a closed crack.
    interlock: float


@helper
def _branch(
    c: Constants, cracks: Cracks, k: int, drive: float, bulk: float, opening: float
) -> tuple[float, float]:
    """Linearise the law of crack k, so that its opening is (drive - offset) * flexibility.

    `drive` is the stress that the crack would see if closed, and `bulk` the stiffness of what
    surrounds it. Returns (offset, flexibility).
    """
    largest = cracks.largest[k]
    if drive <= (0.0 if largest > 0.0 else c.ft):
        return 0.0, 0.0
    if drive <= (bulk + cracks.secant[k]) * largest:
        return 0.0, 1.0 / (bulk + cracks.secant[k])
    opening = max(opening, largest)
    scale = cracks.band[k] / c.free_opening
    share, slope = softening(opening * scale, c.exponential > 0.0)
    slope = max(slope * c.ft * scale, -0.95 * bulk)  # Keeps the iteration a descent.
    return c.ft * share - slope * opening, 1.0 / (bulk + slope)


@helper
def _direction(
    c: Constants,
    cracks: Cracks,
    k: int,
    drive: float,
    shear: float,
    opening: float,
    wedging: tuple[float, float],
) -> tuple[float, float, float]:
    """Return `_branch` with interlock, and the flexibility without it."""
    push, spring = wedging
    if k != cracks.contact.crack or push <= spring * opening:
        push, spring = 0.0, 0.0
    offset, flexibility = _branch(c, cracks, k, drive + push, 2.0 * shear + spring, opening)
    return offset - push, flexibility, flexibility / (1.0 - spring * flexibility)


@helper
def rankine_return(
    c: Constants, cracks: Cracks, strain: Tensor, shear: float, plane_stress: bool
) -> Cracking:
    """Solve for the cracks at a strain, in a solid of shear modulus `shear`.

    Each normal stress is `common + 2 G (strain - opening)`, so Newton's method runs on the one
    scalar `common`. In plane stress the third direction is a crack that carries nothing.
    """
    twice, lame = 2.0 * shear, c.bulk - 2.0 * shear / 3.0
    contact, compliance = cracks.contact, cracks.shear_compliance
    t = contact.direction
    give = (
        compliance[0] / (1.0 + shear * compliance[0]),
        compliance[1] / (1.0 + shear * compliance[1]),
        compliance[2] / (1.0 + shear * compliance[2]),
    )
    tau = twice * strain[3], twice * strain[4], twice * strain[5]
    free_slip = t[0] * give[0] * tau[0] + t[1] * give[1] * tau[1] + t[2] * give[2] * tau[2]
    yielding = t[0] ** 2 * give[0] + t[1] ** 2 * give[1] + t[2] ** 2 * give[2]
    spring = contact.stiffness / (1.0 + contact.stiffness * yielding)
    overlap = free_slip - contact.gap
    wedging = contact.wedge * spring * overlap, contact.wedge**2 * spring

    d0, d1, d2 = twice * strain[0], twice * strain[1], twice * strain[2]
    volume = strain[0] + strain[1] + strain[2]
    common = lame * volume
    a2, u2, f2 = 0.0, 1.0 / twice, 1.0 / twice
    if plane_stress:
        common = lame * (strain[0] + strain[1]) / (1.0 + lame * u2)
    e0 = e1 = e2 = f0 = f1 = 0.0
    for iteration in range(201):
        a0, u0, f0 = _direction(c, cracks, 0, common + d0, shear, e0, wedging)
        a1, u1, f1 = _direction(c, cracks, 1, common + d1, shear, e1, wedging)
        if not plane_stress:
            a2, u2, f2 = _direction(c, cracks, 2, common + d2, shear, e2, wedging)
        opened = u0 * (d0 - a0) + u1 * (d1 - a1) + u2 * (d2 - a2)
        solved = lame * (volume - opened) / (1.0 + lame * (u0 + u1 + u2))
        n0, n1, n2 = u0 * (solved + d0 - a0), u1 * (solved + d1 - a1), u2 * (solved + d2 - a2)
        change = abs(solved - common) + twice * (abs(n0 - e0) + abs(n1 - e1))
        if not plane_stress:
            change += twice * abs(n2 - e2)
        e0, e1, e2 = n0, n1, n2
        if change <= 1e-7 * c.ft:
            common = solved
            break
        common = solved if iteration < 20 else 0.5 * (common + solved)  # Breaks a cycle.
        if iteration == 200:
            common = math.nan

    interlock = spring * max(0.0, overlap - contact.wedge * (e0, e1, e2)[contact.crack])
    slip = (
        give[0] * (tau[0] - interlock * t[0]),
        give[1] * (tau[1] - interlock * t[1]),
        give[2] * (tau[2] - interlock * t[2]),
    )
    stress = (
        common + d0 - twice * e0,
        common + d1 - twice * e1,
        0.0 if plane_stress else common + d2 - twice * e2,
        tau[0] - shear * slip[0],
        tau[1] - shear * slip[1],
        tau[2] - shear * slip[2],
    )
    return Cracking(stress, (e0, e1, 0.0 if plane_stress else e2), slip, (f0, f1, f2), interlock)

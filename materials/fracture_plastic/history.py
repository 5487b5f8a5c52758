"""The state that a converged step leaves behind.

Whatever couples the directions (the cracks' normals, their shear stiffness, the yield surface)
changes only here. Within a step the stress then derives from an energy.
"""

import math

from materials.compiled import helper
from materials.fracture_plastic import layout as at
from materials.fracture_plastic.cracking import Point, opening_scale
from materials.fracture_plastic.crushing import Solution
from materials.fracture_plastic.directions import crack_axes, strut_along
from materials.fracture_plastic.layout import Constants, Scratch
from materials.fracture_plastic.steel import crack_strength, held_share
from materials.law import DISSIPATED, STORED, Array
from materials.menetrey_willam import surface_after
from materials.softening import band_width, softening, softening_area
from materials.tensors import (
    Tensor,
    Vector,
    combined,
    component,
    contracted,
    cross,
    deviator,
    dot,
    less,
    principal_frame,
    store,
    tensor_at,
    vector_at,
)

_HAIRLINE = 1e-9  # A smaller crack strain is round-off.
_STIFFEST = 1e3  # Of the shear modulus: a crack that sticks.
_FRICTION = 0.6  # Between the faces of a closed crack, beside their interlock.
_ABOVE_FC0 = 1.05  # However a strut has softened, its surface must still harden.
_LEAST_STRUT = 0.3  # Of ft. A crack beside an idle strut would turn to and fro without it.


@helper
def _sliding_work(s: Scratch, k: int, axes: int, before: Tensor, stress: Tensor) -> float:
    """Return the area between two successive secants of crack k's shear and its pressure."""
    work = 0.0
    for j in range(axes):
        unit = tensor_at(s.basis, axes * k + j, 0)
        then, now = s.cracks[k, at.OPENING + j], s.jump[axes * k + j]
        old, new = contracted(before, unit), contracted(stress, unit)
        if j == 0:  # Cohesion has its own account, and so has a closed crack: none.
            old, new = (min(old, 0.0), min(new, 0.0)) if min(then, now) > 0.0 else (0.0, 0.0)
        work += 0.5 * (old * now - new * then)
    return max(work, 0.0)


@helper
def _turn(c: Constants, s: Scratch, k: int, point: Point, steel: Tensor, stress: Tensor) -> None:
    """Record crack k's jumps, and turn it where steel holds it.

    There it stands for many fine cracks, which follow the strain. Turning by the angle
    Δs / (2 e) takes up the step's slip Δs, and the held share of it is taken up so.
    """
    i, (normal, along, across) = point.axes * k, crack_axes(s.cracks, k)
    opening, first = s.jump[i], s.jump[i + 1]
    second = s.jump[i + 2] if point.axes == 3 else 0.0
    jump = combined(opening, normal, 1.0, combined(first, along, second, across))
    tilt = combined(
        held_share(c, steel, normal, along) * (first - s.cracks[k, at.SLIP]),
        along,
        held_share(c, steel, normal, across) * (second - s.cracks[k, at.SLIP + 1]),
        across,
    )
    size, new = math.sqrt(dot(tilt, tilt)), normal
    if size > 0.0:
        angle = 0.5 * math.atan(size / s.cracks[k, at.LARGEST])
        new = combined(math.cos(angle), normal, math.sin(angle) / size, tilt)
    # The same crack strain, sym(jump ⊗ normal), in the new axes.
    along = strut_along(stress, new, point.axes == 2)
    across, facing, parted = cross(new, along), dot(new, normal), dot(new, jump)
    store(s.cracks, k, at.NORMAL, new + along)
    s.cracks[k, at.OPENING] = max(0.0, parted * facing) if opening > 0.0 else 0.0
    s.cracks[k, at.SLIP] = dot(along, jump) * facing + dot(along, normal) * parted
    s.cracks[k, at.SLIP + 1] = dot(across, jump) * facing + dot(across, normal) * parted


@helper
def _freeze_shear(c: Constants, s: Scratch, k: int, steel: Tensor, stress: Tensor) -> None:
    """Set the stiffness of crack k against slip, for the next step."""
    frame, largest = crack_axes(s.cracks, k), s.cracks[k, at.LARGEST]
    slip = max(math.hypot(s.cracks[k, at.SLIP], s.cracks[k, at.SLIP + 1]), 1e-300)
    clamping = max(0.0, -component(stress, frame[0], frame[0]))
    width = largest * s.cracks[k, at.BAND]
    cap = c.shear_cap / (0.31 + 24.0 * width / (c.aggregate + 16.0))
    cohesive = min(max(c.shear_factor * s.cracks[k, at.SECANT], c.shear_floor), cap / slip)
    friction = _FRICTION * clamping / slip if s.cracks[k, at.OPENING] == 0.0 else 0.0
    s.cracks[k, at.SHEAR] = min(cohesive + friction, _STIFFEST * c.shear)
    s.cracks[k, at.CLAMPING] = clamping
    for j in range(1, 3):  # A strut that turns by an angle puts that much of itself on the crack.
        strut = max(-component(stress, frame[j], frame[j]), _LEAST_STRUT * c.ft)
        held = held_share(c, steel, frame[0], frame[j])
        s.cracks[k, at.TURNING + j - 1] = min(0.5 * held * strut / largest, _STIFFEST * c.shear)


@helper
def _softened(c: Constants, ft: float, band: float, opening: float) -> tuple[float, float]:
    """Return the share of its strength that an opening leaves a crack, and the energy spent."""
    scale, exponential = opening_scale(c, ft, band), c.exponential > 0.0
    share = softening(opening * scale, exponential)[0]
    area = softening_area(opening * scale, exponential)
    return share, ft * (area / scale - 0.5 * share * opening)


@helper
def write_cracks(
    c: Constants, s: Scratch, trial: Array, point: Point, steel: Tensor, found: Solution
) -> float:
    """Record the cracks. Returns the energy that their opening has dissipated."""
    p, count, dissipated, weakest = point.row, 0, 0.0, 1.0
    before = tensor_at(trial, p, at.STRESS)
    for k in range(found.cracks):
        i, band = point.axes * k, s.cracks[k, at.BAND]
        opening, largest = s.jump[i], max(s.cracks[k, at.LARGEST], s.jump[i])
        if largest < _HAIRLINE:
            continue
        ft = crack_strength(c, point.ft, k, s.cracks[0, at.BAND])
        share, spent = _softened(c, ft, band, largest)
        slip_squared = s.jump[i + 1] ** 2 + (s.jump[i + 2] ** 2 if point.axes == 3 else 0.0)
        parted = math.sqrt(opening**2 + c.slip_softening**2 * slip_squared)
        if parted > largest * (1.0 + _HAIRLINE):
            # Slip tears the bridges across a crack too. That costs only what they had stored.
            left, nominal = _softened(c, ft, band, parted)
            released = 0.5 * ft * (share / largest - left / parted) * opening**2
            trial[p, at.WORK] += released - (nominal - spent)
            largest, share, spent = parted, left, nominal
        dissipated, weakest = dissipated + spent, min(weakest, share)
        if k < point.fixed:
            trial[p, at.WORK] += _sliding_work(s, k, point.axes, before, found.stress)
        s.cracks[k, at.LARGEST], s.cracks[k, at.SECANT] = largest, ft * share / largest
        _turn(c, s, k, point, steel, found.stress)
        _freeze_shear(c, s, k, steel, found.stress)
        for column in range(at.CRACK_SIZE):
            trial[p, at.CRACKS + count * at.CRACK_SIZE + column] = s.cracks[k, column]
        count += 1
    trial[p, at.COUNT] = count
    if count and c.fixed_at > 0.0 and weakest <= c.fixed_at:
        trial[p, at.FIXED] = 1.0
    return dissipated


@helper
def _tie_and_strut(stress: Tensor, plane: bool) -> tuple[Vector, Vector]:
    """Return the directions of the largest and of the smallest principal stress."""
    axes = principal_frame(stress, plane)
    return axes[0], axes[1] if plane else axes[2]


@helper
def write_flow(
    c: Constants, trial: Array, point: Point, outline: Array, steel: Tensor, found: Solution
) -> None:
    """Add a step's plastic strain and work; `trial` still holds the step's starting stress."""
    p, (direction, rho, _) = point.row, deviator(found.stress)
    swelling = c.plastic.swelling * rho / math.sqrt(3.0)
    direction = less(direction, -swelling, (1.0, 1.0, 1.0, 0.0, 0.0, 0.0))
    store(trial, p, at.PLASTIC, less(tensor_at(trial, p, at.PLASTIC), -found.flow, direction))
    both = less(found.stress, -1.0, tensor_at(trial, p, at.STRESS))
    trial[p, at.WORK] += max(0.5 * found.flow * contracted(both, direction), 0.0)
    trial[p, at.KAPPA] = found.kappa
    if found.kappa <= c.plastic.peak_strain or trial[p, at.CRUSH_BAND] == 0.0:
        tie, strut = _tie_and_strut(found.stress, point.axes == 2)
        gain = 1.0 + (c.confinement - 1.0) * held_share(c, steel, tie, strut)
        trial[p, at.CRUSH_BAND] = band_width(outline, p, strut[0], strut[1], strut[2]) / gain


@helper
def write_surface(c: Constants, trial: Array, point: Point, steel: Tensor, stress: Tensor) -> None:
    """Set the yield surface for the next step, from the cracks and the kappa in `trial`.

    Cracks along a strut weaken it to fc / (0.8 + 170 e) (Vecchio and Collins, 1986). Cracks
    across it do not. That goes furthest where steel spreads them: a lone crack leaves the
    concrete beside it at least `cracked_strength`.
    """
    p, fc = point.row, c.plastic.fc
    if trial[p, at.COUNT] > 0.0:
        strut, lateral, held = _tie_and_strut(stress, point.axes == 2)[1], 0.0, 0.0
        for k in range(int(trial[p, at.COUNT])):
            first = at.CRACKS + k * at.CRACK_SIZE
            normal, along = (
                vector_at(trial, p, first + at.NORMAL),
                vector_at(trial, p, first + at.ALONG),
            )
            opening = trial[p, first + at.LARGEST] * (1.0 - dot(normal, strut) ** 2)
            if opening >= lateral:
                lateral, held = opening, held_share(c, steel, normal, along)
        left = min(1.0, 1.0 / (0.8 + 170.0 * lateral))
        left = held * max(left, c.strut_strength) + (1.0 - held) * max(left, c.cracked_strength)
        fc = max(left * fc, min(fc, _ABOVE_FC0 * c.plastic.fc0))
    surface = surface_after(c.plastic, stress, trial[p, at.KAPPA], fc, trial[p, at.CRUSH_BAND])
    store(trial, p, at.SURFACE, surface)


@helper
def write_energies(trial: Array, p: int, strain: Tensor, stress: Tensor, opening: float) -> None:
    """Record the stress and both energies. Cracks unload to the origin, so they store energy."""
    store(trial, p, at.STRESS, stress)
    stored = 0.5 * contracted(stress, less(strain, 1.0, tensor_at(trial, p, at.PLASTIC)))
    trial[p, STORED] = max(stored, 0.0)  # Interlock may press on an opening crack.
    trial[p, DISSIPATED] = max(trial[p, DISSIPATED], opening + trial[p, at.WORK])

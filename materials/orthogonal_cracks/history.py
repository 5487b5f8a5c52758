"""Reading a point's state, and writing the state that a converged step leaves behind.

Whatever couples the directions (the crack frame, shear stiffness, the yield
surface) changes only here. Within a step the stress then derives from an energy.
"""

import math

from materials.compiled import helper
from materials.law import DISSIPATED, STORED, Array
from materials.menetrey_willam import surface_after
from materials.orthogonal_cracks import layout as at
from materials.orthogonal_cracks.cracking import Contact, Cracking, Cracks
from materials.orthogonal_cracks.layout import Constants
from materials.softening import band_width, softening, softening_area
from materials.tensors import Frame, Tensor, Vector, deviator, principal_frame

_HAIRLINE = 1e-12  # A smaller crack strain is round-off.


@helper
def read_vector(state: Array, p: int, column: int) -> Vector:
    return state[p, column], state[p, column + 1], state[p, column + 2]


@helper
def read_frame(state: Array, p: int) -> Frame:
    return (
        read_vector(state, p, at.FRAME),
        read_vector(state, p, at.FRAME + 3),
        read_vector(state, p, at.FRAME + 6),
    )


@helper
def _band(outline: Array, p: int, normal: Vector) -> float:
    width = band_width(outline, p, normal[0], normal[1], normal[2])
    return width if width > 0.0 else band_width(outline, p, 1.0, 0.0, 0.0)  # Across a plane.


@helper
def read_cracks(state: Array, outline: Array, p: int, frame: Frame) -> Cracks:
    """Return the committed cracks. A direction that never cracked gets its band from `frame`."""
    band, largest = read_vector(state, p, at.BAND), read_vector(state, p, at.LARGEST)
    if state[p, at.CRACKED] != at.FIXED:
        band = (
            band[0] if largest[0] > 0.0 else _band(outline, p, frame[0]),
            band[1] if largest[1] > 0.0 else _band(outline, p, frame[1]),
            band[2] if largest[2] > 0.0 else _band(outline, p, frame[2]),
        )
    stiffness, index, wedge = read_vector(state, p, at.CONTACT)
    gap, first, second = read_vector(state, p, at.CONTACT + 3)
    crack = int(index)
    direction = ((first, 0.0, second), (second, first, 0.0), (0.0, second, first))[crack]
    return Cracks(
        largest,
        read_vector(state, p, at.SECANT),
        band,
        read_vector(state, p, at.SHEAR_COMPLIANCE),
        Contact(stiffness, crack, wedge, gap, direction),
    )


@helper
def write_surface(c: Constants, trial: Array, p: int, stress: Tensor) -> None:
    """Set the surface for the next step, from the cracks and the kappa already in `trial`."""
    widest = max(read_vector(trial, p, at.LARGEST))
    fc = c.plastic.fc * max(c.cracked_strength, min(1.0, 1.0 / (0.8 + 170.0 * widest)))
    surface = surface_after(c.plastic, stress, trial[p, at.KAPPA], fc, trial[p, at.CRUSH_BAND])
    for i, value in enumerate(surface):
        trial[p, at.SURFACE + i] = value


@helper
def write_flow(
    c: Constants,
    trial: Array,
    outline: Array,
    p: int,
    stress: Tensor,
    flow: float,
    kappa: float,
    plane: bool,
) -> None:
    """Add a step's plastic strain and work; `trial` still holds the step's starting stress."""
    s, rho, _ = deviator(stress)
    work = 0.0
    for i in range(6):
        strain = flow * (s[i] + c.plastic.swelling * rho / math.sqrt(3.0) * (i < 3))
        trial[p, at.PLASTIC + i] += strain
        work += 0.5 * (stress[i] + trial[p, at.STRESS + i]) * strain * (1 + (i >= 3))
    trial[p, at.WORK] += max(work, 0.0)
    trial[p, at.KAPPA] = kappa
    if kappa <= c.plastic.peak_strain or trial[p, at.CRUSH_BAND] == 0.0:
        axes = principal_frame(stress, plane)
        trial[p, at.CRUSH_BAND] = _band(outline, p, axes[1] if plane else axes[2])


@helper
def _shear_compliance(c: Constants, trial: Array, p: int, pair: int) -> float:
    secant, width = math.inf, 0.0
    for k in (pair, (pair + 1) % 3):
        if trial[p, at.LARGEST + k] > 0.0:
            secant = min(secant, trial[p, at.SECANT + k])
            width = max(width, trial[p, at.LARGEST + k] * trial[p, at.BAND + k])
    if width == 0.0:
        return 0.0
    cap = c.shear_cap / (0.31 + 24.0 * width / (c.aggregate + 16.0))
    compliance = 1.0 / max(c.shear_factor * secant, c.shear_floor)
    capped = abs(trial[p, at.SLIP + pair]) / cap
    return max(compliance, capped, trial[p, at.SHEAR_COMPLIANCE + pair])


@helper
def write_cracks(
    c: Constants, trial: Array, p: int, cracks: Cracks, cracking: Cracking, frame: Frame
) -> float:
    """Record the cracks and update the couplings. Returns the energy that opening dissipated."""
    # A secant law dissipates the area between two successive secants.
    sliding = 0.0
    for k in range(3):
        sliding += trial[p, at.CRACK_SHEAR + k] * cracking.slip[k]
        sliding -= cracking.stress[3 + k] * trial[p, at.SLIP + k]
    crack, pressure = cracks.contact.crack, cracks.contact.wedge * cracking.interlock
    sliding += pressure * trial[p, at.OPENING + crack]
    sliding -= trial[p, at.PRESSURE] * cracking.opening[crack]
    trial[p, at.WORK] += 0.5 * max(sliding, 0.0)
    trial[p, at.PRESSURE] = pressure

    dissipated, widest, weakest = 0.0, 0.0, 1.0
    for k in range(3):
        largest = max(cracks.largest[k], cracking.opening[k])
        trial[p, at.OPENING + k], trial[p, at.SLIP + k] = cracking.opening[k], cracking.slip[k]
        trial[p, at.BAND + k], trial[p, at.CRACK_SHEAR + k] = cracks.band[k], cracking.stress[3 + k]
        for axis in range(3):
            trial[p, at.FRAME + 3 * k + axis] = frame[k][axis]
        if largest > _HAIRLINE:
            scale = cracks.band[k] / c.free_opening
            share = softening(largest * scale, c.exponential > 0.0)[0]
            area = softening_area(largest * scale, c.exponential > 0.0)
            trial[p, at.LARGEST + k], trial[p, at.SECANT + k] = largest, c.ft * share / largest
            dissipated += c.ft * (area / scale - 0.5 * share * largest)
            widest, weakest = max(widest, largest), min(weakest, share)
    if widest > 0.0:
        fixed = c.fixed_at > 0.0 and weakest <= c.fixed_at
        trial[p, at.CRACKED] = at.FIXED if fixed else at.ROTATING
        if fixed:
            for pair in range(3):
                trial[p, at.SHEAR_COMPLIANCE + pair] = _shear_compliance(c, trial, p, pair)
    return dissipated


@helper
def write_energies(trial: Array, p: int, strain: Tensor, stress: Tensor, opening: float) -> None:
    """Record the stress and both energies. Cracks unload to the origin, so they store energy."""
    stored = 0.0
    for i in range(6):
        trial[p, at.STRESS + i] = stress[i]
        stored += 0.5 * stress[i] * (strain[i] - trial[p, at.PLASTIC + i]) * (1 + (i >= 3))
    trial[p, STORED] = max(stored, 0.0)  # Interlock may press on an opening crack.
    trial[p, DISSIPATED] = opening + trial[p, at.WORK]

"""The yield surface of concrete in compression (Menétrey and Willam, 1995).

With rho the norm of the deviatoric stress, p the mean stress and k the surface's present size,

    1.5 (rho / k)² + m (r rho / (√6 k) + p / k) = c,
    m = 3 (k² - t²) / (k t) · e / (e + 1).

It cuts the axes at the compression k and the tension t; r rounds its section with the Lode
angle and the eccentricity e. As in Červenka and Papanikolaou (2008), k hardens from fc0 to fc
along an ellipse in the plastic strain kappa, and the cohesion c then falls from 1 so that the
stress is linear in the shortening of the crushing band.

A step sees the surface at the pressure and the Lode angle of the last committed stress, as a
cylinder that only hardens. Non-associated flow and softening would otherwise give a cracked
point more than one stress for one strain. On a proportional path nothing is lost by this.
"""

import math
from typing import Any, NamedTuple

from materials.compiled import helper
from materials.concrete_rules import crushing_displacement
from materials.law import Array, require_positive
from materials.tensors import Tensor, deviator, extreme_values

_SURFACE_TENSION = 2.0  # t over ft, so that cracks come first.
_FIRST_FLOW = 2.1  # The default of fc0 over ft: just outside t.
_RESIDUAL_STRENGTH = 0.01  # Of fc; a surface that shrank to a point would have no normal.
_OPEN_TIP = 0.1  # Of c: the surface ends in a cylinder, and leaves tension to the cracks.
_UNSTRESSED = 1e-4  # Of fc: a smaller deviator has no direction to go by.
_PROBE = 1e-4  # Of kappa, for the slope of the hardening.
_UNIAXIAL = math.sqrt(2.0 / 3.0)  # The norm of the deviator of a unit uniaxial stress.


class Plasticity(NamedTuple):
    """The constants of the surface and of its flow."""

    fc: float
    fc0: float
    tension: float  # t
    eccentricity: float
    peak_strain: float  # Kappa at fc.
    crushing_displacement: float
    swelling: float  # Plastic strain along each axis, times √3, over the deviatoric one.


class Surface(NamedTuple):
    """The yield surface as one step sees it."""

    radius: float  # The rho at which flow starts.
    kappa: float
    fc: float  # Reduced by cracks.
    cohesion: float
    roundness: float  # r
    mean: float  # p
    triaxiality: float  # p / rho
    rate: float  # Kappa per unit of deviatoric plastic strain.


SURFACE_SIZE = len(Surface._fields)


def plasticity(law: Any, swelling: float) -> Plasticity:
    """Return the constants of a law that has the parameters of `FracturePlastic`.

    The eccentricity takes the surface through the equibiaxial strength.
    """
    fc, tension = law.fc, _SURFACE_TENSION * law.ft
    fc0, biaxial = _FIRST_FLOW * law.ft if law.fc0 is None else law.fc0, law.biaxial_ratio * fc
    peak = fc / law.modulus if law.peak_plastic_strain is None else law.peak_plastic_strain
    crushed = law.crushing_displacement
    crushed = crushing_displacement(fc) if crushed is None else crushed
    require_positive(peak_plastic_strain=peak, crushing_displacement=crushed)
    if not tension < fc0 < law.cracked_strength * fc:
        raise ValueError(
            f"plastic flow must start (fc0 = {fc0:.3g}) above 2 ft = {tension:.3g} and below the "
            f"strength along cracks, {law.cracked_strength * fc:.3g}; lower ft or change fc0"
        )
    q = min(0.5, tension / biaxial * (biaxial**2 - fc**2) / (fc**2 - tension**2))
    values = fc, fc0, tension, (1.0 + q) / (2.0 - q), peak, crushed, swelling
    return Plasticity(*map(float, values))


@helper
def virgin_surface(c: Plasticity) -> Surface:
    """Return the surface of an unstressed point, which expects uniaxial compression."""
    rate = _UNIAXIAL - c.swelling / math.sqrt(3.0)
    return Surface(_UNIAXIAL * c.fc0, 0.0, c.fc, 1.0, 1.0, 0.0, -1.0 / math.sqrt(6.0), rate)


@helper
def read_surface(c: Plasticity, state: Array, p: int, first: int) -> Surface:
    """Return the surface stored from column `first` on; before the first step there is none."""
    if state[p, first] == 0.0:
        return virgin_surface(c)
    return Surface(
        state[p, first],
        state[p, first + 1],
        state[p, first + 2],
        state[p, first + 3],
        state[p, first + 4],
        state[p, first + 5],
        state[p, first + 6],
        state[p, first + 7],
    )


@helper
def radius_at(c: Plasticity, surface: Surface, kappa: float) -> float:
    """Return rho on the surface once it has hardened to `kappa`."""
    left = max(0.0, 1.0 - kappa / c.peak_strain)
    k = c.fc0 + (surface.fc - c.fc0) * math.sqrt(1.0 - left * left)
    e, cohesion = c.eccentricity, surface.cohesion
    m = 3.0 * (k**2 - c.tension**2) / (k * c.tension) * e / (e + 1.0)
    linear = m * surface.roundness / math.sqrt(6.0)
    constant = max(cohesion - m * surface.mean / k, _OPEN_TIP * cohesion)
    at_that_pressure = math.sqrt(linear**2 + 6.0 * constant) - linear
    linear += m * surface.triaxiality
    along_that_ray = math.sqrt(linear**2 + 6.0 * cohesion) - linear
    # The two agree on the surface. Off it the larger one avoids flow that is not due.
    return max(surface.radius, k * max(at_that_pressure, along_that_ray) / 3.0)


@helper
def surface_after(c: Plasticity, stress: Tensor, kappa: float, fc: float, band: float) -> Surface:
    """Return the surface for the step after a committed stress."""
    crushed = max(0.0, kappa - c.peak_strain) * band / c.crushing_displacement
    cohesion = max(_RESIDUAL_STRENGTH, 1.0 - crushed) ** 2
    _, rho, mean = deviator(stress)
    _, _, _, _, roundness, _, triaxiality, rate = virgin_surface(c)
    if rho > _UNSTRESSED * c.fc:
        high, low = extreme_values(stress)
        e, cosine = c.eccentricity, min(1.0, max(0.5, (high - mean) / (_UNIAXIAL * rho)))
        square = 4.0 * (1.0 - e * e) * cosine**2
        roundness = (square + (2.0 * e - 1.0) ** 2) / (
            2.0 * (1.0 - e * e) * cosine
            + (2.0 * e - 1.0) * math.sqrt(max(0.0, square + 5.0 * e * e - 4.0 * e))
        )
        triaxiality = mean / rho
        rate = max(0.0, (mean - low) / rho - c.swelling / math.sqrt(3.0))
    radius = radius_at(
        c, Surface(0.0, kappa, fc, cohesion, roundness, mean, triaxiality, rate), kappa
    )
    return Surface(radius, kappa, fc, cohesion, roundness, mean, triaxiality, rate)


@helper
def hardening_slope(c: Plasticity, surface: Surface, kappa: float) -> float:
    """Return the growth of the radius per unit of deviatoric plastic strain."""
    step = _PROBE * max(kappa, _PROBE * c.peak_strain)
    rise = radius_at(c, surface, kappa + step) - radius_at(c, surface, kappa)
    return surface.rate * rise / step

"""Plastic flow, solved together with the cracks as in `materials.fracture_plastic.crushing`."""

from materials.compiled import helper
from materials.menetrey_willam import Surface, hardening_slope, radius_at
from materials.orthogonal_cracks.cracking import Cracking, Cracks, rankine_return
from materials.orthogonal_cracks.layout import Constants
from materials.softening import STEEPEST_SLOPE
from materials.tensors import Tensor, deviator


@helper
def return_map(
    c: Constants, cracks: Cracks, surface: Surface, strain: Tensor, plane_stress: bool
) -> tuple[Cracking, float, float]:
    """Return the cracks, the flow and kappa at a trial elastic strain in the crack frame."""
    # x = 1 - G* / G would reach 1 where the deviatoric stress has gone. It stops short of
    # where a crack would snap back in the softer solid; the next step then flows on.
    steepest = STEEPEST_SLOPE * c.ft * max(cracks.band) / c.free_opening
    furthest = max(0.5, 1.0 - 0.6 * steepest / c.shear)
    x, low, high, x_before, before = 0.0, 0.0, 1.0, 0.0, 0.0
    flow, kappa = 0.0, surface.kappa
    for iteration in range(100):
        cracking = rankine_return(c, cracks, strain, c.shear * (1.0 - x), plane_stress)
        rho = deviator(cracking.stress)[1]
        if iteration == 0 and rho <= surface.radius:
            break
        flow = x / (2.0 * c.shear * (1.0 - x))
        kappa = surface.kappa + flow * rho * surface.rate
        excess = rho - (radius_at(c.plastic, surface, kappa) if iteration else surface.radius)
        if (
            abs(excess) <= 1e-9 * c.plastic.fc
            or high - low < 1e-13
            or (x == furthest and excess > 0.0)
        ):
            break
        low, high = (x, high) if excess > 0.0 else (low, x)
        if iteration == 0:
            slope = hardening_slope(c.plastic, surface, kappa + excess / c.modulus * 0.2)
            guess = excess / (rho * (0.8 + 0.5 * slope / c.shear))
        else:
            guess = x - excess * (x - x_before) / (excess - before)
        x_before, before = x, excess
        slow = iteration > 10 and iteration % 2 == 0
        x = min(furthest, guess if low < guess < high and not slow else 0.5 * (low + high))
    return cracking, flow, kappa

"""The constants that the kernels read, and the columns of a point's state."""

from typing import NamedTuple

from materials.menetrey_willam import Plasticity


class Constants(NamedTuple):
    """The parameters of `OrthogonalCracks` in the form that the kernels use."""

    modulus: float
    bulk: float
    shear: float
    ft: float
    free_opening: float  # Where a crack stops carrying tension.
    exponential: float  # 1 for exponential softening, 0 for Hordijk's.
    fixed_at: float
    shear_factor: float
    shear_floor: float
    shear_cap: float  # 0.18 sqrt(fc), or infinite.
    aggregate: float
    plastic: Plasticity
    cracked_strength: float


# Directions 0, 1, 2 are the axes of the crack frame. Shear pair k joins k and (k + 1) % 3.
CRACKED = 2  # 0 for no crack, ROTATING or FIXED.
SURFACE = 3  # The 8 fields of a `Surface`; all zero before the first step.
KAPPA = SURFACE + 1
PLASTIC = 11  # 6 tensor components, global axes.
FRAME = 17  # 3 axes of 3.
LARGEST = 26  # 3 largest crack strains.
SECANT = 29  # 3 secant stiffnesses at those strains.
BAND = 32  # 3 band widths.
SHEAR_COMPLIANCE = 35  # 3 pairs.
CONTACT = 38  # Stiffness, crack index, pressure per shear, gap, and 2 for the slip direction.
OPENING = 44  # 3 crack strains.
SLIP = 47  # 3 crack shear strains.
CRACK_SHEAR = 50  # 3 shear stresses in the crack frame.
STRESS = 53  # 6 components, global axes.
LARGEST_SLIP = 59
CRUSH_BAND = 60
PRESSURE = 61  # From interlock, on the crack that CONTACT names.
WORK = 62  # Dissipated by plastic flow and by sliding.
STATE_SIZE = 63

ROTATING, FIXED = 1.0, 2.0

"""Published formulas written out once more, apart from the laws, to give expected values."""

import math

import numpy as np
from scipy.optimize import brentq

# Hordijk's stress over ft falls at first by this much per stress-free opening 5.14 Gf / ft.
STEEPEST_SOFTENING = 6.93 + 28 * math.exp(-6.93)


def hordijk_share(x):
    """Return stress over ft at a share x of the stress-free opening."""
    x = np.minimum(x, 1)
    return (1 + 27 * x**3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93)


def cracked_band(strain, band=20, modulus=30_000, ft=3, gf=0.1):
    """Return the stress and the crack width w for which strain = stress / E + w / band."""

    def stress(width):
        return ft * hordijk_share(width / (5.14 * gf / ft))

    width = brentq(lambda w: stress(w) / modulus + w / band - strain, 0, strain * band)
    return stress(width), width


def snap_back_band(modulus=30_000, ft=3, gf=0.1):
    """Return the band h at which the steepest softening, times h, equals the modulus."""
    return modulus * (5.14 * gf / ft) / (STEEPEST_SOFTENING * ft)


def vecchio_collins(width, pressure=0.0, *, fc, aggregate=16):
    """Return the shear strength of a crack after Vecchio and Collins (1986)."""
    most = math.sqrt(fc) / (0.31 + 24 * np.asarray(width) / (aggregate + 16))
    return 0.18 * most + 1.64 * np.asarray(pressure) - 0.82 * np.square(pressure) / most


def menetrey_willam_strength(ratio, held=0.0, *, fc=30, t=6, biaxial=1.16):
    """Return the compression s at which the principal stresses -(s ratio + held) fail.

    The surface passes through the uniaxial strengths fc and t, and through `biaxial` fc.
    """
    fb = biaxial * fc
    excess = t / fb * (fb**2 - fc**2) / (fc**2 - t**2)
    e = (1 + excess) / (2 - excess)
    m = 3 * (fc**2 - t**2) / (fc * t) * e / (e + 1)

    def surface(s):
        stress = -(s * np.array(ratio) + held) / fc
        deviator = stress - stress.mean()
        rho = np.linalg.norm(deviator)
        cos = math.sqrt(1.5) * deviator.max() / rho  # Of the Lode angle.
        a, b = (1 - e**2) * cos, 2 * e - 1
        r = (4 * a * cos + b**2) / (2 * a + b * math.sqrt(4 * a * cos + 5 * e**2 - 4 * e))
        return 1.5 * rho**2 + m * (rho * r / math.sqrt(6) + stress.mean()) - 1

    return brentq(surface, 0.5 * fc, 5 * fc)

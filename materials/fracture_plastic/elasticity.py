"""Hooke's law for the concrete between the cracks."""

from typing import NamedTuple

from materials.compiled import helper
from materials.tensors import Tensor


class Hooke(NamedTuple):
    """Stress = lame tr(strain) + 2 shear strain. In plane stress, zz has been condensed."""

    lame: float
    shear: float
    plane_stress: bool


@helper
def hooke(bulk: float, shear: float, plane_stress: bool) -> Hooke:
    lame = bulk - 2.0 * shear / 3.0
    if plane_stress:
        lame *= 2.0 * shear / (lame + 2.0 * shear)
    return Hooke(lame, shear, plane_stress)


@helper
def elastic_stress(solid: Hooke, e: Tensor) -> Tensor:
    twice, zz = 2.0 * solid.shear, 0.0 if solid.plane_stress else e[2]
    common = solid.lame * (e[0] + e[1] + zz)
    across = 0.0 if solid.plane_stress else common + twice * zz
    x, y = common + twice * e[0], common + twice * e[1]
    return x, y, across, twice * e[3], twice * e[4], twice * e[5]

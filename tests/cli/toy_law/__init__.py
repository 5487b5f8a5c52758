"""A toy concrete: along each axis, the stress rises to `gain` times ft and then fades."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fem.schema.concrete import Concrete
from materials.law import Law, Want


@dataclass(frozen=True)
class Fading(Law):
    modulus: float
    strength: float

    def update(self, points, want):
        secant = self.modulus * np.exp(-abs(points.strain) * self.modulus / np.e / self.strength)
        points.stress[:] = secant * points.strain
        if want in (Want.DESCENT, Want.TANGENT):
            np.einsum("pcc->pc", points.stiffness)[:] = secant


class FadingTable(Concrete):
    model: Literal["fading"]
    gain: float = 1.0

    def law(self):
        table = self.filled()
        return Fading(table.modulus, self.gain * table.ft)


TABLE = FadingTable

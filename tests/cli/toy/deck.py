from typing import Literal

import numpy as np

from fem.deck import Deck
from fem.model import Action, Model, Stage
from fem.schema.table import Table
from fem.schema.units import Size
from fem.specimens import builders
from meshes import at, grid


class Square(Table):
    type: Literal["toy"]
    side: Size
    thickness: Size = 100.0


class ToyDeck(Deck):
    specimen: Square

    def _mesh(self):
        return grid([0.0, self.specimen.side], [0.0, self.specimen.side])

    def _model(self, mesh):
        side, thickness = self.specimen.side, self.specimen.thickness
        pull = np.outer(at(x=side)(mesh.points), [1.0, 0.0])

        def readings(curve):
            return {}, {"toy": {"stress_mpa": 1e3 * curve["load_kn"].max() / (side * thickness)}}

        return Model(
            mesh,
            {"concrete": builders.concrete_region(self.concrete, self.mesh, thickness)},
            [builders.symmetry_support(mesh, axis) for axis in "xy"],
            [Stage("pull", Action("pull", pull, "movement"), deflection=1.0, step=side * 2e-6)],
            derive=readings,
            notes=["It is a toy."],
        )


DECK = ToyDeck

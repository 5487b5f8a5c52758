"""Plates of flat bricks with one material point."""

import numpy as np
import pytest

import fem
from fem.model import Action, Model, Region, Stage, Support, surface_forces
from materials.elastic import Elastic
from meshes import at, grid


class Plate(Elastic):
    in_plates = True


@pytest.mark.parametrize("width", [10.0, 60.0])
@pytest.mark.parametrize("layers", [2, 4])
def test_a_thin_cantilever_bends_as_a_beam_whatever_the_shape_of_its_cells(width, layers):
    lines = np.linspace(0, 400, 11), np.linspace(0, 8, layers + 1), [0, width]
    mesh = grid(*lines, cell_type="hexahedron")
    tip = surface_forces(mesh, mesh.facets(mesh.nodes(at(x=400))), traction=(0, -1 / 8 / width, 0))
    wall = Support("wall", mesh.nodes(at(x=0)), "xyz")
    stage = Stage("bend", Action("tip", tip), "load", load=10.0, step=10.0)
    result = fem.run(Model(mesh, {"concrete": Region(Plate(2e5))}, [wall], [stage]))
    beam = 10 * 400**3 / (3 * 2e5 * width * 8**3 / 12)
    assert result.curve["deflection_mm"][-1] == pytest.approx(beam, rel=0.01)

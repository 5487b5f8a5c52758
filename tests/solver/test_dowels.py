"""A bar across a joint that slides, against a beam on an elastic bed and against plastic hinges."""

import math
from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.model import Action, Bar, Dowel, Interface, Model, Region, Stage, Support
from fem.solver.structure import Structure
from materials.elastic import Elastic
from materials.interfaces import Coulomb
from materials.steel import BarSteel
from meshes import at, grid, split
from tests.models import CONCRETE

DIAMETER, FY, BEDDING, BEARING = 16.0, 500.0, 120.0, 100.0
DOWEL = Dowel(200_000.0, FY, BEDDING, BEARING)


def bar(path, **more):
    area, steel = math.pi / 4 * DIAMETER**2, BarSteel.bilinear(fy=FY, fu=FY)
    return Bar("dowel", np.array(path, float), area, math.pi * DIAMETER, steel, dowel=DOWEL, **more)


def joint(size, dimension, slip):
    """Two rigid blocks, of which the right one moves across the bar."""
    axes = [np.arange(-160, 161, size), *[[-10, 10]] * (dimension - 1)]
    mesh = grid(*axes, cell_type="quad" if dimension == 2 else "hexahedron")
    mesh = mesh.with_region("right", "concrete", lambda centres: centres[:, 0] > 0)
    mesh, faces = split(mesh, "concrete", "right")
    left, right = (np.unique(block.cells) for block in mesh.blocks)
    pattern = np.zeros_like(mesh.points)
    pattern[right, 1:] = np.array([1.0] if dimension == 2 else [0.6, 0.8])
    free = Coulomb(0.0, 0.0, normal_stiffness=1e-3, shear_stiffness=1e-3)
    return Model(
        mesh,
        dict.fromkeys(("concrete", "right"), Region(Elastic(30_000.0))),
        [Support("left", left, "xyz"[:dimension]), Support("right", right, "x")],
        [Stage("slide", Action("slide", pattern, "movement"), deflection=slip, step=slip / 20)],
        bars=[bar([[-159, 0, 0][:dimension], [159, 0, 0][:dimension]])],
        interfaces=[Interface("joint", faces, free)],
    )


@pytest.mark.parametrize("size, dimension", [(4, 2), (8, 2), (4, 3)])
def test_a_dowel_is_as_stiff_as_a_beam_on_a_bed(size, dimension):
    # Each half is loaded at its end, where it has no moment: Hetényi's beam, with shear strain.
    bed, rigidity = BEDDING * DIAMETER, 200_000 * math.pi * DIAMETER**4 / 64
    shear = 0.9 * 200_000 / 2.6 * math.pi / 4 * DIAMETER**2
    give = 2 / bed * math.sqrt(math.sqrt(bed / (4 * rigidity)) + bed / (4 * shear))
    result = fem.run(joint(size, dimension, 0.05))
    assert 1e3 * result.curve["load_kn"][-1] == pytest.approx(0.05 / (2 * give), rel=0.05)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_dowel_yields_with_a_hinge_in_each_block(dimension):
    capacity = math.sqrt(2 * FY * DIAMETER**3 / 6 * BEARING * DIAMETER)  # Rasmussen's mechanism.
    result = fem.run(joint(4, dimension, 8.0))
    assert 1e3 * result.curve["load_kn"][-1] == pytest.approx(capacity, rel=0.05)


def test_a_helix_turns_with_its_concrete_at_no_cost():
    mesh = grid(*[np.linspace(-60, 60, 4)] * 3, cell_type="hexahedron")
    turn = np.linspace(0, 4 * np.pi, 49)
    path = np.column_stack([40 * np.cos(turn), 40 * np.sin(turn), 7 * turn - 44])
    pattern = np.cross([1e-3, 2e-3, -1e-3], mesh.points) + 1e-6
    model = Model(
        mesh,
        {"concrete": Region(Elastic(30_000.0))},
        [],
        [Stage("turn", Action("turn", pattern, "movement"), deflection=1.0, step=1.0)],
        bars=[bar(path)],
    )
    bent = replace(model.stages[0].action, pattern=pattern * abs(mesh.points[:, ::-1]) / 60)
    stored = [
        fem.run(m).curve["external_work_nmm"][-1]
        for m in (model, replace(model, stages=[replace(model.stages[0], action=bent)]))
    ]
    assert abs(stored[0]) < 1e-6 * stored[1]


def test_a_dowel_holds_no_rigid_motion():
    model = joint(40, 2, 1.0)
    loose = replace(model, supports=[Support("pin", model.mesh.nodes(at(x=-160, y=-10)), "xy")])
    forces = Action("push", model.stages[0].action.pattern)
    with pytest.raises(fem.InputError, match="not held"):
        fem.run(replace(loose, stages=[Stage("push", forces, deflection=1.0)]))


def test_concrete_reads_the_ratio_of_the_steel_near_it():
    mesh, area = grid(*[np.linspace(0, 2400, 41)] * 2), math.pi / 4 * DIAMETER**2
    along_x = [bar([[0, y], [2400, y]]) for y in np.arange(50, 2400, 100)]
    sleeved = bar([[1210, 0], [1210, 2400]], debonded=[(0, 2400)], anchored=(0,))
    stage = Stage("none", Action("none", np.zeros_like(mesh.points)))
    model = Model(mesh, {"concrete": Region(CONCRETE, 200)}, [], [stage], [*along_x, sleeved])
    (solid,) = Structure(model).solids
    middle = (abs(solid.centres - 1200) < 600).all(axis=1)
    expected = np.tile([area / (100 * 200), 0, 0, 0, 0, 0], (middle.sum(), 1))
    np.testing.assert_allclose(solid.points.steel[middle], expected, rtol=0.02, atol=1e-9)

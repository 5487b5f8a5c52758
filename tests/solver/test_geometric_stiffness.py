import numpy as np
import pytest

import fem
from fem.analysis.axial import FIRST_ORDER, NO_IMPERFECTION
from fem.model import Action, Bar, Model, Region, Stage, Support, surface_forces
from fem.solver.structure import Structure
from materials.elastic import Elastic, Spring
from materials.law import Want
from meshes import at, grid
from tests.models import BOXES, end_pull

E, LENGTH, SIDE = 30_000.0, 2000.0, 50.0
RIGIDITY = E * SIDE**4 / 12
EULER = np.pi**2 * RIGIDITY / (2 * LENGTH) ** 2


def cantilever(axial, across, *, dimension=2, steel=0.0):
    """A column under a held axial force, positive in tension, and then a force across its tip."""
    side = [0, SIDE / 2, SIDE]
    mesh = grid(*[np.linspace(0, LENGTH, 81), side, side][:dimension], cell_type=BOXES[dimension])
    shear = surface_forces(
        mesh, mesh.facets(mesh.nodes(at(x=LENGTH))), traction=np.eye(dimension)[1]
    )
    stages = [Stage("axial", end_pull(mesh), "load", axial, step=abs(axial))]
    if across:
        stages.append(
            Stage("across", Action("tip", shear / shear.sum()), "load", across, step=across)
        )
    axis = np.array([[0, 25.0, 25.0], [LENGTH, 25.0, 25.0]])[:, :dimension]
    return Model(
        mesh,
        {"concrete": Region(Elastic(E), SIDE if dimension == 2 else 1.0)},
        [Support("root", mesh.nodes(at(x=0)), "xyz"[:dimension])],
        stages,
        [Bar("core", axis, steel, 1.0, Elastic(200_000.0))] if steel else [],
    )


def run(model, on=True, **settings):
    solver = fem.SolverSettings(geometric_stiffness=on, tolerance=1e-9, **settings)
    return fem.run(model, solver=solver, warn=lambda note: None)


def tip_deflection(axial, across):
    """Timoshenko's beam-column: (tan kL - kL) H / (N k), or its hyperbolic twin in tension."""
    k = np.sqrt(complex(-axial / RIGIDITY))
    return float(((np.tan(k * LENGTH) - k * LENGTH) * across / (-axial * k)).real)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("share", [-0.6, 2.0])
def test_a_beam_column_deflects_as_theory_says(dimension, share):
    result = run(cantilever(share * EULER, 10.0, dimension=dimension))
    assert result.last.deflection == pytest.approx(tip_deflection(share * EULER, 10.0), rel=0.01)
    assert result.notes == ()


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_force_in_a_bar_acts_on_the_deflected_shape_too(dimension):
    result = run(cantilever(-0.6 * EULER, 10.0, dimension=dimension, steel=400.0))
    assert result.last.deflection == pytest.approx(tip_deflection(-0.6 * EULER, 10.0), rel=0.01)


@pytest.mark.parametrize("method", ["accelerated", "newton"])
def test_the_stiffness_across_a_column_vanishes_at_eulers_load(method):
    loads = np.array([0.9, 0.95]) * EULER
    stiffness = [1 / run(cantilever(-n, 1.0), method=method).last.deflection for n in loads]
    assert np.polyval(np.polyfit(stiffness, loads, 1), 0.0) == pytest.approx(EULER, rel=0.005)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_tangent_is_the_slope_of_the_forces_and_a_rotation_gives_none(dimension):
    mesh = grid(*[[0, 40, 100], [0, 30], [0, 20]][:dimension], cell_type=BOXES[dimension])
    path = np.array([[5, 5, 5], [95, 25, 15.0]])[:, :dimension]
    bar = Bar("bar", path, 50.0, 25.0, Elastic(2e5), Spring(100.0))
    stages = [Stage("pull", end_pull(mesh))]
    structure = Structure(Model(mesh, {"concrete": Region(Elastic(E, 0.2))}, [], stages, [bar]))
    structure.add_geometric_stiffness()
    free = structure.pattern.free
    moved, way = np.random.default_rng(0).normal(size=(2, len(structure.places)))
    structure.forces(moved, Want.TANGENT)
    slope = structure.pattern.matrix(structure.stiffness()) @ way[free]
    change = structure.forces(moved + 1e-5 * way) - structure.forces(moved - 1e-5 * way)
    assert change[free] / 2e-5 == pytest.approx(slope, abs=1e-6 * abs(slope).max())

    turned = np.zeros(len(structure.places))
    plane = (mesh.points[:, 0] + 1j * mesh.points[:, 1]) * (np.exp(0.02j) - 1.0)
    structure.nodal(turned)[:, :2] = np.column_stack([plane.real, plane.imag])
    structure.forces(turned)
    # The linear strain would be 2e-4. That of the bar is right to the angle's fourth power.
    assert max(abs(group.points.strain).max() for group in structure.groups.values()) < 1e-7


def test_a_run_says_when_an_axial_force_is_not_followed():
    result = run(cantilever(-0.6 * EULER, 100.0), on=False)
    assert result.last.deflection == pytest.approx(100.0 * LENGTH**3 / (3 * RIGIDITY), rel=0.01)
    assert result.notes == (FIRST_ORDER,)
    assert run(cantilever(EULER, 100.0), on=False).notes == (FIRST_ORDER,)
    assert run(cantilever(EULER, 0.0), on=False).notes == ()
    assert run(cantilever(-100.0, 100.0), on=False).notes == ()
    assert run(cantilever(-2.0 * EULER, 0.0)).notes == (NO_IMPERFECTION,)

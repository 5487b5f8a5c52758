import re
from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.model import Action, Model, Monitor, Region, Stage, Support, point_forces
from materials.elastic import Elastic
from meshes import Block, at, grid
from tests.closed_forms import hordijk_share
from tests.models import CONCRETE, end_pull, symmetry_supports


def tie(length, size, stage, cell_type="quad"):
    """A bar of unit section in which one slice is a little weaker."""
    across = [[0, size]] * (2 if cell_type.startswith("hexahedron") else 1)
    mesh = grid(np.arange(0, length + 1, size), *across, cell_type=cell_type)
    mesh = mesh.with_region("weak", "concrete", lambda centres: centres[:, 0] < size)
    weak = replace(CONCRETE, poisson=0.0)
    thick = size if mesh.dimension == 2 else 1.0
    regions = {"weak": Region(weak, thick), "concrete": Region(replace(weak, ft=3.1), thick)}
    return Model(mesh, regions, symmetry_supports(mesh), [Stage("pull", end_pull(mesh), **stage)])


@pytest.mark.parametrize("cell_type", ["quad", "triangle", "hexahedron"])
@pytest.mark.parametrize("size", [10, 25, 50])
def test_a_tie_dissipates_the_fracture_energy_whatever_the_element_size(size, cell_type):
    stage = {"deflection": 0.2, "stop_past_peak": False, "step": 0.001}
    result = fem.run(tie(100, size, stage, cell_type))
    assert result.status == "post_peak"
    assert result.peak_load_kn * 1e3 == pytest.approx(3 * size**2, rel=0.01)
    for energy in ("external_work_nmm", "dissipated_energy_nmm"):
        assert result.curve[energy][-1] == pytest.approx(0.1 * size**2, rel=0.02)


# The points of a quadratic triangle cannot open one by one, and so it takes somewhat more.
@pytest.mark.parametrize(
    "cell_type, error", [("quad8", 0.06), ("hexahedron20", 0.06), ("triangle6", 0.15)]
)
@pytest.mark.parametrize("ft", [3.0, 2.0])
def test_a_quadratic_element_dissipates_the_fracture_energy_however_it_localises(
    cell_type, error, ft
):
    model = tie(100, 50, {"deflection": 0.3, "stop_past_peak": False, "step": 0.002}, cell_type)
    weak = model.regions["weak"]
    regions = {**model.regions, "weak": replace(weak, law=replace(weak.law, ft=ft))}
    curve = fem.run(replace(model, regions=regions)).curve
    assert curve["external_work_nmm"][-1] == pytest.approx(0.1 * 50**2, rel=error)


@pytest.mark.parametrize("rows", [2, 3, 5])
def test_a_crack_keeps_to_one_row_of_points_through_several_quadratic_elements(rows):
    mesh = grid(np.linspace(0, 210, 6), np.linspace(0, 100, rows + 1), cell_type="quad8")
    mesh = mesh.with_region("weak", "concrete", lambda centres: abs(centres[:, 0] - 105) < 1)
    law = replace(CONCRETE, poisson=0.0)
    regions = {"weak": Region(replace(law, ft=2.85), 100), "concrete": Region(law, 100)}
    stage = Stage("pull", end_pull(mesh), deflection=0.3, stop_past_peak=False, step=0.002)
    curve = fem.run(Model(mesh, regions, symmetry_supports(mesh), [stage])).curve
    assert curve["dissipated_energy_nmm"][-1] == pytest.approx(0.1 * 100**2, rel=0.07)


def hordijk(width):
    return 3 * hordijk_share(width / (5.14 * 0.1 / 3))


@pytest.mark.parametrize("method", ["accelerated", "newton", "modified_newton"])
def test_arc_length_follows_the_snap_back_of_a_long_tie(method):
    length, size = 2000, 50
    stage = {"control": "arc_length", "deflection": 0.25, "stop_past_peak": False}
    solver = fem.SolverSettings(method=method, tolerance=1e-6, step_scale=0.25)
    model = replace(tie(length, size, stage), monitors=[Monitor("width", "crack_width")])
    curve = fem.run(model, solver=solver).curve
    stress, cracked = curve["load_kn"] * 1e3 / size**2, curve["width"] > 0

    np.testing.assert_allclose(stress[cracked], hordijk(curve["width"][cracked]), atol=1e-3)
    stretch = stress * length / 30_000 + curve["width"]
    np.testing.assert_allclose(curve["deflection_mm"], stretch, atol=1e-5)
    backwards = np.diff(curve["deflection_mm"]) < 0
    assert backwards.sum() > 8
    widths = np.linspace(0, 0.17, 1000)
    turning = (hordijk(widths) * length / 30_000 + widths).min()
    assert curve["deflection_mm"][cracked].min() == pytest.approx(turning, rel=0.01)


def test_load_control_cannot_pass_a_peak_and_says_so():
    result = fem.run(tie(100, 50, {"control": "load", "load": 9000}))
    assert result.status == "not_converged"
    assert result.summary["unconverged_steps"] == 1
    assert result.summary["peak_is_lower_bound"]
    assert result.summary["max_residual"] <= 1e-3
    assert result.peak_load_kn == pytest.approx(7.5, rel=0.01)


@pytest.mark.parametrize("asked", [False, True])
def test_a_stage_follows_a_failure_only_if_that_is_asked_for(asked):
    model = tie(100, 50, {"deflection": 0.05, "stop_past_peak": not asked})
    last = Stage("live load", end_pull(model.mesh), deflection=0.01)
    summary = fem.run(replace(model, stages=[*model.stages, last])).summary
    if asked:
        assert summary["status"] != "not_converged"
    else:
        assert summary["status"] == "not_converged" and summary["peak_is_lower_bound"]
        load = re.search(r"failed under (.*) kN in stage 'pull'", summary["reason"])[1]
        assert float(load) == pytest.approx(3 * 50**2 / 1e3, rel=0.02)


def petersson_beam(size, softening):
    """Span 2000, depth 200, width 50, and a notch of half the depth and one element's width."""
    half = np.unique(np.r_[size * (0.5 + np.arange(8)), np.linspace(7.5 * size, 1000, 36)])
    mesh = grid(np.r_[-half[::-1], half], np.linspace(0, 200, round(200 / size) + 1))
    (block,) = mesh.blocks
    x, y = mesh.points[block.cells].mean(axis=1).T
    mesh = replace(
        mesh, blocks=(Block("quad", block.cells[(abs(x) > 1e-6) | (y > 100)], "concrete"),)
    )
    mesh = mesh.with_region("ends", "concrete", lambda centres: abs(centres[:, 0]) > 400)
    law = replace(CONCRETE, poisson=0.18, ft=3.33, gf=0.137, fc=42.0, softening=softening)
    regions = {
        "concrete": Region(law, 50, "strain"),
        "ends": Region(Elastic(30_000, 0.18), 50, "strain", "full"),
    }
    supports = [
        Support("left", mesh.nodes(at(x=-1000, y=0)), "xy"),
        Support("right", mesh.nodes(at(x=1000, y=0)), "y"),
    ]
    forces = sum(point_forces(mesh, (x, 200), (0, -0.5)) for x in (-size / 2, size / 2))
    stage = Stage("bend", Action("load", forces), deflection=0.65, stop_past_peak=False, step=0.02)
    return Model(mesh, regions, supports, [stage])


# The reference is Code_Aster's case SSNP113: a cohesive crack with exponential softening.
@pytest.mark.parametrize("size", [10, 100 / 15, 5])
def test_peterssons_notched_beam_peaks_as_the_cohesive_solution_does(size):
    result = fem.run(petersson_beam(size, "hordijk"))
    assert result.status == "post_peak"
    assert result.peak_load_kn == pytest.approx(0.774, rel=0.05)
    assert result.summary["failure_mode"] == "cracking"


@pytest.mark.parametrize("size", [10, 100 / 15, 5])
def test_peterssons_notched_beam_softens_as_the_cohesive_solution_does(size):
    curve = fem.run(petersson_beam(size, "exponential")).curve
    loads = np.interp([0.365, 0.607], curve["deflection_mm"], curve["load_kn"])
    assert loads == pytest.approx([0.774, 0.598], rel=0.05)

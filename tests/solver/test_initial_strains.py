from dataclasses import replace

import numpy as np
import pytest

import fem
from fem.model import (
    Action,
    Bar,
    FreeStrain,
    Jacking,
    Model,
    Monitor,
    Region,
    Stage,
    Strains,
    Support,
)
from fem.solver.step_size import SHORTEST
from materials.elastic import Elastic
from materials.von_mises import VonMises
from meshes import at, grid
from tests.models import BOXES, CONCRETE, TIGHT, end_pull, symmetry_supports

E, ES, LENGTH, SIDE, STEEL = 30_000.0, 200_000.0, 300.0, 100.0, 200.0
AREA = SIDE**2
STIFFNESS_RATIO = ES * STEEL / (E * AREA)
CUT = 1e-3  # A bar is cut within a thousandth of a cell of the cell's side.
ELASTIC = Elastic(E, 0.2)


def prism(strains, *, dimension=2, law=ELASTIC, held=False, bar=False, integration="reduced"):
    axes = [np.linspace(0, LENGTH, 4), [0, 50, SIDE], [0, 50, SIDE]]
    mesh = grid(*axes[:dimension], cell_type=BOXES[dimension])
    supports = symmetry_supports(mesh)
    if held:
        supports.append(Support("end", mesh.nodes(at(x=LENGTH)), "x"))
    region = Region(law, SIDE if dimension == 2 else 1.0, integration=integration)
    # Bars that are spread as the section's area is, so that its stress is uniform.
    lines = [(0.0, 0.25), (50.0, 0.5), (SIDE, 0.25)]
    places = [((y,), a) for y, a in lines]
    if dimension == 3:
        places = [((y, z), a * b) for y, a in lines for z, b in lines]
    bars = [
        Bar("bar", np.array([[0.0, *place], [LENGTH, *place]]), share * STEEL, 1.0, Elastic(ES))
        for place, share in places
    ]
    action = Action.of_strains("strains", mesh, strains)
    stages = [Stage("strains", action, stop_past_peak=False)]
    monitors = [Monitor("reaction", "reaction", "x", axis="x")]
    return Model(mesh, {"concrete": region}, supports, stages, bars * bar, monitors=monitors)


def shrinking(strain):
    return Strains({"concrete": FreeStrain(-strain)})


def assert_energies_balance(curve, share=1e-6):
    inside = curve["stored_energy_nmm"] + curve["dissipated_energy_nmm"]
    assert curve["external_work_nmm"] == pytest.approx(inside, abs=share * inside.max())


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("integration", ["reduced", "full"])
def test_a_restrained_bar_takes_the_stress_of_its_free_strain(dimension, integration):
    model = prism(shrinking(5e-5), dimension=dimension, held=True, integration=integration)
    result = fem.run(model, solver=TIGHT)
    assert result.status == "target_reached"
    assert result.last.stress[:, 0] == pytest.approx(E * 5e-5)
    assert result.last.stress[:, 1:] == pytest.approx(0.0, abs=1e-6)
    assert result.curve["reaction"][-1] == pytest.approx(-E * 5e-5 * AREA)
    assert result.last.load == pytest.approx(E * 5e-5 * AREA)
    assert result.last.deflection == pytest.approx(5e-5 * LENGTH)
    assert_energies_balance(result.curve)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_free_body_shrinks_without_stress_or_cracks(dimension):
    result = fem.run(prism(shrinking(1e-3), dimension=dimension, law=CONCRETE))
    assert result.last.displacement == pytest.approx(-1e-3 * result.geometry.mesh.points)
    assert abs(result.last.stress).max() < 1e-6
    assert not len(result.last.crack_width)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_bars_of_a_shrinking_prism_put_its_concrete_in_tension(dimension):
    result = fem.run(prism(shrinking(4e-4), dimension=dimension, bar=True), solver=TIGHT)
    strain = -4e-4 / (1.0 + STIFFNESS_RATIO)
    assert result.last.bar_stress == pytest.approx(ES * strain, rel=CUT)
    assert result.last.stress[:, 0] == pytest.approx(-ES * strain * STEEL / AREA, rel=CUT)
    assert_energies_balance(result.curve)


def test_a_restraint_cracks_at_the_tensile_strength_and_the_run_goes_on():
    model = prism(shrinking(3e-4), law=CONCRETE, held=True)
    result = fem.run(replace(model, stages=[replace(model.stages[0], step=1 / 60)]))
    assert result.status == "target_reached"
    assert result.peak_load_kn == pytest.approx(CONCRETE.ft * AREA / 1e3, rel=0.02)
    assert result.last.load < 0.85 * CONCRETE.ft * AREA
    assert_energies_balance(result.curve, 0.05)


def test_cracks_of_shrinkage_leave_a_later_load_its_full_step():
    model = prism(shrinking(1e-3), law=CONCRETE, bar=True)
    pull = Stage("pull", end_pull(model.mesh), deflection=0.05)
    plain = fem.run(replace(model, stages=[pull]))
    shrunk = fem.run(replace(model, stages=[*model.stages, pull]))
    assert shrunk.curve["dissipated_energy_nmm"][10] > 0.0
    assert shrunk.summary["steps"] - 10 <= plain.summary["steps"] / SHORTEST


def test_heated_steel_yields_and_is_left_in_tension_when_it_cools():
    heat = Strains({"concrete": FreeStrain(1.5e-3)})
    model = prism(heat, law=VonMises(ES, 0.3, 200.0, 0.0), held=True, integration="full")
    stages = [model.stages[0], replace(model.stages[0], factor=0.0)]
    result = fem.run(replace(model, stages=stages), solver=TIGHT)
    assert result.last.stress[:, 0] == pytest.approx(ES * 1.5e-3 - 200.0)


@pytest.mark.parametrize("held", [False, True])
def test_a_gradient_bends_a_free_beam_and_stresses_a_clamped_one(held):
    slope = 1e-6
    model = prism(Strains({"concrete": FreeStrain(-50 * slope, (0, slope))}), law=Elastic(E))
    mesh = grid(np.linspace(0, LENGTH, 7), [0, 50, SIDE])
    ends = mesh.nodes(at(x=0)), mesh.nodes(at(x=LENGTH))
    supports = [Support("x", ends[0], "x"), Support("y", mesh.nodes(at(x=0, y=50)), "y")]
    supports += [
        Support("end", ends[1], "x"),
        Support("top", mesh.nodes(at(x=0, y=SIDE)), "x"),
    ] * held
    stages = [Stage("sun", Action.of_strains("sun", mesh, model.stages[0].action.strains))]
    monitors = [Monitor("top", "reaction", "top", axis="x")] * held
    model = replace(model, mesh=mesh, supports=supports, stages=stages, monitors=monitors)
    result = fem.run(model, solver=TIGHT)
    if held:
        assert result.curve["top"][-1] * SIDE == pytest.approx(E * SIDE**4 / 12 * slope)
    else:
        tip = result.last.displacement[mesh.nearest((LENGTH, 50)), 1]
        assert tip == pytest.approx(-0.5 * slope * LENGTH**2)
        assert abs(result.last.stress).max() < 1e-6


def jacked_prism(lost=0.0):
    jacking = Jacking(np.array([0.0, LENGTH]), np.full(2, 1000.0 / ES), lost)
    model = prism(Strains(jacked={"bar": jacking}), bar=True)
    before, after = end_pull(model.mesh), end_pull(model.mesh)
    stages = [Stage("slack", before, "load", 2e4, step=1e4), *model.stages]
    return replace(model, stages=[*stages, Stage("locked", after, "load", 1e5, step=5e4)])


def test_pretension_loses_the_elastic_shortening():
    result = fem.run(prism(Strains(bars={"bar": FreeStrain(-1000 / ES)}), bar=True), solver=TIGHT)
    assert result.last.bar_stress == pytest.approx(1000.0 / (1.0 + STIFFNESS_RATIO), rel=CUT)


@pytest.mark.parametrize("lost", [0.0, 0.5])
def test_a_tendon_is_slack_then_holds_the_jacks_force_and_then_takes_its_share(lost):
    result = fem.run(jacked_prism(lost), solver=TIGHT)
    added = 1e5 / STEEL * STIFFNESS_RATIO / (1.0 + STIFFNESS_RATIO)
    assert result.last.bar_stress == pytest.approx(
        1000 / (1.0 + lost * STIFFNESS_RATIO) + added, rel=CUT
    )
    assert_energies_balance(result.curve)


def test_forces_go_together_with_strains_and_are_then_held():
    model = prism(shrinking(1e-4))
    pull = end_pull(model.mesh)
    stages = [replace(model.stages[0], together=[(pull, 1e4)]), replace(model.stages[0], factor=2)]
    reaction = fem.run(replace(model, stages=stages), solver=TIGHT).curve["reaction"]
    assert reaction == pytest.approx(-1e4 * np.minimum(np.arange(21) / 10, 1.0))


@pytest.mark.parametrize("steps", [1, 2, 7, 12, 13])
def test_a_run_resumes_to_the_digit_with_its_strains_and_readings(tmp_path, steps):
    def reading(geometry, frame, forces):
        return {"stresses": [float(frame.bar_stress.max())]}

    model = jacked_prism(0.5)
    model = replace(model, stages=[replace(stage, reading=reading) for stage in model.stages])
    whole = fem.run(model)
    fem.run(model, tmp_path, solver=fem.SolverSettings(max_steps=steps))
    resumed = fem.run(model, tmp_path, resume=True)
    assert resumed.summary["stresses"] == whole.summary["stresses"]
    assert len(whole.summary["stresses"]) == 3
    for column, values in whole.curve.items():
        assert np.array_equal(resumed.curve[column], values), column


def test_strains_on_a_part_that_is_not_there_are_refused():
    with pytest.raises(fem.InputError, match="no region or bar 'deck'"):
        fem.run(prism(Strains({"deck": FreeStrain(1e-4)})))

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materials.crack_faces import CRACK_FACE_NAMES, ModelCode2010, crack_face
from materials.interfaces import Coulomb, RoughCrack
from materials.interlock_analysis import restrained_push_off
from materials.law import Kind, Want
from tests.drivers import (
    assert_admissible,
    drive_strain,
    numerical_tangent,
    one_point,
    ramp,
    random_path,
    stiffness_at,
    stress_at,
)

CRACKS = [RoughCrack(crack_face(name, fc=40, aggregate=16), 0.05) for name in CRACK_FACE_NAMES]
CRACK = RoughCrack(ModelCode2010(40), initial_opening=0.1, residual_stiffness=1e-9)
JOINT = Coulomb(
    cohesion=2.0,
    friction=0.7,
    tensile_strength=1.0,
    fracture_energy=0.03,
    shear_fracture_energy=0.2,
)
JOINTS = [JOINT, Coulomb(0.0, 0.5), Coulomb(1.0, 0.0, 0.0)]
PRESSED = -3.0 / JOINT.normal_stiffness  # The closing that 3 MPa causes.


def drive(law, path):
    return drive_strain(law, Kind.INTERFACE, path)


# Model Code 2010's pressure and shear for fc = 40, an opening of 0.5 and a slip of 1.
PRESSURE = 1.35 * 0.5**-0.63 + (0.242 * 0.5**-0.55 - 0.19) * 40 - 0.06 * 40
SHEAR = 1.8 * 0.5**-0.8 + (0.292 * 0.5**-0.7 - 0.25) * 40 - 0.04 * 40


def test_a_sliding_crack_follows_its_face_law_in_any_direction():
    assert drive(CRACK, [(0.4, -1.0)]).stress[0] == pytest.approx([-PRESSURE, -SHEAR], abs=1e-4)
    expected = [-PRESSURE, 0.6 * SHEAR, 0.8 * SHEAR]
    assert drive(CRACK, [(0.4, 0.6, 0.8)]).stress[0] == pytest.approx(expected, abs=1e-4)


def test_seated_faces_count_their_gap_from_the_initial_opening():
    crack = RoughCrack(ModelCode2010(40), 0.1, residual_stiffness=1e-9, seated=True)
    assert drive(crack, [(0.5, 1.0)]).stress[0] == pytest.approx([-PRESSURE, SHEAR], abs=1e-4)
    points, strain = one_point(crack, Kind.INTERFACE), np.array([0.012, 0.05])  # On the floor.
    expected = numerical_tangent(crack, points, strain, 1e-8)
    assert stiffness_at(crack, points, strain) == pytest.approx(expected, rel=1e-4)


def test_a_crack_unloads_to_the_origin_and_reloads_the_same_way():
    stress = drive(CRACK, [(0.4, 1.0), (0.4, 0.5), (0.4, 0.0), (0.4, 1.0)]).stress
    assert stress == pytest.approx(np.outer([1, 0.5, 0, 1], [-PRESSURE, SHEAR]), abs=1e-4)


def test_the_faces_rest_on_each_other_at_the_initial_opening():
    crack = RoughCrack(ModelCode2010(40), 0.1, prestress=1.0, contact_stiffness=1000)
    stress = drive(crack, [(0, 0), (-0.002, 0), (0.01, 0)]).stress
    assert stress[:, 0] == pytest.approx([-1, -3, 0], abs=1e-4)


@pytest.mark.parametrize("name", CRACK_FACE_NAMES)
def test_newton_against_a_restraint_finds_the_point_model(name):
    face, slips = crack_face(name, fc=40, aggregate=16), np.linspace(0, 2, 81)
    crack = RoughCrack(face, 0.05, prestress=1.0)
    points, lift, found = one_point(crack, Kind.INTERFACE), 0.0, []
    for slip in slips:
        for _ in range(20):
            residual = stress_at(crack, points, (lift, slip), Want.TANGENT)[0] + 1.0 + 4.6 * lift
            if abs(residual) < 1e-8:
                break
            lift -= residual / (points.stiffness[0, 0, 0] + 4.6)
        assert abs(residual) < 1e-8
        found.append((0.05 + lift, stress_at(crack, points, (lift, slip), Want.STATE)[1]))
        points.commit()
    model = restrained_push_off(face, slips, initial_opening=0.05, prestress=1.0, stiffness=4.6)
    assert np.transpose(found) == pytest.approx(np.array(model[1:3]), rel=5e-3, abs=1e-4)


def test_a_joint_slides_at_cohesion_plus_friction_and_keeps_the_friction():
    peak = 2.0 + 0.7 * 3.0
    run = drive(JOINT, [(PRESSED, 0), (PRESSED, peak / JOINT.shear_stiffness), (PRESSED, 3.0)])
    assert run.stress[:, 1] == pytest.approx([0, peak, 2.1])
    assert run.stress[:, 0] == pytest.approx(-3.0)
    assert JOINT.fields(run.points)["debonding"] == pytest.approx(1.0)


def test_tension_lowers_the_shear_strength():
    opening = 0.5 / JOINT.normal_stiffness
    run = drive(JOINT, ramp((opening, 0), (opening, 0.002), steps=200))
    assert run.stress[:, 1].max() == pytest.approx(2.0 - 0.7 * 0.5, rel=2e-3)


@pytest.mark.parametrize("steps", [1, 2000])
@pytest.mark.parametrize(("end", "energy"), [((0.5, 0), 0.03), ((0, 0.9, 1.2), 0.2)])
def test_separation_dissipates_the_fracture_energy_in_steps_of_any_size(end, energy, steps):
    run = drive(JOINT, ramp(end, steps=steps))
    assert run.dissipated[-1] == pytest.approx(energy, rel=1e-4)


def test_an_opened_joint_unloads_along_its_secant_and_closes():
    opening = 0.03 + math.exp(-1) / JOINT.normal_stiffness
    stress = drive(JOINT, [(opening, 0), (opening / 2, 0), (PRESSED, 0)]).stress
    assert stress[:, 0] == pytest.approx([math.exp(-1), math.exp(-1) / 2, -3.0])


@pytest.mark.parametrize("joint", JOINTS)
def test_opening_destroys_cohesion_and_sliding_the_tensile_strength(joint):
    assert drive(joint, [(1, 0), (1, 0.001)]).stress[-1] == pytest.approx(0, abs=1e-6)
    assert drive(joint, [(0, 9), (0.0003, 9)]).stress[-1] == pytest.approx(0, abs=1e-6)


def test_friction_reverses_after_elastic_unloading():
    slips = [0, 1, 1 - 1 / JOINT.shear_stiffness, 0]
    run = drive(Coulomb(0.0, 0.5), [(PRESSED, slip) for slip in slips])
    assert run.stress[:, 1] == pytest.approx([0, 1.5, 0.5, -1.5])


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("law", [*CRACKS, *JOINTS])
def test_tangent_is_the_derivative_of_the_stress(law, size):
    scale = 0.05 if isinstance(law, Coulomb) else 1.0
    for seed in range(3):
        points = drive(law, random_path(seed, size, scale, corners=2, steps=2)).points
        for strain in random_path(seed + 9, size, 2 * scale, steps=1):
            tangent = stiffness_at(law, points, strain)
            expected = numerical_tangent(law, points, strain, 1e-8)
            assert tangent == pytest.approx(expected, rel=1e-4, abs=1e-3)
            if isinstance(law, Coulomb):  # The step has an energy to minimise.
                assert tangent == pytest.approx(tangent.T)


@pytest.mark.parametrize(
    ("law", "corners"),
    [
        (JOINT, [(0.01, 0), (0.01, 0.05), (-0.001, 0.05), (-0.001, -0.05), (0.05, 0)]),
        (CRACK, [(0.2, 0.4), (0.6, 1.5), (0.6, 0.5)]),
    ],
)
def test_work_is_stored_or_dissipated(law, corners):
    run = drive(law, ramp(*corners, steps=1000))
    assert run.stored[-1] + run.dissipated[-1] == pytest.approx(run.work[-1], rel=5e-3)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from([*JOINTS, *CRACKS]), st.sampled_from([2, 3]), st.integers(0, 10**6))
def test_any_path_is_admissible(law, size, seed):
    assert_admissible(law, Kind.INTERFACE, random_path(seed, size, 0.5, steps=4))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Coulomb(-1, 0.7), "cohesion"),
        (lambda: Coulomb(1, 0.7, 2.0), "at most cohesion / friction"),
        (lambda: Coulomb(2, 0.7, fracture_energy=1e-4), "snaps back"),
        (lambda: Coulomb(2, 0.7, shear_fracture_energy=0), "shear_fracture_energy"),
        (lambda: RoughCrack("two_phase"), "CrackFace"),
        (lambda: RoughCrack(ModelCode2010(40), -0.1), "initial_opening"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materials.elastic import isotropic_matrix
from materials.law import Kind
from materials.sbeta import Sbeta
from tests.closed_forms import cracked_band, snap_back_band
from tests.drivers import (
    assert_admissible,
    drive_strain,
    drive_stress_ratio,
    numerical_tangent,
    one_point,
    ramp,
    random_path,
    stiffness_at,
    stress_at,
)

PLANE = Kind.PLANE_STRESS
FIXED = Sbeta(modulus=30_000, poisson=0.2, fc=30, ft=3, gf=0.1)
ROTATING = replace(FIXED, fixed_at=0.0)
LAWS = [FIXED, ROTATING, replace(FIXED, fixed_at=0.5)]
SOFTENED, WIDTH = cracked_band(1e-3)


def uniaxial(strains, law=FIXED, band=20.0):
    return drive_stress_ratio(law, PLANE, (1, 0, 0), strains, band)


def willam(law, steps):
    peak = np.array([1, -0.2, 0]) * law.ft / law.modulus
    return drive_strain(law, PLANE, ramp(peak, peak + 0.0014 * np.array([1, 1.5, 2]), steps=steps))


def major(stress):
    return stress[:, :2].mean(axis=1) + np.hypot((stress[:, 0] - stress[:, 1]) / 2, stress[:, 2])


def test_uncracked_concrete_starts_with_hookes_law():
    hooke, points = isotropic_matrix(30_000, 0.2, PLANE), one_point(FIXED, PLANE)
    assert stiffness_at(FIXED, points, 0.0) == pytest.approx(hooke)
    strain = np.array([5e-5, 2e-5, 3e-5])
    assert stress_at(FIXED, points, strain) == pytest.approx(hooke @ strain)


def test_a_crack_follows_hordijk_and_has_no_poisson_effect():
    run = uniaxial([1e-4, 1e-3])
    assert run.stress[:, 0] == pytest.approx([3, SOFTENED], abs=1e-4)
    assert run.strain[:, 1] == pytest.approx(-0.2 * run.stress[:, 0] / 30_000, abs=1e-10)
    fields = FIXED.fields(run.points)
    assert fields["crack_width"][0] == pytest.approx([WIDTH, 0, 0], abs=1e-6)
    assert fields["crack_normal"][0] == pytest.approx(np.eye(3))
    assert fields["integrity"] == pytest.approx(SOFTENED / 30, rel=1e-4)


@pytest.mark.parametrize("band", [5.0, 25.0, 150.0])
@pytest.mark.parametrize("law", [FIXED, ROTATING])
def test_a_crack_dissipates_the_fracture_energy_in_any_band(law, band):
    run = uniaxial([1e-4, *np.geomspace(1.01e-4, 0.2 / band, 150)], law, band)
    assert band * run.work[-1] == pytest.approx(0.1, rel=0.02)
    assert band * run.dissipated[-1] == pytest.approx(0.1, rel=0.002)


def test_a_diagonal_crack_is_smeared_over_the_diagonal():
    run = drive_strain(FIXED, PLANE, [(0.01, 0.01, 0.02)])
    fields = FIXED.fields(run.points)
    assert fields["crack_normal"][0, 0] == pytest.approx([0.5**0.5, 0.5**0.5, 0])
    assert fields["crack_width"][0, 0] == pytest.approx(0.02 * 20 * math.sqrt(2))
    assert run.dissipated[-1] * 20 * math.sqrt(2) == pytest.approx(0.1, rel=0.002)


def test_a_crack_unloads_to_the_origin_closes_and_reopens():
    stress = uniaxial([1e-3, 5e-4, 0, -1e-3, 5e-4]).stress[:, 0]
    pressed = -30 * (2 * 0.5 - 0.5**2)  # On the parabola, at half of the peak strain 2 fc / E.
    assert stress == pytest.approx([SOFTENED, SOFTENED / 2, 0, pressed, SOFTENED / 2], abs=1e-4)


def test_a_second_crack_forms_at_the_full_tensile_strength():
    run = drive_strain(FIXED, PLANE, [(0.01, 0, 0), (0.01, 1e-4, 0), (0.01, 1e-3, 0)])
    assert run.stress[1:, 1] == pytest.approx([3, SOFTENED], abs=1e-4)


def test_compression_rises_along_a_parabola_and_unloads_along_the_secant():
    assert uniaxial([-1e-3, -5e-4, -2e-3]).stress[:, 0] == pytest.approx([-22.5, -11.25, -30])


@pytest.mark.parametrize("band", [10.0, 50.0, 150.0])
def test_crushing_takes_the_same_displacement_in_any_band(band):
    run = uniaxial([-0.002, -0.002 - 0.25 / band], band=band)
    assert run.stress[-1, 0] == pytest.approx(-15)
    assert FIXED.fields(run.points)["crushing"] == pytest.approx(0.5)
    crushed = drive_strain(FIXED, PLANE, [(-0.002 - 0.6 / band, 0, 0)], band)
    assert crushed.dissipated[-1] == pytest.approx(30 * (2 / 3 * 0.002 + 0.25 / band))


@pytest.mark.parametrize("ratio", [0, 0.2, 0.5, 1])
def test_biaxial_compression_reaches_kupfers_strength(ratio):
    gain = (1 + 3.65 * ratio) / (1 + ratio) ** 2
    run = drive_stress_ratio(FIXED, PLANE, (1, ratio, 0), np.linspace(0, -0.0024, 121))
    assert -run.stress[:, 0].min() == pytest.approx(30 * gain, rel=0.005)


@pytest.mark.parametrize(("loss", "share"), [(0.95, 1 - 0.95 / 2), (0.8, 1 - 0.8 / 2)])
def test_lateral_compression_lowers_the_tensile_strength(loss, share):
    law, strains = replace(FIXED, tension_loss=loss), np.linspace(1e-4, 2e-4, 201)
    run = drive_stress_ratio(law, PLANE, (1, 0, 0), strains, held=np.array([0, -15, 0]))
    assert run.stress[:, 0].max() == pytest.approx(3 * share, rel=0.005)


@pytest.mark.parametrize("opening", [0.002, 0.005, 0.01])
def test_cracks_lower_the_compressive_strength_along_them(opening):
    share = 0.8 + (1 - 0.8) * math.exp(-((128 * opening) ** 2))
    path = [(opening, 0, 0), *((opening + 2e-4 * share, y, 0) for y in (-0.00199, -0.002))]
    run = drive_strain(FIXED, PLANE, path, band=100.0)
    assert run.stress[-1, 1] == pytest.approx(-30 * share, rel=2e-4)


@pytest.mark.parametrize("ratio", [0.0, 0.01])
def test_a_fixed_crack_retains_kolmars_shear_modulus(ratio):
    law = replace(FIXED, poisson=0.0, ft=2.0, reinforcement_ratio=ratio)
    c1, c2 = 7 + 333 * (ratio - 0.005), 10 - 167 * (ratio - 0.005)
    for opening in (1e-4, 1e-3, 3e-3):
        share = -math.log(1000 * opening / c1) / c2
        run = drive_strain(law, PLANE, [(opening, 0, 0), (opening, 0, 1e-5)])
        assert run.stress[-1, 2] / (15_000 * 1e-5) == pytest.approx(share, abs=1e-4)


def test_shear_on_a_crack_ends_at_the_tensile_strength():
    run = drive_strain(FIXED, PLANE, [(1e-3, 0, 0), (1e-3, 0, -0.01), (1e-3, 0, -0.005)])
    assert run.stress[1:, 2] == pytest.approx([-3, -1.5])


def test_rotating_cracks_stay_coaxial_and_below_ft_in_willams_test():
    run = willam(ROTATING, 100)
    (sx, sy, tau), (ex, ey, gamma) = run.stress.T, run.strain.T
    assert 2 * tau * (ex - ey) == pytest.approx((sx - sy) * gamma, abs=1e-12)
    assert major(run.stress).max() <= 3 + 1e-9
    x, y, _ = ROTATING.fields(run.points)["crack_normal"][0, 0]
    assert math.atan2(y, x) == pytest.approx(math.atan2(0.0028, 0.00012 - 0.0007) / 2)


def test_fixed_cracks_with_constant_shear_retention_exceed_ft_in_willams_test():
    assert major(willam(replace(FIXED, shear_retention=0.2), 100).stress).max() > 3.3


@pytest.mark.parametrize("law", LAWS)
def test_willams_test_converges_as_the_steps_shrink(law):
    coarse, medium, fine = (willam(law, steps) for steps in (100, 400, 1600))
    errors = [np.linalg.norm(run.stress[-1] - fine.stress[-1]) for run in (coarse, medium)]
    assert errors[1] <= 0.5 * errors[0] + 1e-3
    assert (np.diff(fine.dissipated) >= 0).all()
    assert fine.stored[-1] + fine.dissipated[-1] == pytest.approx(fine.work[-1], rel=0.01)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("seed", range(3))
def test_work_is_stored_or_dissipated(law, seed):
    run = drive_strain(law, PLANE, random_path(seed, 3, 0.02, steps=1000))
    assert run.stored[-1] + run.dissipated[-1] == pytest.approx(run.work[-1], rel=0.02)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("history", [1e-6, 1e-3, 1e-2])
def test_tangent_is_the_symmetric_derivative_of_the_stress(law, history):
    for seed in range(4):
        points = drive_strain(law, PLANE, random_path(seed, 3, history)).points
        for strain in random_path(seed + 9, 3, 0.01, steps=2):
            tangent = stiffness_at(law, points, strain)
            assert tangent == pytest.approx(numerical_tangent(law, points, strain), abs=0.5)
            assert tangent == pytest.approx(tangent.T, abs=1e-8)


@pytest.mark.parametrize("law", LAWS)
def test_stress_is_continuous_within_a_step(law):
    for history in (1e-6, 3e-3):
        points = drive_strain(law, PLANE, random_path(5, 3, history)).points
        path = ramp((4e-4, -2e-4, 1e-4), (-3e-3, 1e-3, 2e-3), steps=1000)
        stress = np.array([stress_at(law, points, strain) for strain in path])
        jumps, steps = (np.linalg.norm(np.diff(rows, axis=0), axis=1) for rows in (stress, path))
        assert (jumps <= 1.001 * 30_000 / 0.8 * steps).all()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(LAWS), st.sampled_from([5.0, 50.0, 500.0]), st.integers(0, 10**6))
def test_any_strain_path_is_admissible(law, band, seed):
    assert_admissible(law, PLANE, random_path(seed, 3, 0.03), band)


def test_the_largest_band_is_safe_for_two_cracks():
    assert FIXED.largest_band() == pytest.approx(0.95 * snap_back_band() / (1 + 0.2), rel=0.002)


@pytest.mark.parametrize(
    "options", [{"gf": 0}, {"ft": 40}, {"fixed_at": 2}, {"peak_strain": 1e-3}, {"poisson": 0.5}]
)
def test_bad_input_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        replace(FIXED, **options)


def test_other_stress_states_are_refused():
    with pytest.raises(ValueError, match="plane stress"):
        one_point(FIXED, Kind.SOLID)

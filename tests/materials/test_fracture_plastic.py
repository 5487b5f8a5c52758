"""Check values are those of the published formulas, for fc = 30, ft = 3 and Gf = 0.1."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from materials.crack_faces import crack_face
from materials.fracture_plastic import FracturePlastic
from materials.law import Kind
from materials.softening import hordijk, hordijk_area
from tests import closed_forms
from tests.drivers import (
    assert_admissible,
    drive_strain,
    drive_stress_ratio,
    numerical_tangent,
    ramp,
    random_path,
    stiffness_at,
    stress_at,
)

LAW = FracturePlastic(
    modulus=30_000,
    poisson=0.2,
    fc=30,
    ft=3,
    gf=0.1,
    interlock=None,
    crushing_displacement=0.5,
)
PLANE, SOLID = Kind.PLANE_STRESS, Kind.SOLID
FACE = crack_face("model_code_2010", fc=30, aggregate=16)
SOFTENED, WIDTH = closed_forms.cracked_band(1e-3)


def test_hordijk_has_its_published_shape_and_area():
    for x in (0.1, 0.25, 0.5, 1.0):
        assert hordijk(x)[0] == pytest.approx(closed_forms.hordijk_share(x), abs=1e-5)
    assert hordijk_area(1.0) == pytest.approx(quad(closed_forms.hordijk_share, 0, 1)[0], abs=1e-5)
    assert LAW.largest_band() == pytest.approx(closed_forms.snap_back_band(), abs=0.5)


@pytest.mark.parametrize("kind, size", [(PLANE, 3), (SOLID, 6)])
def test_a_crack_softens_over_its_band(kind, size):
    history = drive_stress_ratio(LAW, kind, np.eye(size)[0], np.linspace(0, 1e-3, 21)[1:])
    assert history.stress[:, 0].max() == pytest.approx(3.0)
    assert history.stress[-1, 0] == pytest.approx(SOFTENED, abs=1e-4)
    assert LAW.fields(history.points)["crack_width"][0, 0] == pytest.approx(WIDTH, abs=1e-6)


def test_a_crack_unloads_to_the_origin_closes_and_reopens():
    law = replace(LAW, poisson=0.0)
    path = ramp((1e-3, 0, 0), (-1e-4, 0, 0), (1e-3, 0, 0), steps=11)
    stress = drive_strain(law, PLANE, path).stress[:, 0]
    strain = path[11:, 0]
    expected = np.where(strain > 0, SOFTENED / 1e-3, 30_000) * strain
    np.testing.assert_allclose(stress[11:], expected, atol=1e-3)


def test_a_solid_forms_three_cracks_and_each_dissipates_the_fracture_energy():
    history = drive_strain(LAW, SOLID, ramp((0.012, 0.011, 0.01, 0, 0, 0), steps=200))
    assert (LAW.fields(history.points)["crack_width"] > 0.19).all()
    assert history.dissipated[-1] * 20 == pytest.approx(3 * 0.1, rel=2e-3)


def test_shear_on_a_fixed_crack_follows_its_normal_stiffness():
    law = replace(LAW, shear_factor=20.0)
    points = drive_stress_ratio(law, PLANE, (1, 0, 0), np.linspace(0, 1e-3, 11)[1:]).points
    strain = points.strain[0] + [0, 0, 1e-5]
    # The crack's shear stiffness, 20 times its normal secant, acts in series with the solid's.
    crack, solid = 20 * SOFTENED / (WIDTH / 20), 30_000 / (2 * (1 + 0.2))
    expected = 1 / (1 / crack + 1 / solid)
    assert stress_at(law, points, strain)[2] / 1e-5 == pytest.approx(expected, abs=1)


def test_the_vecchio_collins_strength_caps_the_shear():
    law = replace(LAW, poisson=0.0, shear_retention=0.2, shear_cap=True, slip_softening=0.0)
    history = drive_strain(law, PLANE, ramp((0.025, 0, 0), (0.025, 0, 0.01), steps=400))
    cap = closed_forms.vecchio_collins(0.025 * 20, fc=30)
    assert history.stress[-1, 2] == pytest.approx(cap, rel=0.01)


def strength(law, kind, ratio, held=0.0):
    strains = -np.linspace(0, 5e-3, 101)[1:]
    return -drive_stress_ratio(law, kind, ratio, strains, held=held).stress[:, 0].min()


@pytest.mark.parametrize("ratio, kupfer", [(0, 1), (0.5, 1.257), (1, 1.16)])
def test_biaxial_strength_meets_kupfer(ratio, kupfer):
    surface = closed_forms.menetrey_willam_strength((1, ratio, 0)) / 30
    found = strength(LAW, PLANE, (1, ratio, 0)) / 30
    assert found == pytest.approx(surface, rel=2e-3)
    assert found == pytest.approx(kupfer, rel=0.04)


def test_confined_compression_reaches_the_menetrey_willam_surface():
    confinement = np.array([0, -3, -3, 0, 0, 0])
    surface = closed_forms.menetrey_willam_strength((1, 0, 0), np.array([0, 3, 3]))
    assert strength(LAW, SOLID, np.eye(6)[0], confinement) == pytest.approx(surface, rel=2e-3)


@pytest.mark.parametrize("band", [10, 20, 40])
def test_crushing_softens_linearly_with_the_shortening_of_its_band(band):
    strains = -np.linspace(0, 1.5e-3 + 0.25 / band, 400)[1:]
    history = drive_stress_ratio(LAW, PLANE, (1, 0, 0), strains, band)
    plastic = -history.strain[:, 0] + history.stress[:, 0] / 30_000
    rising = np.interp(0.5e-3, plastic, -history.stress[:, 0])
    start = 2.1 * 3  # From here the strength rises along an ellipse, to fc at fc / E = 1e-3.
    assert rising == pytest.approx(start + (30 - start) * math.sqrt(1 - 0.5**2), rel=2e-3)
    assert -history.stress[-1, 0] == pytest.approx(15.0, rel=0.01)


def test_cracks_along_the_compression_weaken_it():
    law = replace(LAW, poisson=0.0, cracked_strength=0.5)
    path = ramp((0, 0.005, 0), (-0.0015, 0.005, 0), (-0.002, 0.005, 0), steps=100)
    history = drive_strain(law, PLANE, path, band=40)
    assert -history.stress[:, 0].min() == pytest.approx(30 / (0.8 + 170 * 0.005), rel=0.01)


def willam_path(steps):
    peak = 3 / 30_000 * np.array([1, -0.2, 0])
    return ramp(peak, peak + (0.0015 - peak[0]) * np.array([1, 1.5, 2]), steps=steps)


def largest_principal(rows, shear_share=1.0):
    half, shear = 0.5 * (rows[:, 0] - rows[:, 1]), shear_share * rows[:, 2]
    return rows[:, :2].mean(axis=1) + np.hypot(half, shear), 0.5 * np.arctan2(shear, half)


def test_willam_rotating_cracks_stay_coaxial_and_below_the_tensile_strength():
    history = drive_strain(replace(LAW, fixed_at=0.0), PLANE, willam_path(200))
    stress, stress_angle = largest_principal(history.stress)
    strain_angle = largest_principal(history.strain, 0.5)[1]
    assert stress.max() <= 3 + 1e-6
    np.testing.assert_allclose(np.sin(2 * (stress_angle - strain_angle)), 0, atol=1e-6)
    assert (np.diff(history.dissipated) >= -1e-15).all()


def test_willam_fixed_cracks_lock_with_constant_retention_but_not_with_fading_shear():
    locked = drive_strain(
        replace(LAW, shear_retention=0.2, crack_angle=90), PLANE, willam_path(200)
    )
    fading = drive_strain(LAW, PLANE, willam_path(200))
    assert largest_principal(locked.stress)[0].max() > 1.2 * 3
    assert largest_principal(fading.stress)[0][-1] < 3
    assert (np.diff(fading.dissipated) >= -1e-15).all()


def test_willam_converges_as_the_steps_are_refined():
    ends = [drive_strain(LAW, PLANE, willam_path(n)).stress[-1] for n in (100, 400, 1600)]
    assert np.linalg.norm(ends[2] - ends[1]) < 0.5 * np.linalg.norm(ends[1] - ends[0])


VARIANTS = {
    "fixed": LAW,
    "rotating": replace(LAW, fixed_at=0.0),
    "dilatant": replace(LAW, dilatancy=0.3),
    "interlock": replace(LAW, interlock=FACE),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kind, size", [(PLANE, 3), (Kind.PLANE_STRAIN, 3), (SOLID, 6)])
@pytest.mark.parametrize("seed", range(8))
def test_the_tangent_is_the_slope_of_the_stress(variant, kind, size, seed):
    law, path = VARIANTS[variant], random_path(seed, size, 1e-2, corners=2, steps=20)
    points, strain = drive_strain(law, kind, path).points, 1.2 * path[-1] - 0.2 * path[-2]
    numerical = numerical_tangent(law, points, strain, step=1e-8)
    np.testing.assert_allclose(stiffness_at(law, points, strain), numerical, atol=30)


def test_plane_stress_is_the_solid_law_with_a_free_third_direction():
    strains = -np.linspace(0, 3e-3, 60)[1:]
    plane = drive_stress_ratio(LAW, PLANE, (1, 0.3, 0), strains)
    solid = drive_stress_ratio(LAW, SOLID, (1, 0.3, 0, 0, 0, 0), strains)
    np.testing.assert_allclose(plane.stress, solid.stress[:, [0, 1, 3]], atol=1e-3)


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(list(VARIANTS)), st.sampled_from(list(Kind)[:3]), st.integers(0, 10**6))
def test_any_strain_path_gives_a_finite_stress_and_no_negative_dissipation(variant, kind, seed):
    assert_admissible(VARIANTS[variant], kind, random_path(seed, 6 if kind == SOLID else 3, 2e-2))


@pytest.mark.parametrize("change", [{"ft": -1}, {"gf": np.nan}, {"fixed_at": 2}, {"fc0": 1}])
def test_a_bad_parameter_is_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        replace(LAW, **change)

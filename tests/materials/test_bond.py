import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from materials.bond import Bond
from materials.law import Kind
from tests.drivers import (
    assert_admissible,
    drive_strain,
    numerical_tangent,
    one_point,
    ramp,
    random_path,
    stiffness_at,
)

PULL_OUT = Bond.model_code_2010(fcm=38, diameter=16, rib_spacing=10)
SPLITTING = {"fcm": 38, "diameter": 16, "failure": "splitting", "cover_min": 30, "cover_max": 40}
# Model Code 2010's bond strengths for these bars: pull-out, and splitting without stirrups.
PEAK = 2.5 * math.sqrt(38)
SPLIT = 6.5 * (38 / 25) ** 0.25 * (25 / 16) ** 0.2 * (30 / 16) ** 0.33 * (40 / 30) ** 0.1
EARLY = PEAK * 0.1**0.4  # At a slip of 0.1.
LAWS = [
    PULL_OUT,
    Bond.model_code_2010(**SPLITTING),
    Bond.model_code_2010(fcm=38, diameter=6, condition="poor"),
    Bond.model_code_1990(fck=30, diameter=16, surface="cold_drawn"),
    Bond.bigaj(fc=25, fc_cube=30, diameter=16),
    Bond(((0.1, 1.0), (0.2, 8.0), (1.0, 0.0))),
    Bond(((0.0, 3.0),)),
]


def pulled(bond, *slips):
    return drive_strain(bond, Kind.AXIAL, slips).stress[:, 0]


def test_pull_out_follows_model_code_2010():
    expected = [EARLY, PEAK, PEAK, 0.7 * PEAK, 0.4 * PEAK]
    assert pulled(PULL_OUT, 0.1, 1, 2, 6, 20) == pytest.approx(expected, rel=2e-3)


def test_the_table_stays_close_to_the_power_law():
    slips = np.geomspace(0.01, 1, 200)
    assert pulled(PULL_OUT, *slips) == pytest.approx(2.5 * math.sqrt(38) * slips**0.4, rel=2e-3)


def test_poor_bond_halves_the_strength_and_needs_more_slip():
    bond = Bond.model_code_2010(fcm=38, diameter=16, condition="poor")
    expected = PEAK / 2 * np.array([0.5**0.4, 1, 1])
    assert pulled(bond, 0.9, 1.8, 3.6) == pytest.approx(expected, rel=2e-3)


def test_splitting_leaves_the_pull_out_curve_and_loses_all_bond():
    bond, peak = Bond.model_code_2010(**SPLITTING), (SPLIT / PEAK) ** 2.5
    assert bond.strength == pytest.approx(SPLIT, rel=1e-4)
    assert pulled(bond, 0.1, peak, 1.21 * peak) == pytest.approx([EARLY, SPLIT, 0], rel=2e-3)


def test_stirrups_raise_the_splitting_strength_and_leave_friction():
    bond = Bond.model_code_2010(**SPLITTING, stirrup_ratio=0.02)
    strength = SPLIT + 6.5 * (38 / 25) ** 0.25 * (25 / 16) ** 0.2 * 12 * 0.02
    assert bond.strength == pytest.approx(strength, rel=1e-4)
    assert pulled(bond, 10) == pytest.approx(0.4 * strength, rel=1e-4)


def test_a_deeply_covered_bar_pulls_out_before_it_splits():
    bond = Bond.model_code_2010(fcm=38, diameter=8, failure="splitting", cover_min=100)
    assert bond == Bond.model_code_2010(fcm=38, diameter=8)


@pytest.mark.parametrize(
    ("options", "slips", "shares"),  # Of the root of fck, as the code tabulates them.
    [
        ({}, (0.1, 0.6, 1.0), (2.0 * (0.1 / 0.6) ** 0.4, 2.0, 0.15 * 2.0)),
        ({"condition": "poor"}, (0.6, 2.5), (1.0, 0.15 * 1.0)),
        ({"confined": True}, (1, 3, 20), (2.5, 2.5, 0.4 * 2.5)),
        ({"surface": "hot_rolled"}, (0.025, 0.1, 5), (0.3 * (0.025 / 0.1) ** 0.5, 0.3, 0.3)),
        ({"surface": "cold_drawn", "condition": "poor"}, (0.01, 5), (0.05, 0.05)),
    ],
)
def test_bond_follows_model_code_1990(options, slips, shares):
    bond = Bond.model_code_1990(fck=30, diameter=16, **options)
    assert pulled(bond, *slips) == pytest.approx(math.sqrt(30) * np.array(shares), rel=2e-3)


def test_bigaj_bond_peaks_at_three_per_cent_of_the_diameter():
    bond = Bond.bigaj(fc=25, fc_cube=30, diameter=16)
    expected = [1.25 * math.sqrt(24), 2.0 * math.sqrt(24), 0.7 * math.sqrt(24), 0]
    assert pulled(bond, 0.24, 0.48, 0.752, 8) == pytest.approx(expected, rel=1e-4)


def test_high_strength_concrete_reaches_its_bigaj_peak_sooner():
    bond = Bond.bigaj(fc=70, fc_cube=80, diameter=10, condition="excellent")
    assert pulled(bond, 0.12) == pytest.approx(2.5 * 8)


def test_a_table_that_stiffens_is_followed_too():
    assert pulled(LAWS[5], 0.05, 0.15, 0.6) == pytest.approx([0.5, 4.5, 4.0])


def test_a_bar_unloads_elastically_and_slides_back_against_friction():
    bond = Bond(((0.1, 10.0), (1.0, 4.0)))
    assert pulled(bond, 2.0, 1.98, 1.0, -1.0) == pytest.approx([4, 2, -4, -4])


@pytest.mark.parametrize("bond", LAWS)
def test_work_is_stored_or_dissipated(bond):
    run = drive_strain(bond, Kind.AXIAL, ramp(0.02, 0.3, 0.25, -0.5, 3.0, steps=400))
    assert run.stored[-1] + run.dissipated[-1] == pytest.approx(run.work[-1], rel=2e-3)


@pytest.mark.parametrize("slip", [0.001, 0.123, -1.5, 5.0, 12.0])
def test_tangent_is_the_derivative_of_the_stress(slip):
    points = one_point(PULL_OUT, Kind.AXIAL)
    expected = numerical_tangent(PULL_OUT, points, slip, 1e-6)
    assert stiffness_at(PULL_OUT, points, slip) == pytest.approx(expected, rel=1e-6, abs=1e-8)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.sampled_from(LAWS), st.integers(0, 10**6))
def test_any_slip_path_is_admissible(bond, seed):
    assert_admissible(bond, Kind.AXIAL, random_path(seed, 1, 10.0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"condition": "fair"}, "good, poor"),
        ({"failure": "split"}, "pull_out, splitting"),
        ({"rib_spacing": 1.0}, "rib_spacing"),
        ({"cover_max": 10}, "cover_max"),
        ({"stirrup_ratio": -0.01}, "stirrup_ratio"),
        ({"fcm": math.nan}, "fcm"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        Bond.model_code_2010(**SPLITTING | options)


def test_a_table_without_stress_is_refused():
    with pytest.raises(ValueError, match="positive bond stress"):
        Bond(((0.0, 0.0), (1.0, 0.0)))

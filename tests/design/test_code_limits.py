"""The limits that keep a design value safe. Each expected value is worked from its clause."""

import math

import pytest
from pytest import approx

from fem import design

# C35, 8 mm stirrups with two legs at 100 mm: a_sw fywd = 1.0053 * 434.78 = 437.09 N/mm.
THIN = {"width": 400, "web_steel": 2 * math.pi * 16 / 100, "fck": 35, "annex": "german"}
# f'c = 34.4 + 1.6 = 36, so sqrt(f'c) = 6; b d = 200 000.
BEAM = {"width": 400, "depth": 500, "rho_l": 0.008, "fck": 34.4}
EDITIONS = [(design.aci318_shear, {"moment_shear_ratio": 1000}), (design.aci318_19_shear, {})]


@pytest.mark.parametrize(
    ("depth", "cover", "expected"),
    [
        (160, 30, 160 - 2 * 30),
        (160, 20, 160 - 2 * 20),  # More than d - c - 30 = 110.
        (160, 50, 160 - 50 - 30),  # More than d - 2 c = 60.
        (800, 30, 0.9 * 800),
    ],
)
def test_the_cover_limits_the_german_lever_arm(depth, cover, expected):
    assert design.german_lever_arm(depth=depth, cover=cover).value == approx(expected)


def test_a_thin_slab_loses_nearly_a_third_to_its_cover():
    # At failure V = a_sw fywd z cot(theta) with cot(theta) = 1.2 / (1 - V_cc / V), which gives
    # V = 1.2 a_sw fywd z + 0.24 fck^(1/3) b z = 52.45 + 31.40 kN at z = 100.
    z = design.german_lever_arm(depth=160, cover=30).value
    assert design.ec2_web_shear(**THIN, lever_arm=z).value == approx(83.85e3, abs=10)


def test_a_cover_that_leaves_no_lever_arm_is_refused():
    with pytest.raises(ValueError, match=r"cover.*40"):
        design.german_lever_arm(depth=60, cover=40)


def test_struts_between_vertical_stirrups_are_no_steeper_than_45_degrees():
    # Tension of 0.5 fcd would give (1.2 - 0.7) / (1 - 50.2 / 500) = 0.56.
    pulled = THIN | {"lever_arm": 100, "shear": 500e3, "sigma_cp": -0.5 * 0.85 * 35 / 1.5}
    assert design.ec2_web_shear(**pulled).details["cot_theta"] == approx(1.0)
    assert design.ec2_web_shear(**pulled, angle=60).details["cot_theta"] == approx(0.58)
    chosen = THIN | {"lever_arm": 100, "cot_theta": 0.7}
    assert "cot(theta) = 0.7 is below 1" in design.ec2_web_shear(**chosen).notes[0]
    assert not design.ec2_web_shear(**chosen, angle=60).notes


def test_german_struts_weaken_above_c50():
    # nu1 = 0.75 (1.1 - 80 / 500) = 0.705, fcd = 0.85 * 80 / 1.5, and V = b z nu1 fcd / 2.
    crushing = 400 * 100 * 0.705 * 45.333
    truss = design.ec2_web_shear(**THIN | {"fck": 80, "web_steel": 50}, lever_arm=100)
    assert truss.value == approx(crushing / 2, rel=1e-4)
    girder = design.lattice_girder_shear(
        width=400, lever_arm=100, girders=2, bar_diameter=7, fck=80, angle=90, cot_theta=1
    )
    assert girder.details["v_strut"] == approx(crushing / 2, rel=1e-4)


@pytest.mark.parametrize(("model", "own"), EDITIONS)
def test_aci_caps_the_stirrup_stress_and_share(model, own):
    light, heavy = (model(**BEAM, **own, web_steel=area, fyw=600) for area in (1, 10))
    assert light.details["v_steel"] == approx(1 * 420 * 500)
    assert heavy.details["v_steel"] == approx(0.66 * 6 * 200_000)
    assert heavy.value == approx(0.75 * (heavy.details["v_concrete"] + 792e3))
    assert "420" in light.notes[0]
    assert "0.66" in heavy.notes[1]


@pytest.mark.parametrize(("model", "own"), EDITIONS)
def test_aci_counts_a_high_strength_only_with_the_minimum_stirrups(model, own):
    def concrete(fck, **steel):
        return model(**BEAM | {"fck": fck}, **own, **steel).details["v_concrete"]

    assert concrete(98.4) == approx(concrete(8.3**2 - 1.6))
    assert concrete(98.4, web_steel=1) > 1.15 * concrete(8.3**2 - 1.6, web_steel=1)


def test_aci_names_its_edition():
    assert [model(**BEAM, **own).name[-6:] for model, own in EDITIONS] == ["318-11", "318-19"]


@pytest.mark.parametrize(
    ("changes", "stress"),
    [
        ({}, 0.66 * math.sqrt(2 / 3) * 0.2 * 6),  # Table 22.5.5.1 (c); rho^(1/3) = 0.2.
        ({"depth": 200}, 0.66 * 0.2 * 6),  # No size effect up to d = 250.
        ({"web_steel": 0.3}, 0.66 * math.sqrt(2 / 3) * 0.2 * 6),  # The minimum is 0.354.
        ({"web_steel": 0.4}, 0.17 * 6),  # (a)
        ({"web_steel": 0.4, "rho_l": 0.027}, 0.66 * 0.3 * 6),  # (b)
        ({"web_steel": 0.4, "sigma_cp": 3}, 0.17 * 6 + 3 / 6),
        ({"sigma_cp": 30}, 0.66 * math.sqrt(2 / 3) * 0.2 * 6 + 0.05 * 36),
        ({"web_steel": 0.4, "sigma_cp": 30}, 0.42 * 6),
        ({"sigma_cp": -6}, 0),
    ],
)
def test_concrete_term_of_aci_318_19(changes, stress):
    beam = BEAM | changes
    result = design.aci318_19_shear(**beam)
    assert result.details["v_concrete"] == approx(stress * 400 * beam["depth"])


@pytest.mark.parametrize(
    ("changes", "stress"),
    [
        ({}, 0.66 / 1.4 * 2),  # d_dg = 32, and 100 * 0.016 * 40 * 32 / 256 = 8.
        ({"aggregate": 32}, 0.66 / 1.4 * 10 ** (1 / 3)),  # d_dg <= 40.
        ({"fck": 80}, 0.66 / 1.4 * 12.5 ** (1 / 3)),  # d_dg = 16 + 16 (60 / 80)^2 = 25.
        ({"moment_shear_ratio": 100}, 0.66 / 1.4 * 16 ** (1 / 3)),  # a_cs = d, so a_v = d / 2.
        ({"moment_shear_ratio": 2000}, 0.66 / 1.4 * 2),
        ({"rho_l": 0.002}, 11 / 1.4 * math.sqrt(40 / 434.783 / 8)),
    ],
)
def test_eurocode_of_2023_without_web_steel(changes, stress):
    slab = {"width": 1000, "depth": 256, "rho_l": 0.016, "fck": 40}
    assert design.ec2_2023_shear(**slab | changes).value == approx(stress * 230_400, rel=1e-5)


@pytest.mark.parametrize(
    ("fck", "tie_stress", "stress"),
    [
        (30, 1, 2.5 * 1),  # nu fcd = 10.
        (30, 2, 2 * math.sqrt(10 / 2 - 1)),
        (30, 8, 10 / 2),
        (90, 30, 0.5 * (4 / 9) ** (1 / 3) * 60 / 2),
    ],
)
def test_eurocode_of_2023_with_stirrups(fck, tie_stress, stress):
    area = tie_stress * 300 / (500 / 1.15)
    result = design.ec2_2023_web_shear(width=300, lever_arm=400, web_steel=area, fck=fck)
    assert result.value == approx(stress * 300 * 400)


def test_a_joint_counts_pressure_up_to_six_tenths_of_fcd():
    result = design.joint_resistance(surface="rough", fctd=1, fcd=10, sigma_n=9)
    assert result.details["tau_concrete"] == approx(0.4 * 1 + 0.7 * 6)


def test_weaker_bars_give_a_smaller_moment():
    # The bars reach 0.025, so they carry 1.05 fyk / 1.15 over a lever arm of nearly d.
    result = design.bending_resistance(width=1000, depth=200, rho_l=0.001, fck=30, fyk=400)
    assert result.value == approx(200 * 1.05 * 400 / 1.15 * 200, rel=0.02)

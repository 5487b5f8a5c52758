import math

import pytest

from materials import concrete_rules as rules


@pytest.mark.parametrize(
    ("rule", "arguments", "expected"),
    [
        (rules.fcm_from_fck, (30,), 38),
        (rules.fck_from_fcm, (38,), 30),
        (rules.fctm_2010, (30,), 0.3 * 30 ** (2 / 3)),
        (rules.fctm_2010, (60,), 2.12 * math.log(7.8)),
        (rules.fctm_1990, (30,), 1.4 * 3 ** (2 / 3)),
        (rules.eci, (38,), 21_500 * 3.8 ** (1 / 3)),
        (rules.eci, (38, "sandstone"), 0.7 * 21_500 * 3.8 ** (1 / 3)),
        (rules.gf_2010, (38,), 0.073 * 38**0.18),
        (rules.gf_1990, (38,), 0.030 * 3.8**0.7),
        (rules.gf_1990, (10, 4), 0.025),
        (rules.gf_1990, (10, 24), 0.044),
        (rules.gf_1990, (10, 63), 0.058),
        (rules.eps_c1, (30,), 2.3e-3),
        (rules.eps_c1, (55,), 2.6e-3),  # Table 5.1-8 has a row for C55.
        (rules.eps_c_lim, (55,), 3.4e-3),
        (rules.plasticity_number, (55,), 1.61),
        (rules.eps_c1, (57.5,), 2.65e-3),
        (rules.eps_c1, (12,), 1.9e-3),
        (rules.plasticity_number, (120,), 1.18),
        (rules.eps_c_lim, (70,), 3.2e-3),
        (rules.plasticity_number, (40,), 1.82),
    ],
)
def test_model_code_relations_give_their_check_values(rule, arguments, expected):
    assert rule(*arguments) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("cube", [30, 45])
def test_every_property_follows_from_the_cube_strength(cube):
    fc, ft, modulus = 0.85 * cube, 0.24 * cube ** (2 / 3), (6000 - 15.5 * cube) * math.sqrt(cube)
    expected = fc, ft, modulus, 0.025 * ft, fc / modulus
    fc, ft = rules.fc_from_cube(cube), rules.ft_from_cube(cube)
    modulus = rules.modulus_from_cube(cube)
    found = fc, ft, modulus, rules.gf_from_ft(ft), rules.peak_plastic_strain(fc, modulus)
    assert found == pytest.approx(expected, rel=1e-4)
    assert rules.cube_from_fc(fc) == pytest.approx(cube)


def test_a_grade_names_its_characteristic_strengths():
    assert rules.parse_grade("C30/37") == (30, 37)
    assert rules.parse_grade(" c 100 / 115") == (100, 115)
    assert rules.parse_grade("C45") == (45, None)
    assert rules.fcm_from_grade("C30/37") == 38


@pytest.mark.parametrize("grade", ["", "30/37", "B25", "C0", "C37/30", "C30/370", "C30/"])
def test_a_malformed_grade_is_refused(grade):
    with pytest.raises(ValueError, match="grade"):
        rules.parse_grade(grade)


@pytest.mark.parametrize("strength", [0.0, -30.0, math.nan, math.inf])
@pytest.mark.parametrize(
    "rule", [rules.fck_from_fcm, rules.fctm_2010, rules.eci, rules.gf_1990, rules.modulus_from_cube]
)
def test_a_strength_must_be_positive_and_finite(rule, strength):
    with pytest.raises(ValueError, match="finite"):
        rule(strength)

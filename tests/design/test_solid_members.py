"""Expected values are printed by the authors named, or worked from their equations."""

import math

import pytest
from pytest import approx

from fem import design

# A strip of Keil's series, and the beams of the TU Wien thesis on crack friction. The strip has
# b d = 107 000, z = 240.75, k = 1 + sqrt(200 / 267.5) = 1.8647 and (100 rho 30)^(1/3) = 2.9152.
STRIP = {"width": 400, "depth": 267.5, "rho_l": 883.6 / (400 * 267.5)}
WEB = {"width": 400, "lever_arm": 240.75, "web_steel": 0.5, "fck": 30}
BEAM = {"width": 150, "depth": 460, "rho_l": 804.2 / (150 * 460)}


def kn(value, tolerance=0.006):
    return approx(1000 * value, abs=1000 * tolerance)


@pytest.mark.parametrize(
    ("depth", "fck", "rho_l", "expected"),
    [
        (335, 29.6, 0.00206, 108.49),
        (165, 34.8, 0.00621, 91.92),
        (299, 46.3, 0.00571, 161.92),
        (387, 22.2, 0.00105, 88.20),
    ],
)
def test_din_design_resistance(depth, fck, rho_l, expected):
    # 0.10 k (100 rho fck)^(1/3) b d; the first is 0.10 * 1.7727 * 1.8269 * 335. Zilch and Spitra
    # print 109, 92, 162 and 88 kN.
    result = design.din1045_shear(width=1000, depth=depth, rho_l=rho_l, fck=fck)
    assert (result.value, result.level) == (kn(expected), "design")


@pytest.mark.parametrize(
    ("rule", "stress"), [("din", -0.36), ("kuhlmann", -0.135), ("ehmann", -0.222)]
)
def test_din_tension_rules_differ_in_tension_only(rule, stress):
    # 0.12 * 3; Kuhlmann 0.045 * 3; Ehmann 0.12 * 1.85.
    def axial(sigma_cp):
        result = design.din1045_shear(**STRIP, fck=30, sigma_cp=sigma_cp, tension_rule=rule)
        return result.details["v_axial"] / (400 * 267.5)

    assert (axial(-3), axial(3)) == approx((stress, 0.36))


@pytest.mark.parametrize(
    ("annex", "sigma_cp", "expected"),
    [
        ("german", 0, 58.16),
        ("german", 2, 83.84),
        ("recommended", 0, 69.80),
        ("recommended", 2, 101.90),
    ],
)
def test_eurocode_without_web_steel(annex, sigma_cp, expected):
    # Eq. (6.2a): (C * 1.8647 * 2.9152 + k1 sigma_cp) * 107, with C = 0.10 and k1 = 0.12 in Germany,
    # else 0.12 and 0.15. Eq. (6.2b): 0.035 * 1.8647^1.5 * sqrt(30) * 107 = 52.23.
    result = design.ec2_shear(**STRIP, fck=30, annex=annex, sigma_cp=sigma_cp)
    assert result.value == kn(expected)
    assert result.details["v_minimum"] == kn(52.23)
    assert result.details["k"] == approx(1.8647, abs=5e-5)


@pytest.mark.parametrize(("depth", "c1"), [(600, 0.0525), (700, 0.045), (900, 0.0375)])
def test_german_floor_governs_light_steel_and_falls_with_depth(depth, c1):
    result = design.ec2_shear(width=1, depth=depth, rho_l=1e-4, fck=25, annex="german")
    assert result.value / depth == approx(c1 / 1.5 * (1 + math.sqrt(200 / depth)) ** 1.5 * 5)


def test_eurocode_caps_steel_ratio_and_compression():
    section = {"width": 400, "depth": 200, "fck": 30}
    capped = design.ec2_shear(**section, rho_l=0.02, sigma_cp=4)
    assert design.ec2_shear(**section, rho_l=0.04, sigma_cp=9).value == approx(capped.value)


@pytest.mark.parametrize("model", [design.ec2_shear, design.din1045_shear])
def test_high_tension_leaves_nothing(model):
    result = model(**STRIP, fck=30, sigma_cp=-10)
    assert result.value == 0
    assert "tension" in result.notes[0]


def test_keil_mean_resistance_and_plastic_moment():
    # Keil prints 128.0 kN and 191.9 kNm. The block is 900 * 883.6 / (0.95 * 40 * 400) deep.
    shear = design.keil_shear(width=400, depth=267, rho_l=0.0083, fc=40, coefficient=0.2)
    assert shear.value == kn(128.07)
    moment = design.plastic_moment(**STRIP, fcm=40, fy=900)
    assert moment.value == approx(191.9e6, abs=0.06e6)
    assert moment.details["block_depth"] == approx(52.32, abs=0.01)


def test_german_truss():
    # V_cc = 0.24 * 30^(1/3) * 96.3; cot = 1.2 / (1 - 71.81 / 200); V_s = 0.5 * 434.78 * z cot;
    # V_max = 96.3 * 0.75 * 17 / (cot + 1 / cot).
    result = design.ec2_web_shear(**WEB, annex="german", shear=200e3)
    assert result.value == kn(97.99)
    assert result.details["v_friction"] == kn(71.81)
    assert result.details["cot_theta"] == approx(1.8723, abs=1e-4)
    assert result.details["v_strut"] == kn(510.2, 0.06)


def test_german_truss_without_an_action_fails_under_its_own_resistance():
    capacity = design.ec2_web_shear(**WEB, annex="german").value
    assert design.ec2_web_shear(**WEB, annex="german", shear=capacity).value == approx(capacity)
    assert design.ec2_web_shear(**WEB, annex="german", shear=50e3).details["cot_theta"] == 3


def test_recommended_truss():
    # Eq. (6.8): 0.5 * 434.78 * z * 2.5. Eq. (6.9): 96.3 * 0.528 * 20 / (2.5 + 0.4).
    result = design.ec2_web_shear(**WEB)
    assert (result.value, result.details["cot_theta"]) == (kn(130.84), 2.5)
    assert result.details["v_strut"] == kn(350.7, 0.06)
    assert "cot(theta)" in design.ec2_web_shear(**WEB, cot_theta=2.8).notes[0]


@pytest.mark.parametrize("model", [design.ec2_web_shear, design.mc2010_web_shear])
@pytest.mark.parametrize("angle", [60, 90])
def test_best_strut_angle_exhausts_heavy_steel_and_struts_together(model, angle):
    details = model(**WEB | {"web_steel": 3.5}, angle=angle).details
    assert details["v_steel"] == approx(details["v_strut"])


def test_model_code_without_web_steel():
    # V = k_v sqrt(30) / 1.5 * 96.3. Level I: k_v = 180 / (1000 + 1.25 z). Level II: eps_x = (60e6 /
    # z + 60e3) / (2 * 200e3 * 883.6), k_v = 0.4 / (1 + 1500 eps_x) * 1300 / (1000 + z).
    first = design.mc2010_shear(**STRIP, fck=30, approximation=1)
    assert (first.value, first.details["k_v"]) == (kn(48.65), approx(0.13836, abs=1e-5))
    second = design.mc2010_shear(**STRIP, fck=30, moment_shear_ratio=1000, shear=60e3)
    assert (second.value, second.details["k_v"]) == (kn(63.73), approx(0.18125, abs=1e-5))
    assert second.details["eps_x"] == approx(8.749e-4, abs=1e-7)


def test_axial_force_at_the_bars_goes_wholly_into_them():
    section = {"moment": 0, "shear": 0, "lever_arm": 200, "steel_area": 500, "eccentricity": 100}
    assert design.mc2010_strain(**section, axial_force=-100e3).value == approx(0.001 / 2)
    assert design.mc2010_strain(**section, axial_force=100e3).value == 0


def test_model_code_with_web_steel():
    # At 30 degrees: V_s = 0.5 * 434.78 * z * sqrt(3), and V_max = k_eps * 20 * 96.3 * sqrt(3) / 4
    # with k_eps = 0.55, or 1 / (1.2 + 55 * (0.001 + 0.003 * 3)). Level III adds k_v sqrt(30) / 1.5
    # * 96.3 with k_v = 0.4 / 2.5 * (1 - 200 / 476.6).
    first = design.mc2010_web_shear(**WEB)
    assert (first.value, first.details["v_strut"]) == (kn(90.65), kn(458.7, 0.06))
    second = design.mc2010_web_shear(**WEB, approximation=2, eps_x=0.001).details
    assert (second["k_eps"], second["v_strut"]) == (approx(0.5714, abs=1e-4), kn(476.6, 0.06))
    third = design.mc2010_web_shear(**WEB, approximation=3, eps_x=0.001, shear=200e3)
    assert third.details["k_v"] == approx(0.09285, abs=1e-5)
    assert third.value == kn(90.65 + 32.65, 0.01)


@pytest.mark.parametrize(("axial_force", "theta"), [(1e3, 25), (0, 30), (-1e3, 40)])
def test_axial_force_sets_the_flattest_strut_of_level_one(axial_force, theta):
    assert design.mc2010_web_shear(**WEB, axial_force=axial_force).details["theta"] == approx(theta)


def test_aci():
    # (0.16 sqrt(31.6) + 17 rho * 267.5 / 1000) * 107, and at most 0.29 sqrt(31.6) * 107.
    result = design.aci318_shear(**STRIP, fck=30, moment_shear_ratio=1000, web_steel=0.5)
    assert result.details["v_concrete"] == kn(100.26)
    assert result.details["v_concrete_max"] == kn(174.43)
    assert result.value == approx(0.75 * (100_260 + 0.5 * 420 * 267.5), rel=1e-4)  # fyt <= 420.


@pytest.mark.parametrize(
    ("rule", "per_mille"),
    [
        ("keil", (0.953, 1.066, 1.160)),
        ("mc2010", (0.800, 0.947, 1.073)),
        ("aci", (0.640, 0.750, 0.846)),
        ("german", (0.821, 1.027, 1.215)),
    ],
)
def test_minimum_web_steel(rule, per_mille):
    # Keil's Table 2-5 prints the first three rows. The last is 0.16 * 0.3 fck^(2/3) / 500.
    results = [design.minimum_web_steel(fck=fck, rule=rule) for fck in (25, 35, 45)]
    assert [1000 * r.details["before_floor"] for r in results] == approx(per_mille, abs=6e-4)


def test_aci_minimum_web_steel_has_a_floor():
    assert design.minimum_web_steel(fck=25, rule="aci").value == approx(0.35 / 500)


@pytest.mark.parametrize(
    ("model", "options", "expected"),
    [
        (design.ec2_shear, {}, (73.80, 75.15, 75.69, 79.42, 80.43, 86.49, 87.96)),
        (
            design.mc2010_shear,
            {"moment_shear_ratio": 1400, "cap_strength": False},
            (62.79, 63.89, 64.33, 67.35, 68.16, 72.99, 74.16),
        ),
        (
            design.mc2010_shear,
            {"moment_shear_ratio": 1400 - 460},
            (69.56, 70.82, 71.32, 74.77, 75.70, 81.23, 81.47),
        ),
        (
            design.mc2010_shear,
            {"approximation": 1},
            (46.24, 47.51, 48.02, 51.62, 52.60, 58.65, 58.93),
        ),
        (
            design.critical_shear_crack,
            {"shear_span": 1400},
            (74.04, 75.31, 75.82, 79.31, 80.25, 85.82, 87.16),
        ),
    ],
)
def test_mean_resistances_of_the_vienna_beams(model, options, expected):
    # The first beam, with rho = 0.011655, z = 414 and sqrt(39.4) = 6.277:
    # Eurocode 2: 0.18 * 1.6594 * (1.1655 * 39.4)^(1/3) * 69 = 73.80.
    # Level I: 180 / (1000 + 1.25 z) * 6.277 * 62.1 = 46.24.
    # Level II: the root of V (1 + 1500 V (M / (V z) + 1) / (2 Es As)) = 520 / 1414 * 6.277 * b z.
    # Critical crack: the root of V (1 + 120 eps d / 32) = 6.277 b d / 3, where eps is the cracked
    # elastic strain 0.6 d below the top, d / 2 from the load.
    strengths = (39.4, 41.6, 42.5, 49.1, 51.0, 63.4, 66.7)
    results = [model(**BEAM, fcm=fcm, **options) for fcm in strengths]
    assert [r.value / 1000 for r in results] == approx(expected, abs=0.01)
    assert {r.level for r in results} == {"mean"}


def test_model_code_caps_the_root_of_high_strengths():
    # Level II as above, with 8 for sqrt(66.7); without the cap it is 74.16.
    assert design.mc2010_shear(**BEAM, fcm=66.7, moment_shear_ratio=1400).value == kn(73.21)


def test_zink():
    # G_f = 0.0307 * 3 and l_ch = E G_f / 3^2. V = 2 / 3 * 60 * 3 + 0.113 * 307 * 3, or in closed
    # form 120 * (4 * 250 / 750)^(1/4) * (5 * 307 / 250)^(1/4).
    section = {"width": 1000, "depth": 250, "fcm": 30, "neutral_axis": 60, "fct": 3, "ect": 30_000}
    result = design.zink_shear(**section)
    assert result.value == kn(224.1, 0.06)
    assert result.details["v_compression_zone"] == kn(120.0)
    assert result.details["fracture_energy"] == approx(0.0921)
    assert result.details["characteristic_length"] == approx(307)
    assert design.zink_shear(**section, shear_span=750).value == kn(203.0, 0.06)
    assert "process zone" in design.zink_shear(**section | {"depth": 130}).notes[0]


def test_zink_default_neutral_axis_balances_the_cracked_section():
    x = design.zink_shear(width=1, depth=250, rho_l=0.01, fcm=10).details["neutral_axis"]
    assert x**2 / 2 == approx(200 / 22 * 0.01 * 250 * (250 - x))


def test_dowel_force_peaks_and_then_fades():
    # Baumann: 1.64 * 160 * 20 * 30^(1/3), or 1.706 for 1.64.
    layer = {"bar_diameter": 20, "net_width": 160, "fcm": 30}
    peak = design.dowel_action(**layer).value
    assert peak == kn(16.31)
    assert design.dowel_action(**layer, variant="converted").value == kn(16.97, 0.01)
    shares = [design.dowel_action(**layer, slip=s).value / peak for s in (0, 0.025, 0.05, 1.3, 3)]
    assert shares == approx([0, 0.75, 1, 0.5, 0])

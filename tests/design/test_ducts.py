"""Expected values are printed by Thiele (2010) and Keil (2016), or worked from their equations."""

import math

import pytest
from pytest import approx

from fem import design

STRIP = {"width": 400, "depth": 267.5, "rho_l": 883.6 / (400 * 267.5)}
THIN_STRIP = {"width": 400, "depth": 217.5, "rho_l": 883.6 / (400 * 217.5)}
HELIX = STRIP | {"height": 300, "fc": 30.4, "diameter": 90, "bar_diameter": 8}
COT_40 = 1 / math.tan(math.radians(40))


def kn(value, tolerance=0.06):
    return approx(1000 * value, abs=1000 * tolerance)


def test_thiele_worked_strip():
    # Her Tables 5-1 and 5-2 print 204 and 143 kN for twice 0.20 k (100 rho 21.9)^(1/3) b d.
    strip = {"width": 400, "depth": 248, "rho_l": 910 / (400 * 248), "fcm": 25.9}
    factor = design.round_duct_factor(diameter=75, depth=248, rule="thiele")
    assert factor.value == approx(0.698, abs=5e-4)
    assert 2 * design.din1045_shear(**strip).value == kn(204.7)
    assert 2 * design.din1045_shear(**strip, duct_factor=factor).value == kn(142.8)


@pytest.mark.parametrize("model", [design.din1045_shear, design.ec2_shear])
def test_a_duct_leaves_the_axial_term_alone_and_passes_on_its_notes(model):
    factor = design.round_duct_factor(diameter=0.6 * 267.5, depth=267.5)
    solid, pulled = (model(**STRIP, fck=30, sigma_cp=stress).value for stress in (0, -1))
    result = model(**STRIP, fck=30, sigma_cp=-1, duct_factor=factor)
    assert result.value == approx(pulled - 0.6 * solid)
    assert "D/d = 0.6" in result.notes[0]


@pytest.mark.parametrize(
    ("size", "expected"),
    [(5, 1), (10, 1), (18, 0.84), (19, 0.82), (28, 0.72), (33, 0.67), (37, 0.63), (46, 0.54)],
)
def test_keil_single_duct(size, expected):
    # Her Tables 5-8 and 5-15: 1.2 - 2 D/d up to 0.2, and 1 - D/d beyond.
    result = design.round_duct_factor(diameter=size, depth=100)
    assert (result.value, result.notes) == (approx(expected), ())


@pytest.mark.parametrize(
    ("rule", "offset", "expected"),
    [("thiele", -20, 0.7), ("thiele", 5, 0.8), ("keil", 5, 0.7), ("keil", 13, 0.8)],
)
def test_a_high_duct_costs_less(rule, offset, expected):
    result = design.round_duct_factor(diameter=60, depth=200, rule=rule, offset=offset)
    assert result.value == approx(expected)


def test_thiele_ignores_small_ducts_only_if_well_apart():
    row = {"diameter": 25, "depth": 217, "rule": "thiele", "count": 3}
    assert design.round_duct_factor(**row, spacing=100).value == 1
    close = design.round_duct_factor(**row, spacing=75)
    assert close.value < 1
    assert "4 D" in close.notes[0]


@pytest.mark.parametrize(
    ("diameter", "spacing", "multiplier"),
    [(30, 60, 0.707), (30, 90, 0.943), (30, 103, 1), (75, 225, 0.943), (75, 226, 1)],
)
def test_keil_group_multiplier(diameter, spacing, multiplier):
    # Eq. (2.10): sqrt(2) (1 - D/s), which large ducts escape beyond 3 D.
    result = design.round_duct_factor(diameter=diameter, depth=220, count=2, spacing=spacing)
    assert result.details["group"] == approx(multiplier, abs=5e-4)


def test_keil_group_of_three():
    # Her section 6.2: 0.67 * sqrt(2) * (1 - 75 / 200).
    result = design.round_duct_factor(diameter=75, depth=75 / 0.33, count=3, spacing=200)
    assert result.value == approx(0.592, abs=5e-4)


@pytest.mark.parametrize(("rule", "count", "spacing"), [("keil", 3, 75), ("thiele", 2, 149.999)])
def test_close_ducts_count_as_their_enclosing_rectangle(rule, count, spacing):
    # 200 mm long: 0.95 - 0.2299 - 0.1999 ln(4).
    result = design.round_duct_factor(
        diameter=50, depth=217.5, rule=rule, count=count, spacing=spacing
    )
    assert result.value == approx(0.4430, abs=5e-5)
    assert "one opening" in result.notes[0]


@pytest.mark.parametrize(
    ("height", "length", "depth", "expected"),
    [
        (50, 150, 217, 0.4994),
        (50, 200, 217.5, 0.4430),
        (50, 50, 250, 0.75),
        (100, 250, 217.5, 0.0964),
        (100, 500, 217.5, 0),
        (50, 20, 250, 0.75),
    ],
)
def test_rectangular_duct(height, length, depth, expected):
    # Thiele's Eq. (6.1): 0.95 - h/d - (h/d - 0.03) ln(l/h), with l at least h.
    result = design.rectangular_duct_factor(height=height, length=length, depth=depth)
    assert result.value == approx(expected, abs=5e-5)
    assert bool(result.notes) == (height == 100 or length < height)


def test_a_badly_placed_duct_is_flagged():
    near, high = design.round_duct_factor(
        diameter=60, depth=200, load_distance=150, top_cover=30, neutral_axis=50
    ).notes
    assert "point load" in near
    assert "compression zone" in high


def test_mansur():
    # sqrt(30) / 6 * 400 * (267.5 - 90), and 0.5 * 500 * (230 - 90).
    result = design.mansur_shear(
        width=400, depth=267.5, diameter=90, fc=30, web_steel=0.5, bar_distance=230
    )
    assert result.details["v_concrete"] == kn(64.81, 0.006)
    assert result.value == kn(64.81 + 35, 0.006)


@pytest.mark.parametrize(
    ("height", "diameter", "bar", "turns", "degree", "factor", "expected"),
    [
        (300, 90, 8, 4, 0.89, 0.67, (69.0, 0.410, 58.3, 54.7)),
        (300, 125, 6, 2, 0.25, 0.54, (58.8, 1.037, 41.5, 44.1)),
        (300, 75, 6, 6, 0.75, 0.72, (73.8, 0.484, 58.0, 58.8)),
        (200, 65, 6, 2, 0.33, 0.63, (46.4, 0.786, 31.4, 32.6)),
        (200, 90, 6, 5, 0.82, 0.47, (72.9, 0.457, 45.7, 24.3)),
    ],
)
def test_helix_tables(height, diameter, bar, turns, degree, factor, expected):
    # Keil's Tables 5-15 and 5-16, from her S_k and duct factor.
    details = design.helix_shear(
        **HELIX
        | {"height": height, "depth": height - 32.5, "diameter": diameter, "bar_diameter": bar},
        turns=turns,
        lever_arm=height - 27.5,
        duct_factor=factor,
        solid_resistance=turns * math.pi * bar**2 / 4 * 500 / degree,
    ).details
    beta, efficiency, helix, concrete = expected
    assert (details["beta"], details["k_h"]) == (
        approx(beta, abs=0.06),
        approx(efficiency, abs=6e-4),
    )
    assert (details["v_helix"], details["v_concrete"]) == (kn(helix), kn(concrete))


def test_helix_worked_example():
    # Her section 5.3 prints 67 degrees, 57 kN and 82 kN.
    details = design.helix_shear(
        **HELIX | {"width": 630, "depth": 268, "fc": 30.36, "diameter": 125, "bar_diameter": 10},
        turns=4,
        cover=30,
        duct_factor=0.5,
        solid_resistance=4 * math.pi * 25 * 500,
    ).details
    assert details["beta"] == approx(66.9, abs=0.06)
    assert (details["v_concrete"], details["v_helix"]) == (kn(56.9), kn(81.8))


@pytest.mark.parametrize(
    ("height", "area", "diameter", "bar", "turns", "degree", "expected"),
    [
        (300, 883.6, 90, 8, 4, 0.874, (115.09, 47.86, 59.14, 107.01)),
        (300, 883.6, 125, 6, 2, 0.246, (115.09, 38.43, 42.05, 80.47)),
        (300, 883.6, 50, 8, 5, 1.092, (115.09, 59.59, 60.55, 115.09)),
        (200, 706.9, 90, 6, 3, 0.506, (83.87, 20.90, 39.44, 60.33)),
    ],
)
def test_helix_chain_as_written(height, area, diameter, bar, turns, degree, expected):
    # The first row: V_solid = 0.197 * 1.8647 * (0.8258 * 30.4)^(1/3) * 107; S_k = 100.53 / V_solid;
    # V_cc = (1 - 90 / 267.5) * 0.24 * 30.4^(1/3) * 96.3; beta = atan(130 / 50); V_helix = 0.4
    # S_k^-0.8 sin(beta) * 2 * 100.53 * sin(45).
    depth = height - 32.5
    strip = {"width": 400, "height": height, "depth": depth, "rho_l": area / (400 * depth)}
    result = design.helix_shear(**strip, fc=30.4, diameter=diameter, bar_diameter=bar, turns=turns)
    forces = [*(result.details[key] for key in ("v_solid", "v_concrete", "v_helix")), result.value]
    assert [force / 1000 for force in forces] == approx(expected, abs=0.006)
    assert (result.details["s_k"], result.level) == (approx(degree, abs=6e-4), "mean")


def test_turns_lead_from_the_plain_duct_to_the_solid_slab():
    values = [design.helix_shear(**HELIX, turns=turns).value for turns in range(12)]
    assert values == sorted(values)
    assert (values[0], values[-1]) == (kn((1 - 90 / 267.5) * 115.09), kn(115.09))
    assert not design.helix_shear(**HELIX, turns=4).notes
    assert "Turns per metre" in design.helix_shear(**HELIX, turns=1).notes[0]


@pytest.mark.parametrize(
    ("width", "girders", "bar", "expected"),
    [
        (400, 2, 7, (19.2, 56.9, 33.6, 91.4, 269.6, 227.2)),
        (250, 1, 7, (15.4, 35.6, 21.0, 45.7, 147.8, 121.2)),
        (300, 1, 6, (9.4, 42.7, 25.2, 33.6, 138.7, 106.8)),
        (450, 1, 7, (8.6, 64.0, 37.8, 45.7, 199.5, 151.8)),
    ],
)
def test_intact_lattice_girders(width, girders, bar, expected):
    # Her Tables 6-8 and 6-13, whose loads are V / 0.55. V_cc = k 0.24 * 30.4^(1/3) b z, and V_s =
    # a_sw * 420 * z sin(67) (cot(40) + cot(67)).
    slab = {"width": width, "lever_arm": 190, "girders": girders, "bar_diameter": bar}
    solid, ducts = (
        design.lattice_girder_shear(**slab, fcm=30.4, cot_theta=COT_40, duct_factor=factor)
        for factor in (1, 0.59)
    )
    terms = (solid.details["v_concrete"], ducts.details["v_concrete"], solid.details["v_steel"])
    forces = [force / 1000 for force in (*terms, solid.value / 0.55, ducts.value / 0.55)]
    assert [1e4 * solid.details["web_steel_ratio"], *forces] == approx(expected, abs=0.06)
    assert not ducts.notes


def test_ducts_weaken_the_struts_between_girders():
    # 0.59 * 400 * 190 * 0.75 * 17 * (1.2 + cot(67)) / (1 + 1.2^2).
    result = design.lattice_girder_shear(
        width=400, lever_arm=190, girders=2, bar_diameter=7, fck=30, duct_factor=0.59
    )
    assert result.details["v_strut"] == kn(380.6)


@pytest.mark.parametrize(("bar", "share"), [(4, 0.59), (6, 1.0)])
def test_minimum_girder_steel_restores_the_solid_design_resistance(bar, share):
    # A short lever arm keeps the girder model itself from governing.
    girder = design.lattice_girder_shear(
        width=400, lever_arm=60, girders=2, bar_diameter=bar, fck=30, duct_factor=0.59
    )
    assert design.lattice_girder_design(girder=girder, **STRIP, fck=30).value == kn(share * 58.16)


def test_a_duct_displaces_stirrups_and_weakens_the_concrete():
    # 0.5 * 0.24 * 27^(1/3) * 200 * 400, and stirrups over 1.2 * 400 - 180 mm.
    result = design.duct_web_shear(
        width=200, lever_arm=400, web_steel=0.46, fck=27, duct_factor=0.5, duct_length=180
    )
    assert result.value == approx(28_800 + 0.46 * 500 / 1.15 * 300)


def test_cut_diagonals():
    # 0.4 * 0.24 * 30.4^(1/3) * 76, and 2 * 38.48 * 420 sin(67). Keil prints 23 + 30.
    result = design.cut_girder_shear(
        width=400, lever_arm=190, fcm=30.4, duct_factor=0.4, bars=2, bar_diameter=7
    )
    assert (result.details["v_concrete"], result.details["v_steel"]) == (kn(22.8), kn(29.8))
    assert result.value == kn(52.5)


@pytest.mark.parametrize(
    ("element", "steel", "total"),
    [
        ({"legs": 8, "bar_diameter": 7}, 117.2, 105.3),
        ({"legs": 16, "bar_diameter": 7}, 234.4, 105.3),
        (
            {"legs": 6, "bar_diameter": 6, "angle": 90, "lateral_angle": 75, "chair": True},
            68.8,
            102.4,
        ),
    ],
)
def test_girders_and_chairs_beside_a_duct(element, steel, total):
    # Her Table 7-3: n A * 420 sin(alpha) sin(beta), capped by the solid slab's 105.3 kN.
    result = design.parallel_element_shear(
        **THIN_STRIP, fc=30.4, lever_arm=190, duct_factor=0.59, **element
    )
    assert (result.details["v_concrete"], result.details["v_steel"]) == (kn(33.6), kn(steel))
    assert result.value == kn(total)
    assert bool(result.notes) == ("chair" in element)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 0.860),
        ({"friction_factor": 1.0}, 0.815),
        ({"duct_share": 0.225}, 0.758),
        ({"sigma_n": 1.0}, 0.860 + 0.7),
        ({"sigma_n": -0.1}, 0.860 - 0.4 * 1.13 - 0.07),
        ({"sigma_n": 9.0}, 0.5 * 0.5 * 17),
    ],
)
def test_rough_joint(options, expected):
    # 0.4 * 1.13 + 0.00096 * 420 / 1.15 * (1.2 * 0.7 sin(67) + cos(67)); ducts take their share of
    # the first term.
    result = design.joint_resistance(
        surface="rough", fctd=1.13, fcd=17, rho_joint=0.00096, **options
    )
    assert result.value == approx(expected, abs=6e-4)


def test_joint_stress_and_roughness():
    # V / (z b), and 4 V / (pi D^2).
    assert design.joint_stress(shear=76e3, lever_arm=190, width=400).value == approx(1.0)
    assert design.sand_patch_depth(volume=25_000, diameter=140).value == approx(1.624, abs=5e-4)


def test_girder_detailing():
    limits = {
        "height": 250,
        "spacing": 750,
        "edge_distance": 375,
        "projection": 20,
        "embedment": 10,
    }
    assert design.girder_detailing(**limits) == ()
    for change in ({"height": 140}, {"edge_distance": 380}, {"projection": 19}, {"embedment": 9}):
        assert len(design.girder_detailing(**limits | change)) == 1

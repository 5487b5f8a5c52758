"""Against the calculated tables and the conclusions of Zilch and Spitra (2003)."""

import math
from statistics import mean, stdev

import pytest
from pytest import approx

from fem import design
from fem.design._common import crossing
from fem.design.cracking import bond_stress

SLAB = {"width": 1000, "depth": 250, "fck": 30}


@pytest.fixture(scope="module")
def strips(read_spreadsheet):
    """Return the appendix rows, each with its section and the model at the printed crack width."""
    rows = read_spreadsheet("strain_study_simulation.csv")
    for row in rows:
        rho_l = (row["rho_percent"] or 0.189) / 100
        section = {"width": 1000, "depth": row["depth_mm"], "fck": row["fck_mpa"], "rho_l": rho_l}
        row["section"] = section
        row["model"] = design.large_strain_shear(**section, crack_width=row["crack_width_mm"])
    return rows


def assert_agreement(ratios, count, average, scatter, low, high):
    """Compare with statistics that are stated to three, three and two decimals."""
    assert len(ratios) == count
    assert mean(ratios) == approx(average, abs=0.001)
    assert stdev(ratios) / mean(ratios) == approx(scatter, abs=0.001)
    assert (min(ratios), max(ratios)) == approx((low, high), abs=0.006)


def test_din_resistance_of_every_strip(strips):
    assert len(strips) == 296
    for row in strips:
        assert design.din1045_shear(**row["section"]).value / 1000 == approx(
            row["v_din_kn"], abs=0.75
        )


def test_steel_strain_of_the_strips(strips):
    ratios = {True: [], False: []}
    for row in strips:
        printed = row["steel_strain_permille"]
        ratios[printed < 21].append(1000 * row["model"].details["steel_strain"] / printed)
    assert_agreement(ratios[True], 146, 0.994, 0.004, 0.98, 1.01)
    assert_agreement(ratios[False], 150, 1.042, 0.033, 0.99, 1.13)


@pytest.mark.parametrize(
    ("least_width", "stated"),
    [(0.0, (295, 0.994, 0.020, 0.96, 1.08)), (0.5, (267, 0.989, 0.011, 0.96, 1.03))],
)
def test_resistance_of_the_strips_at_the_printed_crack_width(strips, least_width, stated):
    rows = [row for row in strips if row["v_cal_kn"] and row["crack_width_mm"] >= least_width]
    assert_agreement([row["model"].value / 1000 / row["v_cal_kn"] for row in rows], *stated)


def test_strips_with_the_fitted_crack_width(strips):
    widths, shears = [], []
    for row in strips:
        if row["model"].details["steel_strain"] >= 0.015:
            result = design.large_strain_shear(
                **row["section"], bar_diameter=row["bar_diameter_mm"]
            )
            widths.append(result.details["crack_width"] / row["crack_width_mm"])
            if row["v_cal_kn"]:
                shears.append(result.value / 1000 / row["v_cal_kn"])
    assert_agreement(shears, 211, 0.989, 0.030, 0.92, 1.06)
    assert len(widths) == 212
    assert (mean(widths), stdev(widths)) == approx((1.00, 0.06), abs=0.006)
    assert (min(widths), max(widths)) == approx((0.88, 1.28), abs=0.006)


def test_compression_zone_carries_about_half(strips):
    shares = [row["model"].details["v_compression_zone"] / row["model"].value for row in strips]
    assert (min(shares), mean(shares), max(shares)) == approx((0.36, 0.53, 0.85), abs=0.006)


@pytest.mark.parametrize(
    ("bar", "low", "high", "count", "average", "least"),
    [
        (12, 0, 10, 40, 1.37, 1.13),
        (12, 10, 15, 41, 1.21, 1.10),
        (12, 15, 20, 36, 1.08, 0.96),
        (12, 20, 26, 82, 0.97, 0.88),
        (8, 0, 20, 13, 1.26, 1.11),
        (8, 20, 26, 83, 1.12, 1.01),
    ],
)
def test_margin_over_the_code_falls_with_strain(strips, bar, low, high, count, average, least):
    margins = [
        row["model"].value / design.din1045_shear(**row["section"]).value
        for row in strips
        if row["v_cal_kn"]
        and row["bar_diameter_mm"] == bar
        and low <= row["steel_strain_permille"] < high
    ]
    assert len(margins) == count
    # The figures are the report's own, which the model follows within -4 to +8 %.
    assert (mean(margins), min(margins)) == approx((average, least), rel=0.04)


@pytest.mark.parametrize(
    ("depth", "fck", "percent", "crack_width", "expected"),
    [
        (335, 29.6, 0.206, 1.163, (25.00, 27.79, 53.19, 45.50, 98.69)),
        (230, 46.0, 0.466, 0.894, (19.40, 26.25, 67.41, 52.67, 120.07)),
        (165, 34.8, 0.621, 0.416, (10.18, 32.53, 69.35, 61.10, 130.44)),
        (299, 46.3, 0.571, 0.605, (15.64, 41.22, 106.29, 98.89, 205.18)),
        (315, 21.6, 0.248, 0.647, (16.93, 40.54, 62.88, 59.22, 122.10)),
        (387, 22.2, 0.105, 0.833, (25.00, 25.26, 39.91, 61.74, 101.65)),
    ],
)
def test_worked_strips(depth, fck, percent, crack_width, expected):
    # Rows of their Tables 6 and 7, which print 102, 121, 126, 203, 122 and 104 kN. In the first,
    # fct = 0.3 * 29.6^(2/3) = 2.871, V_0 = 2 / 3 * 27.79 fct, and the process zone carries 0.4 *
    # (335 - 27.79) * 0.15 / 1.163 * fct.
    result = design.large_strain_shear(
        width=1000, depth=depth, fck=fck, rho_l=percent / 100, crack_width=crack_width
    )
    details = result.details
    forces = (details["v_compression_zone"], details["v_process_zone"], result.value)
    found = (1000 * details["steel_strain"], details["neutral_axis"], *(v / 1000 for v in forces))
    assert found == approx(expected, abs=0.006)
    assert bool(result.notes) == (crack_width < 0.5)


def test_design_tensile_strength_leaves_under_half():
    strip = SLAB | {"rho_l": 0.003, "crack_width": 1.0}
    result = design.large_strain_shear(**strip)
    assert (result.details["fct"], result.level) == (approx(2.896, abs=5e-4), "mean")
    reduced = design.large_strain_shear(**strip, fct=0.7 * 2.896 / 1.5)
    assert reduced.value / result.value == approx(0.46, abs=0.01)


def test_bending_design_table(read_spreadsheet):
    rows = read_spreadsheet("strain_study_design_table.csv")
    assert len(rows) == 20
    for row in rows:
        for fck in (30, 40):
            moment = row["mu"] * 1000 * 250**2 * 0.85 * fck / 1.5
            result = design.bending_steel(width=1000, depth=250, fck=fck, moment=moment)
            assert result.details["omega"] == approx(row["omega"], abs=1e-4)
            assert result.details["steel_stress"] == approx(row["sigma_sd_mpa"], abs=0.1)
            excess = 1000 * result.details["steel_strain"] - row["steel_strain_permille"]
            assert 0 <= round(excess, 1) <= 0.2
            assert 100 * result.value == approx(row[f"rho_c{fck}_percent"], abs=0.006)


@pytest.mark.parametrize("rho_l", [0.001, 0.006, 0.04])
def test_the_three_section_analyses_invert_each_other(rho_l):
    failure = design.bending_resistance(**SLAB, rho_l=rho_l)
    assert design.bending_steel(**SLAB, moment=failure.value).value == approx(rho_l)
    strain = design.bending_strain(**SLAB, rho_l=rho_l, moment=failure.value)
    assert strain.value == approx(failure.details["steel_strain"])
    assert bool(failure.notes) == (rho_l == 0.04)


def test_a_small_moment_finds_the_cracked_elastic_section():
    stiffness = 0.005 * 200_000 / (2 * 17 / 0.002)  # The parabola starts at 2 fcd / eps_c2.
    x = 250 * (math.sqrt(stiffness**2 + 2 * stiffness) - stiffness)
    result = design.bending_strain(**SLAB, rho_l=0.005, moment=1e4)
    assert result.value == approx(1e4 / (1250 * 200_000 * (250 - x / 3)), rel=1e-4)


def test_fitted_crack_width():
    # 0.87 * 1.2^0.95 * (0.00206 / 0.003)^-0.21; their table has 1.163.
    crack = {"bar_diameter": 12, "rho_l": 0.00206}
    assert design.failure_crack_width(**crack, steel_strain=0.025).value == approx(1.120, abs=6e-4)
    assert "below 0.015" in design.failure_crack_width(**crack, steel_strain=0.01).notes[0]


def test_model_code_1990_bond():
    # 2 sqrt(30) * (0.1 / 0.6)^0.4.
    assert bond_stress(slip=0.1, fck=30) == approx(5.35, abs=0.005)


def test_bond_crack_width_is_near_the_reports_benchmark():
    # Table 1 has 0.25 and 133 mm but no effective ratio; 3 % is that of Schießl and Wölfel.
    result = design.bond_crack_width(
        bar_diameter=25, steel_stress=222, rho_effective=0.03, fck=20, fct=2.2
    )
    assert (result.value, result.details["transfer_length"]) == approx((0.25, 133), rel=0.1)


def test_a_single_crack_follows_the_power_law_solution():
    # Slip grows as z^(2 / (1 - alpha)), so w = (1 - alpha) a eps_s.
    result = design.bond_crack_width(bar_diameter=12, steel_stress=200, rho_effective=0.005, fck=30)
    assert result.value == approx(0.6 * result.details["transfer_length"] * 0.001, rel=2e-3)


@pytest.mark.parametrize(
    ("crack_width", "diameters"),
    [
        (0.4, [56, 36, 25, 18, 14, 11, 9, 7]),
        (0.3, [42, 27, 19, 14, 11, 8, 7, 5]),  # The table has 28 for 27.
        (0.2, [28, 18, 13, 9, 7, 6, 5, 4]),
    ],
)
def test_largest_bar_diameters(crack_width, diameters):
    found = [
        design.largest_bar_diameter(steel_stress=stress, crack_width=crack_width).value
        for stress in (160, 200, 240, 280, 320, 360, 400, 450)
    ]
    assert [math.floor(value + 0.5) for value in found] == diameters


def test_resistance_drops_steeply_close_to_the_bending_resistance():
    strip = SLAB | {"rho_l": 0.003, "bar_diameter": 12}
    limit = design.large_strain_shear(**strip).details["moment"]
    early, late, last = (
        design.large_strain_shear(**strip, moment=share * limit).value for share in (0.84, 0.92, 1)
    )
    assert late - last > early - late > 0


@pytest.mark.parametrize("rho_l", [0.002, 0.003])
def test_thin_bars_keep_the_code_safe_and_thick_ones_do_not(rho_l):
    thin, thick = (design.large_strain_shear(**SLAB, rho_l=rho_l, bar_diameter=d) for d in (8, 16))
    assert thick.value < design.din1045_shear(**SLAB, rho_l=rho_l).value < thin.value
    assert thin.details["v_compression_zone"] == thick.details["v_compression_zone"]


def test_two_span_slab_fails_in_bending_first():
    # Steel for the report's example: 15 kN/m on 8 m spans give 120 kNm and 75 kN.
    section = {"width": 1000, "depth": 290, "fck": 30, "eps_c2": 0.0022, "eps_cu": 0.0025}
    rho_l = crossing(lambda r: design.bending_resistance(**section, rho_l=r).value - 120e6, 0, 0.02)
    slab = {"span": 8000, "height": 320, "depth": 290, "fck": 30, "rho_l": rho_l}
    result = design.two_span_slab(**slab, bar_diameter=10)
    details = result.details
    assert (details["design_load"], details["v_acting"]) == approx((15, 75e3))
    assert details["live_load"] == approx((details["design_load"] - 1.35 * 8) / 1.5)
    assert result.utilisation(details["v_acting"]) < 1
    assert not result.notes
    assert "crack control" in design.two_span_slab(**slab, bar_diameter=16).notes[-1]

"""Rows of strips and beams. Expected values are those of geometry and statics."""

import math

import numpy as np
import pytest

import fem
from fem.deck.rows import Row
from fem.registry import ROW_KINDS

KIND = ROW_KINDS["slab_strip"]
SECTION = {"width_mm": 200, "height_mm": 500, "depth_mm": 450, "span_mm": 1600, "fcm_mpa": 30}
BEAM = SECTION | {"bar_count": 3, "bar_diameter_mm": 20}
DEEP = SECTION | {
    "shear_span_mm": 500,
    "plate_mm": 100,
    "support_plate_mm": 160,
    "as_mm2": 1200,
    "fy_mpa": 420,
    "rho_v_percent": 0.4,
    "fyv_mpa": 300,
    "rho_h_percent": 0.2,
    "fyh_mpa": 350,
}
DUCT = {"duct_diameter_mm": 75, "duct_x_mm": 420, "duct_depth_mm": 250}
ELASTIC = {
    "concrete.model": "elastic",
    "mesh.size": 60,
    "loading": {"control": "load", "max_load": 100e3, "self_weight": False},
    "monitors": [{"name": "left", "quantity": "reaction", "of": "left"}],
}


def row_of(cells):
    return Row({key: str(cell) for key, cell in cells.items()})


def deck(cells, changes=None):
    return fem.parse_deck(KIND.deck(row_of(cells)), changes)


def area(layer):
    return layer.area or layer.count * math.pi * layer.diameter**2 / 4


def test_a_deep_beam_without_a_length_gets_hooks_at_the_ends_of_its_bars():
    strip = deck(DEEP).specimen
    rise = 12 * strip.bars[0].diameter
    for hook, x in zip(strip.free_bars, strip.reach(strip.bars[0]), strict=True):
        assert [*hook.path[0], *hook.path[1]] == pytest.approx([x, 450, x, max(450 - rise, 225)])
    assert not deck(DEEP | {"length_mm": 2400}).specimen.free_bars


@pytest.mark.parametrize(
    "cells, loads, left",
    [
        (DEEP, [500, 1100], 0.5),
        (BEAM | {"shear_span_mm": 500, "setup": "Four_Point"}, [500, 1100], 0.5),
        (BEAM | {"shear_span_mm": 500, "loads": 2}, [500, 1100], 0.5),
        (DEEP | {"shear_span_mm": 780}, [800], 0.5),
        (DEEP | {"shear_span_mm": 60}, [60, 1540], 0.5),
        (DEEP | {"setup": "three_point"}, [500], 11 / 16),
        (BEAM | {"shear_span_mm": 1100}, [1100], 5 / 16),
    ],
)
def test_the_loads_stand_where_the_set_up_says_and_give_the_shear_of_statics(cells, loads, left):
    result = fem.run(deck(cells, ELASTIC))
    assert sorted(result.geometry.load_points[:, 0]) == pytest.approx(loads)
    assert result.curve["left"][-1] == pytest.approx(left * 100e3, rel=2e-3)
    found = {prediction.column: prediction.read(result) for prediction in KIND.predictions}
    assert found["predicted_load_kn"] == pytest.approx(100)
    assert found["predicted_shear_kn"] == pytest.approx(100 * max(left, 1 - left))


@pytest.mark.parametrize("shear_span, covered", [(500, (450, 1150)), (780, (730, 870))])
def test_plates_have_their_own_widths_and_two_that_meet_are_one(shear_span, covered):
    x, y = deck(DEEP | {"shear_span_mm": shear_span}, {"mesh.size": 60}).make_mesh().points.T
    assert (x[y < -1].min(), x[y < -1].max()) == pytest.approx((-80, 1680))
    assert (x[y > 501].min(), x[y > 501].max()) == pytest.approx(covered)


def test_loads_that_would_cross_are_refused():
    with pytest.raises(fem.InputError, match="at most half the span"):
        deck(DEEP | {"setup": "four_point", "shear_span_mm": 900})


@pytest.mark.parametrize("more", [{}, {"stirrup_spacing_mm": 130}, {"stirrup_diameter_mm": 8}])
def test_web_steel_has_its_ratios_and_strengths(more):
    built = deck(DEEP | more, {"mesh.size": 60})
    (main, hangers, *web), (stirrups,) = built.specimen.bars, built.specimen.stirrups
    assert (area(main), area(hangers)) == pytest.approx((1200, 120))
    assert sum(map(area, web)) / (200 * 450) == pytest.approx(0.002)
    assert (main.fy, stirrups.fy, web[0].fy) == (420, 300, 350)
    legs = [bar for bar in built.build().bars if bar.name == "stirrups.0"]
    x = np.array([bar.path[0, 0] for bar in legs])
    assert legs[0].area / (200 * np.diff(x)) == pytest.approx(0.004)
    assert x + x[::-1] == pytest.approx(1600)
    assert x[0] < 0


@pytest.mark.parametrize(
    "steel",
    [
        {"as_mm2": 900},
        {"rho_percent": 1.0},
        {"rho_percent": 1.0, "bar_diameter_mm": 16},
        {"as_mm2": 900, "bar_count": 4},
        {"bar_diameter_mm": 16, "bar_spacing_mm": 200 * 64 * math.pi / 900},
    ],
)
def test_an_area_a_ratio_or_a_spacing_stands_for_the_count(steel):
    (layer,) = deck(SECTION | steel).specimen.bars
    assert area(layer) == pytest.approx(900)
    assert layer.count * math.pi * layer.diameter**2 / 4 == pytest.approx(900, rel=0.15)


def test_every_inferred_input_is_told():
    KIND.deck(row := row_of(DEEP))
    for word in "four_point", "bar_count", "anchored", "hang on", "length_mm", "stirrup_spacing_mm":
        assert any(word in note for note in row.assumed), word
    whole = {"fy_mpa": 500, "plate_mm": 100, "length_mm": 2000, "aggregate_mm": 16}
    KIND.deck(row := row_of(BEAM | whole))
    assert not row.assumed


def test_a_ducts_diameter_is_its_height():
    by_height = {key.replace("diameter", "height"): cell for key, cell in DUCT.items()}
    (duct,) = deck(BEAM | DUCT).specimen.ducts
    assert duct.diameter == 75
    assert [duct] == deck(BEAM | by_height).specimen.ducts


@pytest.mark.parametrize(
    "cells, column",
    [
        ({"duct_x_mm": 420, "duct_depth_mm": 250}, "duct_diameter_mm"),
        ({"duct_diameter_mm": 75, "duct_depth_mm": 250}, "duct_x_mm"),
        (DUCT | {"duct_height_mm": 60}, "duct_height_mm"),
        (DUCT | {"duct_width_mm": 200}, "duct_width_mm"),
        (DUCT | {"duct_spacing_mm": 200}, "duct_count"),
        (DUCT | {"helix_bar_mm": 8, "helix_turns": 4}, "strengthening"),
        ({"top_bar_diameter_mm": 12}, "top_bar_count"),
        ({"stirrup_diameter_mm": 8}, "stirrup_spacing_mm"),
        ({"stirrup_spacing_mm": 100}, "stirrup_diameter_mm"),
        ({"fyh_mpa": 400}, "rho_h_percent"),
        ({"fc_cube_precast_mpa": 50}, "precast_thickness_mm"),
        ({"setup": "four_point"}, "shear_span_mm"),
    ],
)
def test_a_row_that_half_describes_a_part_is_refused(cells, column):
    with pytest.raises(fem.InputError, match=f"^{column}: "):
        deck(BEAM | cells)


def test_zeros_describe_no_part():
    zeros = ["duct_diameter_mm", "duct_x_mm", "stirrup_spacing_mm", "rho_v_percent", "fyh_mpa"]
    assert deck(BEAM | dict.fromkeys(zeros, 0)).specimen == deck(BEAM).specimen

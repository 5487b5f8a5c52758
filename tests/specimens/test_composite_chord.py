import csv
import math
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.deck.rows import Row
from fem.registry import ROW_KINDS
from fem.specimens.composite_chord.layout import layout_of
from fem.specimens.composite_chord.steel import stud_shear_curve
from fem.study import closed_form

EXAMPLE = (files("fem") / "deck" / "examples" / "composite-chord.toml").read_text()
TABLE = Path(__file__).parents[2] / "benchmarks" / "data" / "composite_chords.csv"
ROWS = {row["id"]: row for row in csv.DictReader(TABLE.read_text("utf-8").splitlines())}
KIND = ROW_KINDS["composite_chord"]
ELASTIC = {
    "concrete.model": "elastic",
    "specimen.flange.fy": 5000,
    "loading.max_deflection": 4,
    "loading.step": 2,
    "solver.tolerance": 1e-5,
    "solver.geometric_stiffness": False,  # Its statics are those of the undeflected shape.
}


def deck(name, changes=None):
    return fem.parse_deck(KIND.deck(Row(ROWS[name])), {"mesh.size": 80} | (changes or {}))


def section(result, near):
    """Return the shear and the compression in the slice of cells nearest to an x."""
    geometry, frame = result.geometry, result.last
    corners = np.vstack([geometry.mesh.points[block.cells] for block in geometry.mesh.blocks])
    centres, sizes = corners.mean(axis=1), np.ptp(corners, axis=1)
    x = centres[abs(centres[:, 0] - near).argmin(), 0]
    areas = sizes[:, 1] * sizes[:, 2] * geometry.cell_thickness * (abs(centres[:, 0] - x) < 1e-6)
    ends = geometry.bar_points[geometry.bar_pieces]
    lengthwise = np.char.startswith(geometry.bar_name, "bars")
    cut = lengthwise & (ends[:, 0, 0] < x) & (x < ends[:, 1, 0])
    tension = areas @ frame.stress[:, 0] + (geometry.bar_area * frame.bar_stress)[cut].sum()
    return -areas @ frame.stress[:, 3], -tension


@pytest.mark.parametrize(
    ("name", "sign", "near"), [("B1_N_D2", -1, 100), ("B2_P_D1_gO", 1, 100), ("B3_P_D1", 1, 300)]
)
def test_the_load_is_the_shear_in_the_opening_and_brings_its_axial_force(name, sign, near):
    result = fem.run(deck(name, ELASTIC))
    shear, compression = section(result, near)
    assert shear == pytest.approx(sign * result.last.load, rel=0.01)
    assert compression == pytest.approx(float(ROWS[name]["axial_ratio"]) * abs(shear), rel=0.03)


def test_the_side_load_leaves_the_bearing_with_the_load_and_bends_the_slab_across():
    result = fem.run(deck("B2_P_D1_Qb", ELASTIC))
    mesh, frame = result.geometry.mesh, result.last
    corners = np.vstack([mesh.points[block.cells] for block in mesh.blocks])
    centres = corners.mean(axis=1)
    x = centres[abs(centres[:, 0] - 100).argmin(), 0]
    hanging = 51.9e3 * (x + 200) / 500
    assert section(result, 100)[0] == pytest.approx(frame.load - hanging, rel=0.01)
    top = (centres[:, 1] > 80) & (centres[:, 2] > 250)
    assert frame.stress[top, 2].mean() > 2.0  # Hogging.


def test_b3_has_the_moments_of_its_test():
    layout = layout_of(deck("B3_P_D1").specimen)
    assert dict(layout.jacks) == pytest.approx({-375: -0.64, 600: -2.0})
    assert layout.anchors == pytest.approx([80, 190, 300, 410, 520])


def test_studs_and_anchors_stand_as_in_the_tests():
    layout = layout_of(deck("B2_P_D1").specimen)
    assert layout.studs == pytest.approx(110 * np.arange(1, 10))
    assert layout.anchors == pytest.approx(110 * np.arange(1, 6))
    assert len(layout_of(deck("B2_P_D1_gO").specimen).anchors) == 7


@pytest.mark.parametrize("name", ["B1_N_D2", "B3_P_D1"])
def test_the_half_has_the_steel_of_the_whole(name):
    model, row = deck(name).build(), ROWS[name]
    area = sum(bar.area for bar in model.bars if bar.name == "bars.top")
    ratio = area / (float(row["width_mm"]) * 120)
    assert 100 * ratio == pytest.approx(float(row["rho_long_pct"]), rel=0.02)
    anchors = sum(bar.area for bar in model.bars if bar.name == "rails") / (math.pi * 7**2)
    assert anchors == pytest.approx(2 * 5 * int(row["rails_per_side"]))


def test_a_stud_in_shear_is_limited_by_the_concrete_or_its_steel_and_adds_no_couple():
    for name, stress in [("B3_P_D1", 0.5 * math.sqrt(13.3 * 19_800)), ("B1_P_D2_kA", 468.5)]:
        given = deck(name)
        shear = stud_shear_curve(given.specimen.studs, given.concrete)[1]
        assert shear[-1] == pytest.approx(stress * math.pi * 11**2, rel=1e-3)
    model = given.build()
    for link in (link for link in model.links if link.name == "studs"):
        assert link.weights.sum(axis=0) == pytest.approx(0, abs=1e-6)
        couple = np.cross(model.mesh.points[link.nodes], link.weights).sum(axis=0)
        assert couple == pytest.approx(0, abs=0.01)


def test_a_chord_without_rails_fails_in_shear_near_its_test():
    result = fem.run(deck("B1_P_D0", {"mesh.size": 53, "mesh.layer": 70, "loading.step": 0.4}))
    assert (result.status, result.summary["failure_mode"]) == (KIND.finished, "shear")
    assert KIND.predictions[0].read(result) == pytest.approx(435.8, rel=0.25)


def test_seeds_give_different_meshes():
    meshes = [deck("B2_P_D0", {"mesh.size": 40, "mesh.seed": k}).make_mesh() for k in range(3)]
    assert len({mesh.points.tobytes() for mesh in meshes}) == 3


def test_every_row_is_a_deck_that_owes_nothing_to_the_outcome():
    outcomes = ("axial_kn", "peak_", "failure", "fe_", "model_", "rho_model", "assumed")
    for cells in ROWS.values():
        blind = {key: text for key, text in cells.items() if not key.startswith(outcomes)}
        assert KIND.deck(Row(blind)) == KIND.deck(Row(cells))
        given = fem.parse_deck(KIND.deck(Row(blind)))
        assert fem.parse_deck(given.to_toml()).filled().model_dump() == given.filled().model_dump()
        assert closed_form(given).checks


def test_the_formulas_give_the_worked_values():
    # Rails at 120 and 220, cube strength 50, no axial force, and the source's d1 = 126.
    changes = {"concrete.fc_cube": 50, "loading.axial_ratio": 0, "specimen.hoops.depth": 132}
    found = closed_form(fem.parse_deck(EXAMPLE, changes))
    worked = {"region_1": 535.88, "region_2": 426.20, "region_3": 535.88, "formula": 426.20}
    expected = {f"{key}_load_kn": value for key, value in worked.items()}
    assert found.mean_loads() == pytest.approx(expected, rel=0.003)

    forces = closed_form(fem.parse_deck(EXAMPLE, {"concrete.modulus": 30_000})).checks[-1].result
    assert forces.details["lever_arm"] == pytest.approx(460.5, abs=0.1)
    assert forces.value == pytest.approx(100e3 * 0.99907 * 0.99860, rel=1e-4)


def test_without_rails_only_region_3_has_a_mean_value():
    assert closed_form(deck("B2_P_D0")).estimate is None
    assert closed_form(deck("B3_P_D0")).estimate == pytest.approx(182.88e3, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"specimen.setup": "B4"}, "specimen.setup"),
        ({"specimen.dimension": 2}, "specimen.dimension"),
        ({"specimen.bars.depth": 40}, "specimen.bars.depth"),
        ({"specimen.bars.depth": 148}, "specimen.hoops.depth"),
        ({"specimen.studs.height": 175}, "specimen.studs.height"),
        ({"specimen.studs.head": 20}, "specimen.studs.head"),
        ({"specimen.studs.gauge": 170}, "miss the flange"),
        ({"specimen.rails.positions": [220, 120]}, "must rise"),
        ({"specimen.rails.positions": [120, 540]}, "specimen.rails.positions"),
        ({"specimen.opening_length": 200}, "specimen.opening_length"),
        ({"specimen.span": 500}, "specimen.span"),
        ({"specimen.setup": "B3", "loading.side_load": 5e4}, "loading.side_load"),
        ({"loading.side_load": 5e4, "loading.side_lever": 300}, "loading.side_lever"),
        ({"mesh.element": "tetra"}, "mesh.element"),
        ({"mesh.size": 200}, "mesh.size"),
        ({"mesh.size": 1}, "mesh.size"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(fem.InputError, match=message):
        fem.parse_deck(EXAMPLE, {"mesh.size": 80} | changes).build()


@pytest.mark.parametrize(
    "cells", [{"series": "B7"}, {"rails_per_side": "1.5"}, {"rail1_y_mm": ""}, {"axial_ratio": ""}]
)
def test_a_bad_cell_is_named(cells):
    with pytest.raises(fem.InputError, match=next(iter(cells))):
        KIND.deck(Row(ROWS["B1_P_D1"] | cells))

"""The formulas get the right arguments from a deck. Their own values are tested in tests/design."""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fem
from fem import design
from fem.cli import app
from fem.deck.spreadsheets import read_spreadsheet
from fem.registry import ROW_KINDS
from fem.study import closed_form, fe_design
from fem.study.safety import safety_decks

DATA = Path(__file__).parents[2] / "benchmarks" / "data"
TESTS = {
    row.cells["id"]: row
    for table in ("duct_strips", "strengthened_strips", "interlock_beams")
    for row in read_spreadsheet(DATA / f"{table}.csv").rows
}


def assessed(name, changes=None):
    return closed_form(fem.parse_deck(ROW_KINDS["slab_strip"].deck(TESTS[name]), changes))


def pick(found, key, level="mean"):
    return next(c for c in found.checks if (c.key, c.result.level) == (key, level))


def test_thieles_printed_loads():
    assert assessed("T1_ohne").estimate == pytest.approx(204e3, abs=1e3)
    assert assessed("T1_70_unten").estimate == pytest.approx(143e3, abs=1e3)


def test_keils_helix_and_girder():
    # At the cube strength of 40 to which she scales her tests.
    helix = assessed("S2_V6", {"concrete.fcm": 32})
    assert pick(helix, "helix").result.value == pytest.approx(107.01e3, rel=1e-3)
    assert helix.factor == pytest.approx(107.01 / 115.09, rel=1e-3)
    girder = pick(assessed("3GT_V2-1"), "duct_girders").result
    assert girder.details["v_steel"] == pytest.approx(45.7e3, rel=0.01)


def test_every_complete_test_has_an_estimate_within_a_factor_of_two():
    for name, row in TESTS.items():
        if row.text("complete") != "no":
            assert 0.5 < 1e3 * row.required("peak_load_kn") / assessed(name).estimate < 2.0, name


def test_a_duct_counts_with_the_shear_of_its_own_span(coarse):
    short, long, overhang = (
        closed_form(coarse({"specimen.shear_span": 700, "specimen.ducts.0.x": x}))
        for x in (350, 1200, -120)
    )
    assert short.factor == pytest.approx(1 - 75 / 217)
    assert long.factor == pytest.approx(short.factor * 1000 / 700)
    assert overhang.factor == 1.0


def test_contraflexure_puts_half_the_load_on_the_duct(coarse):
    found = closed_form(coarse({"specimen.setup": "contraflexure", "specimen.ducts.0.x": 1275}))
    assert pick(found, "duct_din1045").per_load == pytest.approx(0.5)


def test_close_ducts_act_together_however_they_are_written(coarse):
    row = coarse({"specimen.ducts.0.count": 2, "specimen.ducts.0.spacing": 160})
    ducts = [{"diameter": 75, "x": x, "depth": 150} for x in (500, 340)]
    assert closed_form(coarse({"specimen.ducts": ducts})).factor == closed_form(row).factor < 0.5
    ducts[0]["diameter"] = 50
    box = design.rectangular_duct_factor(height=75, length=222.5, depth=217)
    assert closed_form(coarse({"specimen.ducts": ducts})).factor == pytest.approx(box.value)


def test_stirrups_count_where_they_cover_the_span(coarse):
    def with_stirrups(**reach):
        stirrups = [{"diameter": 8, "spacing": 150, **reach}]
        return closed_form(coarse({"specimen.stirrups": stirrups}))

    steel = 2 * math.pi * 16 / 150 * 500 / 1.15 * 0.9 * 217 * 2.5
    assert pick(with_stirrups(), "web_ec2", "design").result.value == pytest.approx(steel)
    assert with_stirrups(start=850).estimate == closed_form(coarse()).estimate
    assert with_stirrups().estimate > 1.3 * closed_form(coarse()).estimate
    assert with_stirrups(start=520, end=520).estimate is None


def test_axial_tension_lowers_the_resistance_or_is_flagged(coarse):
    plain, pulled = (closed_form(coarse({"loading.axial": force})) for force in (0, -1e5))
    lost = pick(plain, "duct_din1045").result.value - pick(pulled, "duct_din1045").result.value
    assert lost == pytest.approx(0.12 * 400 * 217)
    assert "axial force" in pick(pulled, "zink").result.notes[-1]


def test_chairs_and_the_joint_are_checked():
    found = assessed("4GT_V1-1", {"specimen.chairs.0.fy": 420})
    assert pick(found, "chairs").result.details["v_steel"] == pytest.approx(68.8e3, rel=1e-3)
    joint = pick(found, "joint", "design")
    assert joint.per_load == pytest.approx(1200 / 2200 / (0.9 * 217.5 * 400))


def test_the_command_gives_utilisations_without_loading_the_solver(coarse):
    code = (
        "import atexit, sys; from fem.cli import main\n"
        "heavy = {'numpy', 'numba', 'scipy', 'gmsh', 'matplotlib', 'pint'}\n"
        "atexit.register(lambda: print(*heavy & set(sys.modules), end='', file=sys.stderr)); main()"
    )
    command = [sys.executable, "-c", code, "check", coarse().source, "--json", "--shear", "60 kN"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    first = json.loads(done.stdout)["checks"][0]
    assert first["utilisation"] == pytest.approx(60e3 / first["value"])


def test_a_bare_action_in_kilonewtons_is_caught(coarse):
    done = CliRunner().invoke(app, ["check", coarse().source, "--load", "120"])
    assert "bare number is in N" in str(done.exception)


@pytest.mark.parametrize("stated", [{}, {"concrete.fctm": 2.0}, {"concrete.ft": 2.0}])
def test_the_characteristic_deck_is_weaker_in_every_strength(coarse, stated):
    decks = safety_decks(coarse(stated | {"specimen.precast": {"thickness": 55, "fcm": 38}}))
    mean, low, reduced = (deck.filled() for deck in decks.values())
    assert (low.concrete.fcm, reduced.concrete.fcm) == (35, 0.85 * 35)
    assert low.concrete.ft == pytest.approx(0.7 * mean.concrete.ft)
    assert low.specimen.bars[0].fy == pytest.approx(632 / 1.1)
    assert (low.specimen.precast.fcm, reduced.specimen.bars[0].fy) == (30, 632)


def test_fe_design_loads_lie_below_the_characteristic_one(coarse, solved):
    # A long opening fails in tension, so that even a coarse mesh follows the strength.
    opening = {"shape": "rectangle", "height": 100, "width": 300, "x": 420}
    found = fe_design(coarse({"specimen.ducts": [opening], "mesh.size": 50}), meshes=1)
    assert [check.key for check in found.checks] == ["fe_ecov", "fe_global_factor"]
    assert 0.3 < found.checks[0].load / (1e3 * found.samples["characteristic"].mean()) < 1.0
    assert "mesh.size" in found.notes[-1]
    assert not fe_design(coarse({"solver.max_steps": 3}), meshes=1).checks

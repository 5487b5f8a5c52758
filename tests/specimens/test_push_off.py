import csv
import math
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.deck.rows import Row
from fem.registry import ROW_KINDS
from fem.specimens.push_off.figures import run_figure
from fem.specimens.push_off.springs import Rods, pull_out_law
from fem.view.figures import pixels_of
from materials.crack_faces import CRACK_FACE_NAMES, crack_face
from materials.interlock_analysis import e_value, equivalent_stress, restrained_push_off
from materials.law import Kind
from tests.drivers import drive_strain, ramp

EXAMPLE = (files("fem") / "deck" / "examples" / "push-off.toml").read_text()
TABLE = Path(__file__).parents[2] / "benchmarks" / "data" / "push_off.csv"
AREA = 300 * 120


def deck(changes=None):
    return fem.parse_deck(EXAMPLE, {"mesh.size": 75} | (changes or {}))


@pytest.fixture(scope="module")
def example():
    return fem.run(deck())


@pytest.mark.parametrize(
    ("law", "seated"), [*((law, True) for law in CRACK_FACE_NAMES), ("model_code_2010", False)]
)
def test_rigid_halves_follow_the_point_model(law, seated):
    changes = {"specimen.law": law, "specimen.seated": seated, "concrete.modulus": 1e6}
    result = fem.run(deck(changes))
    assert (result.status, result.summary["unconverged_steps"]) == ("target_reached", 0)
    point = restrained_push_off(
        crack_face(law, fc=42.5, aggregate=16, roughness=0.55),
        np.linspace(0, 2, 201),
        initial_opening=0.06,
        prestress=1.23,
        stiffness=5.25,
        stiffening=0.88,
        seated=seated,
    )
    for column, values in zip(("opening_mm", "shear_mpa", "normal_mpa"), point[1:], strict=True):
        found = np.interp(point.slip[50::50], result.curve["slip_mm"], result.curve[column])
        assert found == pytest.approx(values[50::50], rel=0.01)
    means = result.summary["push_off"]
    assert means["shear_eq_mpa"] == pytest.approx(equivalent_stress(*point[::2]), rel=0.01)
    assert means["e_value"] == pytest.approx(e_value(*point[::2], point.pressure), rel=0.01)


def test_the_plane_carries_the_jack_and_starts_from_its_initial_state(example):
    curve = example.curve
    assert curve["shear_mpa"] * AREA == pytest.approx(1e3 * curve["load_kn"], rel=5e-3, abs=50)
    assert curve["opening_mm"][1] == pytest.approx(0.06, abs=1e-3)
    # The halves shorten under the prestress, by about 1.23 * 400 / E, and the rods give way.
    assert curve["normal_mpa"][1] == pytest.approx(1.23 * (1 - 5.25 * 400 / 35_000), rel=0.03)
    assert example.summary["push_off"]["slip_mm"] == 2.0
    assert curve["slip_mm"][-2] < 2.0 <= curve["slip_mm"][-1]


def test_a_specimen_meets_its_test_without_reading_the_outcome():
    with TABLE.open(encoding="utf-8") as file:
        cells = next(row for row in csv.DictReader(file) if row["id"] == "PoG40A")
    kind = ROW_KINDS["push_off"]
    blind = {key: text for key, text in cells.items() if "_last" not in key}
    assert kind.deck(Row(blind)) == kind.deck(Row(cells))
    result = fem.run(fem.parse_deck(kind.deck(Row(blind))))
    assert result.status == kind.finished
    for prediction in kind.predictions:
        assert 0.88 < float(cells[prediction.measured]) / prediction.read(result) < 1.15


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"mesh.element": "wedge", "specimen.thickness": 120},
        {"mesh.element": "hexahedron20", "mesh.size": 150},
        {"specimen.restraint": {}, "specimen.bars": [{"count": 4, "diameter": 8}]},
    ],
)
def test_the_solid_block_agrees_with_the_plane_one(changes):
    flat = {key: value for key, value in changes.items() if not key.startswith("mesh")}
    plane, solid = fem.run(deck(flat)), fem.run(deck(changes | {"specimen.dimension": 3}))
    assert (solid.status, solid.summary["unconverged_steps"]) == ("target_reached", 0)
    assert solid.summary["push_off"] == pytest.approx(plane.summary["push_off"], rel=0.01)
    jack = 1e3 * solid.curve["load_kn"]
    assert solid.curve["shear_mpa"] * AREA == pytest.approx(jack, rel=5e-3, abs=50)


def test_a_linear_restraint_is_its_stiffness_over_the_plane():
    changes = {"specimen.restraint": {"stiffness": "180 kN/mm"}, "concrete.modulus": 1e6}
    end = fem.run(deck(changes)).summary["push_off"]
    assert end["normal_mpa"] == pytest.approx(5.0 * (end["opening_mm"] - 0.06), rel=0.01)


def test_yielding_bars_clamp_the_plane_with_their_strength():
    bars = [{"count": 4, "diameter": 8, "fy": 500}]
    end = fem.run(deck({"specimen.restraint": {}, "specimen.bars": bars})).summary["push_off"]
    assert end["normal_mpa"] == pytest.approx(4 * math.pi * 4**2 * 500 / AREA, rel=0.01)


def test_a_bar_with_constant_bond_pulls_out_along_a_parabola():
    bond = {"law": "table", "points": [[1e-4, 5.0]]}
    given = deck({"specimen.bars": [{"count": 1, "diameter": 10, "bond": bond}]})
    law = pull_out_law("bars.0", given.specimen.bars[0], given.concrete)
    force = drive_strain(law, Kind.AXIAL, [(0.25,)]).stress[0, 0]
    # Each side slips by stress^2 d / (8 E bond).
    assert force / (math.pi * 25) == pytest.approx(math.sqrt(0.125 * 8 * 2e5 * 5 / 10), rel=0.01)


def test_softening_rods_keep_their_largest_force_and_store_their_work():
    run = drive_strain(Rods(4.0, -1.0), Kind.AXIAL, ramp((3.0,), steps=300))
    assert run.stress[-1, 0] == pytest.approx(4.0)
    assert run.stored[-1] == pytest.approx(run.work[-1], rel=1e-4)


def test_a_resumed_run_ends_as_an_unbroken_one(example, tmp_path):
    assert fem.run(deck({"solver.max_steps": 20}), tmp_path).summary["push_off"]["slip_mm"] < 2
    fem.run(fem.load_deck(tmp_path / "deck.toml", {"solver.max_steps": 999}), tmp_path, resume=True)
    stored = fem.load_result(tmp_path)
    assert stored.summary["push_off"] == pytest.approx(example.summary["push_off"])
    assert stored.curve["e_value"] == pytest.approx(example.curve["e_value"])


def test_the_picture_shows_the_curves(example):
    figure = run_figure(example)
    assert figure.axes[1].lines[0].get_ydata() == pytest.approx(example.curve["opening_mm"])
    assert pixels_of(figure).min() < 100


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"specimen.restraint": {}}, "specimen.restraint: nothing holds"),
        ({"specimen.restraint.stiffness": 2e5}, "not both"),
        ({"specimen.restraint.k1": None}, "k2 needs"),
        ({"specimen.height": 350}, "specimen.height"),
        ({"specimen.thickness": 100}, "specimen.thickness"),
        ({"specimen.plate": 400}, "specimen.plate"),
        ({"specimen.bars": [{"count": 2, "diameter": 8, "bond": "perfect"}]}, "cannot slip"),
        ({"specimen.law": "bazant_gambarova", "concrete.fcm": 12}, "specimen.law"),
        ({"mesh.size": 0.5}, "mesh.size"),
        ({"specimen.dimension": 3, "mesh.element": "tetra"}, "mesh.element"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(fem.InputError, match=message):
        deck(changes).build()


@pytest.mark.parametrize(
    "opening, seated, told", [(0.06, True, False), (0.3, True, True), (0.3, False, False)]
)
def test_a_run_warns_of_a_wide_crack_that_it_takes_as_seated(opening, seated, told):
    block = {"type": "push_off", "initial_opening": opening, "seated": seated}
    block["restraint"] = {"k1": 5.0}
    model = fem.parse_deck({"specimen": block, "concrete": {"fcm": 30}}).build()
    assert any("seated = false" in note for note in model.notes) == told

import csv
import statistics

import openpyxl
import pytest
from typer.testing import CliRunner

import fem
from fem.cli import app
from fem.deck.rows import Prediction, Row, RowKind
from fem.registry import ROW_KINDS
from fem.study import batch, jobs

pytestmark = pytest.mark.usefixtures("solved")

COARSE = {"changes": {"mesh.size": 80}, "meshes": 1}
SOLID = {
    "id": "solid",
    "width_mm": 400,
    "height_mm": 250,
    "depth_mm": 217,
    "span_mm": 1700,
    "bar_count": 8,
    "bar_diameter_mm": 16,
    "fcm_mpa": 43,
}
DUCT = SOLID | {"id": "duct", "duct_height_mm": 75, "duct_x_mm": 420, "duct_depth_mm": 150}


@pytest.fixture
def table(tmp_path):
    def table(*rows, name="tests.csv"):
        with (tmp_path / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list({column: 0 for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)
        return tmp_path / name

    return table


def results(folder):
    return list(csv.DictReader((folder / "results.csv").read_text().splitlines()))


def test_a_row_is_the_mean_over_the_meshes_with_seeds_from_zero(table, tmp_path):
    file = table(DUCT | {"peak_load_kn": 187}, SOLID | {"peak_load_kn": 254})
    found = batch(file, tmp_path / "out", meshes=2, changes={"mesh.size": 80}, formulas=True)

    deck = ROW_KINDS["slab_strip"].deck(Row({key: str(cell) for key, cell in DUCT.items()}))
    decks = [fem.parse_deck(deck, {"mesh.size": 80, "mesh.seed": seed}) for seed in (0, 1)]
    loads = [fem.run(deck).peak_load_kn for deck in decks]
    duct, solid = results(tmp_path / "out")
    assert list(duct)[:4] == ["id", "status", "predicted_load_kn", "spread_kn"]
    assert [o.summary["peak_load_kn"] for o in found.rows[0].sample.outcomes] == loads
    assert float(duct["spread_kn"]) == pytest.approx(statistics.stdev(loads), rel=1e-5)
    assert float(duct["ratio"]) == pytest.approx(187 / statistics.mean(loads), rel=1e-5)
    mean = (float(duct["ratio"]) + float(solid["ratio"])) / 2
    assert found.statistics["predicted_load_kn"]["mean"] == pytest.approx(mean, rel=1e-5)
    factor = float(duct["formula_load_kn"]) / float(solid["formula_load_kn"])
    assert factor == pytest.approx(1 - 75 / 217, rel=1e-4)
    assert (tmp_path / "out" / "comparison.png").exists()


def test_measured_columns_never_change_a_prediction(table, solved):
    measured = {"peak_load_kn": 1, "peak_deflection_mm": "n/a", "peak_shear_kn": 9, "failure": "x"}
    blind, seen = (batch(table(row), **COARSE).rows[0] for row in (DUCT, DUCT | measured))
    assert solved[0] == solved[1]
    assert blind.sample.outcomes[0].values == seen.sample.outcomes[0].values


def test_any_kind_gets_its_own_columns_and_no_sight_of_the_measured_ones(table, monkeypatch):
    def deck(row):
        assert "shear_mpa" not in row.cells
        return ROW_KINDS["slab_strip"].deck(row) | {"loading": {"max_deflection": 0.1}}

    shear = Prediction("predicted_shear_mpa", lambda result: 2.0, "shear_mpa")
    monkeypatch.setitem(ROW_KINDS, "block", RowKind(deck, (shear,), "target_reached"))
    (record,) = batch(table(SOLID | {"shear_mpa": 3}), specimen="block", **COARSE).records()
    assert (record["ratio"], record["spread_mpa"], record["lower_bound"]) == (1.5, 0.0, "no")


def test_bad_rows_name_row_and_column_and_stop_no_other(table):
    file = table(
        DUCT | {"duct_depth_mm": 10},
        SOLID | {"fcm_mpa": "high"},
        DUCT | {"duct_depth_mm": 200},
        SOLID | {"complete": "No", "missing": "top bars"},
        SOLID | {"id": "good", "axial": 5},
    )
    found = batch(file, **COARSE)
    statuses = [row.sample.status for row in found.rows]
    assert statuses == ["invalid"] * 3 + ["incomplete", "post_peak"]
    outside, text, cutting, incomplete, _ = (row.sample.reason for row in found.rows)
    assert outside.startswith("tests.csv, row 2: duct_depth_mm (specimen.ducts.0.depth)")
    assert text.startswith("tests.csv, row 3: fcm_mpa")
    assert "row 4" in cutting and "duct_depth_mm" in cutting and "cuts bars.0" in cutting
    assert incomplete == "missing: top bars"
    assert any("did you mean 'axial_kn'" in note for note in found.notes)


def test_rows_can_be_picked_and_incomplete_ones_forced(table):
    file = table(DUCT, SOLID | {"complete": "no"})
    (row,) = batch(file, only=["SOL*"], incomplete=True, **COARSE).rows
    assert (row.id, row.sample.status) == ("solid", "post_peak")
    with pytest.raises(fem.InputError, match="did you mean 'duct'"):
        batch(file, only=["dcut"])


def test_only_what_is_missing_changed_or_damaged_is_computed(table, tmp_path, solved, monkeypatch):
    def computed(*rows):
        solved.clear()
        batch(table(*rows), tmp_path / "out", **COARSE)
        return len(solved)

    assert computed(SOLID, SOLID | {"id": "twin", "shear_span_mm": 850}) == 1
    assert computed(SOLID | {"id": "renamed"}) == 0
    next((tmp_path / "out" / "jobs").iterdir()).write_text('{"status": "post_')
    assert computed(SOLID) == 1
    assert computed(SOLID, SOLID | {"fcm_mpa": 30}) == 1
    monkeypatch.setattr(jobs, "source_digest", lambda: "another solver")
    assert computed(SOLID) == 1


def test_other_results_are_not_overwritten_unasked(table, tmp_path):
    first = table(SOLID | {"complete": "no"})
    second = table(DUCT | {"complete": "no"}, name="results.csv")
    batch(first, tmp_path / "out")
    with pytest.raises(fem.InputError, match=r"tests\.csv.*--overwrite"):
        batch(second, tmp_path / "out")
    assert results(tmp_path / "out")[0]["id"] == "solid"
    batch(second, tmp_path / "out", overwrite=True)
    with pytest.raises(fem.InputError, match="from something else"):
        batch(first, tmp_path)
    with pytest.raises(fem.InputError, match="would replace it"):
        batch(second, tmp_path, overwrite=True)


def test_text_stays_text_in_a_spreadsheet(table, tmp_path):
    batch(table(SOLID | {"id": "=1+1", "complete": "no", "missing": "a;=B1"}), tmp_path / "out")
    (row,) = results(tmp_path / "out")
    assert (row["id"], row["reason"]) == ("'=1+1", "missing: a;'=B1")
    cell = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_load_without_a_peak_is_a_lower_bound_and_no_part_of_the_mean(table, tmp_path):
    options = ["--meshes", "1", "--set", "mesh.size=80", "--set", "solver.max_steps=5"]
    file = table(SOLID | {"peak_load_kn": 254})
    done = CliRunner().invoke(app, ["batch", str(file), "--out", str(tmp_path / "out"), *options])
    assert done.exit_code == 3
    assert "lower bound" in done.output
    assert results(tmp_path / "out")[0]["lower_bound"] == "yes"
    assert not (tmp_path / "out" / "statistics.csv").exists()


def test_a_measured_shear_is_compared_and_inferred_inputs_are_told_once(table, tmp_path):
    beam = {key: cell for key, cell in SOLID.items() if not key.startswith("bar_")}
    beam |= {"shear_span_mm": 600, "support_plate_mm": 120, "as_mm2": 1600, "peak_shear_kn": 130}
    told = []
    found = batch(table(beam, beam | {"id": "twin"}), tmp_path / "out", warn=told.append, **COARSE)
    row = results(tmp_path / "out")[0]
    shear = float(row["predicted_load_kn"]) / 2
    assert float(row["predicted_shear_kn"]) == pytest.approx(shear, rel=1e-5)
    assert float(row["ratio"]) == pytest.approx(130 / shear, rel=1e-5)
    assert list(found.statistics) == ["predicted_shear_kn"]
    assert sum("four_point" in note for note in told) == 1 and "four_point" in row["notes"]

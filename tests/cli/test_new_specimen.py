"""A new specimen is one folder, `toy`, and one line. It cracks at ft times its section."""

import csv
import json
from pathlib import Path

import pytest

import fem
from fem.registry import SPECIMENS
from fem.schema.concrete import LAWS

DECK = """
specimen = { type = "toy", side = 50 }
concrete = { fcm = 30, ft = 2.0 }
sweep = { meshes = 1, vary = { "specimen.side" = [40, 80] } }
"""


@pytest.fixture
def command(crackband, monkeypatch):
    monkeypatch.setitem(SPECIMENS, "toy", "tests.cli.toy")  # The one line.
    Path("toy.toml").write_text(DECK)

    def succeeding(*arguments):
        done = crackband(*arguments)
        assert done.returncode == 0, done.stderr
        return done

    return succeeding


def column(name):
    return [
        float(row[name]) for row in csv.DictReader(Path("out/results.csv").read_text().splitlines())
    ]


def test_run(command):
    done = command("run", "toy.toml", "--out", "out")
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["peak_load_kn"] == pytest.approx(10.0, rel=0.02)
    assert "Toy stress" in done.stdout
    assert "warning: It is a toy." in done.stderr
    assert "own figure" in Path("out/report.html").read_text()
    assert Path("out/toy.png").exists()


def test_batch(command):
    Path("toys.csv").write_text("id,side_mm,fcm_mpa\na,40,30\nb,80,30\n")
    options = "--specimen toy --meshes 1 --jobs 1 --formulas --set concrete.ft=2 --out out"
    done = command("batch", "toys.csv", *options.split())
    assert column("predicted_load_kn") == pytest.approx([8.0, 16.0], rel=0.02)
    assert column("formula_load_kn") == [8.0, 16.0]
    assert done.stderr.count("warning: It is a toy.") == 1


def test_sweep(command):
    command("sweep", "toy.toml", "--jobs", 1, "--out", "out")
    assert column("peak_load_kn") == pytest.approx([8.0, 16.0], rel=0.02)
    assert column("formula_load_kn") == [8.0, 16.0]
    assert "own map" in Path("out/report.html").read_text()


def test_check(command):
    (check,) = json.loads(command("check", "toy.toml", "--json").stdout)["checks"]
    assert check["load"] == 10_000.0


def test_a_new_law_is_one_folder_and_one_line_too(command, monkeypatch):
    monkeypatch.setitem(LAWS, "fading", "tests.cli.toy_law")  # The one line.
    Path("toy.toml").write_text(DECK.replace("ft = 2.0", 'ft = 2.0, model = "Fading", gain = 3'))
    Path("toys.csv").write_text("id,side_mm,fcm_mpa\na,40,30\n")
    quick = ["--set", "solver.step_scale=5"]

    command("run", "toy.toml", "--out", "run", "--no-pictures", *quick)
    assert fem.load_result("run").peak_load_kn == pytest.approx(3 * 2.0 * 50 * 100 / 1e3, rel=0.01)
    assert fem.load_deck("run/deck.toml").concrete.gain == 3
    command("sweep", "toy.toml", "--jobs", 1, "--out", "out", *quick)
    assert column("peak_load_kn") == pytest.approx([24.0, 48.0], rel=0.01)
    law = "--set concrete.model=fading --set concrete.ft=2 --set concrete.gain=2"
    options = f"--specimen toy --meshes 1 --jobs 1 --out out --overwrite {law}"
    command("batch", "toys.csv", *options.split(), *quick)
    assert column("predicted_load_kn") == pytest.approx([16.0], rel=0.01)
    command("check", "toy.toml")

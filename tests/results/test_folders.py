"""A run's folder as users and their other programs treat it. Windows is mocked."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.model import Model, Region, Stage
from fem.results import files
from materials.elastic import Elastic
from meshes import grid
from tests.models import end_pull, symmetry_supports

MESH = grid([0, 50, 100], [0, 10])
STAGE = Stage("pull", end_pull(MESH), "load", load=2000.0)  # In 20 steps.
TIE = Model(MESH, {"concrete": Region(Elastic(1000.0, 0.0))}, symmetry_supports(MESH), [STAGE])
LOADS = np.linspace(0, 2, 21)


@pytest.fixture
def held(monkeypatch):
    """Names of files that another program has open, with how many more tries each refuses."""
    refusals, move = {}, os.replace

    def replace_as_windows(source, target):
        if refusals.get(Path(target).name, 0) > 0 and Path(target).exists():
            refusals[Path(target).name] -= 1
            raise PermissionError(13, "Access is denied")
        move(source, target)

    monkeypatch.setattr(os, "replace", replace_as_windows)
    monkeypatch.setattr(files, "_WAITS", [0.0] * len(files._WAITS))
    return refusals


def halfway(folder):
    fem.run(TIE, folder, solver=fem.SolverSettings(max_steps=10))


def test_a_file_that_is_held_briefly_is_replaced_after_all(tmp_path, held):
    files.write_text(tmp_path / "a.txt", "old")
    held["a.txt"] = 3
    files.write_text(tmp_path / "a.txt", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize("name", ["curve.csv", "summary.json", "results.pvd", "checkpoint.npz"])
def test_a_file_that_stays_open_neither_ends_the_run_nor_passes_for_its_result(
    tmp_path, held, name
):
    held[name], told = np.inf, []
    fem.run(TIE, tmp_path, warn=told.append)
    stored = fem.load_result(tmp_path)
    assert stored.status == "target_reached"
    assert stored.curve["load_kn"] == pytest.approx(LOADS)
    assert len(told) == 1 and f"{name} cannot be replaced" in told[0]

    held.clear()
    fem.run(TIE, tmp_path, resume=True)
    assert not list(tmp_path.glob("new-*"))
    assert len((tmp_path / "curve.csv").read_text().splitlines()) == 22
    assert "step_00020" in (tmp_path / "results.pvd").read_text()


@pytest.mark.parametrize(
    "name", ["vtk", "results.pvd", "curve.csv", "summary.json", "geometry.npz"]
)
def test_a_run_resumes_whole_after_the_user_deleted_what_can_be_written_again(tmp_path, name):
    halfway(tmp_path)
    shutil.rmtree(tmp_path / name) if name == "vtk" else (tmp_path / name).unlink()
    steps = []
    fem.run(TIE, tmp_path, resume=True, progress=lambda now: steps.append(now.step))
    stored = fem.load_result(tmp_path)
    assert steps[0] == 10
    assert stored.curve["load_kn"] == pytest.approx(LOADS)
    assert sorted(int(f.stem[5:]) for f in tmp_path.glob("vtk/*")) == list(stored.frames)


def test_the_series_may_be_deleted_during_a_run(tmp_path):
    fem.run(TIE, tmp_path, progress=lambda now: now.step == 9 and shutil.rmtree(tmp_path / "vtk"))
    assert (tmp_path / "vtk" / "step_00008.vtu").exists()


def test_a_run_without_its_frames_says_why_it_cannot_resume(tmp_path):
    halfway(tmp_path)
    shutil.rmtree(tmp_path / "frames")
    with pytest.raises(fem.InputError, match=r"frames.*--overwrite"):
        fem.run(TIE, tmp_path, resume=True)


@pytest.mark.parametrize("how", ["resume", "overwrite"])
def test_a_second_writer_is_refused_and_harms_nothing(tmp_path, monkeypatch, how):
    monkeypatch.setattr("fem.results.lock._PATIENCE", 0.0)

    def intrude(now):
        if now.step == 10:
            with pytest.raises(fem.InputError, match="another crackband is writing"):
                fem.run(TIE, tmp_path, **{how: True})

    assert list(fem.run(TIE, tmp_path, progress=intrude).frames) == [0, 8, 16, 20]
    assert fem.run(TIE, tmp_path, **{how: True}).status == "target_reached"


def test_progress_shows_the_load_that_is_being_driven():
    first, seen = Stage("dead load", end_pull(MESH), "load", load=500.0, step=250.0), []
    fem.run(replace(TIE, stages=[first, STAGE]), progress=seen.append)
    shown = [(now.load_kn, now.deflection_mm, now.highest_load_kn) for now in seen]
    assert [now.stage for now in seen[:4]] == ["dead load"] * 3 + ["pull"]
    stretch = 100 / (1000 * 10) * 1e3  # mm per kN.
    for found, load in zip(shown[1:4], (0.25, 0.5, 0.1), strict=True):
        assert found == pytest.approx((load, load * stretch, load))

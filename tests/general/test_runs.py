"""A deck on a mesh file in a run's folder, in a study, and under `check`."""

import json
import shutil
from dataclasses import asdict

import pytest

import fem
from fem.study import closed_form, sweep
from fem.study.jobs import Job, mesh_jobs, solve
from meshes import grid
from meshes.meshio_types import load_meshio

pytestmark = pytest.mark.filterwarnings("ignore:The line elements of 'tie'")

BAR = {"group": "tie", "diameter": 10, "bond": "perfect"}


def test_the_stored_deck_resumes_from_anywhere_without_the_mesh_file(deck, tmp_path, monkeypatch):
    changes = {"stages.0.steps": 4, "bars": [BAR], "materials.b": {"grade": "C30/37"}}
    whole = fem.run(deck(changes))
    fem.run(deck(changes | {"solver.max_steps": 2}), tmp_path / "out")
    (tmp_path / "2.geo").unlink()
    monkeypatch.chdir(tmp_path / "out/frames")
    resumed = fem.run(fem.load_deck("../deck.toml", {"solver.max_steps": 9}), "..", resume=True)

    assert resumed.status == "target_reached"
    assert resumed.curve["deflection_mm"] == pytest.approx(whole.curve["deflection_mm"])


def test_a_changed_mesh_file_is_noticed(deck, tmp_path):
    fem.run(deck(), tmp_path / "out")
    stored, key = fem.load_deck(tmp_path / "out/deck.toml"), mesh_jobs(deck(), 1)[0].key
    assert fem.run(stored).peak_load_kn == pytest.approx(5.0)
    with (tmp_path / "2.geo").open("a") as script:
        script.write("Mesh.Algorithm = 5;\n")

    assert mesh_jobs(deck(), 1)[0].key != key
    with pytest.raises(fem.InputError, match=r"\[mesh\] differs"):
        fem.run(deck(), tmp_path / "out", resume=True)
    with pytest.raises(fem.InputError, match="has changed since"):
        fem.run(stored)


def test_a_job_carries_its_files_and_a_finished_mesh_is_one_sample(deck, tmp_path):
    pytest.importorskip("h5py")
    box, folder = grid([0, 100, 200], [0, 100]), tmp_path / "meshes"
    folder.mkdir()
    load_meshio().write_points_cells(folder / "a.xdmf", box.points, {"quad": box.blocks[0].cells})
    changes = {
        "mesh": {"file": "meshes/a.xdmf"},
        "regions": [{"thickness": 50}],
        "loads": [{"x": 200, "pressure": -1}],
    }
    (job,) = mesh_jobs(deck(changes), 3)
    shutil.rmtree(folder)
    answer = json.loads(solve(Job(**json.loads(json.dumps(asdict(job))))))

    assert answer["values"] == {"peak_load_kn": pytest.approx(5.0)}


def test_a_sweep_varies_the_mesh_file(deck, tmp_path):
    (tmp_path / "low.geo").write_text((tmp_path / "2.geo").read_text().replace(", 100}", ", 60}"))
    table = {"meshes": 2, "vary": {"mesh.file": ["2.geo", "low.geo", "absent.geo"]}}
    study = sweep(deck({"sweep": table}), tmp_path / "study", jobs=1)

    assert [case.sample.mean() for case in study.cases[:2]] == pytest.approx([5.0, 3.0])
    assert "absent.geo: cannot be read" in study.cases[2].sample.reason


def test_a_sweep_varies_a_number_of_the_script(deck, tmp_path):
    script = (tmp_path / "2.geo").read_text().replace(", 100}", ", Height}")
    (tmp_path / "2.geo").write_text(f"Height = 100;{script}")
    table = {"meshes": 1, "vary": {"mesh.parameters.Height": [60, 80]}}
    study = sweep(deck({"sweep": table}), tmp_path / "study", jobs=1)

    assert [case.sample.mean() for case in study.cases] == pytest.approx([3.0, 4.0])


def test_check_says_that_it_has_no_formulas(deck):
    with pytest.raises(fem.InputError, match="no formulas for a deck on a mesh file"):
        closed_form(deck())

"""A user's own `materials.py` or `meshes/` beside a script."""

import subprocess
import sys

import pytest

USE = "import fem, materials.concrete_rules, meshes.outlines"
CHILD = """
from fem.processes import Child, spawn
with Child(spawn("asked:answer")) as child:
    assert child.receive() == "Circle"
"""


@pytest.fixture
def python(tmp_path):
    (tmp_path / "meshes").mkdir()
    (tmp_path / "meshes/slab.geo").touch()

    def run(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_folder_of_mesh_files_is_never_in_the_way(python):
    for code in (USE, f"import meshes; {USE}"):
        done = python("-c", code)
        assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("own", ["materials.py", "meshes/__init__.py"])
def test_a_script_and_its_children_work_and_the_hidden_code_is_named_once(python, tmp_path, own):
    (tmp_path / own).write_text("raise SystemExit('not ours')")
    answer = "import meshes, materials.concrete_rules\n"
    answer += "def answer(parent): parent.send(meshes.Circle.__name__)"
    (tmp_path / "asked.py").write_text(answer)
    done = python("-c", USE + CHILD)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count(f"{tmp_path / own.split('/')[0]} has the name") == 1


def test_code_that_was_imported_first_is_named_in_the_error(python, tmp_path):
    (tmp_path / "materials.py").touch()
    last = python("-c", "import materials, fem").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / 'materials.py'}")
    assert "rename it" in last


def test_the_command_works_regardless(python, tmp_path):
    (tmp_path / "materials.py").touch()
    (tmp_path / "slab.toml").write_text(python("-m", "fem", "example", "duct-slab").stdout)
    done = python("-m", "fem", "check", "slab.toml")
    assert done.returncode == 0, done.stderr
    assert "materials" not in done.stderr

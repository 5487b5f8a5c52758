import importlib
import sys

import pytest

from materials.compiled import source_hash


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True, parents=True)
        (root / name).write_text(text)


@pytest.mark.parametrize(
    "statement",
    [
        "from materials.helpers import scale",
        "from materials import other, constants",
        "from materials import (\n    other,\n    constants as c,\n)",
        "from materials import other, \\\n    constants",
        "import math, materials.constants",
        "from materials.rules import FACTOR",
        "from materials.rules import *",
        "from . import constants",
        "if True:\n    from materials import constants",
    ],
)
def test_the_cache_key_follows_every_file_that_a_kernel_imports(tmp_path, statement):
    package = tmp_path / "materials"
    files = {
        "__init__.py": "",
        "law.py": statement,
        "other.py": "",
        "helpers.py": "from materials import constants",
        "rules/__init__.py": "from materials.constants import FACTOR",
        "constants.py": "FACTOR = 1",
    }
    write(package, files)
    before = source_hash(package / "law.py", tmp_path)

    write(package, {"unrelated.py": "FACTOR = 3"})
    assert source_hash(package / "law.py", tmp_path) == before
    write(package, {"constants.py": "FACTOR = 2"})
    assert source_hash(package / "law.py", tmp_path) != before


def test_the_key_of_a_users_law_follows_the_files_beside_it(tmp_path):
    write(
        tmp_path, {"law.py": "import numpy\nfrom tuning import FACTOR", "tuning.py": "FACTOR = 1"}
    )
    before = source_hash(tmp_path / "law.py")
    write(tmp_path, {"tuning.py": "FACTOR = 2"})
    assert source_hash(tmp_path / "law.py") != before


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Gives a function that imports one kernel anew, as a later run would."""
    monkeypatch.setenv("CRACKBAND_CACHE", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    source = "from materials.compiled import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    write(tmp_path, {"doubling.py": source})

    def load():
        monkeypatch.delitem(sys.modules, "doubling", raising=False)
        return importlib.import_module("doubling").double

    yield load
    sys.modules.pop("doubling", None)


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: data[:100], lambda data: b"", lambda data: data[:200] + bytes(64) + data[264:]],
    ids=["cut", "empty", "zeroed"],
)
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, fresh_kernel, suffix, damage):
    fresh_kernel()(1.0)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    for from_the_cache in (False, True):
        double = fresh_kernel()
        assert double(4.0) == 8.0
        assert bool(double.stats.cache_hits) == from_the_cache


def test_code_that_was_stored_for_another_signature_is_not_run(tmp_path, fresh_kernel):
    double = fresh_kernel()
    double(1), double(1.0)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert fresh_kernel()(0.25) == 0.5


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, fresh_kernel):
    (tmp_path / "cache").write_text("a file is in the way")
    assert fresh_kernel()(4.0) == 8.0
    assert not list(tmp_path.rglob("*.nbc"))

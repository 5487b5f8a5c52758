import ast
import inspect
import re
import runpy
import shlex
import tomllib
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import fem
from docs.scripts.gallery import examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC_MODULES = ["fem", "meshes"]
PUBLIC_MODULES += [
    f"fem.{name}" for name in ("model", "results", "view", "checking", "study", "design")
]


def test_the_material_of_the_architecture_page_runs():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", page, re.S)
    names = {}
    exec(code, names)
    assert names["deflection"].min() == pytest.approx(-100 * 100 / (1000 * 10), rel=0.01)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)# ]*)#?([^) ]*)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings
            ]


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_every_public_name_has_a_docstring(module):
    loaded = import_module(module)
    for name in loaded.__all__:
        (definition,) = ast.parse(inspect.getsource(getattr(loaded, name))).body
        assert ast.get_docstring(definition), name


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.heading)
def test_a_gallery_example_has_a_picture_and_a_valid_deck(example):
    assert example.pictures
    words = shlex.split(example.commands.replace("\\\n", " "))
    changes = dict(pair.split("=", 1) for flag, pair in pairwise(words) if flag == "--set")
    if words[0] == "python":
        assert (ROOT / words[1]).is_file()
        return
    folder = ROOT / "fem" / "deck" / "examples"
    path = folder / f"{words[2]}.toml" if words[1] == "example" else ROOT / words[2]
    values = {key: tomllib.loads(f"value = {text}")["value"] for key, text in changes.items()}
    assert fem.load_deck(path, values).title


def test_the_python_example_agrees_with_kirsch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(ROOT / "docs" / "examples" / "plate-with-hole.py"))
    assert names["stress"][names["row"]] == pytest.approx(names["kirsch"], rel=0.02)
    assert (tmp_path / "plate-with-hole.png").is_file()

"""What a model ignores or assumes reaches the user wherever it is run."""

import json
import os
from dataclasses import replace

import pytest

import fem
from fem import study

NOTE = "The <b>ducts</b> are taken to be empty."
QUICK = {"concrete.model": "elastic", "mesh.size": 80, "solver.max_steps": 2}
NOTING = f"""
import dataclasses, fem.deck
build = fem.deck.Deck.build
fem.deck.Deck.build = lambda *a: dataclasses.replace(build(*a), notes=[{NOTE!r}] * 2)
"""


@pytest.fixture
def noting(tmp_path, monkeypatch):
    """Give every model that a new process builds a note."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(NOTING)
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)


def test_python_gets_each_note_once_as_a_warning_at_its_own_line(coarse_deck, tmp_path):
    deck = fem.parse_deck(coarse_deck, QUICK)
    late = {"notes": ["Found late.", NOTE]}
    model = replace(deck.build(), notes=NOTE, derive=lambda curve: ({}, late))
    with pytest.warns(fem.ModelWarning) as caught:
        fem.run(model, tmp_path, solver=deck.solver)
    assert [(str(w.message), w.filename) for w in caught] == [
        (NOTE, __file__),
        ("Found late.", __file__),
    ]
    assert fem.load_result(tmp_path).notes == (NOTE, "Found late.")


def test_a_run_and_a_dry_run_print_the_notes_and_the_report_shows_them(noting, crackband, tmp_path):
    quick = [word for pair in QUICK.items() for word in ("--set", "{}={}".format(*pair))]
    for more in (["--dry-run", "--no-pictures"], []):
        assert crackband("run", "slab.toml", *quick, *more).stderr.count(NOTE) == 1
    assert json.loads((tmp_path / "slab.run/summary.json").read_text())["notes"] == [NOTE]
    assert "The &lt;b&gt;ducts" in (tmp_path / "slab.run/report.html").read_text()


def test_a_study_tells_each_note_once_also_when_it_reuses_its_analyses(
    noting, coarse_deck, tmp_path
):
    sweep = {"meshes": 1, "solid": False, "vary": {"concrete.fcm": [30, 40]}}
    deck = fem.parse_deck(coarse_deck, QUICK | {"sweep": sweep})
    for _ in range(2):
        told = []
        found = study.sweep(deck, tmp_path / "out", jobs=1, warn=told.append)
        assert told == [NOTE]
    assert [record["notes"] for record in found.records()] == [NOTE, NOTE]
    assert (tmp_path / "out/report.html").read_text().count("The &lt;b&gt;ducts") == 1

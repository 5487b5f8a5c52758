"""Where the bars of a general deck end: at junctions, at openings and on held faces."""

from dataclasses import replace

import numpy as np
import pytest

import fem
from meshes.facts import Facts
from meshes.locate import distances_along
from meshes.polylines import polylines
from tests.cae import quietly

CAGE = """
Point(30) = {10, 20, 0}; Point(31) = {70, 20, 0}; Point(32) = {130, 20, 0};
Point(33) = {190, 20, 0}; Point(41) = {70, 80, 0}; Point(42) = {130, 80, 0};
Line(30) = {30, 31}; Line(31) = {32, 31}; Line(32) = {32, 33}; Line(41) = {31, 41};
Line(42) = {32, 42};
Physical Curve("cage") = {30:32, 41, 42}; Physical Curve("bottom") = {30:32};
Physical Curve("links") = {41, 42};
"""
HOLED = {
    2: "Rectangle(1) = {0, 0, 0, 200, 100}; Rectangle(2) = {80, 30, 0, 40, 40};"
    "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}",
    3: "Box(1) = {0, 0, 0, 200, 100, 50}; Box(2) = {80, 30, 0, 40, 40, 50};"
    "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
}


def paths(points, lines):
    rows = np.array([[start, end, end] for start, end in lines])
    return sorted(path.tolist() for path in polylines(np.array(points, dtype=float), rows))


def test_a_bar_runs_straight_through_a_crossing_and_a_stirrup_round_its_corner():
    cross = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]]
    assert paths(cross, [(2, 0), (4, 0), (1, 0), (0, 3)]) == [[[-1, 0], [1, 0]], [[0, -1], [0, 1]]]

    cage = [[0, 0, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [-1, 0, 0], [1, 0, 0]]
    bar, ring = paths(cage, [(0, 1), (1, 2), (2, 3), (3, 0), (4, 0), (0, 5)])
    assert (bar, ring) == (cage[4:], [*cage[:4], cage[0]])


def test_a_cage_in_one_group_is_the_same_as_in_two(deck, tmp_path):
    with (tmp_path / "2.geo").open("a") as script:
        script.write(CAGE)
    one, two = (
        quietly(deck({"bars": [{"group": name, "diameter": 10} for name in names]}))
        for names in (["cage"], ["bottom", "links"])
    )

    assert one.curve["deflection_mm"] == pytest.approx(two.curve["deflection_mm"])
    assert any("run straight through their junctions" in note for note in one.notes)

    begun = deck({"bars": [{"group": "cage", "diameter": 10}]})
    stored = replace(begun.make_mesh(), facts=Facts.from_json(None))
    assert len(begun.build(stored).bars) == 5  # Or the checkpoint of format 1 would not fit.


def test_half_a_member_is_as_stiff_as_the_whole(deck, tmp_path):
    (tmp_path / "whole.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {-200, 0, 0, 400, 100};'
        "Transfinite Curve{1, 3} = 9; Transfinite Curve{2, 4} = 3; Transfinite Surface{1};"
    )
    text = (tmp_path / "whole.geo").read_text()
    (tmp_path / "half.geo").write_text(
        text.replace("-200, 0, 0, 400", "0, 0, 0, 200").replace("9", "5")
    )

    def moved(file, start, supports, loads, **bar):
        changes = {
            "mesh": {"file": file},
            "regions": [{"thickness": 50}],
            "bars": [{"points": [[start, 50], [190, 50]], "diameter": 25, **bar}],
            "supports": supports,
            "loads": [{"x": x, "pressure": -1} for x in loads],
            "monitors": [{"name": "u", "quantity": "displacement", "x": 200, "y": 50, "axis": "x"}],
        }
        result = quietly(deck(changes))
        return result.curve["u"][-1], result.notes

    level = {"y": 50, "fix": "y"}
    whole, _ = moved("whole.geo", -190, [level, {"x": 0, "y": 50, "fix": "x"}], [-200, 200])
    half, notes = moved("half.geo", 0, [level, {"x": 0, "fix": "x"}], [200])
    free, _ = moved("half.geo", 0, [level, {"x": 0, "fix": "x"}], [200], anchored_at_supports=False)

    assert half == pytest.approx(whole, rel=1e-3)
    assert free > 1.02 * whole
    assert any("plane of symmetry" in note for note in notes)


@pytest.mark.parametrize(
    ("support", "points", "anchored"),
    [
        ({"x": 0, "fix": "x"}, [[90, 20, 9], [0, 40, 9]], (-1,)),
        ({"z": 50, "fix": "z"}, [[9, 9, 50], [9, 9, 9], [9, 90, 9], [9, 90, 50]], (0, -1)),
        ({"z": 50, "fix": "z"}, [[9, 9, 50], [90, 9, 50]], ()),
        ({"x": 0, "fix": "y"}, [[0, 20, 9], [90, 20, 9]], ()),
        ({"x": 0, "y": 0, "fix": "x"}, [[0, 0, 9], [90, 20, 9]], ()),
    ],
)
def test_only_a_bar_that_runs_into_a_held_face_is_anchored(deck, support, points, anchored):
    changes = {"supports": [support], "bars": [{"points": points, "diameter": 8}]}

    assert deck(changes, 3).build().bars[0].anchored == anchored


@pytest.fixture
def holed(deck, tmp_path):
    def changed(bar, dimension=2, shape=None):
        script = f'SetFactory("OpenCASCADE"); {shape or HOLED[dimension]}'
        (tmp_path / f"{dimension}.geo").write_text(script)
        changes = {
            "regions": [{"thickness": 50} if dimension == 2 else {}],
            "loads": [{"x": 200, "pressure": -1}],
            "bars": [{"diameter": 6} | bar],
        }
        return deck(changes | ({"mesh.element": "triangle6"} if shape else {}), dimension)

    return changed


@pytest.mark.parametrize("dimension", [2, 3])
def test_bars_are_cut_at_an_opening(holed, dimension):
    table = {
        "points": [[10, 10, 20][:dimension], [190, 10, 20][:dimension]],
        "copies": 3,
        "offset": [0, 40, 0][:dimension],
        "anchored": "both",
        "debonded": [[150, 170]],
        "cover_at_openings": 5,
    }
    model = holed(table, dimension).build()
    _, left, right, _ = model.bars

    assert np.r_[left.path[:, 0], right.path[:, 0]] == pytest.approx([10, 75, 125, 190], abs=0.01)
    assert (left.anchored, right.anchored) == ((0,), (-1,))
    assert right.debonded[0] == pytest.approx((35, 55), abs=0.01)
    assert "cut at openings (1 of 3, the first at (80, 50" in model.notes[0]


def test_a_bar_is_cut_where_a_curved_edge_lies(holed):
    shape = HOLED[2].replace("Rectangle(2) = {80, 30, 0, 40, 40}", "Disk(2) = {100, 50, 0, 25}")
    table = {"points": [[10, 65], [190, 65]], "at_openings": "anchor"}
    left, right = holed(table, 2, shape).build().bars

    assert (left.path[-1, 0], right.path[0, 0]) == pytest.approx((80, 120), abs=0.1)
    assert (left.anchored, right.anchored) == ((-1,), (0,))
    assert quietly(holed(table, 2, shape)).status == "target_reached"


def test_a_ring_opens_and_an_end_in_the_opening_is_trimmed(holed):
    ring = [[20, 10], [100, 10], [100, 90], [20, 90], [20, 10]]
    (opened,) = holed({"points": ring}).build().bars
    (trimmed,) = holed({"points": [[10, 50], [100, 50]]}).build().bars

    assert distances_along(opened.path)[-1] == pytest.approx(320 - 40, abs=0.01)
    assert trimmed.path[-1] == pytest.approx([80, 50], abs=0.01)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"points": [[10, 50], [190, 50]], "at_openings": "refuse"}, "leaves the concrete"),
        ({"points": [[10, 50], [260, 50]]}, "leaves the concrete"),
        ({"points": [[90, 50], [110, 50]]}, "bars.0: it lies wholly in an opening"),
        ({"points": [[10, 9], [90, 9]], "diameter": None}, "bars.0.diameter: is missing"),
    ],
)
def test_a_bar_that_cannot_be_laid_is_refused(holed, table, words):
    with pytest.raises(fem.InputError, match=words):
        quietly(holed(table))


def test_a_curve_that_nothing_uses_is_told(deck):
    assert "'tie' are not used" in deck().build().notes[0]
    assert not deck({"bars": [{"group": "tie", "diameter": 8, "bond": "perfect"}]}).build().notes

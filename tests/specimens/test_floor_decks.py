from importlib.resources import files
from pathlib import Path

import pytest

import fem
from fem.specimens.slab_strip import statics

EXAMPLE = str(files("fem") / "deck/examples/floor.toml")


def floor(changes=None):
    return fem.load_deck(EXAMPLE, changes)


def loads(**keys):
    return {"loading.loads": [{"kind": "imposed", **keys}]}


def test_the_filled_deck_reads_back_the_same_with_its_loads_in_their_units():
    text = floor(loads(force="12.5 kN", x="2 m")).to_toml()
    assert 'imposed = "2 kN/m^2"' in text and 'force = "12.5 kN"' in text
    assert fem.parse_deck(text).to_toml() == text


@pytest.mark.parametrize("written", ["2 kN/m²", "2 kPa", "2,0 KN/m2", "2000 N/m^2", 0.002])
def test_a_pressure_may_be_written_in_many_ways(written):
    assert floor({"loading.imposed": written}).loading.imposed == pytest.approx(0.002)


def test_the_loads_add_up_as_by_hand():
    more = [
        {"kind": "permanent", "line": "6 kN/m", "x": 2000},  # A wall across the strip.
        {"kind": "imposed", "line": "3 kN/m", "start": 1000, "end": 3000},
        {"kind": "imposed", "pressure": "1 kN/m^2", "start": 5500},
    ]
    deck = floor({"loading.loads": more, "specimen.width": 500})
    permanent, imposed = statics.floor_loads(deck.specimen, deck.concrete, deck.loading)
    assert [load.force for load in permanent] == pytest.approx([2.75 * 11400, 0.75 * 11e3, 3e3])
    assert [load.force for load in imposed] == pytest.approx([11e3, 6e3, 0.5 * 5500])


def test_bars_by_spacing_fill_the_web_below_and_the_flange_above():
    changes = {"specimen.width": 300, "specimen.flange": {"width": 1200, "thickness": 60}}
    strip = floor(changes).specimen
    assert [strip.bar_count(layer) for layer in strip.bars] == [2, 8]


@pytest.mark.parametrize(
    ("changes", "field", "fix"),
    [
        ({"loading.imposed": 2}, "loading.imposed", '"2 kN/m^2"'),
        ({"loading.imposed": "2"}, "loading.imposed", '"2 kN/m^2"'),
        ({"loading.permanent": 0.5}, "loading.permanent", '"0.5 kN/m^2"'),
        ({"loading.imposed": "2 kN/m"}, "loading.imposed", "is a line load"),
        ({"loading.imposed": "2 kN"}, "loading.imposed", "is a force"),
        ({"loading.imposed": "200 kg/m^2"}, "loading.imposed", "is a mass"),
        ({"loading.imposed": "2 N/mm^2"}, "loading.imposed", "check the value and its unit"),
        ({"loading.imposed": "2 N/m^2"}, "loading.imposed", "check the value and its unit"),
        ({"loading.imposed": "-2 kN/m^2"}, "loading.imposed", "downwards"),
        (loads(force=20, x=900), "loading.loads.0.force", '"20 kN"'),
        (loads(line="2 kN/m^2"), "loading.loads.0.line", "is a pressure"),
        (loads(force="5 kN"), "loading.loads.0.x", "needs its place"),
        (loads(force="5 kN", x=11100), "loading.loads.0.x", "use 0 to 11000"),
        (loads(line="5 kN/m", start=1, end=3), "loading.loads.0.end", "2 mm long"),
        ({"specimen.setup": "three_point"}, "loading.imposed", 'setup = "uniform"'),
        ({"specimen.bars.1": None}, "specimen.bars", "at x = 5500"),
        ({"specimen.bars.0.end": 5600}, "specimen.bars", "stretches the bottom"),
        ({"specimen.bars.1.start": 5450}, "specimen.bars", "stretches the top"),
        ({"specimen.cantilevers": [0, 1500]}, "specimen.bars", "at x = 11000"),
        ({"specimen.supports": ["clamped", "roller"]}, "specimen.bars", "at x = 0"),
        ({"specimen.ducts.0.x": 5400}, "specimen.ducts.0.x", "x = 5225 or less, or to x = 5775"),
        ({"specimen.ducts.0.x": 250}, "specimen.ducts.0.x", "move it to x = 275 or more"),
        ({"specimen.span": 5500}, "specimen.spans", "either span or spans"),
        ({"specimen.spans": [5.5, 5.5]}, "specimen.spans.0", "looks like metres"),
        ({"specimen.cantilevers": [1.5, 0]}, "specimen.cantilevers.0", '"1.5 m"'),
        ({"specimen.bars.0.count": 5}, "specimen.bars.0.spacing", "either count or spacing"),
        ({"specimen.supports": ["pin", "free"]}, "specimen.supports", "use cantilevers"),
        ({"specimen.flange": {"width": 900, "thickness": 60}}, "specimen.flange.width", "exceed"),
    ],
)
def test_bad_input_names_the_file_the_field_and_the_fix(changes, field, fix):
    with pytest.raises(fem.InputError) as caught:
        floor(changes)
    assert f"floor.toml: {field}: " in str(caught.value)
    assert fix in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "largest"),
    [
        ({}, 220 / 8),
        ({"mesh.size": 10}, 20),
        ({"mesh.size": 40}, 40),
        ({"specimen.flange": {"width": 2000, "thickness": 60}}, 60 / 4),
    ],
)
def test_elements_grow_no_larger_than_the_section_allows(changes, largest):
    mesh = floor(changes).filled().mesh
    assert mesh.size * mesh.coarsening == pytest.approx(largest)


def test_a_duct_may_lie_where_the_message_sends_it():
    assert floor({"specimen.ducts.0.x": 5225}).specimen.ducts[0].centres[-1] + 45 == 5450


def test_the_deck_of_the_manual_is_valid():
    page = (Path(__file__).parents[2] / "docs" / "floors.md").read_text(encoding="utf-8")
    deck = fem.parse_deck(page.split("```toml")[1].split("```")[0])
    assert deck.specimen.ends == (0, 11200)

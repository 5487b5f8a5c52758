import pytest

import fem
from fem import design
from fem.checking import closed_form
from fem.cli.run_summary import closing_summary
from fem.view.pages.report import write_report

SPAN, HEIGHT, LOAD = 5000.0, 200.0, 9.0
BARS = [design.Layer(area=754, depth=depth, diameter=12, fy=550) for depth in (30, 170)]
SECTION = design.Section(width=1000, height=HEIGHT, layers=tuple(BARS))
LONG_TERM = {"fck": 25, "creep": 2.5}
OUTLINES = {
    2: f"Rectangle(1) = {{0, 0, 0, {SPAN}, {HEIGHT}}};",
    3: f"Box(1) = {{0, 0, 0, {SPAN}, 1000, {HEIGHT}}};",
}


@pytest.fixture
def slab(tmp_path):
    """Return a function that gives one span of two, up to their plane of symmetry."""

    def changed(changes=None, dimension=2):
        (tmp_path / "slab.geo").write_text(f'SetFactory("OpenCASCADE");\n{OUTLINES[dimension]}\n')
        up, across = ("y", []) if dimension == 2 else ("z", [500])
        bars = [{"points": [[0, *across, y], [SPAN, *across, y]]} for y in (30, 170)]
        steel = {"diameter": 12, "count": 754 / 113.097, "bond": "perfect"}
        tables = {
            "mesh": {"file": "slab.geo", "size": 100, "element": "quad8"},
            "concrete": {"grade": "C25/30", "model": "elastic", "modulus": 31_476},
            "regions": [{"thickness": 1000} if dimension == 2 else {}],
            "supports": [{"x": 0, "fix": up}, {"x": SPAN, "fix": "xyz"[:dimension]}],
            "bars": [bar | steel for bar in bars],
            "loads": [{up: HEIGHT, "pressure": LOAD / 1000}],
            "stages": [{"control": "load", "factor": 2, "steps": 2}],
            "service": {"factor": 1},
        }
        if dimension == 3:
            tables["mesh"] |= {"size": 400, "element": "tetra10"}
        return fem.parse_deck(tables, changes, folder=tmp_path)

    return changed


def run(deck, out=None):
    return fem.run(deck, out, warn=lambda note: None)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_code_gets_the_sections_and_the_moments_of_a_mesh(slab, dimension):
    service = run(slab(dimension=dimension)).summary["service"]
    assert service["load_kn"] == pytest.approx(LOAD * SPAN / 1e3)
    assert service["faces"]["top"]["moment_knm"] == pytest.approx(-LOAD * SPAN**2 / 8e6, rel=0.02)
    assert service["faces"]["bottom"]["x_mm"] == pytest.approx(3 * SPAN / 8, abs=200)

    code = service["ec2_long_term"]
    for face, share in ("top", -1 / 8), ("bottom", 9 / 128):
        moment = share * LOAD * SPAN**2
        width = design.ec2_crack_width(section=SECTION, moment=moment, annex="german", **LONG_TERM)
        assert code[f"crack_width_{face}_mm"] == pytest.approx(width.value, rel=0.05)
    beam = design.Beam(spans=[SPAN], clamped=(False, True))
    actions = beam.actions([design.BeamLoad.line(LOAD, 0, SPAN)])
    sag = design.ec2_deflection(actions=actions, section=SECTION, shrinkage=5e-4, **LONG_TERM)
    assert code["sag_mm"] == pytest.approx(sag.value, rel=0.05)


@pytest.mark.parametrize(
    "supports",
    [
        [{"x": 0, "fix": "y"}, {"x": SPAN, "fix": "x"}],
        [{"x": 0, "fix": "xy"}],
        [{"x": 0, "fix": "y"}, {"x": SPAN, "y": 0, "fix": "xy"}],
    ],
    ids=["half a span", "cantilever", "simple span"],
)
def test_an_uncracked_member_sags_alike_in_the_code_and_in_the_analysis(slab, supports):
    service = run(slab({"supports": supports, "service.factor": 0.1})).summary["service"]
    analysed = service["analysis"]["sag_mm"]
    assert service["ec2_as_analysed"]["sag_mm"] == pytest.approx(analysed, rel=0.02)


def test_shrinkage_warps_a_strip_as_the_code_says():
    bars = [{"diameter": 16, "count": 8, "depth": 170}]
    tables = {
        "specimen": {"width": 1000, "height": 200, "span": 4000, "bars": bars},
        "concrete": {"grade": "C25/30", "model": "elastic", "modulus": 31_476},
        "shrinkage": {"strain": 5e-4},
        "creep": {"coefficient": 2},
        "mesh": {"size": 50},
        "loading": {"self_weight": False, "control": "load", "max_load": 1000},
        "service": {"load": 1000},
    }
    service = run(deck := fem.parse_deck(tables)).summary["service"]
    thinning = 5e-4 * (200 + 25)  # Of the strip and of its plates, which the top face sinks by too.
    analysed = service["analysis"]["sag_mm"] - thinning
    assert service["ec2_as_analysed"]["sag_mm"] == pytest.approx(analysed, rel=0.03)
    assert "do not read [shrinkage] or [creep]" in closed_form(deck).notes[-1]


def test_the_terminal_and_the_report_show_both_and_say_which_is_for_design(slab, tmp_path):
    result = run(slab(), tmp_path / "run")
    width = result.summary["service"]["ec2_long_term"]["crack_width_top_mm"]
    picture = tmp_path / "picture.png"
    picture.write_bytes(b"")
    write_report(result, tmp_path / "report.html", {"cracks": picture, "curve": picture})
    for text in closing_summary(result, 10), (tmp_path / "report.html").read_text():
        assert "In service, at 45.0 kN" in text
        assert f"{width:.3f}" in text
    assert any("no design value" in note for note in result.notes)
    assert result.frames[result.summary["service"]["analysis"]["step"]].load == pytest.approx(45e3)


def test_a_monitor_of_crack_width_is_not_taken_for_a_design_value(slab):
    watched = slab({"service": None, "monitors": [{"name": "wk", "quantity": "crack_width"}]})
    assert any("no design crack width" in note for note in watched.build().notes)


def test_the_code_is_left_out_with_the_reason_where_it_does_not_apply(slab):
    walls = [{"x": 0, "fix": "xy"}, {"x": SPAN, "fix": "xy"}]
    result = run(slab({"supports": walls, "temperature.change": -10}))
    assert "ec2_long_term" not in result.summary["service"]
    assert any("as the member carries an axial force" in note for note in result.notes)


def test_a_floor_is_read_unasked_under_its_quasi_permanent_load():
    bars = [{"diameter": 12, "spacing": 150, "depth": depth} for depth in (30, 170)]
    strip = {"width": 1000, "height": HEIGHT, "spans": [SPAN, SPAN], "setup": "uniform"}
    tables = {
        "specimen": strip | {"bars": bars},
        "concrete": {"grade": "C25/30", "model": "elastic"},
        "loading": {"permanent": "2 kN/m^2", "imposed": "4 kN/m^2", "max_load": "20 kN"},
        "design": {"psi_2": 0.5},
        "mesh": {"size": 50},
    }
    service = run(fem.parse_deck(tables)).summary["service"]
    assert service["factor"] == pytest.approx(0.5)
    assert service["faces"]["top"]["x_mm"] == SPAN
    assert service["faces"]["top"]["moment_knm"] == pytest.approx(-LOAD * SPAN**2 / 8e6, rel=0.02)


def test_a_run_that_ends_before_the_service_load_says_so(slab):
    assert "no service results" in slab({"service.factor": 3}).build().notes[-1]
    result = run(slab({"stages": [{"deflection": 0.1}]}))
    assert "service" not in result.summary
    assert any("did not reach the service load" in note for note in result.notes)

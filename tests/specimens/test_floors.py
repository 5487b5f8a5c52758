import numpy as np
import pytest

import fem
from fem.cli.run_summary import closing_summary
from fem.study import sweep
from fem.view.scenes.build import build_scene
from fem.view.wording import headline

pytestmark = pytest.mark.filterwarnings("ignore::fem.ModelWarning")

SPAN, HEIGHT, WIDTH, MODULUS = 3000.0, 150.0, 500.0, 30_000.0
STIFFNESS = MODULUS * WIDTH * HEIGHT**3 / 12
LINE = 5.0  # N/mm, from 10 kN/m^2.
ELASTIC = {
    "specimen": {"width": WIDTH, "height": HEIGHT, "span": SPAN, "setup": "uniform"},
    "concrete": {"fcm": 33, "model": "elastic", "modulus": MODULUS, "poisson": 0.0},
    "mesh": {"size": 75, "element": "quad8"},
    "loading": {"self_weight": False, "imposed": "10 kN/m^2", "control": "load", "max_load": 1e3},
    "solver": {"step_scale": 10, "tolerance": 1e-7},
}
TWO_SPANS = {"specimen.span": None, "specimen.spans": [SPAN, SPAN]}
CANTILEVER = {"specimen.supports": ["clamped", "free"]}
TEE = {"specimen.width": 100, "specimen.flange": {"width": WIDTH, "thickness": 50}}
SOLID = {"specimen.dimension": 3, "mesh.element": "hexahedron20", "mesh.layer": 300}
# A short slab with few bars, on a coarse mesh, which yields.
DUCTILE = {
    "specimen": {
        **{"width": 1000, "height": 150, "span": 1500, "setup": "uniform", "overhang": 100},
        "bars": [{"diameter": 10, "spacing": 160, "depth": 125, "fu": 550, "rupture_strain": 0.9}],
    },
    "concrete": {"grade": "C30/37"},
    "mesh": {"size": 37},
    "loading": {"permanent": "6.25 kN/m^2", "imposed": "20 kN/m^2"},
    "solver": {"step_scale": 4},
}


def at_stated_load(changes):
    """Return the last row of an elastic curve, scaled to a load factor of 1."""
    curve = fem.run(fem.parse_deck(ELASTIC, changes)).curve
    return {name: values[-1] / curve["load_factor"][-1] for name, values in curve.items()}


def reactions(row):
    return [1e3 * value for name, value in row.items() if name.startswith("reaction_")]


@pytest.mark.parametrize(
    ("changes", "shares", "sag"),
    [
        ({}, [1 / 2, 1 / 2], 5 / 384),
        (TWO_SPANS, [3 / 8, 10 / 8, 3 / 8], 1 / 184.6),
        ({"specimen.supports": ["clamped", "roller"]}, [5 / 8, 3 / 8], 1 / 184.6),
        ({"specimen.supports": ["pin", "clamped"]}, [3 / 8, 5 / 8], 1 / 184.6),
        ({"specimen.supports": ["clamped", "clamped"]}, [1 / 2, 1 / 2], 1 / 384),
        (CANTILEVER, [1], 1 / 8),
        ({"specimen.cantilevers": [0, SPAN]}, [0, 2], 1 / 4),
        (TWO_SPANS | SOLID, [3 / 8, 10 / 8, 3 / 8], 1 / 184.6),
        (CANTILEVER | SOLID | {"specimen.symmetry": False}, [1], 1 / 8),
    ],
)
def test_reactions_and_sag_under_a_uniform_load_are_those_of_beam_tables(changes, shares, sag):
    row = at_stated_load(changes)
    assert np.divide(reactions(row), LINE * SPAN) == pytest.approx(shares, abs=0.006)
    # Shear and the give of a wall each add up to 4 %, and a steel bearing stiffens the soffit.
    assert 0.97 < row["sag_mm"] / (sag * LINE * SPAN**4 / STIFFNESS) < 1.08


def test_unequal_spans_follow_the_three_moment_equation():
    a, b = 3000, 1800
    moment = LINE * (a**3 + b**3) / (8 * (a + b))
    outer = [LINE * span / 2 - moment / span for span in (a, b)]
    found = reactions(at_stated_load(TWO_SPANS | {"specimen.spans": [a, b]}))
    assert found[::2] == pytest.approx(outer, abs=0.004 * LINE * a)


def test_point_and_line_loads_keep_their_size_and_place_even_on_a_tip():
    loads = [
        {"kind": "imposed", "force": "4 kN", "x": 4000},
        {"kind": "imposed", "force": "7 kN", "x": 1013},
        {"kind": "imposed", "line": "2 kN/m", "start": 1507, "end": 2507},
    ]
    changes = {"specimen.cantilevers": [0, 1000], "loading.imposed": None, "loading.loads": loads}
    right = (4e3 * 4000 + 7e3 * 1013 + 2e3 * 2007) / SPAN
    assert reactions(at_stated_load(changes)) == pytest.approx([13e3 - right, right], rel=1e-5)


@pytest.mark.parametrize(
    "solid", [{}, SOLID, SOLID | {"mesh.element": "tetra10", "mesh.size": 150}]
)
def test_a_flange_gives_the_stiffness_of_a_tee(solid):
    web, flange = 100 * 100, WIDTH * 50
    inertia = web * 100**2 / 12 + flange * 50**2 / 12 + web * flange / (web + flange) * 75**2
    sag = 5 / 384 * LINE * SPAN**4 / (MODULUS * inertia)
    assert at_stated_load(TEE | solid)["sag_mm"] == pytest.approx(sag, rel=0.04)


def test_jacks_stand_in_every_span_of_a_continuous_test():
    monitors = [{"name": "inner", "quantity": "reaction", "of": "inner.1"}]
    jacks = {"specimen.setup": "three_point", "loading.imposed": None, "monitors": monitors}
    curve = fem.run(fem.parse_deck(ELASTIC, TWO_SPANS | jacks)).curve
    assert curve["inner"][-1] == pytest.approx(11 / 16 * 1e3, rel=0.005)


def test_the_pressure_counts_self_weight_and_permanent_load():
    held = {"loading.self_weight": True, "loading.permanent": "2 kN/m^2", "loading.max_load": 30e3}
    result = fem.run(fem.parse_deck(ELASTIC, TEE | held))
    weight = 25 * (0.1 * 0.1 + 0.5 * 0.05)  # kN/m
    assert result.summary["load_factor"] == pytest.approx(2.0)
    assert result.summary["peak_pressure_kn_m2"] == pytest.approx(weight / 0.5 + 2 + 20, rel=1e-3)
    assert result.summary["peak_total_load_kn"] == pytest.approx(3.4 * weight + 3 + 30, rel=1e-3)
    assert result.curve["pressure_kn_m2"][0] == 0.0
    assert result.geometry.held_vectors.sum() == pytest.approx(-3e3)  # Without the weight.
    assert "held" in [symbol.label for symbol in build_scene(result.geometry).symbols]


def test_the_mesh_is_fine_at_supports_and_ducts_only():
    duct = [{"diameter": 50, "x": 2200}]
    changes = {"mesh": {"size": 12, "coarsening": 3}, "specimen.ducts": duct}
    mesh = fem.parse_deck(ELASTIC, changes).make_mesh()
    soffit = np.sort(mesh.points[mesh.points[:, 1] == 0, 0])
    sizes = np.interp([200, 1100, 2200, 2800], soffit[1:], np.diff(soffit))
    assert sizes == pytest.approx([12, 36, 12, 12], rel=0.15)


@pytest.fixture(scope="module")
def yielded(tmp_path_factory):
    return fem.run(fem.parse_deck(DUCTILE), tmp_path_factory.mktemp("floor") / "run")


def test_a_ductile_floor_ends_on_a_plateau_near_its_plastic_load(yielded):
    force = 1000 / 160 * np.pi * 25 * 550
    hinge = 8 * force * (125 - force / (2 * 38 * 1000)) / 1500**2
    assert yielded.status == "target_reached" and yielded.summary["slab_strip"]["plateau"]
    assert yielded.summary["unconverged_steps"] == 0
    assert 0.95 < yielded.summary["peak_pressure_kn_m2"] / hinge < 1.2
    assert yielded.summary["load_factor"] == pytest.approx(
        (yielded.summary["peak_pressure_kn_m2"] - 10) / 20, rel=1e-3
    )


def test_the_load_of_a_plateau_is_never_called_a_peak(yielded):
    text = closing_summary(yielded, 5000)
    assert "plastic plateau" in text and "kN/m², load factor" in text
    for words in (text, headline(yielded)):
        assert "lower bound" in words and "Peak" not in words


def test_a_floor_that_breaks_under_its_permanent_load_says_so():
    weak = {"loading.permanent": "200 kN/m^2", "specimen.bars.0.rupture_strain": 0.01}
    result = fem.run(fem.parse_deck(DUCTILE, weak))
    assert result.status == "not_converged" and "permanent load" in result.summary["reason"]
    assert result.summary["load_factor"] == 0.0
    assert 80 < result.summary["peak_pressure_kn_m2"] < 150  # Its hinge forms at 116.


def test_the_load_that_holds_up_a_broken_floor_is_not_taken_for_its_peak():
    brittle = {"loading.permanent": "90 kN/m^2", "specimen.bars.0.rupture_strain": 0.01}
    result = fem.run(fem.parse_deck(DUCTILE, brittle))
    loads = result.curve["load_kn"]
    assert result.status == "post_peak" and -loads[-1] > loads.max() == result.peak_load_kn
    assert result.summary["peak_pressure_kn_m2"] == result.curve["pressure_kn_m2"].max()


def test_a_sweep_compares_whole_loads_with_a_solid_floor_on_its_plateau():
    study = {"meshes": 1, "vary": {"specimen.ducts.0.x": [60, 750]}}
    changes = {"specimen.ducts": [{"diameter": 40, "x": 750}], "sweep": study}
    over_bearing, midspan = sweep(fem.parse_deck(DUCTILE, changes), jobs=1).records()
    assert over_bearing["status"] == "invalid" and "over the bearing" in over_bearing["reason"]
    held = midspan["peak_total_load_kn"] - midspan["peak_load_kn"]
    whole = midspan["peak_total_load_kn"] / (midspan["solid_load_kn"] + held)
    assert midspan["reduction_factor"] == pytest.approx(whole, rel=1e-3)
    assert midspan["reduction_factor"] == pytest.approx(1.0, abs=0.1)  # The bars govern both.

"""Punching, worked by hand from Eurocode 2, section 6.4, and Model Code 2010, section 7.3.5."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fem import design
from fem.design import Column, SlabDuct, SlabOpening, StudRails

# k = 2 and (100 rho fck)^(1/3) = 3, so v_Rd,c = 0.12 * 2 * 3 = 0.72 MPa.
SLAB = {"column": Column(size=400), "depth": 200, "rho_l": 0.009, "fck": 30}
ROUND = SLAB | {"column": Column(size=400, shape="circle")}
U1 = 1600 + 4 * math.pi * 200
STUDS = StudRails(rails=12, rows=6, diameter=10, first=80, spacing=150)
MODELS = [(design.ec2_punching, {}), (design.mc2010_punching, {"radius": 1500, "approximation": 1})]


@pytest.mark.parametrize(
    ("column", "perimeter"),
    [
        (Column(size=400), U1),
        (Column(size=400, shape="circle"), math.pi * 1200),
        (Column(size=400, shape="rectangle", breadth=300), U1 - 200),
    ],
)
def test_eurocode_without_studs(column, perimeter):
    found = design.ec2_punching(**SLAB | {"column": column}, beta=1.15)
    assert (found.value, found.notes) == (approx(0.72 * perimeter * 200 / 1.15), ())


def test_a_thin_column_crushes_at_its_face():
    found = design.ec2_punching(**SLAB | {"column": Column(size=100)})
    assert found.value == approx(0.4 * 0.6 * (1 - 30 / 250) * 20 * 400 * 200)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        # Eq. (6.52) with fywd,ef = 250 + 0.25 d and 1.5 d / s_r = 2.
        ({"diameter": 8}, 0.75 * 0.72 * U1 * 200 + 2 * 12 * math.pi * 16 * 300),
        ({"diameter": 20, "rails": 24}, 1.5 * 0.72 * U1 * 200),
        ({"rows": 2}, 0.72 * (1600 + 2 * math.pi * (230 + 300)) * 200),
    ],
)
def test_eurocode_with_studs(changes, expected):
    studs = replace(STUDS, **{"rails": 12, "rows": 5} | changes)
    covered = min(1, 400 * studs.rails / (1600 + 2 * math.pi * studs.places[-1]))
    found = design.ec2_punching(**SLAB, studs=studs)
    outer = 0.72 * covered * (1600 + 2 * math.pi * (studs.places[-1] + 300)) * 200
    assert found.details["v_outer"] == approx(outer)
    assert expected <= outer * (1 + 1e-9)
    assert found.value == approx(expected)


def test_model_code_level_one():
    # psi = 1.5 * 1500 / 200 * 434.8 / 200 000 = 0.024457, and k_dg = 1.
    k_psi = 1 / (1.5 + 0.9 * 0.024457 * 200)
    found = design.mc2010_punching(**SLAB, radius=1500, approximation=1, k_e=0.9)
    expected = k_psi * math.sqrt(30) / 1.5 * 0.9 * (1600 + math.pi * 200) * 200
    assert found.value == approx(expected, rel=1e-4)


def test_model_code_level_two_fails_at_the_rotation_of_its_own_load():
    load = design.mc2010_punching(**SLAB, radius=1500).value
    moment = 0.009 * 434.78 * 200**2 * (1 - 0.009 * 434.78 / (2 * 20))
    rotation = 0.024457 * (load / 8 / moment) ** 1.5
    expected = math.sqrt(30) / 1.5 * (1600 + math.pi * 200) * 200 / (1.5 + 180 * rotation)
    assert load == approx(expected, rel=1e-4)


def test_model_code_counts_the_studs_from_a_third_of_d_to_d():
    # Only the first row lies there, and the rotation of level I yields it.
    found = design.mc2010_punching(**SLAB, radius=1500, approximation=1, studs=STUDS).details
    assert found["v_steel"] == approx(12 * math.pi * 25 * 500 / 1.15)
    assert found["v_reinforced_max"] == approx(2.8 * found["v_concrete"])
    outer = (1600 + 2 * math.pi * (830 + 175 / 2)) * 175
    assert found["v_outer"] == approx(found["k_psi"] * math.sqrt(30) / 1.5 * outer)


@pytest.mark.parametrize(("model", "own"), MODELS)
@pytest.mark.parametrize(
    ("opening", "lost"),
    [
        (SlabOpening(x=-600, y=0, size=600), 60),  # 2 asin(300 / 600)
        (SlabOpening(x=0, y=500, size=800, breadth=200), 90),  # 2 atan(400 / 400)
        (SlabOpening(x=800, y=0, size=800, breadth=200), 53.13),  # As if sqrt(800 * 200) wide.
        (SlabOpening(x=1800, y=0, size=600), 0),  # Further than 6 d from the face.
    ],
)
def test_an_opening_shades_its_sector(model, own, opening, lost):
    share = model(**ROUND, **own, openings=[opening] * 2).value / model(**ROUND, **own).value
    assert share == approx(1 - lost / 360, abs=0.002)


def test_an_opening_shades_the_straight_side_of_a_square_perimeter():
    # The tangents rise by 1 in 4, so they cut 2 * 600 / 4 from the side at 600 mm.
    found = design.ec2_punching(**SLAB, openings=[SlabOpening(x=900, y=0, size=200, breadth=400)])
    assert found.details["u1"] == approx(U1 - 300, rel=0.002)


@pytest.mark.parametrize("place", [{"x": 730}, {"x": 0, "y": -730, "angle": 0}])
def test_a_duct_weakens_the_sector_whose_shear_crosses_it(place):
    # Its near edge at 700 mm meets the circle of 200 + 6 d at 60 degrees, and k = 1 - 60 / 200.
    found = design.ec2_punching(**ROUND, ducts=[SlabDuct(diameter=60, **place)])
    assert found.value / design.ec2_punching(**ROUND).value == approx(1 - 0.3 / 3, abs=0.001)
    assert "no punching test" in found.notes[0]


def test_bad_layouts_are_flagged_or_refused():
    sparse = design.ec2_punching(**SLAB, studs=replace(STUDS, rails=4, spacing=200, first=150))
    assert len(sparse.notes) == 4  # With the one on a centric load.
    with pytest.raises(ValueError, match="outside the column"):
        design.ec2_punching(**SLAB, openings=[SlabOpening(x=210, y=0, size=100)])

"""Sections at failure and in service, worked by hand from EN 1992-1-1:2004."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from fem import design
from fem.design import Beam, BeamLoad, Layer, Section

BARS = Layer(area=1000, depth=200, diameter=12)
SLAB = Section(width=1000, height=230, layers=(BARS,))
FLIPPED = replace(SLAB, layers=(replace(BARS, depth=30),))
# C30: Ecm = 22 000 * 3.8^0.3, fctm = 0.3 * 30^(2/3). The cracked slab has n rho = 0.030454.
ECM, FCTM = 32_836.6, 2.8965
AXIS = 200 * (math.sqrt(0.030454**2 + 2 * 0.030454) - 0.030454)  # 43.64 mm


def moment_for(stress):
    return stress * 1000 * (200 - AXIS / 3)


@pytest.mark.parametrize(("annex", "fcd"), [("recommended", 20), ("german", 17)])
def test_yielding_bars_balance_the_stress_block(annex, fcd):
    force = 1000 * 500 / 1.15
    expected = approx(force * (200 - force / (2 * 1000 * fcd)))
    assert design.section_moment(section=SLAB, fck=30, annex=annex).value == expected
    assert (
        design.section_moment(section=FLIPPED, fck=30, annex=annex, hogging=True).value == expected
    )


def test_a_flange_helps_in_sagging_only():
    # 2000 kN of steel: the wings take 600 * 50 * 40 = 1200 kN, and 100 mm of web the rest.
    bars = Layer(area=4000, depth=550, diameter=25)
    tee = Section(width=200, height=600, flange_width=800, flange_thickness=50, layers=(bars,))
    assert design.section_moment(section=tee, fcm=40).value == approx(1200e3 * 525 + 800e3 * 500)
    top = replace(tee, layers=(replace(bars, depth=50, area=1600),))
    assert design.section_moment(section=top, fcm=40, hogging=True).value == approx(800e3 * 500)


def test_compression_adds_its_moment_about_the_centroid():
    # The block carries 500 + 300 kN over 20 mm.
    found = design.section_moment(section=SLAB, fcm=40, axial_force=300e3)
    assert found.value == approx(800e3 * (115 - 10) + 500e3 * (200 - 115))
    assert design.section_moment(section=SLAB, fcm=40, axial_force=-600e3).value == 0


def test_too_much_steel_does_not_yield():
    # With x = 150 the bars stretch 0.0035 / 3 and carry 233.3 MPa; the block is 120 mm deep.
    force = 120 * 1000 * 20
    heavy = replace(SLAB, layers=(replace(BARS, area=force / (700 / 3)),))
    found = design.section_moment(section=heavy, fck=30)
    assert found.value == approx(force * (200 - 60))
    assert "crushes" in found.notes[0]


@pytest.mark.parametrize(("section", "sign"), [(SLAB, 1), (FLIPPED, -1)])
def test_crack_width(section, sign):
    ratio = 1 / ((230 - AXIS) / 3)  # (h - x) / 3 is less than 2.5 (h - d).
    strain = (300 - 0.4 * FCTM / ratio * (1 + 200e3 / ECM * ratio)) / 200e3
    loaded = {"section": section, "moment": sign * moment_for(300), "fck": 30}
    found = design.ec2_crack_width(**loaded)
    assert found.details["steel_stress"] == approx(300, rel=1e-4)
    assert found.value == approx((3.4 * 24 + 0.17 * 12 / ratio) * strain, rel=1e-4)
    german = design.ec2_crack_width(**loaded, annex="german")
    assert german.value == approx(12 / (3.6 * ratio) * strain, rel=1e-4)


def test_wide_spacing_and_low_stress_take_the_other_branches():
    sparse = replace(SLAB, layers=(replace(BARS, diameter=20),))  # At 314 mm, over 5 * 30.
    found = design.ec2_crack_width(section=sparse, moment=moment_for(100), fck=30)
    assert found.value == approx(1.3 * (230 - AXIS) * 0.6 * 100 / 200e3, rel=1e-4)
    assert "below the cracking moment" in found.notes[0]


def test_a_crack_needs_bars_on_its_own_face():
    with pytest.raises(ValueError, match="top half"):
        design.ec2_crack_width(section=SLAB, moment=-5e7, fck=30)


def test_curvature_lies_between_the_two_states():
    found = design.ec2_curvature(section=SLAB, moment=moment_for(300), fck=30)
    steel = 1000 * 200e3 / ECM
    shift = steel * 85 / (230e3 + steel)
    inertia = 1000 * 230**3 / 12 + 230e3 * shift**2 + steel * (85 - shift) ** 2
    share = 1 - 0.5 * (FCTM * inertia / (115 - shift) / moment_for(300)) ** 2
    cracked, whole = 300 / 200e3 / (200 - AXIS), moment_for(300) / (ECM * inertia)
    assert found.value == approx(share * cracked + (1 - share) * whole, rel=1e-4)


def test_an_uncracked_span_sags_by_five_384ths_and_creeps():
    beam, plain = Beam(spans=(4000,)), replace(SLAB, layers=())
    actions = beam.actions([BeamLoad.line(5, 0, 4000)])
    found = design.ec2_deflection(actions=actions, section=lambda x: plain, fck=30, creep=2)
    assert found.value == approx(3 * 5 / 384 * 5 * 4000**4 / (ECM * 1000 * 230**3 / 12), rel=1e-3)


def test_shrinkage_bends_a_span_towards_its_bars():
    # Eq. (7.21): 1/r = eps n S / I, and a constant curvature sags by L^2 / 8.
    actions = Beam(spans=(4000,)).actions([])
    whole = SLAB.stiffness(False, 200e3 / ECM, cracked=False)
    curvature = 5e-4 * 200e3 / ECM * 1000 * (200 - whole.axis) / whole.inertia
    found = design.ec2_deflection(actions=actions, section=SLAB, fck=30, shrinkage=5e-4)
    assert found.value == approx(curvature * 4000**2 / 8, rel=1e-4)

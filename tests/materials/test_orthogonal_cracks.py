"""The interlock of the concrete of format 1. Its curves are held by tests/results."""

from dataclasses import replace

import pytest

from materials.crack_faces import CRACK_FACE_NAMES, crack_face
from materials.law import Kind
from materials.orthogonal_cracks import OrthogonalCracks
from tests.drivers import drive_strain, ramp

LAW = OrthogonalCracks(modulus=30_000, poisson=0.2, fc=30, ft=3, gf=0.1)
PLANE = Kind.PLANE_STRESS
FACE = crack_face("model_code_2010", fc=30, aggregate=16)


@pytest.mark.parametrize("name", CRACK_FACE_NAMES)
def test_a_sliding_smeared_crack_follows_its_crack_face_law(name):
    face = crack_face(name, fc=30, aggregate=16, roughness=0.2)
    law = replace(LAW, poisson=0.0, interlock=face)
    history = drive_strain(law, PLANE, ramp((0.025, 0, 0), (0.025, 0, 0.03), steps=300))
    fields = law.fields(history.points)
    shear, pressure = face.stresses(fields["crack_width"][:, 0], fields["crack_slip"])
    assert history.stress[-1, 2] == pytest.approx(shear[0], rel=0.02)
    assert -history.stress[-1, 0] == pytest.approx(pressure[0], rel=0.03, abs=0.01)


def test_interlock_unloads_along_the_secant():
    law = replace(LAW, poisson=0.0, interlock=replace(FACE, roughness=0.3))
    path = ramp((0.025, 0, 0), (0.025, 0, 0.03), (0.025, 0, 0.015), steps=100)
    shear = drive_strain(law, PLANE, path).stress[:, 2]
    assert shear[-1] == pytest.approx(0.5 * shear[199], rel=0.03)

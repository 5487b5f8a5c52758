import numpy as np
import pytest

from materials.crack_faces import CRACK_FACE_NAMES, ContactDensity, ModelCode2010, crack_face
from materials.interlock_analysis import (
    crack_segments,
    e_value,
    equivalent_stress,
    interlock_shear,
    restrained_push_off,
)


@pytest.mark.parametrize(
    ("name", "expected"),  # The laws' formulas, integrated apart from this package.
    [
        ("model_code_2010", (7.772, 4.628, 1.679)),
        ("gambarova_karakoc", (6.519, 3.723, 1.751)),
        ("contact_density", (9.202, 7.586, 1.213)),
    ],
)
def test_equivalent_stresses_give_their_check_values(name, expected):
    slip = np.linspace(0, 2.5, 3001)
    shear, pressure = crack_face(name, fc=40, aggregate=16).stresses(0.05 + 0.5 * slip**0.7, slip)
    means = [equivalent_stress(slip, stress, 2.0) for stress in (shear, pressure)]
    assert [*means, e_value(slip, shear, pressure, 2.0)] == pytest.approx(expected, abs=1e-3)


def test_a_mean_needs_a_curve_from_zero_to_its_end():
    assert equivalent_stress([0, 2], [0, 4], 1.0) == pytest.approx(1.0)
    with pytest.raises(ValueError, match="up_to"):
        equivalent_stress([0, 2], [0, 4], 3.0)
    with pytest.raises(ValueError, match="start at zero"):
        equivalent_stress([1, 2], [0, 4])


@pytest.mark.parametrize(
    ("name", "expected"),
    [("model_code_2010", 11_414), ("gambarova_karakoc", 12_254), ("contact_density", 15_939)],
)
def test_interlock_along_a_crack_gives_its_check_values(name, expected):
    angle = np.radians([70, 45, 20])
    along = np.column_stack([np.cos(angle), np.sin(angle)])
    across = np.column_stack([np.sin(angle), -np.cos(angle)])
    polyline = np.vstack([(0, 0), np.cumsum(20 * along, axis=0)])
    jumps = np.c_[[0.5, 0.4, 0.3]] * across - np.c_[[0.4, 0.2, 0.05]] * along
    face = crack_face(name, fc=40, aggregate=16)
    force = interlock_shear(face, crack_segments(polyline, jumps), width=150)
    assert force == pytest.approx(expected, abs=1)

    # In the mirrored span the loaded part is on the right of someone who walks down the crack.
    mirrored = crack_segments(polyline[::-1] * (-1, 1), jumps[::-1] * (-1, 1))
    assert interlock_shear(face, mirrored, width=150) == pytest.approx(force)


@pytest.mark.parametrize("name", CRACK_FACE_NAMES)
def test_a_lifted_crack_balances_its_restraint(name):
    face = crack_face(name, fc=40, aggregate=16)
    run = restrained_push_off(
        face, np.linspace(0, 2, 9), initial_opening=0.05, prestress=1, stiffness=4, stiffening=2
    )
    lift = run.opening - 0.05
    assert (lift[0], run.shear[0], run.pressure[0]) == (0, 0, 1)
    assert (np.diff(lift) > 0).all()
    assert face.stresses(run.opening, run.slip)[1][1:] == pytest.approx(run.pressure[1:])
    assert run.pressure == pytest.approx(1 + 4 * lift + 2 * lift**2)


def test_constant_pressure_makes_contact_density_open_in_proportion_to_slip():
    strength = 3.83 * 40 ** (1 / 3)
    run = restrained_push_off(
        ContactDensity(40),
        [0.02, 0.5, 1.0],
        initial_opening=0.05,
        prestress=strength * (np.pi / 4 - 0.5),
        stiffness=0,
    )
    assert run.opening == pytest.approx([0.05, 0.5, 1.0])
    assert run.shear[1:] == pytest.approx(strength / 2)


def test_a_crack_without_restraint_opens_until_it_stops_pressing():
    run = restrained_push_off(ModelCode2010(40), [1.0], initial_opening=0.05, stiffness=0)
    assert ModelCode2010(40).stresses(0.999 * run.opening, run.slip)[1] > 0
    with pytest.raises(ValueError, match="too weak"):
        restrained_push_off(ContactDensity(40), [1.0], initial_opening=0.05, stiffness=0)

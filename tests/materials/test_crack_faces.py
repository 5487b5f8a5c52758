import numpy as np
import pytest

from materials.crack_faces import (
    CRACK_FACE_NAMES,
    TwoPhase,
    WalravenReinhardt,
    crack_face,
    vecchio_collins_limit,
)
from tests.closed_forms import vecchio_collins

OPENING = np.array([0.1, 0.2, 0.5, 0.5, 1.0])
SLIP = np.array([0.1, 0.4, 0.25, 1.0, 2.0])
# Shear and pressure for fc = 40 and 16 mm aggregate, from the published formulas as evaluated
# apart from this package. The values of the two-phase law below have the same origin.
CHECK_VALUES = {
    "model_code_2010": (
        (4.3896, 11.4231, 1.4270, 10.5082, 5.3600),
        (0.8505, 5.4321, 0, 6.2616, 4.4600),
    ),
    "walraven_reinhardt": (
        (4.4282, 11.5447, 1.3916, 10.5665, 5.3333),
        (0.7300, 5.2759, 0, 6.0906, 4.3000),
    ),
    "two_phase": (
        (6.3371, 10.3324, 1.2656, 8.0686, 5.7734),
        (1.3171, 5.3646, 0.0554, 5.0749, 4.4589),
    ),
    "bazant_gambarova": (
        (6.7663, 9.4491, 1.7627, 8.7429, 6.9010),
        (6.0379, 5.7280, 0.7399, 4.8952, 3.1311),
    ),
    "gambarova_karakoc": (
        (6.1604, 8.2431, 1.4705, 7.3434, 6.3295),
        (1.0157, 3.0569, 0.3048, 4.3059, 5.2486),
    ),
    "contact_density": (
        (6.5492, 10.4787, 2.6197, 10.4787, 10.4787),
        (3.7383, 9.2625, 0.8337, 9.2625, 9.2625),
    ),
    "contact_density_general": (
        (5.3906, 11.3747, 2.5717, 11.7139, 11.8127),
        (2.5305, 9.5114, 0.7555, 10.1246, 10.3248),
    ),
}


def stresses(name, opening=OPENING, slip=SLIP, **options):
    return np.array(crack_face(name, fc=40, aggregate=16, **options).stresses(opening, slip))


@pytest.mark.parametrize("name", CHECK_VALUES)
def test_every_law_gives_its_check_values(name):
    assert stresses(name) == pytest.approx(np.array(CHECK_VALUES[name]), abs=2e-4)


def test_walraven_and_reinhardt_take_the_cube_strength():
    w = slip = np.array([0.2, 0.5])
    shear = -30 / 30 + (1.8 * w**-0.8 + (0.234 * w**-0.707 - 0.20) * 30) * slip
    pressure = -30 / 20 + (1.35 * w**-0.63 + (0.191 * w**-0.552 - 0.15) * 30) * slip
    found = WalravenReinhardt(0.8 * 30).stresses(w, slip)
    assert np.ravel(found) == pytest.approx([*shear, *pressure], abs=1e-3)


def test_spheres_give_their_contact_areas():
    areas = TwoPhase(40).contact_areas(np.array([0.5, 0.2, 0.5]), np.array([0.25, 0.4, 1.0]))
    expected = [0.018760, 0.123515, 0.091109, 0.008473, 0.143295, 0.125261]
    assert np.ravel(areas) == pytest.approx(expected, abs=2e-6)


def test_the_alternative_grading_carries_less():
    found = TwoPhase(40, grading="alternative").stresses(np.array([0.5]), np.array([1.0]))
    assert np.ravel(found) == pytest.approx([6.318, 4.529], abs=1e-3)


def test_pressure_raises_the_vecchio_collins_limit():
    limit = vecchio_collins_limit(np.array([0.5, 0.5, 1]), np.array([0, 2, 2]), fc=40, aggregate=16)
    assert limit == pytest.approx(vecchio_collins([0.5, 0.5, 1], [0, 2, 2], fc=40), abs=1e-4)
    unclamped = vecchio_collins_limit(np.array([0, 0.5, 1]), fc=30, aggregate=16)
    assert unclamped == pytest.approx(vecchio_collins([0, 0.5, 1], fc=30), abs=1e-4)


def test_the_capped_law_follows_walraven_and_reinhardt_up_to_the_limit():
    found = stresses("vecchio_collins", np.array([0.5, 0.5]), np.array([0.25, 5.0]))
    below, most = CHECK_VALUES["walraven_reinhardt"][0][2], 40**0.5 / (0.31 + 24 * 0.5 / 32)
    assert found[0] == pytest.approx([below, most], abs=1e-4)


@pytest.mark.parametrize("name", CRACK_FACE_NAMES)
def test_stresses_are_finite_and_need_slip(name):
    opening, slip = np.meshgrid(np.geomspace(1e-4, 30, 40), [0, *np.geomspace(1e-15, 30, 40)])
    found = stresses(name, opening, slip)
    assert np.isfinite(found).all()
    assert (found >= 0).all()
    assert (found[:, 0] == 0).all()


@pytest.mark.parametrize("name", CRACK_FACE_NAMES)
def test_split_aggregate_scales_both_stresses(name):
    assert stresses(name, roughness=0.35) == pytest.approx(0.35 * stresses(name))


@pytest.mark.parametrize("name", ["two_phase", "gambarova_karakoc", "contact_density_general"])
def test_faces_part_at_half_the_aggregate_size(name):
    assert (stresses(name, np.array([8.0, 12.0]), np.array([10.0, 20.0])) == 0).all()


@pytest.mark.parametrize(
    ("name", "fc", "message"),
    [
        ("walraven", 40, "walraven_reinhardt"),
        ("two_phase", -1, "fc"),
        ("bazant_gambarova", 16, "above 16.3"),
        ("gambarova_karakoc", 15, "above 16"),
    ],
)
def test_bad_input_is_named(name, fc, message):
    with pytest.raises(ValueError, match=message):
        crack_face(name, fc=fc, aggregate=16)

"""The steel ratios that the concrete reads round its points."""

import math

import numpy as np
import pytest

import fem
from fem.solver.structure import Structure

WIDTH, HEIGHT = 400.0, 1200.0
MIDDLE = np.array([1500.0, 0.5 * HEIGHT])


def upright_ratio(**steel):
    """Return the ratio along y at the middle of a deep strip, which has only this upright steel."""
    specimen = {"type": "slab_strip", "width": WIDTH, "height": HEIGHT, "span": 6000}
    specimen["bars"] = [{"diameter": 20, "count": 4, "depth": HEIGHT - 50}]
    deck = {"specimen": specimen | steel, "concrete": {"fcm": 38}, "mesh": {"size": 60}}
    solids = [s for s in Structure(fem.parse_deck(deck).build()).solids if s.law.steel_reach]
    away = np.linalg.norm(np.vstack([s.samples for s in solids]) - MIDDLE, axis=1)
    return np.vstack([s.points.steel for s in solids])[away.argmin(), 1]


def test_even_stirrups_give_their_nominal_ratio():
    found = upright_ratio(stirrups=[{"diameter": 8, "spacing": 100, "legs": 2}])
    assert found == pytest.approx(2 * math.pi * 4**2 / (100 * WIDTH), rel=0.03)


def test_a_tight_ring_counts_far_less_than_its_steel_would_if_straight():
    radius, reach, turns = 69.0, 120.0, 40
    ring = upright_ratio(
        ducts=[{"diameter": 90, "x": MIDDLE[0], "depth": MIDDLE[1]}],
        helices=[{"diameter": 8, "turns": turns, "cover": 20}],
    )
    wires = turns * 2 * radius / (2 * radius + WIDTH / turns)
    upright_volume = wires * math.pi * 4**2 * math.pi * radius
    in_full = upright_volume / (2 * math.pi * reach**2 * WIDTH)
    straight_run = 3 * 2 * math.pi * radius / 24  # Three sides of its polygon.
    assert 0.5 < ring / in_full / (straight_run / reach) ** 2 < 1.0  # The bell takes the rest.

"""Beam actions against the three-moment equation, and collapse against mechanisms."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from fem import design
from fem.design import Beam, BeamLoad, Envelope

L, Q = 6000.0, 10.0


def uniform(beam, intensity=Q):
    return [BeamLoad.line(intensity, *beam.ends)]


def three_moment(spans, points, end_moments, clamped):
    """Return Clapeyron's support moments. `points` are (span, distance into it, force)."""
    size = len(spans) + 1
    matrix, right = np.zeros((size, size)), np.zeros(size)
    for i, span in enumerate(spans):
        matrix[i : i + 2, i : i + 2] += span * np.array([[2, 1], [1, 2]])
    for i, a, force in points:
        span, b = spans[i], spans[i] - a
        right[i] -= force * b * (span**2 - b**2) / span
        right[i + 1] -= force * a * (span**2 - a**2) / span
    for row, moment, held in zip((0, -1), end_moments, clamped, strict=True):
        if not held:
            matrix[row], right[row] = np.eye(size)[row], moment
    return np.linalg.solve(matrix, right)


@pytest.mark.parametrize("clamped", list(product((False, True), repeat=2)))
@pytest.mark.parametrize("count", [1, 2, 5])
def test_support_moments_satisfy_the_three_moment_equation(count, clamped):
    random = np.random.default_rng(count)
    spans = random.uniform(2000, 8000, count).tolist()
    beam = Beam(spans=spans, cantilevers=(900, 1500), clamped=clamped)
    points = [
        (i, random.uniform(0, span), random.uniform(1e3, 5e4)) for i, span in enumerate(spans)
    ]
    loads = [BeamLoad.point(force, beam.supports[i] + a) for i, a, force in points]
    loads += [*uniform(beam), BeamLoad.line(4, 500, 1700), BeamLoad.point(7e3, beam.ends[1])]
    # Three Gauss points integrate the cubic load terms of a line load exactly.
    places, weights = np.polynomial.legendre.leggauss(3)
    for i, a, b, q in [*((i, 0, span, Q) for i, span in enumerate(spans)), (0, 500, 1700, 4)]:
        half = (b - a) / 2
        points += [
            (i, a + half * (1 + t), q * half * w) for t, w in zip(places, weights, strict=True)
        ]
    ends = -Q * 900**2 / 2, -Q * 1500**2 / 2 - 7e3 * 1500

    actions = beam.actions(loads)
    found = [actions.moment(x, after=x < beam.supports[-1]) for x in beam.supports]
    assert found == approx(three_moment(spans, points, ends, clamped))
    assert sum(actions.reactions) == approx(sum(load.force for load in loads))
    assert actions.at(beam.ends[1]) == approx((0, 0), abs=1e-4)


def test_two_equal_spans_have_their_textbook_actions():
    beam = Beam(spans=(L, L))
    actions = beam.actions(uniform(beam))
    assert actions.reactions == approx([3 / 8 * Q * L, 10 / 8 * Q * L, 3 / 8 * Q * L])
    assert (actions.shear(L, after=False), actions.shear(L)) == approx((-37.5e3, 37.5e3))
    assert actions.at(3 / 8 * L) == approx((0, 9 / 128 * Q * L**2), abs=1e-6)


def test_a_lone_cantilever():
    beam = Beam(spans=(), cantilevers=(0, L), clamped=(True, False))
    actions = beam.actions(uniform(beam))
    assert actions.at(0) == approx((Q * L, -Q * L**2 / 2))
    assert beam.deflections(actions.moment)[-1] == approx((L, Q * L**4 / 8), rel=1e-3)


def test_an_overhang_turns_with_its_span():
    beam = Beam(spans=(L,), cantilevers=(1000, 0))
    line = beam.deflections(beam.actions([BeamLoad.point(1, -1000)]).moment)
    assert line[0] == approx((-1000, 1000**2 * (L + 1000) / 3), rel=1e-3)


def test_the_envelope_of_three_spans_has_the_tabulated_coefficients():
    beam = Beam(spans=(L, L, L))
    envelope = Envelope(beam=beam, permanent=uniform(beam, 7), imposed=uniform(beam, 3))
    g, q = 7 * L**2, 1.5 * 3 * L**2
    assert envelope.moment(L) == approx((-1.35 * g / 10 - q * 7 / 60, -g / 10 + q / 60))
    assert envelope.moment(1.5 * L) == approx((g / 40 - q / 20, 1.35 * g / 40 + q * 3 / 40))
    assert envelope.shear(L, after=False)[0] == approx(-(1.35 * 0.6 * g + 37 / 60 * q) / L)
    assert envelope.reaction(0) == approx(((0.4 * g - q / 20) / L, (0.54 * g + 0.45 * q) / L))
    worst = envelope.pattern(lambda actions: -actions.moment(L))
    assert worst.moment(L) == approx(envelope.moment(L)[0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Beam(spans=(L, -1)), "spans.*-1"),
        (lambda: Beam(spans=(), cantilevers=(0, L)), "clamped"),
        (lambda: Beam(spans=(L,)).actions([BeamLoad.point(1, L + 1)]), "x = 0 to 6000"),
        (lambda: BeamLoad.line(1, 5, 4), "end.*4"),
    ],
)
def test_impossible_beams_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def collapse(beam, growing, capacity=lambda x: (1e8, 1e8), **more):
    return design.collapse_factor(beam=beam, growing=growing, capacity=capacity, **more).value


@pytest.mark.parametrize(
    ("beam", "coefficient"),
    [
        (Beam(spans=(L,)), 8),
        (Beam(spans=(L,), clamped=(True, True)), 16),
        (Beam(spans=(L,), clamped=(False, True)), 6 + 4 * 2**0.5),
        (Beam(spans=(L, L)), 6 + 4 * 2**0.5),
        (Beam(spans=(L / 2, L, L / 2)), 16),
        (Beam(spans=(L,), cantilevers=(0, L / 2)), 8),  # The root of the cantilever.
        (Beam(spans=(), cantilevers=(0, L), clamped=(True, False)), 2),
    ],
)
def test_collapse_under_uniform_load(beam, coefficient):
    assert collapse(beam, uniform(beam, 1)) == approx(coefficient * 1e8 / L**2, rel=1e-3)


def test_held_loads_use_up_part_of_the_mechanism():
    # Hinges under the load and over the support: P L / 4 + q L^2 / 8 = M + M / 2.
    beam = Beam(spans=(L, L))
    found = collapse(beam, [BeamLoad.point(1, L / 2)], held=uniform(beam, 2))
    assert found == approx((1.5e8 - 2 * L**2 / 8) * 4 / L, rel=1e-4)
    assert collapse(beam, [BeamLoad.point(1, L / 2)], held=uniform(beam, 100)) == 0


def test_short_top_bars_move_the_hinge_to_their_end():
    # The moment must vanish where they stop, which leaves a simple span of 5400 mm.
    beam = Beam(spans=(L, L))
    found = collapse(
        beam, uniform(beam, 1), lambda x: (1e9 * (abs(x - L) <= 600), 1e8), changes=(5400, 6600)
    )
    assert found == approx(8e8 / 5400**2, rel=1e-3)

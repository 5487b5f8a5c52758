"""Where cracks point: the axes of a new crack, and the strains that a crack stands for."""

import math

from materials.compiled import helper
from materials.fracture_plastic import layout as at
from materials.fracture_plastic.layout import Constants, Scratch
from materials.law import Array
from materials.tensors import (
    Frame,
    Tensor,
    Vector,
    combined,
    component,
    cross,
    dot,
    dyad,
    principal_frame,
    store,
    turned,
    vector_at,
)

_ROUND_OFF = 1e-9  # Of a cosine.


@helper
def crack_axes(cracks: Array, k: int) -> Frame:
    """Return a crack's normal and its two directions of slip."""
    normal, along = vector_at(cracks, k, at.NORMAL), vector_at(cracks, k, at.ALONG)
    return normal, along, cross(normal, along)


@helper
def write_basis(s: Scratch, k: int, axes: int) -> None:
    """Write the strains of crack k's unit jumps, sym(axis ⊗ normal), for 2 or 3 axes."""
    frame = crack_axes(s.cracks, k)
    for j in range(axes):
        store(s.basis, axes * k + j, 0, dyad(frame[j], frame[0]))


@helper
def strut_along(stress: Tensor, normal: Vector, plane: bool) -> Vector:
    """Return the direction in a crack's plane along which the stress is most compressive."""
    if plane:
        return -normal[1], normal[0], 0.0
    first = cross(normal, (1.0, 0.0, 0.0) if abs(normal[0]) < 0.5 else (0.0, 1.0, 0.0))
    first = combined(1.0 / math.sqrt(dot(first, first)), first, 0.0, normal)
    return turned(stress, (first, cross(normal, first), normal))[1]


@helper
def _is_apart(c: Constants, cracks: Array, count: int, normal: Vector) -> bool:
    apart = True
    for k in range(count):
        apart &= abs(dot(normal, vector_at(cracks, k, at.NORMAL))) <= c.crack_cosine + _ROUND_OFF
    return apart


@helper
def next_normal(
    c: Constants, cracks: Array, count: int, stress: Tensor, plane: bool
) -> tuple[Vector, float]:
    """Return the plane that is pulled hardest, of those apart from all cracks, and its tension.

    That is the principal plane if it keeps the least angle from the cracks. Otherwise it is a
    plane at just that angle, so the tension on it varies continuously with the stress.
    """
    principal = principal_frame(stress, plane)[0]
    if _is_apart(c, cracks, count, principal):
        return principal, component(stress, principal, principal)
    best, tension, sine = principal, -math.inf, math.sqrt(1.0 - c.crack_cosine**2)
    for k in range(count):
        old = vector_at(cracks, k, at.NORMAL)
        aside = combined(1.0, principal, -dot(principal, old), old)
        length = math.sqrt(dot(aside, aside))
        if length < _ROUND_OFF:
            aside, length = vector_at(cracks, k, at.ALONG), 1.0
        for side in (-1.0, 1.0):
            normal = combined(c.crack_cosine, old, side * sine / length, aside)
            pull = component(stress, normal, normal)
            if pull > tension and _is_apart(c, cracks, count, normal):
                best, tension = normal, pull
    return best, tension

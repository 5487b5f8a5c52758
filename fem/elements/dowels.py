"""Dowel action: a bar is a beam that bears on the concrete through a bed of springs.

Each point of a bar gets a rotation, and a displacement v across the bar relative to the
concrete. A piece of length L is a Timoshenko beam with

    curvature = (θ₂ - θ₁) / L,   shear = (w₂ - w₁) / L - (θ₁ + θ₂) / 2,   w = concrete + v,

and the shear compliance 1 / (κ G A) + L² / (12 E I), which makes it exact for end forces
(MacNeal, 1978). The bed spreads a crack's slip over a few diameters, whatever the mesh.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.elements.bars import EmbeddedBar
from fem.elements.group import Group, node_unknowns
from materials.compiled import kernel
from materials.law import DISSIPATED, SECANT_SHARE, STORED, Array, Columns, Kind, Law, Points, Want
from meshes.shapes import Indices

_SHEAR_MODULUS = 0.9 / 2.6  # κ G over E, for a round steel bar.
_STRAIGHT = 0.02  # A path whose direction changes by less (rad) needs no unknown for its twist.
_LEAST_CAPACITY = 0.02  # Of the plastic moment, in a bar that yields in tension or has broken.
_BENDING_POINTS, _POINTS = 2, 4  # Of a piece: curvature and shear, then the bed at both ends.
_DESCENT, _TANGENT, _STATE = int(Want.DESCENT), int(Want.TANGENT), int(Want.STATE)

_columns = Columns(2)
_LOSS = _columns.take()  # The share of the strength that the axial force has taken.
_PLASTIC = _columns.take(3)


def _directions(bar: EmbeddedBar) -> tuple[Array, Array, Array]:
    """Return the tangents, the normals (piece, normal, xyz) and the axes of rotation."""
    dimension = bar.points.shape[1]
    tangents = np.pad(np.diff(bar.points, axis=0), [(0, 0), (0, 3 - dimension)])
    tangents /= bar.lengths[:, None]
    if dimension == 2:
        return tangents, np.cross([0.0, 0.0, 1.0], tangents)[:, None], np.eye(3)[2:]
    normals, before = [np.linalg.svd(tangents[:1])[2][1:]], tangents[0]
    for tangent in tangents[1:]:  # Carried along without twist.
        between = (before + tangent) / max(1.0 + before @ tangent, 1e-9)
        normals.append(normals[-1] - np.outer(normals[-1] @ tangent, between))
        before = tangent
    straight = abs(tangents - tangents[0]).max() < _STRAIGHT
    return tangents, np.array(normals), normals[0] if straight else np.eye(3)


def _pieces(bar: EmbeddedBar, first_unknown: int) -> tuple[Indices, Array, Array, Array]:
    """Return a bar's unknowns, strain matrices and weights, and the place of each new unknown.

    Each strain is over its value at yield, and each weight is twice the energy stored there.
    """
    dowel, dimension, length = bar.bar.dowel, bar.points.shape[1], bar.lengths
    assert dowel is not None
    tangents, normals, axes = _directions(bar)
    sideways, turns, count = dimension - 1, len(axes), len(length)
    each = sideways + turns
    point = bar.slips - bar.slips[0]  # A ring ends on its first point.
    own = first_unknown + each * point[:, None] + np.arange(each)
    unknowns = np.hstack([own[:-1], own[1:], node_unknowns(bar.hosts, dimension)])

    b = np.zeros((count, _POINTS, 2 * dimension - 3, unknowns.shape[1]))
    chord = np.einsum(
        "pn,pjx->pjnx", bar.weights[:, 1] - bar.weights[:, 0], normals[..., :dimension]
    )
    b[:, 1, :sideways, 2 * each :] = chord.reshape(count, sideways, -1)
    swing = np.cross(tangents[:, None], normals) @ axes.T * length[:, None, None]
    for end, sign in enumerate((-1.0, 1.0)):
        v, rotation = (
            slice(end * each, end * each + sideways),
            slice(end * each + sideways, (end + 1) * each),
        )
        b[:, 0, :turns, rotation] = sign * np.eye(turns)
        b[:, 1, :sideways, v], b[:, 1, :sideways, rotation] = sign * np.eye(sideways), -0.5 * swing
        b[:, 2 + end, :sideways, v] = np.eye(sideways)

    area, diameter = bar.bar.area, 4.0 * bar.bar.area / bar.bar.perimeter
    rigidity = dowel.modulus * area * diameter**2 / 16.0
    moment = dowel.yield_stress * area * diameter * 2.0 / (3.0 * math.pi)  # fy d³ / 6 a bar.
    bed = 0.5 * length * bar.bar.perimeter / math.pi
    sway = length / (_SHEAR_MODULUS * dowel.modulus * area) + length**3 / (12.0 * rigidity)
    shear = np.minimum(dowel.yield_stress * area / math.sqrt(3.0), 2.0 * moment / length)
    stiffness = np.column_stack([rigidity / length, 1.0 / sway, *[bed * dowel.bedding] * 2])
    strength = np.column_stack([np.full(count, moment), shear, *[bed * dowel.bearing] * 2])
    b *= (stiffness / strength)[..., None, None]
    places = np.repeat(bar.points[: point.max() + 1], each, axis=0)
    return unknowns, b, strength**2 / stiffness, places


def dowel_group(
    bars: Sequence[EmbeddedBar], steel: Group, rows: Indices, first_unknown: int
) -> tuple[Group, Array]:
    """Return the bending of bars that are `rows` of `steel`, and the places of its unknowns."""
    parts = []
    for bar in bars:
        parts.append(_pieces(bar, first_unknown))
        first_unknown += len(parts[-1][3])
    width = max(unknowns.shape[1] for unknowns, *_ in parts)
    unknowns = [np.pad(u, [(0, 0), (0, width - u.shape[1])], mode="edge") for u, *_ in parts]
    b = [np.pad(b, [(0, 0)] * 3 + [(0, width - b.shape[3])]) for _, b, *_ in parts]
    weights, places = np.vstack([p[2] for p in parts]), np.vstack([p[3] for p in parts])
    strengths = [
        np.full(len(bar.hosts), bar.bar.dowel.yield_stress) for bar in bars if bar.bar.dowel
    ]
    law = _Hinges(steel, rows, np.concatenate(strengths))
    return Group(law, Kind.AXIAL, np.vstack(unknowns), np.vstack(b), weights), places


@kernel
def _radial_return(
    want: int, strain: Array, state: Array, trial: Array, stress: Array, stiffness: Array
) -> None:
    count, size = strain.shape
    for p in range(count):
        limit, square = 1.0 - state[p, _LOSS], 0.0
        for i in range(size):
            square += (strain[p, i] - state[p, _PLASTIC + i]) ** 2
        share = 1.0 if square <= limit**2 else limit / math.sqrt(square)
        for i in range(size):
            stress[p, i] = share * (strain[p, i] - state[p, _PLASTIC + i])
        if want == _STATE:
            trial[p, STORED] = 0.5 * share**2 * square
            trial[p, DISSIPATED] += (1.0 - share) * math.sqrt(square) * limit
            for i in range(size):
                trial[p, _PLASTIC + i] = strain[p, i] - stress[p, i]
        elif want in (_DESCENT, _TANGENT):
            lost = 0.0 if share == 1.0 else 1.0 - SECANT_SHARE * (want == _DESCENT)
            for i in range(size):
                for j in range(size):
                    radial = stress[p, i] * stress[p, j] / limit**2
                    stiffness[p, i, j] = share * ((i == j) - lost * radial)


@dataclass(frozen=True, eq=False)
class _Hinges(Law):
    """Unit springs that yield at a unit strain.

    The axial stress of the last step leaves a bar 1 - (stress / fy)² of its strength in bending.
    """

    steel: Group
    rows: Indices
    yield_stress: Array
    state_size = _columns.size

    def update(self, points: Points, want: Want) -> None:
        if want == Want.STATE:  # Always on the whole block, after the steel.
            points.trial[:] = points.state
            axial = self.steel.points
            used = (axial.stress[self.rows, 0] / self.yield_stress) ** 2
            fields = self.steel.law.fields(replace(axial, state=axial.trial))
            if "ruptured" in fields:
                used = np.maximum(used, fields["ruptured"][self.rows])
            by_piece = points.trial.reshape(len(used), _POINTS, -1)
            by_piece[:, :_BENDING_POINTS, _LOSS] = np.minimum(used, 1.0 - _LEAST_CAPACITY)[:, None]
        arrays = points.strain, points.state, points.trial, points.stress, points.stiffness
        _radial_return(int(want), *arrays)

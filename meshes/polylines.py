"""Joining line elements into the paths of bars."""

import itertools
import math

import numpy as np

from meshes.shapes import Array, Indices

_STRAIGHT = math.cos(math.radians(40.0))  # A bar bends less than this where it crosses another.

End = tuple[int, int]  # A line's number, and 0 for its start or 1 for its end.


def _without_straight_joints(path: Array) -> Array:
    steps = np.diff(path, axis=0)
    steps /= np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-300)
    return path[np.r_[True, np.linalg.norm(np.diff(steps, axis=0), axis=1) > 1e-6, True]]


def _pairs(points: Array, rows: list[list[int]], ends: list[End]) -> list[tuple[End, End]]:
    """Pair the lines at a junction: the straightest first, and then the last two as a bend."""
    away = {(n, side): points[rows[n][1 - side]] - points[rows[n][side]] for n, side in ends}
    away = {end: step / max(np.linalg.norm(step), 1e-300) for end, step in away.items()}
    cosines = {(a, b): -away[a] @ away[b] for a, b in itertools.combinations(ends, 2)}
    pairs, left = [], set(ends)
    for pair in sorted(cosines, key=lambda pair: -cosines[pair]):
        if left.issuperset(pair) and cosines[pair] > (_STRAIGHT if len(left) > 2 else -0.999):
            pairs.append(pair)
            left -= set(pair)
    return pairs


def polylines(points: Array, lines: Indices, *, crossing: bool = True) -> list[Array]:
    """Join lines (start, end, middle or end) into polylines. Each runs as its first line does.

    A polyline runs straight through a junction, or without `crossing` ends there.
    """
    touching: dict[int, list[End]] = {}
    rows = lines.tolist()
    for number, side in itertools.product(range(len(rows)), (0, 1)):
        touching.setdefault(rows[number][side], []).append((number, side))
    beyond: dict[End, End] = {}
    for ends in touching.values():
        pairs = [(ends[0], ends[1])] if len(ends) == 2 else []
        for one, other in _pairs(points, rows, ends) if len(ends) > 2 and crossing else pairs:
            beyond[one], beyond[other] = other, one
    unused = set(range(len(rows)))

    def onwards(at: End) -> list[int]:
        passed: list[int] = []
        while at in beyond and beyond[at][0] in unused:
            number, side = beyond[at]
            unused.remove(number)
            at, (_, end, middle) = (number, 1 - side), rows[number]
            passed += [middle] * (middle != end) + [rows[number][1 - side]]
        return passed

    found = []
    for number, (start, end, middle) in enumerate(rows):
        if number in unused:
            unused.remove(number)
            ahead = onwards((number, 1))
            chain = [*onwards((number, 0))[::-1], *dict.fromkeys([start, middle, end]), *ahead]
            found.append(_without_straight_joints(points[chain]))
    return found

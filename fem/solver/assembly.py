"""Summing the groups' forces and matrices, on several threads when the groups are large.

A large group is cut into parts, and parts that share no unknown run side by side. The cut does
not depend on the number of threads, so neither does the order of any sum, nor the result.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fem.elements.group import Group
from fem.solver.pattern import Pattern
from fem.solver.threads import mapper, thread_count
from materials.law import Array, Want

_PART_SIZE = 150_000  # Entries of `b` in a part at least: less is not worth a thread's call.
_MOST_PARTS = 32


def _rounds(group: Group) -> list[list[slice]]:
    """Cut a group into parts, and sort them into rounds within which none shares an unknown."""
    count = min(_MOST_PARTS, 4 * (group.b.size // (4 * _PART_SIZE)))
    bounds = np.linspace(0, len(group.b), max(count, 1) + 1).astype(int).tolist()
    rounds: list[tuple[list[slice], Array]] = []
    for part in map(slice, bounds, bounds[1:]):
        own = group.unknowns[part]
        found = next((r for r in rounds if not r[1][own].any()), None)
        if found is None:
            rounds.append(found := ([], np.zeros(group.unknowns.max() + 1, dtype=bool)))
        found[0].append(part)
        found[1][own] = True
    return [parts for parts, _ in rounds]


class Assembly:
    """Assembles the groups of one structure into its fixed pattern."""

    def __init__(self, groups: Sequence[Group], pattern: Pattern) -> None:
        self._groups, self._entries = groups, len(pattern.columns) + 1
        shared = {id(group.unknowns): group.unknowns for group in groups}  # By a solid's springs.
        slots = {key: pattern.slots(unknowns) for key, unknowns in shared.items()}
        self._slots = {group: slots[id(group.unknowns)] for group in groups}
        self._rounds = {group: _rounds(group) for group in groups}
        self._wanted = Want.STRESS
        self._each = mapper(thread_count())
        self._kept: dict[tuple[Group, int, int], list[list[tuple[Group, slice]]]] = {}

    def _parts(self, group: Group) -> list[list[tuple[Group, slice]]]:
        """Return the rounds as groups. They are kept for either of the states that take turns."""
        key = group, id(group.points.state), id(group.second_order)
        if key not in self._kept or group.initial is not None:
            rounds = self._rounds[group]
            self._kept[key] = [[(group.part(own), own) for own in parts] for parts in rounds]
        return self._kept[key]

    def _for_parts(self, group: Group, job: Callable[[Group, slice], None]) -> None:
        rounds = self._rounds[group]
        if len(rounds) == len(rounds[0]) == 1:
            return job(group, rounds[0][0])
        for parts in self._parts(group):
            for part, _ in parts:
                part.points.cautious = group.points.cautious
            self._each(lambda part: job(*part), parts)

    def forces(self, displacement: Array, want: Want) -> Array:
        """Update every point at a displacement, and return the internal forces."""
        forces, self._wanted = np.zeros(len(displacement)), want
        for group in self._groups:
            if want == Want.STATE:  # A law may look at its whole block when it commits.
                group.update(displacement, want, forces)
            else:
                self._for_parts(group, lambda part, _: part.update(displacement, want, forces))
        return forces

    @cached_property
    def _intact(self) -> Array:
        values = np.zeros(self._entries)
        for group, slots in self._slots.items():
            group.add_intact_stiffness(slots, values)
        return values

    def stiffness(self) -> Array:
        """Return the values of the matrix whose moduli the last update wrote."""
        values = self._intact.copy()
        for group, slots in self._slots.items():
            self._for_parts(group, lambda part, own, s=slots: part.add_stiffness(s[own], values))  # type: ignore[misc]
            if self._wanted == Want.TANGENT:
                group.add_stress_stiffness(slots, values)
        values[-1] = 0.0  # Every part adds its held unknowns here, in any order.
        return values

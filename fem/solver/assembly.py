"""Summing the groups' forces and matrices, on several threads when the groups are large.

A large group is cut into parts, and parts that share no unknown run side by side. The cut does
not depend on the number of threads, so neither does the order of any sum, nor the result.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fem.elements.group import Group
from fem.solver.pattern import Pattern
from materials.law import Array, Want

_PART_SIZE = 150_000  # Entries of `b` in a part at least: less is not worth a thread's call.
_MOST_PARTS = 32


def thread_count() -> int:
    """Return OMP_NUM_THREADS, which PARDISO obeys too, or else the cores that we may use."""
    if (asked := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
        self._slots = {group: pattern.slots(group.unknowns) for group in groups}
        self._rounds = {group: _rounds(group) for group in groups}
        self._wanted = Want.STRESS
        threads = thread_count()
        self._map = ThreadPoolExecutor(threads).map if threads > 1 else map

    def _for_parts(self, group: Group, job: Callable[[Group, slice], None]) -> None:
        rounds = self._rounds[group]
        if len(rounds) == len(rounds[0]) == 1:
            return job(group, rounds[0][0])
        for parts in rounds:
            list(self._map(job, [group.part(part) for part in parts], parts))

    def forces(self, displacement: Array, want: Want) -> Array:
        """Update every point at a displacement, and return the internal forces."""
        forces, self._wanted = np.zeros(len(displacement)), want
        for group in self._groups:
            if want == Want.STATE:  # A law may look at its whole block when it commits.
                group.update(displacement, want, forces)
            else:
                self._for_parts(group, lambda part, _: part.update(displacement, want, forces))
        return forces

    def stiffness(self) -> Array:
        """Return the values of the matrix whose moduli the last update wrote."""
        values = np.zeros(self._entries)
        for group, slots in self._slots.items():
            self._for_parts(group, lambda part, own, s=slots: part.add_stiffness(s[own], values))  # type: ignore[misc]
            if self._wanted == Want.TANGENT:
                group.add_stress_stiffness(slots, values)
        values[-1] = 0.0  # Every part adds its held unknowns here, in any order.
        return values

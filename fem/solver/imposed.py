"""The strains that a model's actions impose on its groups.

The law of such a group sees  ε = c B u - ε₀.  The initial strain ε₀ is the sum of each action's
strain e times its factor. The share c is 1, except in a tendon that is not yet locked.

With the model's length L, an action's deflection is its free movement, factor max|e| L. Its load
is the force that works through that, -Σ V stress·e / (max|e| L): the force in a restrained bar,
or about that of the tendons.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from fem.elements.bars import EmbeddedBar
from fem.elements.group import Group
from fem.errors import InputError
from fem.model import Action, Strains
from fem.solver.structure import Structure
from materials.law import Array, Want
from meshes.locate import distances_along

_PARTS = ("initial", "following", "stress")


def _on_solids(structure: Structure, strains: Strains) -> Iterator[tuple[Group, Array]]:
    mesh = structure.model.mesh
    for solid in structure.solids:
        if (free := strains.regions.get(solid.block.region)) is None:
            continue
        if solid in structure.hourglass:  # A gradient also bends each cell, which no point sees.
            moved = free.displacement(mesh.points).ravel()
            for group in solid, structure.hourglass[solid]:
                group.gather(moved, strain := np.zeros_like(group.points.strain))
                yield group, strain
        else:
            strain = np.zeros_like(solid.points.strain)
            strain[:, : mesh.dimension] = free.at(solid.centres)[:, None]
            yield solid, strain


def _on_bar(structure: Structure, strains: Strains, bar: EmbeddedBar) -> Array:
    middles, strain = 0.5 * (bar.points[1:] + bar.points[:-1]), np.zeros(len(bar.lengths))
    if jacking := strains.jacked.get(bar.bar.name):
        along = distances_along(bar.points)[1:] - 0.5 * bar.lengths
        strain -= np.interp(along, jacking.distance, jacking.strain)
    if free := strains.bars.get(bar.bar.name):
        strain += free.at(middles)
    if strains.embedded:
        mesh = structure.model.mesh
        blocks = np.searchsorted(mesh.offsets, structure.locator.cells(middles), side="right") - 1
        for number, block in enumerate(mesh.blocks):
            if free := strains.embedded.get(block.region):
                strain += free.at(middles) * (blocks == number)
    return strain


def _unit_strains(structure: Structure, action: Action) -> dict[Group, Array]:
    strains, model = action.strains or Strains(), structure.model
    unknown = {*strains.bars, *strains.jacked} - {bar.name for bar in model.bars}
    if unknown := unknown | ({*strains.regions, *strains.embedded} - model.regions.keys()):
        raise InputError(f"action '{action.name}': the model has no region or bar '{min(unknown)}'")
    units = dict(_on_solids(structure, strains))
    for bar, (group, rows) in structure.steel.items():
        if (strain := _on_bar(structure, strains, bar)).any():
            units.setdefault(group, np.zeros_like(group.points.strain))[rows, 0] = strain
    if not any(strain.any() for strain in units.values()):
        raise InputError(f"action '{action.name}': its strains are zero; give some, or remove it")
    return units


class Imposed:
    """Sets the initial strains of a structure's groups, and keeps those that are committed."""

    def __init__(self, structure: Structure) -> None:
        self.structure, model = structure, structure.model
        self._units = {a: _unit_strains(structure, a) for a in model.actions if a.kind == "strain"}
        length, bending = np.ptp(model.mesh.points, axis=0).max(), structure.hourglass.values()
        self.free_movement = {
            action: float(length * max(abs(e).max() for g, e in units.items() if g not in bending))
            for action, units in self._units.items()
        }
        self.factors = dict.fromkeys(self._units, 0.0)
        self._committed = {
            group: {part: np.zeros_like(group.points.strain) for part in _PARTS}
            for units in self._units.values()
            for group in units
        }
        for group, kept in self._committed.items():
            kept["following"] += 1.0
            group.initial, group.following = kept["initial"].copy(), kept["following"]

    def __bool__(self) -> bool:
        return bool(self._units)

    def begin(self, stage: int, displacement: Array) -> None:
        """Slacken, hold or lock the tendons for a stage, with no jump in their strain."""
        stages = self.structure.model.stages
        for action in self._units:
            own = [number for number, other in enumerate(stages) if other.action is action]
            for bar, (group, rows) in self.structure.steel.items():
                if action.strains and (jacking := action.strains.jacked.get(bar.bar.name)):
                    share = 0.0 if stage < own[0] else jacking.lost if stage <= own[-1] else 1.0
                    kept = self._committed[group]
                    group.measure(displacement, strain := np.empty_like(group.points.strain))
                    kept["initial"][rows] += (share - kept["following"][rows]) * strain[rows]
                    kept["following"][rows] = share
        self.revert()

    def revert(self) -> None:
        """Go back to the committed strains."""
        for group, kept in self._committed.items():
            group.initial = kept["initial"].copy()

    @contextmanager
    def undone(self) -> Iterator[None]:
        """Take the initial strains away for a while, and with them every point's history."""
        histories = {group: group.points.state for group in self.structure.groups.values()}
        for group in histories:
            own, (count, components) = group.points, group.points.strain.shape
            own.state = group.law.points(own.kind, count, components, own.outline).state
        for group, kept in self._committed.items():
            group.initial = np.zeros_like(kept["initial"])
        try:
            yield
        finally:
            self.revert()
            for group, history in histories.items():
                group.points.state = history

    def _acting(self, action: Action) -> Iterator[tuple[Group, Array]]:
        """Yield an action's strains. A tendon that is not yet locked feels only its jack."""
        jacks = action.strains is not None and action.strains.jacked
        for group, unit in self._units[action].items():
            yield group, unit if jacks else unit * self._committed[group]["following"]

    def shift(self, action: Action, change: float) -> None:
        """Impose the committed strains, with a change of one action's factor."""
        for group, unit in self._acting(action):
            group.initial = self._committed[group]["initial"] + change * unit

    def load(self, action: Action) -> float:
        """Return an action's load in the last update."""
        units = self._acting(action)
        work = sum(g.weight @ (g.points.stress * unit).sum(axis=1) for g, unit in units)
        return -float(work) / self.free_movement[action]

    def forces(self, action: Action, displacement: Array) -> Array:
        """Return the nodal forces that act as a unit of an action does, at the present moduli."""
        forces = np.zeros_like(displacement)
        self.revert()
        self.structure.forces(displacement, Want.DESCENT)
        for group, unit in self._acting(action):
            group.add_forces(np.einsum("pcd,pd->pc", group.points.stiffness, unit), forces)
        return forces

    def commit(self, increment: Array) -> float:
        """Keep the strains of the last update, and return the work that imposing them took."""
        work = 0.0
        for group, kept in self._committed.items():
            assert group.initial is not None
            group.gather(increment, moved := np.empty_like(group.initial))
            imposed = (kept["following"] - 1.0) * moved - (group.initial - kept["initial"])
            mean_stress = 0.5 * (kept["stress"] + group.points.stress)
            work += float(group.weight @ (mean_stress * imposed).sum(axis=1))
            kept["initial"][:], kept["stress"][:] = group.initial, group.points.stress
        return work

    def _keyed(self) -> dict[str, Array]:
        return {
            f"imposed.{name}.{part}": array
            for name, group in self.structure.groups.items()
            for part, array in self._committed.get(group, {}).items()
        }

    def checkpoint(self) -> dict[str, Array]:
        """Return a copy of what is committed, under its keys in a checkpoint."""
        factors = {"imposed.factors": np.array([*self.factors.values()])} if self else {}
        return factors | {key: array.copy() for key, array in self._keyed().items()}

    def restore(self, arrays: Mapping[str, Any]) -> None:
        """Undo `checkpoint`. Raises ValueError if the arrays are those of another structure."""
        stored = {key: arrays[key].shape for key in arrays if key.startswith("imposed.")}
        if stored != {key: array.shape for key, array in self.checkpoint().items()}:
            raise ValueError("its imposed strains are not those of the model")
        for key, array in self._keyed().items():
            array[:] = arrays[key]
        self.factors.update(zip(self._units, arrays.get("imposed.factors", ()), strict=True))
        self.revert()

"""From a deck's shrinkage, temperature, creep and tendons to the stages of its model."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fem.checking.service.readings import after_strains
from fem.errors import InputError
from fem.model import Action, FreeStrain, Model, Region, Stage, Strains
from fem.schema.concrete import Concrete
from fem.schema.imposed import ImposedTables
from fem.schema.table import suggestion
from fem.specimens.builders.tendons import Tendons, prestress, tendon_notes
from materials import concrete_rules as rules
from meshes import Mesh

_LOWERED = 0.9  # A tensile strength below this share of fctm allows for something.


def strain_stage(action: Action, factor: float = 1.0, step: float | None = None) -> Stage:
    """Return the stage that takes strains to a factor. Only a falling prestress is a failure."""
    failing = action.name == "prestress"
    return Stage(action.name, action, step=step, stop_past_peak=failing, factor=factor)


@dataclass(frozen=True)
class Imposition:
    """What a deck imposes on a mesh.

    `concretes` is the material of each region of concrete. `plates` are regions that only spread
    a force, and so take the concrete's strain, lest they crack it.
    """

    tables: ImposedTables
    mesh: Mesh
    concretes: Mapping[str, Concrete]
    tendons: Sequence[Tendons] = ()
    plates: Collection[str] = ()

    def _chosen(self, key: str, names: Sequence[str] | None, known: Collection[str]) -> list[str]:
        present = [name for name in known if any(b.region == name for b in self.mesh.blocks)]
        for name in set(names or ()) - set(present):
            fix = suggestion(name, present) if present else "the model has none"
            raise InputError(f"{key}.regions: '{name}' is no region that it can act on; {fix}")
        if not (chosen := present if names is None else list(names)):
            raise InputError(f"{key}: it acts on no region; name one, or remove the table")
        return chosen

    def _with_plates(
        self, strains: dict[str, FreeStrain], free: FreeStrain
    ) -> dict[str, FreeStrain]:
        present = {block.region for block in self.mesh.blocks}
        everywhere = present & self.concretes.keys() <= strains.keys()
        return strains | dict.fromkeys(present & {*self.plates} if everywhere else (), free)

    def _shrinkage(self) -> Strains | None:
        if not (self.tables.shrinkage and self.tables.free_shrinkage):
            return None
        free = FreeStrain(-self.tables.free_shrinkage)
        chosen = self._chosen("shrinkage", self.tables.shrinkage.regions, self.concretes)
        return Strains(self._with_plates(dict.fromkeys(chosen, free), free))

    def _temperature(self) -> Strains | None:
        table, (bottom, top) = self.tables.temperature, self.tables.warming
        if table is None or not (bottom or top):
            return None
        if (up := "xyz".index(table.up)) >= self.mesh.dimension:
            raise InputError('temperature.up: the mesh is 2D; use "x" or "y"')
        every = dict.fromkeys(b.region for b in self.mesh.blocks if b.region not in self.plates)
        chosen = self._chosen("temperature", table.regions, every)
        measured = [name for name in chosen if name in self.concretes] or chosen
        heights = np.concatenate([self.mesh.points[self.mesh.nodes_of(n), up] for n in measured])
        slope = (top - bottom) / np.ptp(heights)
        concrete, steel = (
            FreeStrain(a * (bottom - slope * heights.min()), tuple(a * slope * np.eye(3)[up]))
            for a in (table.expansion, table.steel_expansion or table.expansion)
        )
        strains = {name: concrete if name in self.concretes else steel for name in chosen}
        strains = self._with_plates(strains, concrete)
        return Strains(strains, embedded=dict.fromkeys(strains, steel))

    @cached_property
    def actions(self) -> dict[str, Action]:
        """The actions by name, in their usual order."""
        creep = self.tables.creep_coefficient
        strains = {
            "prestress": prestress(self.tendons, creep) if self.tendons else None,
            "shrinkage": self._shrinkage(),
            "temperature": self._temperature(),
        }
        return {name: Action.of_strains(name, self.mesh, s) for name, s in strains.items() if s}

    def _all_stages(self, stated: Sequence[Stage], weight: Action | None) -> list[Stage]:
        """Put in the stages that the deck does not order itself."""
        stages = list(stated)
        missing = {n: a for n, a in self.actions.items() if all(s.action is not a for s in stated)}
        main = [stage.action for stage in stated].index(stated[-1].action)
        stages[main:main] = [strain_stage(a) for name, a in missing.items() if name != "prestress"]
        if "prestress" in missing:  # The member lifts off its formwork as it is stressed.
            stage, first = strain_stage(missing["prestress"]), stages[0]
            if first.action is weight and first.load and weight is not stated[-1].action:
                stage = replace(stage, together=[(stages.pop(0).action, first.load)])
            stages.insert(0, stage)
        return stages

    def _crept(self, name: str, region: Region) -> Region:
        if name not in self.concretes or not (creep := self.tables.creep_coefficient):
            return region
        try:
            law = replace(region.law, modulus=region.law.modulus / (1.0 + creep))  # type: ignore[attr-defined, type-var]
        except ValueError as error:
            raise InputError(f"creep.coefficient: with it, {error}; reduce it") from None
        return replace(region, law=law)

    def _notes(self, model: Model) -> Iterator[str]:
        order = [stage.action.name for stage in model.stages if stage.action.kind == "strain"]
        creep = bool(self.tables.creep_coefficient)
        jacked = any(own.table.is_jacked for own in self.tendons)
        felt = order[len(order) - order[::-1].index("prestress") :] if jacked else order
        yield from tendon_notes(self.tendons, creep=creep, shrinkage="shrinkage" in felt)
        if creep:
            yield (
                "Creep lowers the concrete's modulus for every load of the run, short ones too; "
                "take the failure load from a run without [creep]."
            )
        elif "shrinkage" in order:
            yield "Without [creep] nothing relaxes the stresses of shrinkage, which are too high."
        cracking = [table.filled() for table in self.concretes.values() if table.model != "elastic"]
        lowered = any(
            (t.ft or 0.0) * (1.0 - (t.restraint or 0.0))
            < _LOWERED * (t.fctm or rules.fctm_2010(t.strength - 8.0))
            for t in cracking
        )
        if "shrinkage" in order and lowered:
            yield (
                "The concrete's ft lies below fctm near bars, which allows for shrinkage; this "
                "run computes its stresses too, so give ft as tested to count them once."
            )
        if {"shrinkage", "temperature"} & {*order} and any(
            region.plane == "strain" and self.mesh.dimension == 2
            for region in model.regions.values()
        ):
            yield "In plane strain, shrinkage and temperature are taken as free across the plane."
        if model.stages[-1].action.kind == "strain":
            yield (
                f"The curve follows the {order[-1]}: its deflection is the free movement over the "
                "model's length, and its load the force that restrains it, not a capacity."
            )

    def applied_to(self, model: Model, weight: Action | None = None) -> Model:
        """Return the model with all of it. `weight` acts together with the prestress."""
        if self.tables.creep_coefficient and not self.concretes:
            raise InputError("creep: the model has no concrete; remove the table")
        names = [own.name for own in self.tendons]
        for number, own in enumerate(self.tendons):
            if own.name in names[:number] or any(bar.name == own.name for bar in model.bars):
                raise InputError(f"{own.key}.name: '{own.name}' is taken; give another")
        read = partial(after_strains, model, tuple(self.concretes), names)
        stages = [
            replace(s, reading=partial(read, s.name, s.factor)) if s.action.kind == "strain" else s
            for s in self._all_stages(model.stages, weight)
        ]
        model = replace(
            model,
            regions={name: self._crept(name, region) for name, region in model.regions.items()},
            bars=[*model.bars, *(bar for own in self.tendons for bar in own.bars)],
            stages=stages,
        )
        return replace(model, notes=[*model.notes, *self._notes(model)])

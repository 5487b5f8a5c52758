"""What a mesh file states beyond cells and groups: sections, constraints, and what is left out.

Sections and ties point at groups of the mesh, whose names start with `HIDDEN`.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Literal, Self

from meshes.shapes import Indices

HIDDEN = "*"


@dataclass(frozen=True)
class PlaneSection:
    """The plane elements of one thickness and one kind."""

    group: str
    thickness: float | None
    strain: bool


@dataclass(frozen=True)
class BarSection:
    """The line elements of one section. The steel is in the file's own unit of stress."""

    group: str
    name: str  # A group by which a deck can take them.
    area: float | None
    embedded: bool  # Or on the nodes of the solids.
    bends: bool
    material: str = ""
    modulus: float | None = None
    plastic: Sequence[Sequence[float]] = ()  # Pairs of stress and plastic strain.


@dataclass(frozen=True)
class TiedGroups:
    """Two groups that move as one where they touch, or one that lies `within` the other."""

    name: str
    groups: Sequence[str]
    tolerance: float | None = None
    within: bool = False
    merged: bool = False  # Whether faces that matched have already been given the same nodes.


@dataclass(frozen=True)
class Coupling:
    """Nodes that move as a rigid body with a reference point, or that it follows in the mean."""

    name: str
    kind: Literal["kinematic", "distributing"]
    reference: int
    nodes: Sequence[int]
    axes: Sequence[int] = (0, 1, 2)
    surface: str = ""  # The group whose areas weigh the nodes.


@dataclass(frozen=True)
class Equation:
    """A sum of displacements that is zero."""

    nodes: Sequence[int]
    axes: Sequence[int]
    factors: Sequence[float]


_LISTS = {
    "planes": PlaneSection,
    "bars": BarSection,
    "ties": TiedGroups,
    "couplings": Coupling,
    "equations": Equation,
}


@dataclass(frozen=True)
class Facts:
    """All of it. Lengths are in the mesh's unit."""

    planes: list[PlaneSection] = field(default_factory=list)
    bars: list[BarSection] = field(default_factory=list)
    ties: list[TiedGroups] = field(default_factory=list)
    couplings: list[Coupling] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    materials: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # Each goes on after the file's name.
    absent: dict[str, str] = field(default_factory=dict)  # Why a set of the file is no group.
    contact: bool = False
    format_1: bool = False  # The mesh is that of a run stored without facts, now resumed.

    @property
    def nodes(self) -> list[int]:
        """The nodes of the couplings and the equations."""
        coupled = [node for c in self.couplings for node in (c.reference, *c.nodes)]
        return [*coupled, *(node for equation in self.equations for node in equation.nodes)]

    def converted(self, scale: float, number: Indices) -> Self:
        """Return the facts in a unit `scale` times smaller, with each node's new number."""
        return replace(
            self,
            planes=[replace(p, thickness=p.thickness and p.thickness * scale) for p in self.planes],
            bars=[replace(b, area=b.area and b.area * scale**2) for b in self.bars],
            ties=[replace(t, tolerance=t.tolerance and t.tolerance * scale) for t in self.ties],
            couplings=[
                replace(c, reference=int(number[c.reference]), nodes=number[[*c.nodes]].tolist())
                for c in self.couplings
            ],
            equations=[replace(e, nodes=number[[*e.nodes]].tolist()) for e in self.equations],
        )

    def to_json(self) -> str:
        """Return the text that is stored with a run's mesh."""
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: object) -> Self:
        """Undo `to_json`. None stands for a mesh that was stored without facts."""
        if text is None:
            return cls(format_1=True)
        data = json.loads(str(text))
        return cls(**data | {k: [kind(**one) for one in data[k]] for k, kind in _LISTS.items()})

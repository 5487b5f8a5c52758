"""The plain description of a problem: no matrices and no state. Units are N, mm and MPa."""

from fem.model.loads import body_forces, point_forces, surface_forces
from fem.model.parts import (
    Action,
    Bar,
    Dowel,
    Interface,
    Link,
    Model,
    Monitor,
    Region,
    Stage,
    Support,
    Tie,
)
from fem.model.strains import FreeStrain, Jacking, Strains

__all__ = [
    "Action",
    "Bar",
    "Dowel",
    "FreeStrain",
    "Interface",
    "Jacking",
    "Link",
    "Model",
    "Monitor",
    "Region",
    "Stage",
    "Strains",
    "Support",
    "Tie",
    "body_forces",
    "point_forces",
    "surface_forces",
]

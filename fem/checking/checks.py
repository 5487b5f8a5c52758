"""Closed-form results tied to the load on a specimen."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fem.design import Result


@dataclass(frozen=True)
class Check:
    """One model applied to a deck.

    Attributes:
        key: Names the model; its mean and its design value share it.
        group: What is checked, such as "Solid section".
        result: The value with its source, intermediate values and notes.
        per_load: The action on it, in its own unit, from 1 N of load. None if it is no resistance.
    """

    key: str
    group: str
    result: Result
    per_load: float | None = None

    @property
    def load(self) -> float | None:
        """The load (N) that uses it up."""
        return self.result.value / self.per_load if self.per_load else None

    def to_dict(self, load: float | None = None) -> dict[str, Any]:
        """Return plain data, with the utilisation under a load (N) if one is given."""
        action = load * self.per_load if load is not None and self.per_load else None
        return {
            "key": self.key,
            "group": self.group,
            **self.result.to_dict(action),
            "load": self.load,
        }


@dataclass(frozen=True)
class Assessment:
    """Every model that applies to a deck. Units are N, mm and MPa.

    Attributes:
        inputs: What was read from the deck.
        shear_per_load: The largest shear force from 1 N of load.
        estimate: The mean failure load in shear by the model that fits best, if one does.
        factor: That load over the same model's load for the solid specimen.
        notes: What the models leave out, and which could not be applied.
    """

    checks: tuple[Check, ...]
    inputs: Mapping[str, float] = field(default_factory=dict)
    shear_per_load: float = 1.0
    estimate: float | None = None
    factor: float | None = None
    notes: tuple[str, ...] = ()

    def mean_loads(self) -> dict[str, float]:
        """Return the loads (kN) that can be compared with tests, by their column in a table."""
        loads = {} if self.estimate is None else {"formula_load_kn": self.estimate / 1e3}
        for check in self.checks:
            if check.result.level == "mean" and check.load is not None:
                column = f"{check.key}_load_kn"
                loads[column] = min(check.load / 1e3, loads.get(column, float("inf")))
        return loads


def bar_area(diameter: float) -> float:
    """Return the area of one bar."""
    return math.pi * diameter**2 / 4.0

"""The model uncertainty of the finite element analysis, by class of member.

`model_uncertainty.json` holds one entry for each class that has been compared with tests. The
validation writes it. A class without an entry has no design value.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

FILE = Path(__file__).with_name("model_uncertainty.json")
CLASSES = {
    "slender_2d": "slender strips and beams in 2D, without stirrups",
    "deep_or_stirrups_2d": "deep beams, and members with stirrups, in 2D",
    "strip_3d": "strips and beams in 3D",
    "chord": "composite chords",
    "punching": "flat slabs at a column",
}
FEWEST_TESTS = 10  # With fewer, the scatter itself is uncertain by over a quarter.
_MARGIN = 0.2  # How far a member may lie outside the range of the tests, as a share of its end.


@dataclass(frozen=True, kw_only=True)
class Validation:
    """Test over prediction for one class, and the model that made the predictions.

    Attributes:
        source: Where the comparison is published.
        concrete_model, element: As in a deck. Every other setting had its default.
        ranges: The least and the greatest value among the tests, by quantity (mm, MPa).
    """

    mean: float
    cov: float
    tests: int
    source: str
    concrete_model: str
    element: str
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def objections(
        self, concrete_model: str, element: str, sizes: Mapping[str, float]
    ) -> list[str]:
        """Return each reason why it does not hold for a member, as a phrase."""
        found = []
        if self.tests < FEWEST_TESTS:
            found.append(f"only {self.tests} tests stand behind it, and {FEWEST_TESTS} are needed")
        if concrete_model != self.concrete_model:
            found.append(f"it holds for concrete.model {self.concrete_model}, not {concrete_model}")
        if element != self.element:
            found.append(f"it holds for mesh.element {self.element}, not {element}")
        for name, value in sizes.items():
            low, high = self.ranges.get(name, (-math.inf, math.inf))
            if not low - _MARGIN * abs(low) <= value <= high + _MARGIN * abs(high):
                tested = f"{low:g}" if low == high else f"{low:g} to {high:g}"
                found.append(f"its tests had {name} = {tested}, not {value:.4g}")
        return found


def validations() -> dict[str, Validation]:
    """Return the entries of the file by class."""
    entries = json.loads(FILE.read_text(encoding="utf-8"))
    return {name: Validation(**entry) for name, entry in entries.items()}

"""The `[loading]` table of a strip, and the units in which a floor's loads are given."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from fem.schema.table import FieldError, Table
from fem.schema.units import Displacement, Force, Load, Position, Range, to_number

_KINDS = {
    "kN/m^2": "a pressure, for `permanent`, `imposed`, or `pressure` in [[loading.loads]]",
    "kN/m": "a line load, for `line` in [[loading.loads]]",
    "kN": "a force, for `force` in [[loading.loads]]",
}


def _converts(written: Any, unit: str) -> bool:
    try:
        to_number(written, unit)
    except ValueError:
        return False
    return True


@dataclass(frozen=True)
class _LoadRange(Range):
    """A load, with limits in the engineer's unit, which is `scale` times the deck's own.

    A bare number is in N and mm like any other. Outside `bare`, which is in the engineer's unit
    too, it was far more likely meant in that unit, and is refused.
    """

    scale: float
    bare: tuple[float, float]

    def __call__(self, written: Any) -> float:
        if plain := _converts(written, ""):
            value = to_number(written, "") / self.scale
        else:
            value = self._with_unit(written)
        low, high = self.bare if plain else (self.low, self.high)
        if value < 0.0:
            raise ValueError("must be zero or more; loads act downwards")
        if value == 0.0 or low <= value <= high:
            return float(f"{value * self.scale:.12g}")  # So that a filled deck reads back the same.
        if plain and self.low <= (meant := value * self.scale) <= self.high:
            raise ValueError(
                f"a bare number is in N and mm, which makes {meant:g} into {value:g} {self.unit}; "
                f'give the unit, like "{meant:g} {self.unit}"'
            )
        raise ValueError(
            f"{value:g} {self.unit} is outside {self.low:g} to {self.high:g} {self.unit}; "
            f'check the value and its unit, and write it like "2 {self.unit}"'
        )

    def _with_unit(self, written: Any) -> float:
        for unit, kind in _KINDS.items():
            if unit != self.unit and _converts(written, unit):
                raise ValueError(f"'{written}' is {kind}; this key takes {self.unit}")
        if any(_converts(written, mass) for mass in ("kg", "kg/m", "kg/m^2")):
            raise ValueError(f"'{written}' is a mass; give {self.unit}, with 1 kN for 100 kg")
        return to_number(written, self.unit)

    def reader(self) -> BeforeValidator:
        return BeforeValidator(self, json_schema_input_type=float | str)

    def writer(self) -> PlainSerializer:
        return PlainSerializer(lambda v: f"{v / self.scale:.12g} {self.unit}", when_used="json")


_PRESSURE = _LoadRange("kN/m^2", 0.05, 1000.0, 1e-3, (0.05, 99.0))
_LINE = _LoadRange("kN/m", 0.02, 5000.0, 1.0, (0.02, 499.0))
_POINT = _LoadRange("kN", 0.1, 1e5, 1e3, (1.0, 1e5))
Pressure = Annotated[float, _PRESSURE.reader(), _PRESSURE.writer()]
LineLoad = Annotated[float, _LINE.reader(), _LINE.writer()]
PointLoad = Annotated[float, _POINT.reader(), _POINT.writer()]


class FloorLoad(Table):
    """One more characteristic load on the top of a floor: a `force`, a `line` or a `pressure`."""

    kind: Literal["permanent", "imposed"]
    """A permanent load is held. All imposed loads grow together."""
    force: PointLoad | None = None
    """On the strip's whole width at `x`. The analysis spreads it over the length of `plate`."""
    x: Position | None = None
    """Where a force acts, or a line load that runs across the strip, such as a wall."""
    line: LineLoad | None = None
    """Along the strip from `start` to `end`, or across it at `x`."""
    pressure: Pressure | None = None
    """On the top face from `start` to `end`."""
    start: Position | None = None
    """Default: the first support, or the tip of its cantilever."""
    end: Position | None = None
    """Default: the last support, or the tip of its cantilever."""

    @model_validator(mode="after")
    def _is_one_load(self) -> Self:
        given = [key for key in ("force", "line", "pressure") if getattr(self, key) is not None]
        if len(given) != 1:
            raise FieldError((given or ["force"])[-1], "give one of force, line and pressure")
        if self.force is not None and self.x is None:
            raise FieldError("x", "is missing; a force needs its place")
        if self.pressure is not None and self.x is not None:
            raise FieldError("x", "remove it; a pressure takes start and end")
        if self.x is not None and (self.start, self.end) != (None, None):
            raise FieldError("x", "give either x, or start and end")
        return self


class Loading(Table):
    """The load stages: self-weight, held loads, cycles, then load to failure."""

    self_weight: bool = True
    """Whether the strip's weight acts first. The curve shows the load without it."""
    permanent: Pressure | None = None
    """On a floor: the uniform load besides self-weight, which is held. Give its unit."""
    imposed: Pressure | None = None
    """On a floor: the characteristic uniform load that `run` multiplies up to failure."""
    loads: Annotated[list[FloorLoad], Field(max_length=200)] = Field(default_factory=list)
    """On a floor: point loads, line loads, and pressures on a part of the length."""
    axial: Force = 0.0
    """Held axial force through end plates, positive in compression."""
    unload_at: Annotated[list[Load], Field(max_length=50)] = Field(default_factory=list)
    """Loads from which the strip is unloaded to zero before it goes on."""
    control: Literal["displacement", "arc_length", "load"] = "displacement"
    """What the last stage prescribes. Load control cannot pass a peak, and needs `max_load`."""
    max_load: Load | None = None
    """A load at which to stop."""
    max_deflection: Displacement | None = None
    """A deflection at which to stop. Default: a twentieth of the longest span."""
    stop_on_plateau: bool = True
    """Whether a floor's analysis ends once its load levels off, or goes on to failure."""
    step: Displacement | None = None
    """A fixed full step of deflection. Default: it follows the onset of cracking."""

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.control == "load" and self.max_load is None:
            raise FieldError("max_load", "is missing; load control needs the load to reach")
        return self

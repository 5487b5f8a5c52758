"""The tables of shrinkage, temperature, creep and service results."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from fem.schema.design import DesignSettings
from fem.schema.table import FieldError, Table
from fem.schema.units import Force, within

_DEGREES = re.compile(r"\s*(?:K|[°º]\s*C|degC)\s*$", re.IGNORECASE)


def _kelvin(written: Any) -> Any:
    """Take a degree Celsius for the kelvin that it is in a difference of temperatures."""
    return _DEGREES.sub("", written) if isinstance(written, str) else written


Warming = Annotated[float, within("K", -150.0, 150.0), BeforeValidator(_kelvin)]
Expansion = Annotated[float, within("", 1e-6, 3e-5)]
Shortening = Annotated[float, within("", 0.0, 0.003)]
Coefficient = Annotated[float, within("", 0.0, 8.0)]


class Shrinkage(Table):
    """Uniform shrinkage of the concrete, which the bars and the supports restrain."""

    strain: Shortening
    """The free shortening, as a positive number: `0.0004` or `"0.4 mm/m"`."""
    regions: list[str] | None = None
    """The regions that shrink; a strip has `concrete` and `precast`. Default: all concrete."""


class Temperature(Table):
    """A change of temperature: uniform, or linear from the bottom to the top."""

    change: Warming | None = None
    """Uniform; cooling is negative."""
    top: Warming | None = None
    """Or the change at the top of the concrete, together with `bottom`."""
    bottom: Warming | None = None
    """The change at the bottom of the concrete."""
    up: Literal["x", "y", "z"] = "y"
    """The axis that runs from `bottom` to `top`."""
    expansion: Expansion = 1e-5
    """Of concrete, per K."""
    steel_expansion: Expansion | None = None
    """Of bars, tendons and all other materials. Default: that of concrete."""
    regions: list[str] | None = None
    """The regions that change, with the bars in them. Default: all."""

    @model_validator(mode="after")
    def _one_profile(self) -> Self:
        if self.change is not None and (self.top, self.bottom) != (None, None):
            raise FieldError("change", "give either change, or top and bottom")
        if self.change is None and None in (self.top, self.bottom):
            key = "bottom" if self.top is not None else "change" if self.bottom is None else "top"
            raise FieldError(key, "is missing; give change, or both top and bottom")
        return self


class Creep(Table):
    """Creep as an effective modulus, for every load of the run."""

    coefficient: Coefficient
    """The concrete's modulus is divided by one plus this."""


class Service(Table):
    """Crack width, bar stress and sag under a service load, beside those of Eurocode 2."""

    factor: Annotated[float, within("", 0.0, 100.0)] | None = None
    """Times the last stage's stated loads. Default: `design.psi_2` for a floor, and else 1."""
    load: Force | None = None
    """Or that stage's load, as the curve shows it."""
    creep: Coefficient | None = None
    """For the code's long-term values. Default: that of `[creep]`, or else of `[design]`."""
    shrinkage: Shortening | None = None
    """For the code's long-term sag. Default: that of `[shrinkage]`, or else of `[design]`."""
    annex: Literal["german", "recommended"] | None = None
    """The national values of Eurocode 2. Default: those of `[design]`."""

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        if self.factor is not None and self.load is not None:
            raise FieldError("factor", "give either a factor or a load, not both")
        return self


class ImposedTables(Table):
    """The tables that a strip and a deck on a mesh file share."""

    shrinkage: Shrinkage | None = None
    """See [shrinkage, temperature and creep](shrinkage.md)."""
    temperature: Temperature | None = None
    creep: Creep | None = None
    service: Service | None = None
    """See [service results](service.md)."""

    @property
    def creep_coefficient(self) -> float:
        """That of the analysis."""
        return self.creep.coefficient if self.creep else 0.0

    @property
    def free_shrinkage(self) -> float:
        """That of the analysis."""
        return self.shrinkage.strain if self.shrinkage else 0.0

    @property
    def warming(self) -> tuple[float, float]:
        """The change of temperature at the bottom and at the top."""
        table = self.temperature or Temperature(change=0.0)
        return table.change or table.bottom or 0.0, table.change or table.top or 0.0

    def filled_service(self, table: Service, design: DesignSettings) -> Service:
        """Return a `[service]` table with the values of the code written out."""
        return table.with_defaults(
            creep=self.creep_coefficient or design.creep,
            shrinkage=self.free_shrinkage or design.shrinkage,
            annex=design.annex,
        )

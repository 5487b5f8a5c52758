"""Steel and bond, as a deck states them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import model_validator

from fem.schema.concrete import Concrete
from fem.schema.table import FieldError, Table
from fem.schema.units import Diameter, Length, Modulus, SteelStress, Strain, Stress, within

if TYPE_CHECKING:
    from fem.model import Bar, Dowel
    from materials.law import Law

Slip = Annotated[float, within("mm", 0.0, 1e3)]


class BondTable(Table):
    """The bond of a bar. A bare name, such as `bond = "perfect"`, stands for `law`."""

    law: Literal["model_code_2010", "model_code_1990", "bigaj", "table", "perfect"] = (
        "model_code_2010"
    )
    """The relation between bond stress and slip."""
    condition: Literal["excellent", "good", "poor"] = "good"
    """Bond condition; `excellent` exists in Bigaj's law only."""
    surface: Literal["ribbed", "hot_rolled", "cold_drawn"] = "ribbed"
    """Plain bars take the values of Model Code 1990, in both Model Code laws."""
    confined: bool | None = None
    """Pull-out rather than splitting. Default: true in Model Code 2010, false in 1990."""
    cover: Length | None = None
    """The smaller of cover and half the clear spacing, for splitting in Model Code 2010."""
    points: list[tuple[Slip, Stress]] | None = None
    """For `table`: pairs of slip and bond stress, constant beyond the last."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"law": data.strip().lower()} if isinstance(data, str) else data

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: Any) -> dict[str, Any]:
        table = handler.resolve_ref_schema(handler(core))
        table["type"] = ["object", "string"]
        return table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.law == "table") != (self.points is not None):
            raise FieldError("points", 'give points together with law = "table"')
        if self.condition == "excellent" and self.law != "bigaj":
            raise FieldError("condition", "'excellent' needs law = \"bigaj\"; use 'good'")
        if self.law == "model_code_2010" and self.confined is False and self.cover is None:
            raise FieldError("cover", "is missing; splitting bond needs the cover")
        return self

    def build(self, concrete: Concrete, diameter: float) -> Law | None:
        """Return the law, or None for perfect bond."""
        from materials.bond import Bond

        concrete = concrete.filled()
        shared: dict[str, Any] = {"diameter": diameter, "condition": self.condition}
        if self.law == "perfect":
            return None
        if self.points is not None:
            return Bond(curve=tuple(self.points))
        if self.law == "bigaj":
            return Bond.bigaj(fc=concrete.strength, fc_cube=concrete.cube_strength, **shared)
        if self.law == "model_code_1990" or self.surface != "ribbed":
            fck, confined = concrete.strength - 8.0, bool(self.confined)
            return Bond.model_code_1990(fck=fck, confined=confined, surface=self.surface, **shared)
        if self.confined is False:
            shared |= {"failure": "splitting", "cover_min": self.cover, "cover_max": self.cover}
        return Bond.model_code_2010(fcm=concrete.strength, **shared)


class Reinforcement(Table):
    """The keys that every kind of bar has."""

    diameter: Diameter
    """Bar diameter."""
    fy: SteelStress = 550.0
    """Mean yield strength."""
    fu: SteelStress | None = None
    """Strength at rupture. Default: 1.08 fy."""
    rupture_strain: Strain = 0.05
    """Strain at which the bar breaks."""
    modulus: Modulus = 200_000.0
    """Young's modulus."""
    steel: Literal["bilinear", "multilinear", "elastic"] = "bilinear"
    """The shape of the stress-strain curve."""
    curve: list[tuple[Strain, SteelStress]] | None = None
    """For `multilinear`: pairs of strain and stress after yield at `fy`, up to rupture."""
    bond: BondTable = BondTable.model_construct()
    """The bond law: a name, or a table of the keys under `bond`."""
    dowel: bool | None = None
    """Whether the bar resists bending. Default: true in `fracture_plastic` concrete."""

    @model_validator(mode="after")
    def _consistent_steel(self) -> Self:
        if (self.steel == "multilinear") != (self.curve is not None):
            raise FieldError("curve", 'give curve together with steel = "multilinear"')
        if self.fu is not None and self.fu < self.fy:
            raise FieldError("fu", f"must be at least fy = {self.fy:g}")
        return self

    def filled(self) -> Self:
        """Return the table with its derived defaults written out."""
        return self.with_defaults(fu=1.08 * self.fy) if self.steel == "bilinear" else self

    def _steel_law(self) -> Law:
        from materials.elastic import Elastic
        from materials.steel import BarSteel

        if self.steel == "elastic":
            return Elastic(self.modulus)
        points = self.curve or [(self.rupture_strain, self.filled().fu or self.fy)]
        return BarSteel(self.modulus, ((self.fy / self.modulus, self.fy), *points), rupture=True)

    def _dowel(self, concrete: Concrete) -> Dowel | None:
        """Return the bar's bending, on the bed of Soroushian, Obaseki and Rojas (1987)."""
        from fem.model import Dowel

        if not (concrete.model == "fracture_plastic" if self.dowel is None else self.dowel):
            return None
        root, size = math.sqrt(concrete.strength), self.diameter ** (1 / 3)
        fy = self.modulus if self.steel == "elastic" else self.fy  # It yields at no real strain.
        return Dowel(self.modulus, fy, bedding=127.0 * root / size**2, bearing=37.6 * root / size)

    def bar(self, name: str, path: Any, count: float, concrete: Concrete, **options: Any) -> Bar:
        """Return `count` of these bars side by side along a path."""
        import numpy as np

        from fem.errors import InputError
        from fem.model import Bar

        try:
            steel, bond = self._steel_law(), self.bond.build(concrete, self.diameter)
        except ValueError as error:
            raise InputError(f"specimen.{name}: {error}") from None
        perimeter = count * math.pi * self.diameter
        area = options.pop("area", None) or perimeter * self.diameter / 4.0
        options["dowel"] = self._dowel(concrete)
        return Bar(name, np.array(path, dtype=float), area, perimeter, steel, bond, **options)

"""The tables below a composite chord's `[specimen]`."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from fem.schema.reinforcement import Reinforcement
from fem.schema.table import FieldError, Table
from fem.schema.units import Count, Diameter, Length, Size, SteelStress, within

_STUD_HARDENING = 450.0 / 350.0  # The nominal fu / fy of stud steel.


class Layers(Reinforcement):
    """Longitudinal bars in two equal layers, one near each face."""

    spacing: Size
    """A layer has width / spacing bars, rounded, and spread evenly over the width."""
    depth: Size
    """Effective depth: from each face to the far layer."""


class Hoops(Reinforcement):
    """Transverse bars, as closed hoops round both longitudinal layers."""

    spacing: Size
    """Along the beam. At the stud pitch they lie midway between the studs."""
    depth: Size | None = None
    """Effective depth. Default: the hoops touch the outside of the longitudinal bars."""


class Flange(Table):
    """The steel under the slab: the girder's top flange, or the plate of set-up B3."""

    model_config = ConfigDict(title="SteelFlange")  # A strip has a Flange too.

    width: Size = 180.0
    """Across the beam."""
    thickness: Length = 15.0
    """The girder's bottom flange has the same section."""
    fy: SteelStress = 235.0
    """Yield strength. There is no hardening."""
    friction: Annotated[float, within("", 0.0, 1.5)] = 0.5
    """Coefficient between flange and slab. They have no adhesion."""


class Girder(Table):
    """The girder beside the opening. Below its top flange it stays elastic."""

    height: Size = 400.0
    """Overall, with both flanges."""
    web: Length = 15.0
    """Thickness of the web and of its stiffeners."""
    stiffener: bool | None = None
    """Whether stiffeners stand under the studs at the opening's edge. Default: not in B2."""


class Studs(Table):
    """Headed studs, welded to the flange in pairs."""

    diameter: Diameter = 22.0
    """Of the shank."""
    height: Size = 150.0
    """Overall, above the flange."""
    head: Diameter = 35.0
    """Diameter of the head."""
    head_thickness: Length = 10.0
    """The head bears on the concrete this far below the stud's top."""
    pitch: Size = 110.0
    """Along the beam."""
    gauge: Size = 90.0
    """Between the two studs of a pair."""
    fy: SteelStress = 350.0
    """Mean yield strength."""
    fu: SteelStress | None = None
    """Tensile strength, which also limits the shear on a stud. Default: 450 / 350 of fy."""

    @property
    def embedment(self) -> float:
        """From the flange to the underside of the head."""
        return self.height - self.head_thickness

    @property
    def strength(self) -> float:
        """`fu`, or its default."""
        return self.fu or _STUD_HARDENING * self.fy

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.head <= self.diameter:
            raise FieldError("head", f"must be wider than the shank, {self.diameter:g}")
        if self.embedment < 2.0 * self.diameter:
            raise FieldError("height", "leaves less than two diameters of shank; raise it")
        for key in ("pitch", "gauge"):
            if getattr(self, key) < self.head:
                raise FieldError(key, f"the heads overlap; use {self.head:g} or more")
        if self.strength < self.fy:
            raise FieldError("fu", f"must be at least fy = {self.fy:g}")
        return self


class Rails(Reinforcement):
    """Shear rails: double-headed anchors in line with the studs, centred in the slab's height."""

    positions: Annotated[list[Size], Field(min_length=1, max_length=10)]
    """From the beam's axis to each rail of one side, the inner rail first."""
    height: Size
    """Of an anchor, overall."""
    head: Length | None = None
    """Diameter of the heads. Default: three times the shank's."""
    head_thickness: Length = 7.0
    """The heads bear on the concrete this far from an anchor's ends."""
    anchors_edge_1: Count = 2
    """For the formulas: anchors of the first rails inside the control perimeter of edge 1."""
    anchors_edge_2: Count = 4
    """The same for edge 2."""

    @property
    def head_diameter(self) -> float:
        """`head`, or its default."""
        return self.head or 3.0 * self.diameter

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.head_diameter <= self.diameter:
            raise FieldError("head", f"must be wider than the shank, {self.diameter:g}")
        if self.height < 3.0 * self.head_thickness:
            raise FieldError("height", "leaves no shank between the heads; raise it")
        if any(outer - inner < self.head_diameter for inner, outer in pairwise(self.positions)):
            raise FieldError(
                "positions", f"must rise by at least a head's diameter, {self.head_diameter:g}"
            )
        return self


class Bearing(Table):
    """The line bearings on the slab. In B1 and B2 it is an elastomer strip on a tapered plate."""

    width: Size | None = None
    """Along the beam. Default: 60, or 100 in B3."""
    taper: Annotated[float, within("", 0.0, 1.0)] = 0.02
    """B1 and B2: the slope at which the plate falls away beside the flange's width. 0 is flat."""
    stiffness: Annotated[float, within("MPa/mm", 0.5, 1e4)] = 10.0
    """B1 and B2: the pressure that shortens the elastomer by 1 mm."""

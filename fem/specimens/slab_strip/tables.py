"""The `[specimen]` and `[loading]` tables of a slab strip."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fem.schema.settings import MeshSettings
from fem.schema.table import FieldError, Table
from fem.schema.units import Displacement, Force, Load, Size
from fem.specimens.slab_strip.parts import (
    BarLayer,
    Chair,
    CrossGirder,
    Duct,
    FreeBar,
    Helix,
    LatticeGirder,
    Precast,
    Stirrups,
    StudRail,
)

END_COVER = 25.0
THINNEST_WALL = 2.0  # mm of concrete round a duct; less cannot be meshed.
_ROUNDING = 2.0  # mm by which a shear span, rounded or converted from inches, may pass midspan.
STEEL_TABLES = (
    "bars",
    "stirrups",
    "free_bars",
    "helices",
    "lattice_girders",
    "cross_girders",
    "chairs",
    "stud_rails",
)


class Loading(Table):
    """The load stages: self-weight, a held axial force, cycles, then load to failure."""

    self_weight: bool = True
    """Whether the strip's weight acts first. The curve shows the jack load without it."""
    axial: Force = 0.0
    """Held axial force through end plates, positive in compression."""
    unload_at: Annotated[list[Load], Field(max_length=50)] = Field(default_factory=list)
    """Loads from which the strip is unloaded to zero before it goes on."""
    control: Literal["displacement", "arc_length", "load"] = "displacement"
    """What the last stage prescribes. Load control cannot pass a peak, and needs `max_load`."""
    max_load: Load | None = None
    """A load at which to stop."""
    max_deflection: Displacement | None = None
    """A deflection at which to stop. Default: span / 20."""
    step: Displacement | None = None
    """A fixed full step of deflection. Default: it follows the onset of cracking."""

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.control == "load" and self.max_load is None:
            raise FieldError("max_load", "is missing; load control needs the load to reach")
        return self


class SlabStrip(Table):
    """A strip on two supports, loaded through steel plates."""

    type: Literal["slab_strip"] = "slab_strip"
    """The kind of specimen."""
    dimension: Literal[2, 3] = 2
    """Of the analysis. In 3D, z runs across the width from its middle."""
    symmetry: bool = True
    """In 3D, whether a strip that is symmetric across its width is analysed as one half."""
    width: Size
    """Across the span."""
    height: Size
    """Overall."""
    span: Size
    """Between the supports."""
    shear_span: Size | None = None
    """From the left support to the load. Default: span / 2, or span / 3 for `four_point`."""
    overhang: Size = 200.0
    """Beyond each support, or beyond the load on a cantilever."""
    plate: Size = 100.0
    """Width of the loading plates. All plates are a quarter as thick as they are wide."""
    support_plate: Size | None = None
    """Width of the plates on the supports. Default: `plate`."""
    setup: Literal["three_point", "four_point", "contraflexure"] = "three_point"
    """`four_point` has half of the load at `shear_span` from each support; plates that meet become
    one. `contraflexure` adds a cantilever of span / 2 on the right, with a quarter of the load."""
    supports: tuple[Literal["pin", "roller"], Literal["pin", "roller"]] = ("pin", "roller")
    """Left and right."""
    plane: Literal["stress", "strain"] = "stress"
    """`strain` suits a slice of a wide slab."""
    bars: list[BarLayer] = Field(default_factory=list)
    ducts: list[Duct] = Field(default_factory=list)
    stirrups: list[Stirrups] = Field(default_factory=list)
    free_bars: list[FreeBar] = Field(default_factory=list)
    helices: list[Helix] = Field(default_factory=list)
    lattice_girders: list[LatticeGirder] = Field(default_factory=list)
    cross_girders: list[CrossGirder] = Field(default_factory=list)
    chairs: list[Chair] = Field(default_factory=list)
    stud_rails: list[StudRail] = Field(default_factory=list)
    precast: Precast | None = None

    @property
    def load_x(self) -> float:
        """Where the load acts, or the left one of two."""
        return self.shear_span or self.span / (3.0 if self.setup == "four_point" else 2.0)

    @property
    def _between_loads(self) -> float:
        return max(self.span - 2.0 * self.load_x, 0.0) if self.setup == "four_point" else 0.0

    @property
    def _loads_meet(self) -> bool:
        return self.setup == "four_point" and self._between_loads < self.plate + THINNEST_WALL

    @property
    def jack_width(self) -> float:
        """The width of a loading plate. Two that meet are one, which covers both."""
        return self.plate + (self._between_loads if self._loads_meet else 0.0)

    @property
    def support_width(self) -> float:
        """The width of a plate on a support."""
        return self.support_plate or self.plate

    @property
    def jacks(self) -> list[tuple[float, float]]:
        """The x of each loading plate, with its share of the load."""
        if self.setup == "contraflexure":
            return [(self.load_x, 0.75), (1.5 * self.span, 0.25)]
        if self._loads_meet:
            return [(0.5 * self.span, 1.0)]
        if self.setup == "four_point":
            return [(self.load_x, 0.5), (self.span - self.load_x, 0.5)]
        return [(self.load_x, 1.0)]

    @property
    def ends(self) -> tuple[float, float]:
        """The x of both end faces."""
        return -self.overhang, max(self.span, self.jacks[-1][0]) + self.overhang

    @property
    def skewed(self) -> bool:
        """Whether any duct runs other than straight across."""
        return any(duct.angle != 90.0 for duct in self.ducts)

    @property
    def halved(self) -> bool:
        """Whether the model is the half with z >= 0."""
        lopsided = self.skewed or any(helix.turns for helix in self.helices)
        lopsided |= any(len(place) == 3 for bar in self.free_bars for place in bar.path)
        return self.dimension == 3 and self.symmetry and not lopsided

    def mesh_settings(self, settings: MeshSettings) -> MeshSettings:
        """Return the settings with this strip's defaults filled in."""
        size = settings.size or self.height / (16.0 if self.dimension == 2 else 12.0)
        if self.dimension == 2:
            return settings.with_defaults(size=size, element="quad")
        element = "tetra" if self.skewed else "hexahedron"
        return settings.with_defaults(size=size, element=element, layer=3.0 * size)

    @property
    def furthest_deflection(self) -> float:
        """The default of `loading.max_deflection`."""
        return self.span / 20.0

    def duct_depth(self, duct: Duct) -> float:
        """Return the depth of a duct's centre."""
        return duct.depth or 0.5 * self.height

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.setup == "four_point" and self.load_x > 0.5 * self.span + _ROUNDING:
            raise FieldError(
                "shear_span", f"with four_point it is at most half the span, {self.span / 2:g}"
            )
        if not 0.5 * self.plate <= self.load_x <= self.span - 0.5 * self.plate:
            raise FieldError(
                "shear_span" if self.shear_span else "span",
                f"the load at x = {self.load_x:g} must be at least half a plate's width "
                f"({self.plate / 2:g}) inside both supports",
            )
        if self.support_width > self.span - THINNEST_WALL:
            key = "support_plate" if self.support_plate else "plate"
            raise FieldError(key, "the plates on the supports touch; make them narrower")
        outermost = max(self.support_width, self.plate if self.setup == "contraflexure" else 0.0)
        if self.overhang < 0.5 * outermost:
            raise FieldError("overhang", f"must be at least half the plate, {outermost / 2:g}")
        if self.precast and self.precast.thickness > self.height - 10.0:
            raise FieldError("precast.thickness", "leaves no room for a topping; reduce it")
        for number, layer in enumerate(self.bars):
            if layer.depth + 0.5 * layer.diameter > self.height or layer.depth < layer.diameter / 2:
                raise FieldError(
                    f"bars.{number}.depth",
                    f"the bars lie outside the concrete; use a depth from {layer.diameter / 2:g} "
                    f"to {self.height - layer.diameter / 2:g}",
                )
        for number, helix in enumerate(self.helices):
            if helix.duct >= len(self.ducts) or self.ducts[helix.duct].shape != "circle":
                raise FieldError(f"helices.{number}.duct", "must be the number of a round duct")
            if self.ducts[helix.duct].angle != 90.0:
                raise FieldError(f"helices.{number}.duct", "its duct must run straight across")
        self._check_ducts()
        return self

    def _check_ducts(self) -> None:
        left, right = self.ends
        for number, duct in enumerate(self.ducts):
            reach_x, reach_y = (0.5 * size + THINNEST_WALL for size in duct.extent)
            if self.dimension == 2 and duct.angle != 90.0:
                raise FieldError(f"ducts.{number}.angle", "needs dimension = 3, or an angle of 90")
            if not reach_y <= self.duct_depth(duct) <= self.height - reach_y:
                raise FieldError(
                    f"ducts.{number}.depth",
                    f"the duct cuts the top or bottom face; make it smaller, or keep its depth "
                    f"between {reach_y:g} and {self.height - reach_y:g}",
                )
            if duct.angle % 180.0 == 0.0:
                if abs(duct.z) + duct.centres[-1] - duct.x + reach_x > 0.5 * self.width:
                    raise FieldError(f"ducts.{number}.z", "the duct cuts a side face; move it in")
            elif duct.centres[0] < left + reach_x or duct.centres[-1] > right - reach_x:
                raise FieldError(
                    f"ducts.{number}.x",
                    f"the duct cuts an end face; the strip runs from {left:g} to {right:g}",
                )

    def filled(self) -> SlabStrip:
        """Return the table with its derived defaults written out."""
        steel = {key: [table.filled() for table in getattr(self, key)] for key in STEEL_TABLES}
        ducts = [duct.with_defaults(depth=self.duct_depth(duct)) for duct in self.ducts]
        sizes = {"shear_span": self.load_x, "support_plate": self.support_width}
        return self.model_copy(update={**sizes, "ducts": ducts, **steel})

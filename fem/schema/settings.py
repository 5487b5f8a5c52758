"""The tables that steer an analysis: mesh, solver and monitors."""

import math
from typing import Annotated, Literal, Self, get_args

from pydantic import model_validator

from fem.errors import InputError
from fem.schema.table import FieldError, Table
from fem.schema.units import Count, Length, Position, Whole, within

MAX_ELEMENTS = 300_000

Element = Literal[
    "quad",
    "quad8",
    "triangle",
    "triangle6",
    "hexahedron",
    "hexahedron20",
    "tetra",
    "tetra10",
    "wedge",
    "wedge15",
]


class MeshSettings(Table):
    """How the specimen is meshed."""

    size: Annotated[float, within("mm", 0.5, 1e4)] | None = None
    """Element size. Default for a strip: a sixteenth of its height, or a twelfth in 3D.
    For a composite chord an eighth, and for a flat slab a tenth."""
    element: Element | None = None
    """Default: `quad`, on which the defaults are validated, or `hexahedron` in 3D."""
    integration: Literal["reduced", "full"] = "reduced"
    """`reduced` gives a linear element one material point, `quad8` 4 and `hexahedron20` 8."""
    layer: Annotated[float, within("mm", 0.5, 1e4)] | None = None
    """In 3D, the elements' length across the width. Default for a strip: 3 times `size`."""
    seed: Whole = 0
    """Which of many reproducible meshes to use. Their sizes lie within 6 % of `size`."""

    def cell_type(self, dimension: int) -> str:
        """Return the element to use in 2D or 3D."""
        plane = ("quad", "quad8", "triangle", "triangle6")
        if self.element is not None and (self.element in plane) != (dimension == 2):
            fitting = [name for name in get_args(Element) if (name in plane) == (dimension == 2)]
            raise InputError(f"mesh.element: in {dimension}D, use one of: {', '.join(fitting)}")
        return self.element or ("quad" if dimension == 2 else "hexahedron")

    def require_few_enough(self, size: float, elements: float, dimension: int) -> None:
        """Raise an InputError if an element size would give more elements than the limit."""
        if elements > MAX_ELEMENTS:
            enough = math.ceil(size * (elements / MAX_ELEMENTS) ** (1.0 / dimension))
            raise InputError(
                f"mesh.size: {size:g} mm gives about {elements:,.0f} elements, and the limit is "
                f"{MAX_ELEMENTS:,}; use {enough} or more"
            )


class SolverSettings(Table):
    """How steps are sized and solved."""

    method: Literal["accelerated", "newton", "modified_newton"] = "accelerated"
    """`newton` uses the consistent tangent, `modified_newton` one factorisation per step."""
    tolerance: Annotated[float, within("", 1e-10, 0.02)] = 1e-3
    """Norm of the out-of-balance forces over the largest load so far."""
    step_scale: Annotated[float, within("", 0.01, 10.0)] = 1.0
    """Multiplies the size of every step."""
    max_iterations: Count | None = None
    """Iterations before a step is cut back. Default: 800, or 50 for `newton`."""
    max_steps: Count = 5000
    """Steps before the analysis stops as `interrupted`."""
    linear: Literal["auto", "scipy", "pardiso"] = "auto"
    """The sparse solver. `auto` takes the built-in ones, and for `newton` PARDISO if installed."""
    max_memory: Annotated[float, within("GB", 1e-6, 1e6)] | None = None
    """A model whose factors would need more is refused. Default: all that is available."""
    geometric_stiffness: bool | None = None
    """Whether equilibrium holds in the deflected shape. Default: in composite chords only."""


class MonitorTable(Table):
    """An extra column of `curve.csv`."""

    name: str
    """The column's name: letters, digits and underscores."""
    quantity: Literal["displacement", "reaction", "bar_strain", "crack_width", "stress", "opening"]
    """In mm, N and MPa. An opening is how far the place and `to` move apart."""
    of: str = ""
    """The support (`left`, `right`) or bar (`bars.0`, ...), or a stress's component (`xx`)."""
    x: Position | None = None
    """Where it reads. Without a place, a strain or a width is the largest one."""
    y: Position | None = None
    """Height above the soffit."""
    z: Position | None = None
    """Across the width, in 3D."""
    axis: Literal["x", "y", "z"] = "y"
    """Direction of a displacement or a reaction."""
    radius: Length = 50.0
    """A crack width is the largest within this distance of the place."""
    to: list[Position] | None = None
    """The second point of an `opening`, like [900, 0]."""

    @property
    def point(self) -> tuple[float, float, float] | None:
        """The place, if one is given."""
        return None if self.x is None or self.y is None else (self.x, self.y, self.z or 0.0)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.name.isidentifier() and len(self.name) <= 60):
            raise FieldError("name", "use up to 60 letters, digits and underscores, a letter first")
        if (self.x is None) != (self.y is None):
            raise FieldError("y" if self.y is None else "x", "is missing; give both x and y")
        if self.quantity == "displacement" and self.x is None:
            raise FieldError("x", "is missing; a displacement needs a place, x and y")
        if self.to is not None and self.quantity != "opening":
            raise FieldError("to", 'is for quantity = "opening"; remove it')
        if self.quantity == "opening" and (self.to is not None or not self.of):
            if self.x is None or self.to is None:
                missing = "x" if self.x is None else "to"
                raise FieldError(missing, "is missing; an opening runs from x and y to = [x, y]")
            if self.of:
                raise FieldError("of", "an opening between two points has none; remove it")
        return self

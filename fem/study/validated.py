"""Which validation, if any, holds for the analysis of a deck."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fem.checking.checks import Assessment
from fem.checking.formulas import imposed_on
from fem.deck import Deck
from fem.design.uncertainty import CLASSES, Validation, validations
from fem.errors import InputError
from fem.schema.concrete import Concrete
from fem.schema.settings import SolverSettings
from fem.schema.table import Table, suggestion

# What a test reports, and so differs among the validated runs.
_STRENGTHS = {"fcm", "fck", "fc_cube", "grade"}
_MEASURED = _STRENGTHS | {"modulus", "fctm", "aggregate", "unit_weight", "roughness"}
_NO_EFFECT = {"seed", "max_steps", "max_iterations", "linear", "max_memory"}
_SAME_SIZE = 0.1  # The meshes of one validated run differ by 6 % in size themselves.


@dataclass(frozen=True)
class Standing:
    """A deck's class of member, its validation, and the reasons why that does not hold for it."""

    name: str | None
    validation: Validation | None
    objections: tuple[str, ...]

    @property
    def note(self) -> str:
        """Why there is no design value."""
        reasons = "; ".join(self.objections)
        if self.validation is None:
            return f"There is no design value from the FE model: {reasons}."
        return (
            "There is no design value from the FE model, as the validation for "
            f"{CLASSES[self.name or '']} does not apply: {reasons}."
        )


def concretes(deck: Deck) -> dict[str, Concrete]:
    """Return a deck's concretes by their path."""
    named = {f"materials.{name}": table for name, table in getattr(deck, "materials", {}).items()}
    tables = {"concrete": deck.concrete} | named
    return {path: table for path, table in tables.items() if isinstance(table, Concrete)}


def _changed(path: str, stated: Table, usual: Table, free: set[str]) -> Iterator[str]:
    values, defaults = stated.model_dump(), usual.model_dump()
    for key, value in values.items():
        default: Any = defaults.get(key)
        numbers = isinstance(value, float) and isinstance(default, float)
        close = _SAME_SIZE if path == "mesh" else 1e-3
        if key not in free and not (
            math.isclose(value, default, rel_tol=close) if numbers else value == default
        ):
            shown = f"{default:.3g}" if isinstance(default, float) else default
            yield f"the deck changes {path}.{key}" + (f" from {shown}" if shown is not None else "")


def _departures(deck: Deck) -> Iterator[str]:
    """Compare values rather than keys, so that a deck with its defaults written out passes."""
    for path, table in concretes(deck).items():
        measured = table.model_dump(include=_MEASURED | {"model"}, exclude_none=True)
        yield from _changed(path, table.filled(), type(table)(**measured).filled(), set())
    yield from (f"no validated analysis had {what}" for what in imposed_on(deck))
    yield from _changed("solver", deck.solver, SolverSettings(), _NO_EFFECT)
    if deck.specimen is not None:
        usual = deck.model_copy(update={"mesh": type(deck.mesh)()}).filled().mesh
        yield from _changed("mesh", deck.filled().mesh, usual, _NO_EFFECT | {"element"})
        return
    if deck.mesh.integration != "reduced":
        yield "the deck changes mesh.integration from reduced"
    if getattr(deck.filled().mesh, "embedded_bars", False) and deck.make_mesh().facts.bars:
        yield "the bars of the .inp file keep their strength, unless [[bars]] tables state it"


def standing(deck: Deck, found: Assessment | None, stated: str | None = None) -> Standing:
    """Look up a specimen's own class, or the one that the user states for a mesh file."""
    if stated is not None and stated not in CLASSES:
        raise InputError(f"--class {stated}: unknown; {suggestion(stated, list(CLASSES))}")
    if stated is not None and found is not None:
        raise InputError("--class: a specimen has its own class; remove the option")
    name = found.member_class if found else stated
    if name is None:
        reason = "no validation covers this kind of member"
        if found is None:
            reason = f"a mesh file has no class of member; pass --class ({', '.join(CLASSES)})"
        return Standing(None, None, (reason,))
    if (entry := validations().get(name)) is None:
        return Standing(name, None, (f"{CLASSES[name]} have not been compared with tests",))
    element = (deck.filled() if found else deck).mesh.element or entry.element
    objections = [*(found.unvalidated if found else ()), *_departures(deck)]
    for table in concretes(deck).values():
        sizes = {"fcm": table.strength, **(found.sizes if found else {})}
        objections += entry.objections(table.model, element, sizes)
    return Standing(name, entry, tuple(dict.fromkeys(objections)))

"""The one link from a deck to the closed-form models, by kind of specimen."""

from dataclasses import replace

from fem.checking.checks import Assessment
from fem.deck import Deck
from fem.errors import InputError
from fem.registry import FORMULAS


def imposed_on(deck: Deck) -> list[str]:
    """Return the names of what a deck imposes that no formula and no validation covers."""
    stated = [key for key in ("shrinkage", "temperature", "creep") if getattr(deck, key, None)]
    return ["prestress"] * bool(getattr(deck.specimen or deck, "tendons", None)) + stated


def closed_form(deck: Deck) -> Assessment:
    """Apply every model of `fem.design` that fits a deck.

    Raises:
        InputError: If there is none for its specimen.
    """
    if deck.specimen is None:
        raise InputError(
            f"{deck.source}: there are no formulas for a deck on a mesh file, as they need a "
            "[specimen]; analyse it with `crackband run`, or pass --fe"
        )
    if deck.kind not in FORMULAS:
        known = ", ".join(FORMULAS)
        raise InputError(f"{deck.source}: closed-form models exist for {known} only")
    if "prestress" in (imposed := imposed_on(deck)):
        raise InputError(
            f"{deck.source}: specimen.tendons: the formulas know no prestress, and would be wrong "
            "for this member; analyse it with `crackband run`, or remove the tendons"
        )
    try:
        found = FORMULAS[deck.kind](deck)
    except ValueError as error:
        raise InputError(f"{deck.source}: {error}") from None
    if not imposed:
        return found
    note = (
        f"The formulas do not read [{'] or ['.join(imposed)}], and count no force of restraint. "
        "A floor's long-term values take the creep and the shrinkage of [design]."
    )
    return replace(found, notes=(*found.notes, note))

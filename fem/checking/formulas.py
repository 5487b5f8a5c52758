"""The one link from a deck to the closed-form models, by kind of specimen."""

from fem.checking.checks import Assessment
from fem.deck import Deck
from fem.errors import InputError
from fem.registry import FORMULAS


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
    try:
        return FORMULAS[deck.kind](deck)
    except ValueError as error:
        raise InputError(f"{deck.source}: {error}") from None

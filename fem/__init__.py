"""Crackband: nonlinear finite elements for reinforced concrete.

    import fem
    result = fem.run(fem.load_deck("slab.toml"))
    print(result.status, result.peak_load_kn)

Names load on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fem.analysis import Progress, run
    from fem.deck import Deck, load_deck, parse_deck
    from fem.errors import InputError, ModelWarning
    from fem.results import Result, load_result
    from fem.schema.settings import SolverSettings

__all__ = [
    "Deck",
    "InputError",
    "ModelWarning",
    "Progress",
    "Result",
    "SolverSettings",
    "load_deck",
    "load_result",
    "parse_deck",
    "run",
]

_HOMES = {
    "fem.analysis": ("Progress", "run"),
    "fem.deck": ("Deck", "load_deck", "parse_deck"),
    "fem.errors": ("InputError", "ModelWarning"),
    "fem.results": ("Result", "load_result"),
    "fem.schema.settings": ("SolverSettings",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'fem' has no attribute '{name}'")

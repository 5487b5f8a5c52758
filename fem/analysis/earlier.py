"""Going on with a run of an earlier format, from the deck or the program that began it."""

from dataclasses import fields, replace

from fem.deck import Deck, load_deck, parse_deck
from fem.model import Model
from fem.results.files import read_arrays
from fem.results.folder import RunFolder
from materials.fracture_plastic import FracturePlastic
from materials.law import Law
from materials.orthogonal_cracks import OrthogonalCracks


def _as_released(law: Law) -> Law:
    """Return the law that the same call of `FracturePlastic` gave in format 1."""
    if not isinstance(law, FracturePlastic):
        return law
    usual = {field.name: field.default for field in fields(law)}
    given = {field.name: getattr(law, field.name) for field in fields(OrthogonalCracks)}
    return OrthogonalCracks(**{key: value for key, value in given.items() if value != usual[key]})


def _has_old_concrete(folder: RunFolder) -> bool:
    arrays = read_arrays(folder.path / "checkpoint.npz")
    solids = (a for key, a in arrays.items() if key.startswith(("points_", "points.solid")))
    return any(a.shape[1:] == (OrthogonalCracks.state_size,) for a in solids)


def in_stored_format(problem: Deck | Model, folder: RunFolder) -> Deck | Model:
    """Return the problem as it was meant when the run in a folder began."""
    if isinstance(problem, Model):
        if not _has_old_concrete(folder):
            return problem
        regions = {n: replace(r, law=_as_released(r.law)) for n, r in problem.regions.items()}
        return replace(problem, regions=regions)
    if "format" in problem.model_fields_set or load_deck(folder.path / "deck.toml").format > 1:
        return problem
    deck = parse_deck(problem.written, {"format": 1}, source=problem.source, folder=problem.folder)
    return deck.model_copy(update={"solver": problem.solver})

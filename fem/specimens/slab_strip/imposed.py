"""A strip's tendons, imposed strains and service results, added to its model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.errors import InputError
from fem.model import Bar, Model
from fem.schema.concrete import Concrete
from fem.schema.imposed import ImposedTables, Service
from fem.specimens.builders.imposed import Imposition
from fem.specimens.builders.service import with_service
from fem.specimens.builders.tendon_paths import drape
from fem.specimens.builders.tendons import Tendons, lay_tendons
from fem.specimens.slab_strip.ducts import clearance, duct_voids
from fem.specimens.slab_strip.statics import top_loads
from fem.specimens.slab_strip.tables import Loading, SlabStrip
from fem.specimens.slab_strip.tendons import StripTendon
from meshes.locate import Locator


def _bars(name: str, table: StripTendon, strip: SlabStrip, concrete: Concrete) -> Iterator[Bar]:
    path = np.array([(x, strip.height - depth) for x, depth in table.course(strip)])
    path = drape(path, 1) if table.draped else path
    for number, void in duct_voids(strip):
        if strip.dimension == 2 and clearance(void, path) < 0.5 * table.diameter:
            raise InputError(
                f"specimen.ducts.{number}: the duct at x = {void.x:g} cuts {name}; "
                "move one of them, or make the duct smaller"
            )
    if strip.dimension == 2:
        yield table.bar(name, path, table.count, concrete)
        return
    for z in np.round(strip.width * ((np.arange(table.count) + 0.5) / table.count - 0.5), 9):
        if z >= 0.0 or not strip.halved:  # In a half it stands for its mirror image too.
            placed = np.column_stack([path, np.full(len(path), z)])
            yield table.bar(name, placed, 2 if strip.halved and z else 1, concrete)


def _tendons(strip: SlabStrip, concrete: Concrete, model: Model) -> Iterator[Tendons]:
    for number, table in enumerate(strip.tendons):
        bars = list(_bars(name := f"tendons.{number}", table, strip, concrete))
        yield lay_tendons(f"specimen.{name}", table, bars, concrete.strength, Locator(model.mesh))


def _notes(strip: SlabStrip, imposed: Imposition) -> Iterator[str]:
    if strip.tendons and strip.precast:
        yield "The prestress acts on the precast plate and its topping together."
    if any(strip.clamped) and imposed.actions.keys() - {"prestress"}:
        yield (
            "A clamp restrains shrinkage and temperature over the height of its face, which may "
            "crack there, but not along the member."
        )


def with_imposed(
    model: Model,
    strip: SlabStrip,
    concrete: Concrete,
    loading: Loading,
    tables: ImposedTables,
    service: Service | None,
) -> Model:
    """Return the model from `strip_model` with all that the deck imposes on it."""
    plates = [name for name in model.regions if name.endswith("plates")]
    concretes = {name: concrete for name in model.regions if name not in plates}
    if strip.precast:
        concretes["precast"] = concrete.with_strength(strip.precast.fcm or concrete.strength)
    tendons = list(_tendons(strip, concrete, model))
    imposed = Imposition(tables, model.mesh, concretes, tendons, plates)
    model = imposed.applied_to(model, model.stages[0].action if loading.self_weight else None)
    size = None
    if strip.is_floor:
        size = sum(load.force for load in top_loads(strip, loading, "imposed"))
    if size == 0.0 and service and service.load is None:
        service = service.model_copy(update={"load": 0.0, "factor": None})
    model = replace(model, notes=[*model.notes, *_notes(strip, imposed)])
    return with_service(model, imposed, service, size, beam=True)

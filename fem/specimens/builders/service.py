"""Ending a stage at the service load, so that its results can be read there."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from fem.checking.service.readings import ServiceCase, in_service
from fem.errors import InputError
from fem.model import Model, Stage
from fem.schema.imposed import Service
from fem.specimens.builders.imposed import Imposition

_SAME = 1e-6
_NOT_ON_THE_WAY = (
    "The service load is zero or beyond the last stage, so there are no service results."
)
_NO_DESIGN_WIDTH = (
    "A crack_width monitor gives the opening of one element under this run's loads, which is no "
    "design crack width and can be a tenth of it; [service] puts Eurocode 2's beside it."
)


def _also_reading(stage: Stage, reading: Any) -> Stage:
    if (first := stage.reading) is None:
        return replace(stage, reading=reading)

    def both(*state: Any) -> dict[str, Any]:
        return first(*state) | reading(*state)

    return replace(stage, reading=both)


def _stages(stages: list[Stage], end: str, target: float, reading: Any) -> list[Stage]:
    """Read where the main action's `end`, its load or its deflection, first is at the target.

    Returns no stages if it never is.
    """
    for number, stage in enumerate(stages):
        if stage.action is not stages[-1].action:
            continue
        stated = getattr(stage, end)
        if target == 0.0:
            if number == 0:
                break
            stages[number - 1] = _also_reading(stages[number - 1], reading)
        elif stated is not None and math.isclose(stated, target, rel_tol=_SAME):
            stages[number] = _also_reading(stage, reading)
        elif stated is None or stated / target > 1.0:
            changes: dict[str, Any] = {end: target, "name": "service", "reading": reading}
            stages.insert(number, replace(stage, **changes))
        else:
            continue
        return stages
    return []


def with_service(
    model: Model,
    imposed: Imposition,
    table: Service | None,
    size: float | None,
    *,
    beam: bool = False,
) -> Model:
    """Return a model that reads its service results, for a filled table.

    `size` is the main action's load, or its movement, at a factor of 1. `beam` vouches that the
    member spans one way, however wide it is.
    """
    if table is None:
        watched = any(monitor.quantity == "crack_width" for monitor in model.monitors)
        return replace(
            model, notes=[*model.notes, *[_NO_DESIGN_WIDTH] * (watched and bool(model.bars))]
        )
    last, stages = model.stages[-1], list(model.stages)
    end = "deflection" if last.action.kind == "movement" and table.load is None else "load"
    if last.action.kind == "strain":
        if (table.factor, table.load) != (None, None):
            raise InputError("service: after strains it is read at the end; give no factor or load")
        target = None
    elif table.load is not None:
        target = table.load
    elif size is None:
        raise InputError('service.load: is missing; give the load on the jacks, like "40 kN"')
    else:
        target = size * (1.0 if table.factor is None else table.factor)
    shrinking = [s.factor for s in stages if s.action is imposed.actions.get("shrinkage")]
    case = ServiceCase(
        model=model,
        concretes=imposed.concretes,
        tendons=[own.name for own in imposed.tendons],
        table=table,
        creep=imposed.tables.creep_coefficient,
        shrinkage=max(imposed.tables.free_shrinkage * shrinking[-1], 0.0) if shrinking else 0.0,
        load=target if end == "load" else None,
        factor=target / size if size and target is not None and end == "load" else table.factor,
        beam=beam,
    )
    reading = partial(in_service, case)
    if target is None:
        return replace(model, stages=[*stages[:-1], _also_reading(last, reading)])
    if stages := _stages(stages, end, target, reading):
        return replace(model, stages=stages)
    return replace(model, notes=[*model.notes, _NOT_ON_THE_WAY])

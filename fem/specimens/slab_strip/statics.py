"""A strip as a beam with its characteristic loads, and whether those make a sound floor."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from fem.design import Beam, BeamLoad, Envelope, Layer, Section
from fem.schema.concrete import Concrete
from fem.schema.table import FieldError
from fem.specimens.slab_strip.loading import FloorLoad, Loading
from fem.specimens.slab_strip.tables import SlabStrip
from materials.concrete_rules import fck_from_fcm, fctm_2010

_NEGLIGIBLE = 0.1  # Of the cracking moment: what a short overhang or a rounding error gives.
_STATIONS = 40  # Per span.
_SOME_PRESSURE = 1e-3  # MPa. The size of a load that only grows does not matter.


class FloorLoads(NamedTuple):
    """The characteristic loads. `permanent` includes self-weight, unless that is switched off."""

    permanent: tuple[BeamLoad, ...]
    imposed: tuple[BeamLoad, ...]


def beam_of(strip: SlabStrip) -> Beam:
    """Return the static system, from end face to end face."""
    (left, right), places = strip.ends, strip.support_places
    spans = strip.span_lengths[: len(places) - 1]
    return Beam(spans=spans, cantilevers=(0.0 - left, right - places[-1]), clamped=strip.clamped)


def section_of(strip: SlabStrip, x: float | None = None) -> Section:
    """Return the outline, with the layers that pass x, if given, at their mean yield strength."""
    layers = tuple(
        Layer(area=strip.layer_area(bars), depth=bars.depth, diameter=bars.diameter, fy=bars.fy)
        for bars in strip.bars
        if x is not None and strip.reach(bars)[0] <= x <= strip.reach(bars)[1]
    )
    return Section(
        width=strip.width,
        height=strip.height,
        layers=layers,
        flange_width=strip.flange.width if strip.flange else 0.0,
        flange_thickness=strip.flange.thickness if strip.flange else 0.0,
    )


def own_weight(strip: SlabStrip, concrete: Concrete, loading: Loading) -> float:
    """Return the self-weight of the solid section (N/mm), or 0 if it is switched off."""
    area = section_of(strip).concrete(False, strip.height)[0]
    return concrete.unit_weight * area if loading.self_weight else 0.0


def _beam_load(strip: SlabStrip, load: FloorLoad) -> BeamLoad:
    if load.x is not None:
        return BeamLoad.point(load.force or (load.line or 0.0) * strip.top_width, load.x)
    first, last = strip.loaded_ends
    start, end = first if load.start is None else load.start, last if load.end is None else load.end
    return BeamLoad.line(load.line or (load.pressure or 0.0) * strip.top_width, start, end)


def top_loads(strip: SlabStrip, loading: Loading, kind: str) -> tuple[BeamLoad, ...]:
    """Return the "permanent" or the "imposed" loads on the top face."""
    uniform = BeamLoad.line((getattr(loading, kind) or 0.0) * strip.top_width, *strip.loaded_ends)
    loads = [uniform, *(_beam_load(strip, load) for load in loading.loads if load.kind == kind)]
    return tuple(load for load in loads if load.force)


def floor_loads(strip: SlabStrip, concrete: Concrete, loading: Loading) -> FloorLoads:
    """Return all the loads of a floor."""
    weight = own_weight(strip, concrete, loading)
    own = (BeamLoad.line(weight, *strip.ends),) if weight else ()
    permanent = (*own, *top_loads(strip, loading, "permanent"))
    return FloorLoads(permanent, top_loads(strip, loading, "imposed"))


def growing_loads(strip: SlabStrip, loading: Loading) -> tuple[BeamLoad, ...]:
    """Return what an analysis raises to failure: the imposed loads, or else a uniform one."""
    uniform = BeamLoad.line(_SOME_PRESSURE * strip.top_width, *strip.loaded_ends)
    return top_loads(strip, loading, "imposed") or (uniform,)


def check_loads(strip: SlabStrip, loading: Loading) -> None:
    """Raise a FieldError if the loads do not suit the set-up, or miss the floor."""
    for key in ("imposed", "permanent", "loads"):
        if getattr(loading, key) and not strip.is_floor:
            raise FieldError(
                f"loading.{key}",
                f'{strip.setup} loads through jacks; for a floor, set specimen.setup = "uniform"',
            )
    first, last = strip.loaded_ends
    for number, load in enumerate(loading.loads):
        for key in ("x", "start", "end"):
            if (x := getattr(load, key)) is not None and not first <= x <= last:
                raise FieldError(
                    f"loading.loads.{number}.{key}",
                    f"{x:g} is off the floor; use {first:g} to {last:g}",
                )
        start = first if load.start is None else load.start
        if (length := (last if load.end is None else load.end) - start) < 20.0:
            raise FieldError(
                f"loading.loads.{number}.{'start' if load.end is None else 'end'}",
                f"the load is {length:g} mm long; end must lie at least 20 mm beyond start",
            )


def _steel_along(strip: SlabStrip) -> Iterator[tuple[float, float, float]]:
    """Yield the start, end and depth of all that can be a tension chord."""
    for layer in strip.bars:
        yield *strip.reach(layer), layer.depth
    for free in strip.free_bars:
        for a, b in pairwise(free.path):
            yield min(a[0], b[0]), max(a[0], b[0]), 0.5 * (a[1] + b[1])
    for girder in strip.lattice_girders:
        for level in (girder.base, girder.base + girder.height):
            yield *strip.ends, strip.height - level


def check_tension_bars(strip: SlabStrip, concrete: Concrete, loading: Loading) -> None:
    """Raise a FieldError if a floor lacks bars where its elastic moments peak or crack it."""
    beam, permanent = beam_of(strip), floor_loads(strip, concrete, loading).permanent
    imposed = growing_loads(strip, loading)
    envelope = Envelope(beam=beam, permanent=permanent, imposed=imposed, gamma_g=1.0, gamma_q=1.0)
    together, steel = beam.actions([*permanent, *imposed]), list(_steel_along(strip))
    strength = fctm_2010(max(fck_from_fcm(concrete.strength), 1.0))
    for hogging, sign in ((False, 1.0), (True, -1.0)):
        axis, inertia, _ = section_of(strip).stiffness(hogging, 0.0, cracked=False)
        cracking = strength * inertia / (strip.height - axis)
        chords = [(a, b) for a, b, depth in steel if sign * (depth - 0.5 * strip.height) >= 0.0]
        for start, end in pairwise(sorted({*beam.ends, *beam.supports})):
            places = [start + (end - start) * i / _STATIONS for i in range(_STATIONS + 1)]
            peak = max(places, key=lambda x: sign * together.moment(x, x < end))
            for x in (peak, *places):
                moment = max(sign * bound for bound in envelope.moment(x, x < end))
                peaks = x == peak and sign * together.moment(x, x < end) > _NEGLIGIBLE * cracking
                if (peaks or moment > cracking) and not any(a <= x <= b for a, b in chords):
                    side, half = ("top", "less") if hogging else ("bottom", "more")
                    raise FieldError(
                        "specimen.bars",
                        f"at x = {x:.0f} a moment of {moment / 1e6:.3g} kNm stretches the {side}, "
                        f"which has no bars there; add or lengthen a layer with a depth of {half} "
                        f"than {strip.height / 2:g}, measured from the top face",
                    )

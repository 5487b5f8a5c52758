"""What a floor adds to the curve and the summary, and when it has reached a plastic plateau."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem.design import BeamLoad
from fem.model import Model, Monitor
from fem.schema.concrete import Concrete
from fem.specimens.slab_strip import statics
from fem.specimens.slab_strip.floor_loads import PERMANENT
from fem.specimens.slab_strip.tables import Loading, SlabStrip
from meshes.shapes import Array

# A plateau: with a bar well past yield and a large sag, the load has hardly changed for a while.
PLATEAU_BAND = 0.02  # Of the whole load.
PLATEAU_GROWTH = 1.25  # Of the sag, meanwhile.
_PLATEAU_SAG = 1 / 50  # Of the longest span. Cracking can be as flat, but is over by then.
_PLATEAU_STRAIN = 2.0  # Times the yield strain.

Curve = Mapping[str, Array]


@dataclass(frozen=True)
class _Floor:
    """Loads in kN, and pressures in kN/m^2 at their characteristic size."""

    held: Mapping[str, tuple[float, float]]  # By column: the load, and its uniform pressure.
    growing: float
    growing_pressure: float
    imposed: bool  # Whether the deck gives the size of what grows.
    only_uniform: bool
    yield_strains: Mapping[str, float]  # By column.
    least_sag: float
    stops: bool
    supports: tuple[float, ...]

    def total(self, curve: Curve) -> Array:
        return curve["load_kn"] + sum(curve[column] / 1e3 for column in self.held)

    def on_plateau(self, curve: Curve) -> bool:
        sag, total = curve["sag_mm"], self.total(curve)
        strains = (curve[column][-1] / limit for column, limit in self.yield_strains.items())
        if sag[-1] < self.least_sag or max(strains, default=0.0) < _PLATEAU_STRAIN:
            return False
        start = max(int(np.argmax(sag > sag[-1] / PLATEAU_GROWTH)) - 1, 0)
        level = np.ptp(total[start:]) <= PLATEAU_BAND * total[-1]
        return bool(level and curve["load_kn"][start] > 0.0)

    def until(self, curve: Curve) -> str:
        if not (self.stops and self.on_plateau(curve)):
            return ""
        return (
            f"the bars yield, and the load changed by under {PLATEAU_BAND:.0%} while the sag grew "
            f"by {PLATEAU_GROWTH - 1.0:.0%}, to {curve['sag_mm'][-1]:.0f} mm: a plastic plateau"
        )

    def derive(self, curve: Curve) -> tuple[dict[str, Array], dict[str, Any]]:
        factor, peak = curve["load_kn"] / self.growing, int(curve["load_kn"].argmax())
        pressure = factor * self.growing_pressure
        for column, (load, uniform) in self.held.items():
            pressure = pressure + uniform * curve[column] / (1e3 * load)
        columns = {name: values / 1e3 for name, values in curve.items() if name in self._in_newtons}
        columns |= {"total_load_kn": self.total(curve), "pressure_kn_m2": pressure}
        if self.imposed:
            columns["load_factor"] = factor
        if factor[peak] <= 0.0:  # It has not carried any imposed load.
            peak = int(columns["total_load_kn"].argmax())
        entries = {
            "peak_pressure_kn_m2": float(pressure[peak]),
            "load_factor": float(factor[peak]) if self.imposed else None,
            "peak_total_load_kn": float(columns["total_load_kn"][peak]),
            "sag_at_peak_mm": float(curve["sag_mm"][peak]),
            "slab_strip": {
                "held_kn": sum(load for load, _ in self.held.values()),
                "held_pressure_kn_m2": sum(uniform for _, uniform in self.held.values()),
                "imposed_kn": self.growing if self.imposed else None,
                "imposed_pressure_kn_m2": self.growing_pressure if self.imposed else None,
                "only_uniform": self.only_uniform,
                "peak_step": peak,
                "plateau": self.on_plateau(curve),
                "supports_mm": list(self.supports),
                **self._sags(curve, factor, peak),
            },
        }
        return columns, entries

    @property
    def _in_newtons(self) -> set[str]:
        return {*self.held, *(f"reaction_{n}_kn" for n in range(len(self.supports)))}

    def _sags(self, curve: Curve, factor: Array, peak: int) -> dict[str, float | None]:
        """Return the sags when the imposed load starts, and when it first has its stated size."""
        sag, begun = curve["sag_mm"], np.flatnonzero(curve["load_kn"])
        service = None
        if self.imposed and factor[peak] >= 1.0:
            pair = np.argmax(factor >= 1.0) + np.array([-1, 0])
            service = float(np.interp(1.0, factor[pair], sag[pair]))
        return {
            "held_sag_mm": float(sag[begun[0] - 1]) if len(begun) else None,
            "service_sag_mm": service,
        }


def _uniform(strip: SlabStrip, loads: Iterable[BeamLoad]) -> list[BeamLoad]:
    return [load for load in loads if (load.start, load.end) == strip.loaded_ends]


def _pressure(strip: SlabStrip, loads: Iterable[BeamLoad]) -> float:
    """Return the pressure (kN/m^2) of those loads that cover the whole floor."""
    first, last = strip.loaded_ends
    return (
        1e3 * sum(load.force for load in _uniform(strip, loads)) / (last - first) / strip.top_width
    )


def with_floor_results(
    model: Model, strip: SlabStrip, concrete: Concrete, loading: Loading
) -> Model:
    """Return the model with a floor's monitors, its summary and its end on a plateau."""
    permanent = statics.top_loads(strip, loading, "permanent")
    growing = statics.growing_loads(strip, loading)
    pressures = {
        "self_weight": 1e3 * statics.own_weight(strip, concrete, loading) / strip.top_width,
        PERMANENT: _pressure(strip, permanent),
    }
    held = {s.action.name: s.load or 0.0 for s in model.stages if s.action.name in pressures}
    names = dict.fromkeys(support.name for support in model.supports if "y" in support.axes)
    layers = {f"bar_strain_{number}": layer for number, layer in enumerate(strip.bars)}
    monitors = [
        Monitor("sag_mm", "sag"),
        *(Monitor(f"{name}_kn", "load", name) for name in held),
        *(Monitor(f"reaction_{n}_kn", "reaction", name) for n, name in enumerate(names)),
        *(Monitor(column, "bar_strain", f"bars.{n}") for n, column in enumerate(layers)),
    ]
    floor = _Floor(
        held={f"{name}_kn": (load / 1e3, pressures[name]) for name, load in held.items()},
        growing=sum(load.force for load in growing) / 1e3,
        growing_pressure=_pressure(strip, growing),
        imposed=bool(statics.top_loads(strip, loading, "imposed")),
        only_uniform=len(_uniform(strip, (*permanent, *growing))) == len(permanent) + len(growing),
        yield_strains={c: b.fy / b.modulus for c, b in layers.items() if b.steel != "elastic"},
        least_sag=_PLATEAU_SAG * strip.longest_span,
        stops=loading.stop_on_plateau,
        supports=strip.support_places,
    )
    return replace(model, monitors=monitors, derive=floor.derive, until=floor.until)

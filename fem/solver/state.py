"""Everything that the next step depends on, apart from the state of the material points."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from fem.solver.structure import Structure
from materials.law import Array


@dataclass
class State:
    """The committed state of an analysis. With the points' states it is a whole checkpoint."""

    displacement: Array
    internal: Array
    increment: Array  # Of the last step.
    gauge: Array  # The arc-length's constraint; zero while the deflection serves.
    loads: Array  # Of each action.
    origins: Array  # The deflection of each action before its first stage.
    onsets: Array  # The deflection at which each action starts to dissipate.
    step: int = 0
    stage: int = 0
    load: float = 0.0  # Of the main action, as is the deflection.
    deflection: float = 0.0
    sense: float = 1.0  # Whether the stage loads or unloads.
    flexibility: float = 0.0  # At the start of the stage.
    full_step: float = 0.0  # Zero until the stage has begun.
    size: float = 0.0  # Of the next step.
    last_size: float = 0.0  # Zero when the last increment must not be extrapolated.
    last_arc: float = 0.0
    reference: float = 0.0  # The largest load so far.
    stage_peak: float = 0.0
    bars_idle: bool = False  # At that peak.
    work: float = 0.0
    stored: float = 0.0
    dissipated: float = 0.0
    iterations: int = 0
    cutbacks: int = 0
    unconverged_steps: int = 0
    step_iterations: int = 0  # Of the last step, as is the residual.
    residual: float = 0.0
    status: str = ""
    reason: str = ""

    @classmethod
    def initial(cls, structure: Structure) -> "State":
        """Return the state before any load."""
        vectors = [np.zeros(len(structure.places)) for _ in range(4)]
        by_action = [np.zeros(len(structure.model.actions)) for _ in range(3)]
        return cls(*vectors, *by_action)  # type: ignore[arg-type]

    def stop(self, status: str, reason: str) -> None:
        """End the analysis."""
        self.status, self.reason = status, reason

    def checkpoint(self, structure: Structure) -> dict[str, Any]:
        """Return the named arrays from which `restore` goes on."""
        arrays = {field.name: np.array(getattr(self, field.name)) for field in fields(self)}
        return arrays | structure.point_states()

    @classmethod
    def restore(cls, structure: Structure, arrays: dict[str, Any]) -> "State":
        """Put a checkpoint back. Raises ValueError if it is that of another structure."""
        structure.restore_points(arrays)
        values = {field.name: arrays[field.name] for field in fields(cls) if field.name in arrays}
        return cls(**{k: v.copy() if v.ndim else v.item() for k, v in values.items()})

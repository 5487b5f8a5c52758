"""What a run notes on its way: the readings at the ends of stages, and remarks on axial force."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from fem.analysis.axial import NO_IMPERFECTION, axial_note
from fem.results import Frame, Geometry
from fem.solver.state import State
from fem.solver.structure import Structure
from materials.law import Array

Reading = Callable[[Geometry, Frame, Array], dict[str, Any]]

_STEPS_PER_LOOK = 8


class Readings:
    """Gathers entries for the summary, and carries them through a checkpoint."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self._stages = structure, structure.model.stages
        self.entries: dict[str, Any] = {}
        self._ended = 0  # The number of stages that have reached their end.
        self._axial: str | None = None

    def due(self, state: State) -> Reading | None:
        """Return the reading of the stage that the last step has ended, if it has one."""
        ended = state.stage + (state.status == "target_reached")
        before, self._ended = self._ended, ended
        return self._stages[before].reading if ended > before else None

    def take(self, reading: Reading, state: State, geometry: Geometry, frame: Frame) -> None:
        """Add a reading's entries."""
        for key, value in reading(geometry, frame, self.structure.nodal(state.internal)).items():
            joined = isinstance(value, list)
            self.entries[key] = [*self.entries.get(key, ()), *value] if joined else value

    def watch(self, state: State) -> None:
        """Look at the axial force of a committed step, now and then and as a stage ends."""
        due = state.step % _STEPS_PER_LOOK == 0 or state.status or state.pace.full_step == 0.0
        if due and self._axial in (None, NO_IMPERFECTION):  # A later stage may yet bend it.
            self._axial = axial_note(self.structure, state.internal)

    def notes(self, state: State) -> list[str]:
        """Return what the user must know of these."""
        notes = [*self.entries.get("notes", ()), *filter(None, [self._axial])]
        if state.status not in ("", "interrupted"):
            notes += [
                f"Stage '{stage.name}' did not reach its end, so its results are missing."
                for stage in self._stages[self._ended :]
                if stage.reading
            ]
        return notes

    def checkpoint(self) -> dict[str, str]:
        """Return what `restore` needs."""
        return {"readings": json.dumps([self.entries, self._ended, self._axial])}

    def restore(self, state: State, arrays: Mapping[str, Any]) -> None:
        """Undo `checkpoint`. An older one has no readings."""
        self._ended = state.stage
        if "readings" in arrays:
            self.entries, self._ended, self._axial = json.loads(str(arrays["readings"]))

"""The control of a stage that imposes strains."""

from dataclasses import replace

import numpy as np

from fem.solver import step_size
from fem.solver.controls import Control
from fem.solver.drive import Trial
from fem.solver.equilibrium import Loading
from materials.law import Array

_STEPS = 10  # Of a stage that states none: a restraint crack is then found within a tenth.
_ROUNDING = 1e-9  # Of a factor that is a sum of steps.
# Of the nodal forces that would hold the strains back. A free body has no load to measure by.
_RESIDUAL_MEASURE = 0.01


class StrainControl(Control):
    """The factor on the action's strains changes by Δ, and the forces that go with it in step."""

    def begin(self) -> None:
        pace, way = self.pace, self._way()
        pace.sense, pace.last_size = 1.0 if way >= 0.0 else -1.0, 0.0
        full = max(self.stage.step or abs(way) / _STEPS, step_size.LEAST_STEP)
        pace.size = pace.full_step = full * self.step_scale
        pace.gauge[:] = 0.0

    def _way(self) -> float:
        return self.stage.factor - self.state.imposed.factors[self.stage.action]

    def _left(self) -> float:
        return abs(self._way())

    def _other_loads(self, size: float) -> dict[int, float]:
        actions, loads = self.drive.structure.model.actions, self.state.loads
        share = size / self._left() if self._left() else 1.0
        ends = {actions.index(action): load for action, load in self.stage.together}
        return {n: float(loads[n] + share * (end - loads[n])) for n, end in ends.items()}

    def _added_forces(self, size: float) -> Array:
        structure, added = self.drive.structure, np.zeros_like(self.state.displacement)
        for number, load in self._other_loads(size).items():
            pattern = structure.vector(structure.model.actions[number])
            added += (load - self.state.loads[number]) * pattern
        return added

    def attempt(self, size: float) -> Trial | None:
        drive, imposed, action = self.drive, self.state.imposed, self.stage.action
        start, change, added = (
            self.state.displacement,
            self.pace.sense * size,
            self._added_forces(size),
        )
        unit = imposed.forces(action, start)
        # Along the tangent, since the new strains alone would crack everything in the first guess.
        guess = drive.equilibrium.tangent_motion(start, change * unit + added, movement=False)
        imposed.shift(action, change)
        least = _RESIDUAL_MEASURE * float(np.linalg.norm(unit))
        trial = drive.solve(guess, Loading(drive.held_forces() + added, drive.pattern), least)
        return trial and replace(
            trial,
            iterate=replace(trial.iterate, load=imposed.load(action)),
            other_loads=self._other_loads(size),
        )

    def accept(self, trial: Trial, size: float) -> None:
        self.state.imposed.factors[self.stage.action] += self.pace.sense * size
        self.pace.size = step_size.next_size(size, self.full_step())

    def arrived(self) -> bool:
        return self.pace.sense * self._way() < _ROUNDING

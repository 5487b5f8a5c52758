"""Taking a structure through its stages, in steps that adapt to the cracking."""

import math
from dataclasses import dataclass

import numpy as np

from fem.model import Stage
from fem.solver.equilibrium import Equilibrium, Iterate, Loading
from fem.solver.linear import SingularMatrix
from fem.solver.state import State
from materials.law import DISSIPATED, Array, Want

_STEPS_TO_ONSET = 8
_STEP_SHARE = 0.012  # Of the deflection reached, once that is the larger step.
_CALM = 0.4  # The share of a full step's work that a step should dissipate at most.
_SHORTEST = 1 / 8  # Of a full step. Crack growth cuts no further: below it a crack runs anyway.
_SHORTEST_CUT = 1 / 1024
_DROP = 0.15
_IDLE_STRAIN = 2.5e-4  # Of a bar in concrete that has only just cracked.


@dataclass(frozen=True)
class _Trial:
    """A converged step that is not yet committed."""

    iterate: Iterate
    deflection: float
    stored: float
    dissipated: float


@dataclass(frozen=True)
class _Softening:
    """A measure of displacement that grows where a step dissipated: the arc-length's gauge."""

    gauge: Array
    increment: Array
    arc: float


class Stepper:
    """Advances a `State`. Only converged steps are committed."""

    def __init__(
        self, equilibrium: Equilibrium, state: State, step_scale: float, max_steps: int
    ) -> None:
        self.equilibrium, self.structure, self.state = equilibrium, equilibrium.structure, state
        self.step_scale, self.max_steps = step_scale, max_steps
        self.model = self.structure.model
        self._actions = self.model.actions
        self._patterns = [self.structure.vector(action) for action in self._actions]
        self._main = self._actions.index(self.model.stages[-1].action)

    @property
    def stage(self) -> Stage:
        return self.model.stages[self.state.stage]

    @property
    def _driven(self) -> int:
        return self._actions.index(self.stage.action)

    def advance(self) -> bool:
        """Commit one step, or set `state.status` and return False."""
        state, before = self.state, self.state.iterations
        try:
            if state.full_step == 0.0:
                self._begin_stage()
            trial = self._converged_step()
        except SingularMatrix:
            trial = None
        if trial is None:
            self.structure.forces(state.displacement)  # Back to the last converged step.
            state.unconverged_steps += 1
            state.stop(
                "not_converged",
                f"step {state.step + 1} of stage '{self.stage.name}' found no equilibrium, "
                "even after cut-backs, and was discarded",
            )
            return False
        state.step_iterations = state.iterations - before
        self._commit(trial)
        if state.step >= self.max_steps and not state.status:
            state.stop("interrupted", f"it reached solver.max_steps = {self.max_steps}")
        return True

    def _deflection(self, displacement: Array, action: int) -> float:
        pattern = self._patterns[action]
        scale = pattern @ pattern if self._actions[action].kind == "movement" else 1.0
        return float(pattern @ displacement / scale - self.state.origins[action])

    def _unit_motion(self) -> tuple[Array, float]:
        """Return the linear response to a unit of the stage's action, and its deflection."""
        pattern, moves = self._patterns[self._driven], self.stage.action.kind == "movement"
        motion = self.equilibrium.tangent_motion(self.state.displacement, pattern, movement=moves)
        return motion, 1.0 if moves else float(pattern @ motion)

    def _onset(self, motion: Array) -> float:
        """Return the multiple of a motion that dissipates 1 % of the energy that it stores."""
        state, low, high = self.state, 1e-6, 1e4
        for _ in range(14):
            middle = math.sqrt(low * high)
            self.structure.forces(state.displacement + middle * motion, Want.STATE)
            stored, dissipated = self.structure.trial_energies()
            linear = dissipated - state.dissipated < 0.01 * stored
            low, high = (middle, high) if linear else (low, middle)
        return high

    def _begin_stage(self) -> None:
        state, stage, action = self.state, self.stage, self._driven
        if all(earlier.action is not stage.action for earlier in self.model.stages[: state.stage]):
            state.origins[action] = self._deflection(state.displacement, action)
        motion, flexibility = self._unit_motion()
        to_load = math.inf if stage.load is None else stage.load - state.loads[action]
        to_deflection = math.inf
        if stage.deflection is not None:
            to_deflection = stage.deflection - self._deflection(state.displacement, action)
        by_load = stage.control == "load" or stage.deflection is None
        state.sense = math.copysign(1.0, to_load if by_load else to_deflection)
        if stage.control == "load":
            step = abs(to_load) / 20
        else:
            if state.onsets[action] == 0.0:
                state.onsets[action] = self._onset(state.sense * motion / flexibility)
            reach = min(abs(to_deflection), abs(to_load) * flexibility)
            step = min(state.onsets[action], reach) / _STEPS_TO_ONSET
        state.full_step = state.size = max(stage.step or step, 1e-12) * self.step_scale
        state.flexibility, state.last_size, state.stage_peak = flexibility, 0.0, 0.0
        state.gauge[:] = 0.0

    def _full_step(self) -> float:
        if self.stage.control == "load" or self.stage.step is not None:
            return self.state.full_step
        reached = abs(self._deflection(self.state.displacement, self._driven))
        return max(self.state.full_step, _STEP_SHARE * self.step_scale * reached)

    def _attempt(
        self, size: float, *, by_load: bool, softening: _Softening | None
    ) -> _Trial | None:
        state, action = self.state, self._driven
        pattern, zero = self._patterns[action], np.zeros_like(state.displacement)
        held = zero.copy()
        for other, (vector, load) in enumerate(zip(self._patterns, state.loads, strict=True)):
            if other != action and self._actions[other].kind == "force":
                held += load * vector

        change = state.sense * size
        if softening is not None:
            increment = softening.increment * size / softening.arc
        elif size <= 2.5 * state.last_size and by_load == (self.stage.control == "load"):
            increment = state.increment * size / state.last_size
        else:
            motion, flexibility = self._unit_motion()
            increment = motion * (change if by_load else change / flexibility)
        if self.stage.action.kind == "movement":
            loading = Loading(held, zero, movement=pattern)
        elif by_load:
            loading = Loading(held, pattern, state.loads[action] + change)
        else:
            loading = Loading(held, pattern, constraint=softening.gauge if softening else pattern)

        self._guess = increment
        found = self.equilibrium.solve(state.displacement + increment, loading, state.reference)
        state.iterations += self.equilibrium.iterations
        if found is None:
            return None
        self.structure.forces(found.displacement, Want.STATE)
        deflection = self._deflection(found.displacement, action)
        return _Trial(found, deflection, *self.structure.trial_energies())

    def _arc(self, trial: _Trial) -> float:
        """Return a step's length on the curve, scaled so that an elastic step has its size."""
        state, action = self.state, self._driven
        along = trial.deflection - self._deflection(state.displacement, action)
        across = (trial.iterate.load - state.loads[action]) * state.flexibility
        return max(abs(along), abs(across))

    def _dissipation_gauge(self, increment: Array) -> Array:
        """Return the vector whose product with the increment is the trial's dissipation."""
        gauge = np.zeros_like(increment)
        for group in self.structure.groups.values():
            points, strain = group.points, np.empty_like(group.points.strain)
            group.gather(increment, strain)
            spent = np.maximum(points.trial[:, DISSIPATED] - points.state[:, DISSIPATED], 0.0)
            strain *= (spent / np.maximum((strain**2).sum(axis=1), 1e-300))[:, None]
            group.add_forces(strain, gauge)
        return gauge

    def _softening(self, increment: Array, arc: float) -> _Softening | None:
        gauge = self._dissipation_gauge(increment)
        return _Softening(gauge, increment, arc) if gauge.any() else None

    def _converged_step(self) -> _Trial | None:
        """Find the next step, cutting it back as often as it fails or goes too far."""
        state, stage, full = self.state, self.stage, self._full_step()
        load, by_load = state.loads[self._driven], stage.control == "load"
        softening = None
        if state.gauge.any():
            softening = _Softening(state.gauge, state.increment, state.last_arc)
        left = math.inf
        if by_load and stage.load is not None:
            left = abs(stage.load - load)
        elif stage.deflection is not None:
            left = abs(stage.deflection - self._deflection(state.displacement, self._driven))
        size = left if left < 1.01 * state.size else state.size
        while True:
            trial = self._attempt(size, by_load=by_load, softening=softening)
            if trial is None:
                if size < _SHORTEST_CUT * full:
                    return None
                if stage.control == "arc_length" and softening is None:
                    self.structure.forces(state.displacement + self._guess, Want.STATE)
                    softening = self._softening(self._guess, size)
                size, state.last_size = size / 4, 0.0
            elif stage.control == "arc_length" and size > full / 64 and self._arc(trial) > 3 * size:
                increment = trial.iterate.displacement - state.displacement
                softening = self._softening(increment, self._arc(trial))
                size /= 2
            elif stage.load is not None and not by_load and self._past(trial.iterate.load, 1e-3):
                size *= (stage.load - load) / (trial.iterate.load - load)
            else:
                state.size = size
                return trial
            state.cutbacks += 1

    def _past(self, load: float, margin: float) -> bool:
        """Tell whether a load exceeds the stage's by more than a share of it."""
        target = self.stage.load
        if target is None:
            return False
        return self.state.sense * (load - target) > margin * max(abs(target), self.state.reference)

    def _commit(self, trial: _Trial) -> None:
        state, stage, action, found = self.state, self.stage, self._driven, trial.iterate
        increment, full = found.displacement - state.displacement, self._full_step()
        state.reference = max(state.reference, abs(found.load))
        spent, arc = trial.dissipated - state.dissipated, self._arc(trial)
        moved = state.sense * (trial.deflection - self._deflection(state.displacement, action))
        state.gauge[:] = 0.0
        if stage.control == "arc_length" and spent > 0.0 and (arc > 1.05 * moved or moved <= 0.0):
            state.gauge[:] = self._dissipation_gauge(increment)
        self.structure.commit()

        state.work += 0.5 * float((state.internal + found.internal) @ increment)
        state.displacement, state.internal, state.increment = (
            found.displacement,
            found.internal,
            increment,
        )
        state.loads[action], state.stored, state.dissipated = (
            found.load,
            trial.stored,
            trial.dissipated,
        )
        state.step, state.last_arc = state.step + 1, arc
        state.residual = found.residual
        state.load = float(state.loads[self._main])
        state.deflection = 0.0
        if any(s.action is self._actions[self._main] for s in self.model.stages[: state.stage + 1]):
            state.deflection = self._deflection(found.displacement, self._main)

        state.last_size, wanted = state.size, min(full, 2.0 * state.size)
        if stage.control != "load":
            state.last_size = max(moved, 0.0)
            growth = spent / max(_CALM * state.reference * full, 1e-300)
            if growth > 3.0:
                state.last_size = 0.0  # A jump says nothing about the next increment.
            wanted = min(wanted, max(state.size / max(growth, 1e-9), _SHORTEST * full))
        state.size = wanted
        self._check_end(trial)

    def _check_end(self, trial: _Trial) -> None:
        state, stage = self.state, self.stage
        load = state.sense * trial.iterate.load
        if load > state.stage_peak:
            state.stage_peak, state.bars_idle = load, self.structure.bar_strain() < _IDLE_STRAIN
        # A reinforced member may shed load as it first cracks, and that is not its failure.
        patience = (30.0 if state.bars_idle else 3.0) * state.onsets[self._driven]
        settled = not self.model.bars or abs(trial.deflection) > patience
        fallen = state.stage_peak > 0.0 and load <= (1.0 - _DROP) * state.stage_peak
        arrived = self._past(trial.iterate.load, -1e-9 if stage.control == "load" else -1e-3)
        if stage.deflection is not None:
            arrived |= state.sense * (trial.deflection - stage.deflection) > -1e-6 * state.full_step
        if fallen and (settled or arrived) and self._driven == self._main and stage.stop_past_peak:
            state.stop("post_peak", f"the load fell {_DROP:.0%} below its peak")
        elif arrived and state.stage + 1 < len(self.model.stages):
            state.stage, state.full_step = state.stage + 1, 0.0
        elif arrived and fallen:
            state.stop("post_peak", f"the load fell {_DROP:.0%} below its peak")
        elif arrived:
            state.stop("target_reached", f"stage '{stage.name}' reached its end")

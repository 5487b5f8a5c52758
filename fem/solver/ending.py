"""When a member has failed, and what follows the end of a stage.

A member has failed once its load λ has fallen to  (1 - drop) max λ.  A reinforced member may shed
that much as it first cracks, before its bars take over. With bars the fall therefore counts only
beyond a multiple of the deflection δ₀ at the onset of cracking.
"""

from fem.solver.drive import Drive

_IDLE_STRAIN = 2.5e-4  # Of a bar in concrete that has only just cracked.
_PATIENCE = 3.0  # Times δ₀, if bars were at work at the peak: the first cracks have formed.
_PATIENCE_WHILE_IDLE = 30.0  # Times δ₀ otherwise: about where a light bar yields.


def judge_step(drive: Drive, *, arrived: bool) -> None:
    """Note a new peak, and then end the analysis, pass to the next stage, or do neither."""
    state, stage, peaks = drive.state, drive.stage, drive.state.peaks
    load = state.pace.sense * drive.load
    if load > peaks.stage_peak:
        peaks.stage_peak, peaks.bars_idle = load, drive.structure.bar_strain() < _IDLE_STRAIN
    highest = peaks.stage_peak + stage.carried
    fallen = highest > 0.0 and load + stage.carried <= (1.0 - stage.drop) * highest
    fallen &= stage.stop_past_peak or not drive.strains  # A crack relieves a restraint.
    failed = fallen and _past_first_cracking(drive)
    fell = f"the load fell {stage.drop:.0%} below its peak"

    if stage.stop_past_peak and drive.is_main and (failed or (fallen and arrived)):
        state.stop("post_peak", fell)
    elif stage.stop_past_peak and failed:  # No later stage may load a broken member.
        state.stop(
            "not_converged",
            f"the member failed under {state.pace.sense * peaks.stage_peak / 1e3:.4g} kN in stage "
            f"'{stage.name}', before the last stage; reduce that load or strengthen the member (a "
            "stage of your own goes on with the broken member if its stop_past_peak is false)",
        )
    elif arrived and not drive.is_last:
        state.stage, state.pace.full_step = state.stage + 1, 0.0
    elif arrived and fallen:
        state.stop("post_peak", fell)
    elif arrived:
        state.stop("target_reached", f"stage '{stage.name}' reached its end")


def _past_first_cracking(drive: Drive) -> bool:
    if not drive.structure.model.bars:
        return True
    patience = _PATIENCE_WHILE_IDLE if drive.state.peaks.bars_idle else _PATIENCE
    return bool(abs(drive.deflection) > patience * drive.state.pace.onsets[drive.action])

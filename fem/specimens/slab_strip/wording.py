"""The results of a floor in words."""

from fem.results import Result
from fem.view.wording import floor_of, load_text, peak_text


def _load_text(load_kn: float, pressure: float, only_uniform: bool) -> str:
    if only_uniform:
        return f"{pressure:.3g} kN/m² ({load_text(load_kn)})"
    return load_text(load_kn) + (f", of which {pressure:.3g} kN/m² are uniform" if pressure else "")


def summary_lines(result: Result) -> dict[str, str]:
    """Return the labelled lines with which `crackband run` and its report open."""
    summary, floor = result.summary, floor_of(result)
    uniform, reached = floor["only_uniform"], floor["held_sag_mm"] is not None
    held = _load_text(floor["held_kn"], floor["held_pressure_kn_m2"], uniform)
    ending = f"sag {floor['held_sag_mm']:.3g} mm" if reached else "the analysis ended under it"
    lines = {"Permanent load": f"{held}; {ending}"} if floor["held_kn"] else {}
    if floor["imposed_kn"]:
        imposed = _load_text(floor["imposed_kn"], floor["imposed_pressure_kn_m2"], uniform)
        sag = floor["service_sag_mm"]
        crept = summary.get("service", {}).get("analysis", {}).get("creep")
        duration = "with creep" if crept else "short-term"
        ending = "not reached" if sag is None else f"sag {sag:.3g} mm under both, {duration}"
        lines["Imposed load"] = f"{imposed}; {ending}"
    lines[result.peak_label.capitalize()] = (
        f"{peak_text(result)}; largest sag {summary['sag_at_peak_mm']:.3g} mm"
    )
    return lines

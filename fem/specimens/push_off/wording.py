"""The readings of a push-off run in words."""

from fem.results import Result


def push_off_text(result: Result) -> str:
    """Return the summary of a push-off run in one line."""
    return (
        "At a slip of {slip_mm:.2f} mm: opening {opening_mm:.2f} mm, equivalent shear "
        "{shear_eq_mpa:.2f} MPa, equivalent pressure {normal_eq_mpa:.2f} MPa, E = {e_value:.2f}"
    ).format(**result.summary["push_off"])


def summary_lines(result: Result) -> dict[str, str]:
    """Return the labelled line with which `crackband run` opens its summary."""
    return {"Push-off": push_off_text(result)}

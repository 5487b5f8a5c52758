"""The first page of the validation."""

from pathlib import Path

from benchmarks.validation import uncertainty
from benchmarks.validation.pages import Figures, scatter_cells, table, write_page

_SETS = {
    "duct-strips": "Strips with ducts",
    "strengthened-strips": "Strengthened strips",
    "interlock-beams": "Beams of four concretes",
    "public-beams": "Public slender beams",
    "deep-beams": "Deep beams",
    "single-beams": "Beams with measured curves",
    "panels": "Panels with steel both ways",
    "plain-concrete": "Plain concrete beams",
    "push-off": "Push-off, mean shear",
    "walraven": "Walraven's push-off, shear",
    "strips-3d": "Strips in 3D",
    "composite-chords": "Composite chords in 3D",
    "punching": "Punching in 3D",
}
_SLENDER = list(_SETS)[:4]
_FURTHER = {
    "mesh-study": "[the size and kind of element](mesh-study.md)",
    "behaviour": "[crack paths, helices and arching](behaviour.md)",
}


def _other(found: Figures) -> str:
    model = found["concrete_model"]
    return "" if model == uncertainty.DEFAULT_MODEL else f", with `{model}`"


def _line(key: str, found: Figures) -> list[object]:
    return [
        f"[{_SETS[key]}]({key}.md){_other(found)}",
        *scatter_cells(found),
        found.get("meshes", 1),
    ]


def _notes(figures: dict[str, Figures]) -> list[str]:
    current = uncertainty.of_default_model(figures)
    members = [current[key] for key in [*_SLENDER, "deep-beams"] if key in current]
    total = {key: sum(found[key] for found in members) for key in ("analyses", "finished")}
    unconverged = sum(found.get("unconverged_steps", 0) for found in current.values())
    notes = [
        f"- {total['finished']} of the {total['analyses']} analyses of strips and beams in 2D "
        "passed their peak; any other counts with its highest load, a lower bound. "
        f"All pages together have {unconverged} unconverged steps."
    ]
    if slender := [current[key] for key in _SLENDER if key in current]:
        pooled = uncertainty.pooled(slender)
        notes.append(
            f"- All {pooled['tests']} slender members together give a mean of {pooled['mean']:.2f} "
            f"and a CoV of {pooled['cov']:.3f}. `crackband check --fe` takes that as their model "
            "uncertainty."
        )
    for key in _SLENDER:
        if spread := current.get(key, {}).get("mesh_cov"):
            notes.append(f"- {_SETS[key]}: the peak varies by {100 * spread:.1f} % between meshes.")
        if bent := current.get(key, {}).get("deflection"):
            notes.append(
                f"- {_SETS[key]}: test/FE of the deflection at the peak is {bent['mean']:.2f} "
                f"(CoV {bent['cov']:.2f})."
            )
    if len(current) < len(figures):
        notes.append(
            "- A set that names another concrete model has not been run with the default one, and "
            "gives no design value."
        )
    return notes


def write_overview(figures: dict[str, Figures]) -> None:
    """Write docs/validation/README.md from the figures of the parts that have been run."""
    lines = [_line(key, figures[key]) for key in _SETS if key in figures]
    links = [link + _other(figures[key]) for key, link in _FURTHER.items() if key in figures]
    write_page(
        "README",
        "Validation",
        "Test/FE is the measured load over the computed one, so a value below 1 is unsafe. CoV is "
        "its standard deviation over its mean. A set counts every complete row that failed in the "
        "studied span, and an FE value is the mean over the stated number of meshes.",
        table(["Set", "Tests", "Mean test/FE", "CoV", "Meshes"], lines),
        "\n".join(_notes(figures)),
        f"Further pages: {'; '.join([*links, '[parameter studies](../studies/README.md)'])}.",
        "`python -m benchmarks.validation` regenerates these pages, with the default settings. "
        "`--public FOLDER` adds the public tables, which are not in the repository.",
        Path(__file__).with_name("calibration.md").read_text(encoding="utf-8").strip(),
    )

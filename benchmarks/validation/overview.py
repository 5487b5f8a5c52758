"""The first page of the validation."""

from pathlib import Path

from benchmarks.validation import uncertainty
from benchmarks.validation.pages import Figures, scatter_cells, table, write_page

# Name, page, and the targets: the range of the mean, and the largest CoV.
_SETS = {
    "duct-strips": ("Strips with ducts", (0.95, 1.08), 0.09),
    "strengthened-strips": ("Strengthened strips", (0.92, 1.10), 0.12),
    "interlock-beams": ("Beams of four concretes", (0.85, 1.15), None),
    "public-beams": ("Public beams", (0.92, 1.12), 0.15),
    "push-off": ("Push-off, mean shear", (0.88, 1.15), 0.12),
}
_BENDING = list(_SETS)[:4]


def _line(key: str, name: str, found: Figures) -> list[str]:
    _, (low, high), widest = _SETS[key]
    missed = ["mean"] * (not low <= found["mean"] <= high)
    missed += ["CoV"] * (widest is not None and found["cov"] > widest)
    target = f"{low:.2f} to {high:.2f}" + (f"; CoV {widest}" if widest else "")
    met = f"**no** ({', '.join(missed)})" if missed else "yes"
    return [f"[{name}]({key}.md)", *scatter_cells(found), target, met]


def write_overview(figures: dict[str, Figures]) -> None:
    """Write docs/validation/README.md from the figures of the parts that have been run."""
    lines = [_line(key, name, figures[key]) for key, (name, *_) in _SETS.items() if key in figures]
    if "push-off" in figures:
        lines.append(_line("push-off", "Push-off, opening", figures["push-off"]["opening"]))
    notes = []
    if bending := [figures[key] for key in _BENDING if key in figures]:
        pooled = uncertainty.pooled(bending)
        total = {
            k: sum(s[k] for s in bending) for k in ("analyses", "finished", "unconverged_steps")
        }
        notes += [
            f"- {total['finished']} of the {total['analyses']} bending analyses ended `post_peak`, "
            f"with {total['unconverged_steps']} unconverged steps in all.",
            f"- All {pooled['tests']} bending tests together give a mean of {pooled['mean']:.2f} "
            f"and a CoV of {pooled['cov']:.3f}. `crackband check --fe` takes that as the model "
            "uncertainty of slender members in 2D.",
        ]
    for key in _BENDING[:3]:
        if found := figures.get(key):
            note = f"- {_SETS[key][0]}: the peak varies by {found['mesh_cov']:.1%} between meshes."
            if bent := found.get("deflection"):
                note += (
                    f" The measured deflection at the peak is {bent['mean']:.2f} times the computed"
                )
                note += f" one (CoV {bent['cov']:.2f})."
            notes.append(note.replace("%", " %"))
    further = {
        "behaviour": "[crack paths, helices and arching](behaviour.md)",
        "strips-3d": "[strips in 3D](strips-3d.md)",
        "composite-chords": "[composite chords in 3D](composite-chords.md)",
    }
    links = [link for key, link in further.items() if key in figures]
    write_page(
        "README",
        "Validation",
        "`python -m benchmarks.validation` regenerates these pages; `--public TABLE` adds the "
        "public beams, whose table is not in the repository. All analyses use the default "
        "settings. The figures are test over FE, for every complete row that failed in the "
        "studied span. An FE value is the mean over 3 meshes, or 1 for the public beams.",
        table(["Set", "Tests", "Mean", "CoV", "Target", "Met"], lines),
        "\n".join(notes),
        f"Further pages: {'; '.join([*links, '[parameter studies](../studies/README.md)'])}.",
        Path(__file__).with_name("calibration.md").read_text(encoding="utf-8").strip(),
    )

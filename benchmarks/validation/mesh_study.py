"""How the peak load of three strips depends on the size and the kind of element."""

import math
from typing import Any

import fem
from benchmarks.validation.pages import (
    DATA,
    OUT,
    ROOT,
    RUNS,
    Figures,
    endings,
    load_cell,
    table,
    write_page,
)
from fem.deck.spreadsheets import read_spreadsheet
from fem.specimens.slab_strip.rows import strip_deck
from fem.study import Case, Sample, sweep
from fem.view.charts import style_chart
from fem.view.figures import new_figure, pixels_of, save_image

_LOAD, _REFERENCE = "peak_load_kn", "quads, h/16"
_MESHES = {2: 8, 3: 4}  # By dimension.
# Elements over the height, and further changes.
_PLANE: dict[str, tuple[int, dict[str, Any]]] = {
    "quads, h/8": (8, {}),
    _REFERENCE: (16, {}),
    "quads, h/32": (32, {}),
    "triangles, h/16": (16, {"mesh.element": "triangle"}),
}
_SOLID = {"hexahedra, h/12": (12, {"specimen.dimension": 3})}


def _cases(name: str, divisions: int, changes: dict[str, Any]) -> list[Case]:
    """Return the analyses of the example, with its solid twin, and of Keil's strip."""
    rows = read_spreadsheet(DATA / "strengthened_strips.csv").rows
    keil = strip_deck(next(row for row in rows if row.cells["id"] == "S2_V1"))
    example, cases = fem.load_deck(ROOT / "fem/deck/examples/duct-slab.toml").written, []
    for key, deck in {"example": example, "keil": keil}.items():
        sizes = {"mesh.size": [deck["specimen"]["height"] / divisions]}
        meshes = _MESHES[changes.get("specimen.dimension", 2)]
        study = fem.parse_deck(deck, changes | {"sweep": {"meshes": meshes, "vary": sizes}})
        folder = RUNS / "mesh-study" / f"{key}-{name.split(',')[0]}-{divisions}"
        cases += sweep(study, folder, overwrite=True, warn=lambda _: None).cases
    return cases


def _samples(example: Case, keil: Case) -> dict[str, Sample]:
    assert example.solid is not None
    return {
        "the example, with a duct": example.sample,
        "its solid twin": example.solid,
        "Keil's solid S2_V1": keil.sample,
    }


def _range(by_kind: list[float]) -> str:
    quads = by_kind[:3]
    return f"{100 * (max(quads) / min(quads) - 1.0):.0f} %"


def page(*, solids: bool) -> Figures:
    kinds = _PLANE | (_SOLID if solids else {})
    cases = {name: _cases(name, *kind) for name, kind in kinds.items()}
    found = {name: _samples(*own) for name, own in cases.items()}
    figure, lines, shares = new_figure(1000, 520, dpi=110), [], {}
    axes = figure.add_subplot(ylim=(0.7, 1.4))
    for number, (strip, reference) in enumerate(found[_REFERENCE].items()):
        own, usual = [found[name][strip] for name in kinds], reference.mean(_LOAD) or 1.0
        means = [(sample.mean(_LOAD) or 0.0) / usual for sample in own]
        spreads = [(sample.spread(_LOAD) or 0.0) / usual for sample in own]
        places = [i + 0.08 * (number - 1) for i in range(len(own))]
        marks = axes.errorbar(places, means, spreads, fmt="o", capsize=3, label=strip)
        axes.plot(places[:3], means[:3], color=marks[0].get_color())
        shares[strip] = {name: round(mean, 3) for name, mean in zip(kinds, means, strict=True)}
        lines.append([strip, *(load_cell(sample, _LOAD) for sample in own), _range(means)])
    factors = [example.reduction_factor or math.nan for example, _ in cases.values()]
    lines.append(["the example over its twin", *(f"{k:.2f}" for k in factors), _range(factors)])
    axes.set_xticks(range(len(kinds)), labels=list(kinds))
    axes.legend(frameon=False, loc="upper left")
    style_chart(axes, "", f"peak load over that with {_REFERENCE}")
    figure.set_layout_engine("constrained")
    save_image(OUT / "mesh-study.png", pixels_of(figure))
    write_page(
        "mesh-study",
        "The mesh",
        f"Each value is the mean peak load in kN of {_MESHES[2]} meshes, or of {_MESHES[3]} in 3D, "
        "with their standard deviation. Such a mean is itself uncertain by a third or a half of "
        "that deviation. h is the height. At a duct, a coarse mesh keeps the default size.",
        "![Peak loads by size and kind of element](mesh-study.png)",
        table(["Strip", *kinds, "Range of the quads"], lines),
        "**The reduction factor of a duct still falls as the mesh is refined.** The two tests of "
        "this duct gave 0.71 and 0.75, so keep the default size where the factor matters.",
        *([] if solids else ["Hexahedra have not been compared with this concrete."]),
    )
    return endings([s for own in found.values() for s in own.values()]) | {"shares": shares}

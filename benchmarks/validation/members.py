"""Single members from the public tables: beams with measured curves, panels, plain concrete.

They run on one mesh each, and only their results are published.
"""

import csv
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

import fem
from benchmarks.validation.pages import OUT, Figures, scatter, scatter_cells, table, write_page
from fem.model import Action, Model, Region, Stage, Support, point_forces, surface_forces
from fem.schema.concrete import Concrete
from fem.schema.reinforcement import Reinforcement
from fem.view.charts import SECOND, style_chart
from fem.view.figures import new_figure, pixels_of, save_image
from meshes import at, grid, mesh_polygons

Row = dict[str, str]

_SECOND_HAND = "The figures are second-hand, and no original paper was opened."
# Vecchio and Shim's two layers (diameter, fy, fu), and their top bars.
_LAYERS = {1400.0: (29.9, 436, 700), 1000.0: (25.2, 445, 680)}
_TOP_BARS = {"count": 3, "diameter": 11.3, "depth": 50, "fy": 315, "fu": 460}
_PANEL_CELLS = 6
_PLAIN_CELLS = 24  # Over the depth.
_NOTCH_WIDTH = 2.0


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _run(problem: fem.Deck | Model) -> fem.Result:
    return fem.run(problem, warn=lambda _: None)


def _endings(results: list[fem.Result]) -> Figures:
    return {
        "analyses": len(results),
        "finished": sum(result.status == "post_peak" for result in results),
        "unconverged_steps": sum(result.summary["unconverged_steps"] for result in results),
    }


def _load(result: fem.Result, value: float, digits: int) -> str:
    return f"{'≥ ' * (result.status != 'post_peak')}{value:.{digits}f}"


def _beam(row: Row) -> fem.Deck:
    height, bars = float(row["height_mm"]), []
    for area, level in re.findall(r"([\d.]+)@([\d.]+)", row["bar_layers"]):
        diameter, fy, fu = _LAYERS[float(area)]
        bars.append({"count": 2, "diameter": diameter, "depth": height - float(level)})
        bars[-1] |= {"fy": fy, "fu": fu, "rupture_strain": 0.1}
    strip: dict[str, Any] = {key: float(row[f"{key}_mm"]) for key in ("width", "height", "span")}
    strip |= {"plate": 150, "overhang": 220, "bars": bars}
    if row["stirrup_area_mm2"]:
        diameter = math.sqrt(2.0 * float(row["stirrup_area_mm2"]) / math.pi)
        legs = {"spacing": float(row["stirrup_spacing_mm"]), "fy": float(row["fyv_mpa"])}
        strip |= {"bars": [*bars, _TOP_BARS], "stirrups": [legs | {"diameter": diameter}]}
    stated = {"fcm": row["fcm_mpa"], "fctm": row["fct_mpa"], "modulus": row["ec_mpa"]}
    concrete = {key: float(value) for key, value in stated.items() if value}
    return fem.parse_deck({"specimen": strip, "concrete": concrete})


def single_beams(folder: Path) -> Figures:
    rows = [r for r in read_rows(folder / "public_single_beams.csv") if "Shim" in r["series"]]
    curves = read_rows(folder / "public_single_beams_curves.csv")
    figure, lines, ratios = new_figure(1400, 450, dpi=110), [], {}
    results = [_run(_beam(row)) for row in rows]
    for axes, row, result in zip(figure.subplots(1, len(rows)), rows, results, strict=True):
        own = [(p["deflection_mm"], p["load_kn"]) for p in curves if p["id"] == row["id"]]
        axes.plot(*np.array(own, dtype=float).T, "o", markersize=3, color=SECOND, label="test")
        axes.plot(result.curve["deflection_mm"], result.curve["load_kn"], label="FE")
        axes.set_title(row["id"])
        axes.legend(frameon=False, loc="lower right")
        style_chart(axes, "deflection (mm)", "load (kN)")
        ratios[row["id"]] = ratio = float(row["peak_load_kn"]) / result.peak_load_kn
        computed = _load(result, result.peak_load_kn, 0), f"{ratio:.2f}"
        lines.append([row["id"], row["failure"], row["peak_load_kn"], *computed])
    figure.set_layout_engine("constrained")
    save_image(OUT / "single-beams.png", pixels_of(figure))
    write_page(
        "single-beams",
        "Beams with measured curves",
        "Three beams of Vecchio and Shim (2004): OA1 has no stirrups, and B1 and C3 have light "
        "ones. Their data are as digitised in public repositories (`rumata-ap/OpenCS`, "
        f"`emmettl/bombcad` and `githubgrasp/oofem-examples`). {_SECOND_HAND} Plates of 150 mm and "
        "overhangs of 220 mm are assumed, as is the steel of OA1. Each runs on one mesh.",
        "![Computed and measured curves](single-beams.png)",
        table(["Beam", "Failure in the test", "Test (kN)", "FE (kN)", "Test/FE"], lines),
    )
    found = {name: round(ratio, 3) for name, ratio in ratios.items()}
    return scatter(list(ratios.values())) | _endings(results) | {"ratios": found}


def _panel(row: Row) -> Model:
    side, thickness = float(row["side_mm"]), float(row["thickness_mm"])
    concrete = Concrete(fcm=float(row["fcm_mpa"]), aggregate=float(row["aggregate_mm"]))
    mesh, bars = grid(*[np.linspace(0.0, side, _PANEL_CELLS + 1)] * 2), []
    for axis, order in (("x", 1), ("y", -1)):
        if ratio := float(row[f"rho_{axis}_percent"]) / 100:
            wire = {"diameter": float(row[f"bar_{axis}_mm"]), "fy": float(row[f"fy{axis}_mpa"])}
            count = round(side / float(row[f"spacing_{axis}_mm"]))
            layers = ratio * side * thickness / count / (math.pi / 4 * wire["diameter"] ** 2)
            for place in (np.arange(count) + 0.5) * side / count:
                path = [(0.0, place)[::order], (side, place)[::order]]
                bars.append(
                    Reinforcement(**wire).bar(axis, path, layers, concrete, anchored=(0, -1))
                )
    edges = [(at(x=side), 0, 1), (at(x=0), 0, -1), (at(y=side), 1, 0), (at(y=0), -1, 0)]
    forces = sum(
        surface_forces(mesh, mesh.facets(mesh.nodes(edge)), traction=(x / side, y / side))
        for edge, x, y in edges
    )
    supports = [
        Support("pin", mesh.nodes(at(x=0, y=0)), "xy"),
        Support("roller", mesh.nodes(at(x=side, y=0)), "y"),
    ]
    stage = Stage("shear", Action("shear", forces), deflection=side / 40, stop_past_peak=False)
    return Model(mesh, {"concrete": Region(concrete.law(), thickness)}, supports, [stage], bars)


def panels(folder: Path) -> Figures:
    rows, lines, ratios = read_rows(folder / "public_panels.csv"), [], []
    results = [_run(_panel(row)) for row in rows]
    for row, result in zip(rows, results, strict=True):
        shear = 1e3 * result.peak_load_kn / float(row["side_mm"]) / float(row["thickness_mm"])
        ratio, both = float(row["peak_shear_mpa"]) / shear, float(row["rho_y_percent"]) > 0
        ratios += [ratio] * both
        lines.append([row["id"], "both ways" if both else "one way", _load(result, shear, 2)])
        lines[-1].append(f"{ratio:.2f}")
    found = scatter(ratios)
    write_page(
        "panels",
        "Panels in pure shear",
        "Tests of Vecchio and Collins (1986), through the repositories `lsdynamat` and "
        f"`andrefmello91/Reinforced-Concrete-Membrane` (MIT). {_SECOND_HAND} Each panel has "
        f"{_PANEL_CELLS} by {_PANEL_CELLS} elements and anchored wires, and is sheared to a strain "
        "of 2.5 %. A panel whose steel still hardens there is marked ≥.",
        table(["Panel", "Steel", "FE (MPa)", "Test/FE"], lines),
        "With steel both ways, {} panels give a mean of {} and a CoV of {}. ".format(
            *scatter_cells(found)
        )
        + "**A panel with steel one way is underrated.** It fails as it cracks, and the model "
        "lowers the tensile strength for a restrained shrinkage that these panels seem to lack.",
    )
    return found | _endings(results)


def _plain(row: Row) -> Model:
    """Return a beam in three-point bending, with the notch that it has."""
    h, span, length, notch, offset = (
        float(row[f"{key}_mm"]) for key in ("height", "span", "length", "notch", "notch_offset")
    )
    stated = {"fctm": row["fct_mpa"], "modulus": row["ec_mpa"], "gf": row["gf_n_mm"]}
    given = {key: float(value) for key, value in stated.items() if value}
    concrete = Concrete(fcm=float(row["fcm_mpa"] or 40.0), **given)
    left, right, plate = offset - _NOTCH_WIDTH / 2, offset + _NOTCH_WIDTH / 2, h / 12
    slit = [(left, 0), (left, notch), (right, notch), (right, 0)] if notch else []
    soffit = [(-length / 2, 0), (-span / 2, 0), *slit, (span / 2, 0), (length / 2, 0)]
    top = [(x, h) for x in (length / 2, plate / 2, 0.0, -plate / 2, -length / 2)]
    mesh = mesh_polygons([("concrete", soffit + top)], size=h / _PLAIN_CELLS)
    forces = sum(
        point_forces(mesh, (side * plate / 2, h), (0, -share))
        for side, share in ((-1, 0.25), (0, 0.5), (1, 0.25))
    )
    supports = [
        Support("left", mesh.nodes(at(x=-span / 2, y=0)), "xy"),
        Support("right", mesh.nodes(at(x=span / 2, y=0)), "y"),
    ]
    regions = {"concrete": Region(concrete.law(), float(row["width_mm"]))}
    return Model(mesh, regions, supports, [Stage("bend", Action("jack", forces))])


def plain_concrete(folder: Path) -> Figures:
    rows = [r for r in read_rows(folder / "public_plain_concrete.csv") if "bending" in r["test"]]
    results = [_run(_plain(row)) for row in rows]
    ratios = [float(r["peak_load_kn"]) / x.peak_load_kn for r, x in zip(rows, results, strict=True)]
    lines = [
        [row["id"], row["notch_mm"], _load(result, result.peak_load_kn, 2), f"{ratio:.2f}"]
        for row, result, ratio in zip(rows, results, ratios, strict=True)
    ]
    write_page(
        "plain-concrete",
        "Plain concrete beams",
        "Three-point bending tests of Hoover et al. (2013), Grégoire et al. (2013) and "
        "García-Álvarez et al. (2012), through the repositories `lsdynamat`, `mark-hobbs/pypd` and "
        f"`Jaykumar9033/FRACMATH`. {_SECOND_HAND} The stated tensile strength is taken as `fctm`, "
        "with the stated modulus and fracture energy, some of which are those repositories' own. "
        f"Each beam has {_PLAIN_CELLS} elements over its depth, and any notch is "
        f"{_NOTCH_WIDTH:g} mm wide.",
        table(["Beam", "Notch (mm)", "FE (kN)", "Test/FE"], lines),
    )
    return scatter(ratios) | _endings(results)

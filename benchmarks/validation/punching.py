"""Public punching tests. Each runs in a process of its own, which gives its time and its memory."""

import json
import math
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fem
from benchmarks.measuring import ROOT, machine, memory_mb, on_threads
from benchmarks.validation.pages import (
    OUT,
    RUNS,
    Figures,
    scatter,
    scatter_cells,
    table,
    write_page,
)
from fem.checking import closed_form
from fem.deck.rows import Row
from fem.deck.spreadsheets import read_spreadsheet
from fem.registry import FIGURES, ROW_KINDS
from fem.study.jobs import mesh_jobs

_MEASURED = "measured.json"


@dataclass(frozen=True)
class Slab:
    """A test, the folder of its analysis, its summary with its cost, and the codes' loads."""

    row: Row
    folder: Path
    found: Figures
    formulas: Mapping[str, float]

    @property
    def measured(self) -> float:
        return self.row.required("peak_load_kn")

    @property
    def ratios(self) -> list[float]:
        """Test over FE, Eurocode 2 and Model Code 2010."""
        codes = (self.formulas[f"{code}_punching_load_kn"] for code in ("ec2", "mc2010"))
        return [self.measured / load for load in (self.found["peak_load_kn"], *codes)]


def _measure(folder: Path) -> None:
    """Analyse the deck beside a folder, in this process."""
    deck = fem.load_deck(folder.with_suffix(".toml"))
    summary = dict(fem.run(deck, folder, overwrite=True, warn=lambda _: None).summary)
    cost = {"cpu_seconds": time.process_time(), "memory_mb": memory_mb()}
    (folder / _MEASURED).write_text(json.dumps(summary | cost))


def _analysed(row: Row, changes: Mapping[str, Any]) -> Slab:
    deck = fem.parse_deck(ROW_KINDS["flat_slab"].deck(row), changes)
    folder = RUNS / "punching" / mesh_jobs(deck, 1)[0].key  # It changes with the solver's source.
    if not (folder / _MEASURED).exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        folder.with_suffix(".toml").write_text(deck.to_toml(), encoding="utf-8")
        command = [sys.executable, "-m", "benchmarks.validation.punching", str(folder)]
        subprocess.run(command, cwd=ROOT, env=on_threads(1), check=True)
    found = json.loads((folder / _MEASURED).read_text())
    slab = Slab(row, folder, found, closed_form(deck).mean_loads())
    print(
        f"{row.cells['id']}: test/FE {slab.ratios[0]:.2f}, {found['status']}, "
        f"{found['failure_mode']}, {found['cpu_seconds']:.0f} s, {found['memory_mb']:.0f} MB",
        flush=True,
    )
    return slab


def _between(column: str, limit: float, name: str, unit: str) -> Callable[[Slab], str]:
    def side(slab: Slab) -> str:
        return f"{name} {'below' if slab.row.required(column) < limit else 'from'} {limit:g} {unit}"

    return side


_GROUPS = (
    lambda slab: "All",
    lambda slab: f"{'Round' if slab.row.text('column_shape') == 'circle' else 'Square'} column",
    _between("depth_mm", 150, "d", "mm"),
    _between("fcm_mpa", 55, "fcm", "MPa"),
    _between("rho_percent", 1.4, "Steel", "%"),
)


def _group_table(slabs: list[Slab]) -> str:
    lines = []
    for key in _GROUPS:
        for name in sorted(set(map(key, slabs))):
            ratios = zip(*(slab.ratios for slab in slabs if key(slab) == name), strict=True)
            cells = [scatter_cells(scatter(own)) for own in ratios]
            lines.append([name, cells[0][0], *(cell for own in cells for cell in own[1:])])
    head = ["Group", "Tests", "Test/FE", "CoV", "Test/Eurocode 2", "CoV", "Test/Model Code", "CoV"]
    return table(head, lines)


def _cost_table(slabs: list[Slab]) -> str:
    names = {
        "elements": "Elements",
        "unknowns": "Unknowns",
        "cpu_seconds": "CPU time (s)",
        "memory_mb": "Peak memory (MB)",
    }
    lines = []
    for key, name in names.items():
        values = [slab.found[key] for slab in slabs]
        lines.append([name, *(f"{pick(values):,.0f}" for pick in (min, statistics.median, max))])
    return table(["", "Least", "Median", "Most"], lines)


def _pictures(slabs: list[Slab]) -> None:
    from fem.view.charts.studies import Point, comparison
    from fem.view.figures import pixels_of, save_image

    column = "predicted_load_kn"
    points = [
        Point(s.measured, s.found["peak_load_kn"], 0.0, s.found["peak_is_lower_bound"])
        for s in slabs
    ]
    figures = {column: scatter([slab.ratios[0] for slab in slabs])}
    (OUT / "punching.png").write_bytes(comparison("Punching", {column: points}, figures))
    cone = FIGURES["flat_slab"].run_figure(fem.load_result(slabs[0].folder))
    save_image(OUT / "punching-cone.png", pixels_of(cone))


def page(folder: Path, every: int = 1, changes: Mapping[str, Any] | None = None) -> Figures:
    """Write the page from all rows, or with `every` = 2 from the first, the third and so on."""
    rows = read_spreadsheet(folder / "public_punching.csv").rows
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        slabs = list(pool.map(lambda row: _analysed(row, changes or {}), rows[::every]))
    _pictures(slabs)
    found, first = [slab.found for slab in slabs], slabs[0].row.cells
    endings = {
        "meshes": 1,
        "analyses": len(slabs),
        "finished": sum(own["status"] == "post_peak" for own in found),
        "unconverged_steps": sum(own["unconverged_steps"] for own in found),
    }
    modes = Counter(own["failure_mode"] for own in found).most_common()
    chosen = f"All {len(rows)} rows" if every == 1 else f"Every second of the {len(rows)} rows"
    write_page(
        "punching",
        "Punching in 3D",
        "Interior columns without shear steel, from the ACI 445 punching database, through the "
        "repository `kosb123/Punching-shear`. No original paper was opened. The table is not in "
        f"this repository, so only aggregates are shown. {chosen} ran as "
        "[flat slabs](../flat-slabs.md#tables), each on one mesh. No test had a duct.",
        "![Test against prediction](punching.png)",
        "The codes' loads are at mean level, without partial factors.",
        _group_table(slabs),
        f"{endings['finished']} of the {len(slabs)} analyses passed their peak, with "
        f"{endings['unconverged_steps']} unconverged steps; any other counts with its highest "
        f"load. Their failure modes: {', '.join(f'{n} `{mode}`' for mode, n in modes)}.",
        "## The cone",
        f"Slab {first.get('specimen', first['id'])} of {first.get('series', 'the table')}.",
        "![A section through the column, and the face in tension](punching-cone.png)",
        "## Time and memory",
        "Each analysis is one process on one thread, from its start to its last step, with its "
        f"result files and without pictures ({machine()}).",
        _cost_table(slabs),
    )
    ratios = list(zip(*(slab.ratios for slab in slabs), strict=True))
    most = {key: math.ceil(max(own[key] for own in found)) for key in ("cpu_seconds", "memory_mb")}
    return scatter(ratios[0]) | endings | {"eurocode_2": scatter(ratios[1]), "most": most}


if __name__ == "__main__":
    _measure(Path(sys.argv[1]))

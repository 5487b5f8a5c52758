"""Regenerate docs/validation, with the default model.

    python -m benchmarks.validation [PART ...] [--public FOLDER] [--meshes K]

Without names it runs every part. The public tables are not in this repository, so their parts
need the folder that holds them. Finished analyses of tables are kept in runs/validation, so it
can be stopped and run again.
"""

import argparse
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.validation import behaviour, members, mesh_study, punching, tables, walraven
from benchmarks.validation.overview import write_overview
from benchmarks.validation.pages import OUT, Figures
from benchmarks.validation.uncertainty import DEFAULT_MODEL, write_uncertainty


def _parts(
    meshes: int, public: Path | None, solids: bool, every: int = 1
) -> dict[str, Callable[[], Figures]]:
    parts: dict[str, Callable[[], Figures]] = {
        "push-off": tables.push_off,
        "duct-strips": partial(tables.duct_strips, meshes),
        "strengthened-strips": partial(tables.strengthened_strips, meshes),
        "interlock-beams": partial(tables.interlock_beams, meshes),
        "behaviour": behaviour.page,
        "mesh-study": partial(mesh_study.page, solids=solids),
        "strips-3d": tables.strips_3d,
        "composite-chords": tables.composite_chords,
    }
    if public is None:
        return parts
    folder, beams = (
        (public.parent, public) if public.is_file() else (public, public / "public_beams.csv")
    )
    return parts | {
        "public-beams": partial(tables.public_beams, beams),
        "deep-beams": partial(tables.deep_beams, folder / "public_deep_beams.csv"),
        "single-beams": partial(members.single_beams, folder),
        "panels": partial(members.panels, folder),
        "plain-concrete": partial(members.plain_concrete, folder),
        "walraven": partial(walraven.page, folder),
        "punching": partial(punching.page, folder, every),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ", ".join([*_parts(1, Path(), False), "overview"])
    parser.add_argument("parts", nargs="*", metavar="PART", help=names)
    parser.add_argument("--public", type=Path, metavar="FOLDER", help="holds the public tables")
    parser.add_argument("--meshes", type=int, default=3, metavar="K", help="for each strip")
    parser.add_argument("--plane", action="store_true", help="a mesh study without hexahedra")
    parser.add_argument("--half", action="store_true", help="every second punching test only")
    options = parser.parse_args()
    parts = _parts(options.meshes, options.public, not options.plane, 1 + options.half)
    if unknown := set(options.parts) - {*parts, "overview"}:
        parser.error(f"no part is called {unknown.pop()}, or it needs --public")

    OUT.mkdir(parents=True, exist_ok=True)
    stored = OUT / "figures.json"
    for name in [name for name in options.parts or parts if name in parts]:
        found = parts[name]() | {"concrete_model": DEFAULT_MODEL}
        print(name, json.dumps(found), flush=True)
        figures = json.loads(stored.read_text()) if stored.exists() else {}
        stored.write_text(json.dumps(figures | {name: found}, indent=2, sort_keys=True) + "\n")
    figures = json.loads(stored.read_text())
    write_overview(figures)
    write_uncertainty(figures)


main()

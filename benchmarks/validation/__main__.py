"""Regenerate docs/validation, with the default model.

    python -m benchmarks.validation [PART ...] [--public TABLE]

Without names it runs every part but the public beams, whose table is not in this repository.
Finished analyses are kept in runs/validation, so it can be stopped and run again.
"""

import argparse
import json
from pathlib import Path

from benchmarks.validation import behaviour, tables
from benchmarks.validation.overview import write_overview
from benchmarks.validation.pages import OUT
from benchmarks.validation.uncertainty import write_uncertainty

PARTS = {
    "push-off": tables.push_off,
    "duct-strips": tables.duct_strips,
    "strengthened-strips": tables.strengthened_strips,
    "interlock-beams": tables.interlock_beams,
    "behaviour": behaviour.page,
    "strips-3d": tables.strips_3d,
    "composite-chords": tables.composite_chords,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join([*PARTS, "overview"]))
    parser.add_argument("--public", type=Path, metavar="TABLE", help="the public beams")
    options = parser.parse_args()
    if unknown := set(options.parts) - {*PARTS, "overview"}:
        parser.error(f"no part is called {unknown.pop()}")
    jobs = {name: job for name, job in PARTS.items() if name in (options.parts or PARTS)}
    if options.public:
        jobs["public-beams"] = lambda: tables.public_beams(options.public)

    OUT.mkdir(parents=True, exist_ok=True)
    stored = OUT / "figures.json"
    for name, job in jobs.items():
        found = job()
        print(name, json.dumps(found), flush=True)
        figures = json.loads(stored.read_text()) if stored.exists() else {}
        stored.write_text(json.dumps(figures | {name: found}, indent=2, sort_keys=True) + "\n")
    figures = json.loads(stored.read_text())
    write_overview(figures)
    write_uncertainty(figures)


main()

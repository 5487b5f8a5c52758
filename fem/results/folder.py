"""The files of one run."""

import csv
import io
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.registry import FIGURES
from fem.results.files import read_arrays, write_arrays, write_text
from fem.results.records import Frame, Geometry
from meshes.shapes import Array

FORMAT = 1
PICTURES = (
    "cracks.png",
    "curve.png",
    "stresses.png",
    "shear.png",
    "report.html",
    *(f"{kind}.png" for kind in FIGURES),
)
_FILES = (
    "summary.json",
    "curve.csv",
    "deck.toml",
    "mesh.npz",
    "geometry.npz",
    "checkpoint.npz",
    "results.pvd",
    "model.png",
    *PICTURES,
)
_FOLDERS = ("frames", "vtk")


class RunFolder(Mapping[int, Frame]):
    """A run's folder. As a mapping it gives the stored frames by step."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def __getitem__(self, step: int) -> Frame:
        if not (file := self.path / "frames" / f"step_{step:05d}.npz").exists():
            raise KeyError(step)
        return Frame.from_arrays(read_arrays(file))

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(int(file.stem[5:]) for file in self.path.glob("frames/step_*.npz")))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def is_taken(self) -> bool:
        """Tell whether writing a run here would replace anything but the picture of a dry run."""
        return any((self.path / name).exists() for name in {*_FILES, *_FOLDERS} - {"model.png"})

    def prepare(self) -> None:
        """Create the folder and remove an earlier run's files from it; other files stay."""
        try:
            for name in _FILES:
                (self.path / name).unlink(missing_ok=True)
            self.drop_frames_after(-1)
            for name in _FOLDERS:
                (self.path / name).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written ({error.strerror}); choose another folder"
            ) from None

    def drop_frames_after(self, step: int) -> None:
        """Remove the frames that a resumed run will compute again."""
        for name in _FOLDERS:
            for file in self.path.glob(f"{name}/step_[0-9]*"):
                if int(file.stem[5:]) > step:
                    file.unlink()

    def write_frame(self, geometry: Geometry, frame: Frame) -> None:
        """Store a frame, and add it to the series that ParaView opens."""
        from fem.results.vtk import write_series, write_step

        write_arrays(self.path / "frames" / f"step_{frame.step:05d}.npz", frame.to_arrays())
        write_step(self.path / "vtk" / f"step_{frame.step:05d}.vtu", geometry, frame)
        write_series(self.path / "results.pvd", {s: f"vtk/step_{s:05d}.vtu" for s in self})

    def write_progress(self, summary: Mapping[str, Any], curve: Mapping[str, Array]) -> None:
        """Store the curve, then the summary that speaks of it."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(curve)
        writer.writerows([f"{x:.10g}" for x in row] for row in zip(*curve.values(), strict=True))
        write_text(self.path / "curve.csv", text.getvalue())
        write_text(self.path / "summary.json", json.dumps(summary, indent=2) + "\n")

    def read_summary(self) -> dict[str, Any]:
        """Return `summary.json`, if this release can read the run."""
        file = self.path / "summary.json"
        try:
            summary = json.loads(file.read_text(encoding="utf-8-sig"))
            newer = summary["format"] > FORMAT
        except OSError:
            raise InputError(
                f"{self.path}: there is no run here; give the folder that `crackband run` wrote"
            ) from None
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{file}: it is damaged; run the deck again") from None
        if newer:
            raise InputError(f"{file}: format {summary['format']} needs a newer crackband")
        return summary

    def read_curve(self) -> dict[str, Array]:
        """Return the columns of `curve.csv`."""
        file = self.path / "curve.csv"
        try:
            names, *rows = csv.reader(file.read_text(encoding="utf-8-sig").splitlines())
            curve = dict(zip(names, np.array(rows, dtype=float).T, strict=True))
            if {"step", "load_kn", "deflection_mm"} <= set(curve):
                return curve
        except (OSError, ValueError):
            pass
        raise InputError(f"{file}: it is missing or was changed; `--resume` writes it again")

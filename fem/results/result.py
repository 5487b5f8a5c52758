"""The result of an analysis, in memory or in its folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.results.files import read_arrays
from fem.results.folder import RunFolder
from fem.results.records import Frame, Geometry
from meshes.shapes import Array


@dataclass(frozen=True, eq=False)
class Result:
    """What a run found.

    Attributes:
        summary: The content of `summary.json`.
        curve: The columns of `curve.csv`, as arrays.
        geometry: The mesh, bars, supports and ducts.
        frames: The stored steps, by number. They include the peak and the last step.
        folder: Where the files are, if any were written.
    """

    summary: Mapping[str, Any]
    curve: Mapping[str, Array]
    geometry: Geometry
    frames: Mapping[int, Frame]
    folder: Path | None = None

    @property
    def status(self) -> str:
        """`post_peak`, `target_reached`, `not_converged` or `interrupted`."""
        return str(self.summary["status"])

    @property
    def peak_load_kn(self) -> float:
        """The highest load. Unless `status` is `post_peak` it is only a lower bound."""
        return float(self.summary["peak_load_kn"])

    @property
    def notes(self) -> tuple[str, ...]:
        """What the analysis ignored, assumed or has not been validated for."""
        return tuple(self.summary.get("notes", ()))

    @property
    def peak_label(self) -> str:
        """What to call the highest load wherever it is shown."""
        return "peak load" if self.status == "post_peak" else "highest load (lower bound)"

    @property
    def peak(self) -> Frame:
        """The step with the highest load."""
        return self.frames[self.summary["peak_step"]]

    @property
    def last(self) -> Frame:
        """The last stored step."""
        return self.frames[self.summary["steps"]]

    def to_pyvista(self, frame: Frame | None = None) -> Any:
        """Return the solids of a frame, by default the peak, as a PyVista grid with its fields."""
        import pyvista

        from fem.results.vtk import to_meshio

        return pyvista.from_meshio(to_meshio(self.geometry, frame or self.peak, solids_only=True))

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.peak_label} {self.peak_load_kn:.4g} kN>"


def load_result(folder: str | PathLike[str]) -> Result:
    """Open a run's folder, finished or not."""
    files = RunFolder(Path(folder))
    summary = files.read_summary()
    geometry = Geometry.from_arrays(read_arrays(files.path / "geometry.npz"))
    if not {summary.get("peak_step"), summary.get("steps")} <= set(files):
        raise InputError(f"{files.path / 'frames'}: steps are missing; run the deck again")
    return Result(summary, files.read_curve(), geometry, files, files.path)

"""The geometry of an analysis and its state at one step, as plain arrays."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from meshes.facts import Facts
from meshes.mesh import Block, Mesh
from meshes.shapes import Array, Indices


def mesh_to_arrays(mesh: Mesh) -> dict[str, Any]:
    """Return a mesh as named arrays."""
    return {
        "points": mesh.points,
        "cell_types": np.array([block.cell_type for block in mesh.blocks]),
        "regions": np.array([block.region for block in mesh.blocks]),
        **{f"cells_{number}": block.cells for number, block in enumerate(mesh.blocks)},
        **{f"set_{name}": nodes for name, nodes in mesh.node_sets.items()},
        "facts": np.array(mesh.facts.to_json()),
    }


def mesh_from_arrays(arrays: Mapping[str, Any]) -> Mesh:
    """Undo `mesh_to_arrays`."""
    labels = zip(arrays["cell_types"].tolist(), arrays["regions"].tolist(), strict=True)
    blocks = [Block(kind, arrays[f"cells_{n}"], region) for n, (kind, region) in enumerate(labels)]
    sets = {key.removeprefix("set_"): arrays[key] for key in arrays if key.startswith("set_")}
    return Mesh(arrays["points"], tuple(blocks), sets, Facts.from_json(arrays.get("facts")))


@dataclass(frozen=True, eq=False)
class Geometry:
    """What does not change during an analysis. Lengths are in mm."""

    mesh: Mesh
    cracking: NDArray[np.bool_]  # Of each cell: whether its material can crack.
    cell_size: Array
    cell_thickness: Array  # In 3D, how many copies of the cell the body has.
    bar_points: Array
    bar_pieces: Indices  # (piece, 2) numbers of bar points.
    bar_name: NDArray[np.str_]  # Of each piece, as is the area.
    bar_area: Array
    support_points: Array
    support_axes: NDArray[np.bool_]  # (support point, axis): whether it is held.
    load_points: Array
    load_vectors: Array  # The main action's pattern at those points.
    void_points: Array  # The ducts' outlines in the x-y plane, as closed polylines.
    void_number: Indices  # Of each of those points.
    held_points: Array | None = None  # Where earlier stages load it, other than by its weight.
    held_vectors: Array | None = None

    @property
    def voids(self) -> list[Array]:
        """The outline of each duct."""
        return [self.void_points[self.void_number == n] for n in np.unique(self.void_number)]

    def to_arrays(self) -> dict[str, Any]:
        """Return the record as named arrays."""
        own = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return mesh_to_arrays(self.mesh) | {k: v for k, v in own.items() if v is not None}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        """Undo `to_arrays`."""
        names = [f.name for f in fields(cls)[1:] if f.name in arrays or f.default is MISSING]
        return cls(mesh_from_arrays(arrays), **{name: arrays[name] for name in names})


@dataclass(frozen=True, eq=False)
class Frame:
    """The state after one step, in N, mm and MPa. Only open cracks are listed."""

    step: int
    load: float
    deflection: float
    displacement: Array  # (node, axis)
    stress: Array  # (cell, 6): the mean xx, yy, zz, xy, yz, xz.
    plastic_strain: Array  # Of each cell, as is the crushing.
    crushing: Array  # From 0 at the compressive peak to 1 where the strength is gone.
    crack_id: Indices  # The same for one crack in every frame.
    crack_cell: Indices
    crack_centre: Array
    crack_normal: Array
    crack_length: Array  # The side of the square or cube that its material point stands for.
    crack_width: Array
    crack_slip: Array
    bar_displacement: Array  # (bar point, axis): that of the concrete there.
    bar_slip: Array  # Of each bar point.
    bar_strain: Array  # Of each piece, as are the next three.
    bar_stress: Array
    bar_plastic_strain: Array
    bar_ruptured: NDArray[np.bool_]
    corner_forces: Array | None = None  # (cell, 4, xy): the internal forces of plane cells.

    def crack_lines(self) -> Array:
        """Return the cracks of a plane model as lines (crack, end, xy) in their true direction."""
        half = 0.5 * self.crack_length[:, None] * self.crack_normal[:, 1::-1] * [1.0, -1.0]
        return np.stack([self.crack_centre[:, :2] - half, self.crack_centre[:, :2] + half], axis=1)

    def crack_traces(self, normal: Array) -> Array:
        """Return the cracks of a solid as lines (crack, end, xyz) that lie across a unit normal.

        They run as a plane with that normal cuts them; one nearly parallel to it comes out short.
        """
        along = np.cross(self.crack_normal, normal)
        along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 0.5)
        half = 0.5 * self.crack_length[:, None] * along
        return np.stack([self.crack_centre - half, self.crack_centre + half], axis=1)

    def crack_discs(self, corners: int = 12) -> Array:
        """Return the cracks of a solid as regular polygons (crack, corner, xyz) in their planes.

        Each has the area of a section through the cube that its material point stands for.
        """
        normals = self.crack_normal
        first = np.cross(np.eye(3)[abs(normals).argmin(axis=1)], normals)
        first /= np.linalg.norm(first, axis=1, keepdims=True)
        angles = 2.0 * np.pi * (np.arange(corners)[:, None] + 0.5) / corners
        rim = np.cos(angles) * first[:, None] + np.sin(angles) * np.cross(normals, first)[:, None]
        radii = self.crack_length / np.sqrt(0.5 * corners * np.sin(2.0 * np.pi / corners))
        return self.crack_centre[:, None] + radii[:, None, None] * rim

    def principal_stresses(self) -> tuple[Array, Array]:
        """Return each cell's principal stresses, least first, and their axes (cell, k, xyz)."""
        values, vectors = np.linalg.eigh(self.stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
        return values, vectors.transpose(0, 2, 1)

    def to_arrays(self) -> dict[str, Any]:
        """Return the record as named arrays."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: np.asarray(value) for name, value in values.items() if value is not None}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        """Undo `to_arrays`."""
        names = [f.name for f in fields(cls) if f.name in arrays or f.default is MISSING]
        return cls(**{n: arrays[n] if arrays[n].ndim else arrays[n].item() for n in names})

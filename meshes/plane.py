"""Meshing plane regions with holes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from meshes.gmsh_session import current_mesh, generate, gmsh_session
from meshes.mesh import Mesh
from meshes.outlines import Circle, Void
from meshes.shapes import SHAPES, Array

Entity = tuple[int, int]  # Gmsh's dimension and tag.

_GOLDEN = 0.6180339887498949


@dataclass(frozen=True)
class Grading:
    """Cells have their size on the `fine` stretches of x, and grow `factor` times over `ramp`."""

    fine: Sequence[tuple[float, float]]
    factor: float
    ramp: float

    def factors(self, x: ArrayLike) -> Array:
        """Return the size of the cells at some x, over that of the fine ones."""
        places = np.asarray(x, dtype=float)
        gaps = [np.maximum(start - places, places - end) for start, end in self.fine]
        nearest = np.min([np.full_like(places, np.inf), *gaps], axis=0)
        return 1.0 + (self.factor - 1.0) * np.clip(nearest / self.ramp, 0.0, 1.0)


def set_sizes(gmsh: Any, size: float, grading: Grading | None) -> None:
    """Tell gmsh how large the cells are."""
    gmsh.option.setNumber("Mesh.MeshSizeMax", size * (grading.factor if grading else 1.0))
    if grading is None or not grading.fine:
        return
    fields, boxes = gmsh.model.mesh.field, []
    across = {"YMin": -1e9, "YMax": 1e9, "ZMin": -1e9, "ZMax": 1e9}
    sizes = {"VIn": size, "VOut": size * grading.factor, "Thickness": grading.ramp}
    for start, end in grading.fine:
        boxes.append(fields.add("Box"))
        for name, value in ({"XMin": start, "XMax": end} | across | sizes).items():
            fields.setNumber(boxes[-1], name, value)
    fields.setNumbers(least := fields.add("Min"), "FieldsList", boxes)
    fields.setAsBackgroundMesh(least)


def sample_size(size: float, seed: int) -> float:
    """Return the element size of mesh number `seed`: `size` for 0, else within 6 % of it."""
    return size * (1.0 + 0.12 * ((0.5 + seed * _GOLDEN) % 1.0 - 0.5))


def add_polygon(occ: Any, corners: ArrayLike) -> Entity:
    """Add a plane surface to gmsh's geometry."""
    points = [occ.addPoint(x, y, 0.0) for x, y in np.asarray(corners, dtype=float)]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    return 2, occ.addPlaneSurface([occ.addCurveLoop(lines)])


def add_figure(occ: Any, void: Void) -> Entity:
    """Add the surface of a circle or a rectangle."""
    if isinstance(void, Circle):
        return 2, occ.addDisk(void.x, void.y, 0.0, 0.5 * void.diameter, 0.5 * void.diameter)
    return add_polygon(occ, void.polygon()[:-1])


def cut_voids(
    occ: Any, names: list[str], pieces: list[Entity], holes: list[Entity]
) -> dict[str, list[int]]:
    """Join the pieces, remove the holes, and return what is left of each named region."""
    everything = pieces + holes
    parts = occ.fragment(everything, [])[1] if len(everything) > 1 else [everything]
    gone = {entity for part in parts[len(pieces) :] for entity in part}
    occ.remove(sorted(gone), recursive=True)
    occ.synchronize()
    regions: dict[str, list[int]] = {}
    for name, part in zip(names, parts, strict=False):
        regions.setdefault(name, []).extend(entity[1] for entity in part if entity not in gone)
    return regions


def mesh_polygons(
    polygons: Sequence[tuple[str, ArrayLike]],
    *,
    size: float,
    voids: Sequence[Void] = (),
    cell_type: str = "quad",
    grading: Grading | None = None,
    irregular: bool = False,
) -> Mesh:
    """Mesh touching polygons, each given as (region, corners), less the voids.

    Every corner becomes a node. A mesh of quadrilaterals may hold a few triangles. Quadrilaterals
    are always irregular, so that no row of cells guides a crack, and triangles if asked.
    """
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        pieces = [add_polygon(occ, corners) for _, corners in polygons]
        holes = [add_figure(occ, void) for void in voids]
        regions = cut_voids(occ, [region for region, _ in polygons], pieces, holes)
        quads = SHAPES[cell_type].corners == 4
        set_sizes(gmsh, size, grading)
        for option, value in {
            "MeshSizeFromPoints": 0,
            "MeshSizeExtendFromBoundary": 0,
            "MinimumCirclePoints": 8,
            "Algorithm": 5 if quads or irregular else 6,
            "RecombineAll": int(quads),
            "RecombinationAlgorithm": 1,
            "Smoothing": 3,
            "ElementOrder": 2 if SHAPES[cell_type].quadratic else 1,
            "SecondOrderIncomplete": 1,
        }.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        generate(gmsh, 2)
        return current_mesh(gmsh, 2, regions)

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

_GROWTH_AT_VOIDS = 0.1  # Of the distance from the edge: slow, for the cracks that start there.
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


def _field(fields: Any, kind: str, **numbers: float) -> int:
    tag = int(fields.add(kind))
    for name, value in numbers.items():
        fields.setNumber(tag, name, value)
    return tag


def _round_void(fields: Any, void: Void, fine: float, coarse: float) -> int:
    sizes = {"VIn": fine, "VOut": coarse, "Thickness": (coarse - fine) / _GROWTH_AT_VOIDS}
    if isinstance(void, Circle):
        ball = {"XCenter": void.x, "YCenter": void.y, "Radius": 0.5 * void.diameter}
        return _field(fields, "Ball", **ball, **sizes)
    (left, low), (right, high) = void.polygon()[[0, 2]]
    return _field(fields, "Box", XMin=left, XMax=right, YMin=low, YMax=high, **sizes)


def set_sizes(
    gmsh: Any, size: float, grading: Grading | None, finer: Sequence[tuple[Void, float]] = ()
) -> None:
    """Tell gmsh how large the cells are. `finer` are voids, each with the size at its edge."""
    largest, fields = size * (grading.factor if grading else 1.0), gmsh.model.mesh.field
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    tags = [_round_void(fields, void, fine, largest) for void, fine in finer]
    if grading is not None:
        across = {"YMin": -1e9, "YMax": 1e9, "ZMin": -1e9, "ZMax": 1e9}
        sizes = {"VIn": size, "VOut": largest, "Thickness": grading.ramp}
        tags += [_field(fields, "Box", XMin=a, XMax=b, **across, **sizes) for a, b in grading.fine]
    if tags:
        fields.setNumbers(least := fields.add("Min"), "FieldsList", tags)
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
    at_voids: float = 1.0,
) -> Mesh:
    """Mesh touching polygons, each given as (region, corners), less the voids.

    Every corner becomes a node. A mesh of quadrilaterals may hold a few triangles. Quadrilaterals
    are always irregular, so that no row of cells guides a crack, and triangles if asked. At the
    edge of a void, cells have `at_voids` times the size.
    """
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        pieces = [add_polygon(occ, corners) for _, corners in polygons]
        holes = [add_figure(occ, void) for void in voids]
        regions = cut_voids(occ, [region for region, _ in polygons], pieces, holes)
        quads = SHAPES[cell_type].corners == 4
        set_sizes(gmsh, size, grading, [(v, at_voids * size) for v in voids if at_voids < 1.0])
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

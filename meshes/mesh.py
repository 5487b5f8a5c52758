"""A mesh: nodes, blocks of cells in named regions, and the facets that bound them."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meshes.facts import Facts
from meshes.shapes import SHAPES, Array, Indices, Shape

Where = Callable[[Array], NDArray[np.bool_]]  # Picks among points (point, axis).


class MeshError(ValueError):
    """A geometry cannot be meshed, or a mesh cannot be used."""


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of one type in one region. `cells` is (cell, node)."""

    cell_type: str
    cells: Indices
    region: str = ""

    @property
    def shape(self) -> Shape:
        return SHAPES[self.cell_type]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes (node, axis) in mm, cells, and named sets of nodes. Cells count on through blocks.

    `facts` holds whatever else a file states, for a mesh that was read from one.
    """

    points: Array
    blocks: tuple[Block, ...]
    node_sets: dict[str, Indices] = field(default_factory=dict)
    facts: Facts = field(default_factory=Facts)

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def offsets(self) -> Indices:
        """The number of each block's first cell, and last the number of cells."""
        return np.cumsum([0, *(len(block.cells) for block in self.blocks)])

    def nodes_of(self, region: str) -> Indices:
        """Return the nodes of a region."""
        return np.unique(
            np.concatenate([b.cells.ravel() for b in self.blocks if b.region == region])
        )

    def nodes(self, where: Where) -> Indices:
        """Return the nodes that `where` picks."""
        return np.flatnonzero(where(self.points))

    def nearest(self, point: ArrayLike) -> int:
        """Return the node nearest to a point."""
        return int(np.linalg.norm(self.points - np.asarray(point), axis=1).argmin())

    def in_slices(self) -> "Mesh":
        """Return the mesh with its cells in order along its longest axis.

        Runs of cells then share few nodes, which lets threads assemble them side by side.
        """
        along = self.points[:, np.ptp(self.points, axis=0).argmax()]
        blocks = [
            Block(
                b.cell_type, b.cells[along[b.cells].mean(axis=1).argsort(kind="stable")], b.region
            )
            for b in self.blocks
        ]
        return Mesh(self.points, tuple(blocks), self.node_sets, self.facts)

    def with_region(self, name: str, within: str, where: Where) -> "Mesh":
        """Return the mesh with a new region: the cells of `within` whose centres `where` picks."""
        blocks = []
        for block in self.blocks:
            taken = where(self.points[block.cells].mean(axis=1)) & (block.region == within)
            blocks += [Block(block.cell_type, block.cells[~taken], block.region)]
            blocks += [Block(block.cell_type, block.cells[taken], name)]
        return Mesh(self.points, tuple(b for b in blocks if len(b.cells)), self.node_sets)

    def boundary(self, region: str | None = None) -> list[Block]:
        """Return the outer facets of the mesh or of one region, with outward normals."""
        found: dict[str, list[Block]] = {}
        for block in self.blocks:
            if region in (None, block.region):
                for kind, nodes in block.shape.facets:
                    found.setdefault(kind, []).append(
                        Block(kind, block.cells[:, nodes], block.region)
                    )
        outer = []
        for kind, sides in found.items():
            facets = np.sort(np.vstack([side.cells for side in sides]), axis=1)
            _, inverse, counts = np.unique(facets, axis=0, return_inverse=True, return_counts=True)
            alone = np.split(counts[inverse] == 1, np.cumsum([len(s.cells) for s in sides])[:-1])
            for name in dict.fromkeys(side.region for side in sides):
                kept = [s.cells[a] for s, a in zip(sides, alone, strict=True) if s.region == name]
                outer.append(Block(kind, np.vstack(kept), name))
        return [block for block in outer if len(block.cells)]

    def facets(self, nodes: Indices) -> list[Block]:
        """Return the outer facets that have all their nodes among `nodes`."""
        picked = [
            Block(b.cell_type, b.cells[np.isin(b.cells, nodes).all(axis=1)], b.region)
            for b in self.boundary()
        ]
        return [block for block in picked if len(block.cells)]


def at(x: float | None = None, y: float | None = None, z: float | None = None) -> Where:
    """Pick the points that have the given coordinates, to within a thousandth of a mm."""
    fixed = {axis: value for axis, value in enumerate((x, y, z)) if value is not None}
    return lambda points: abs(points[:, list(fixed)] - list(fixed.values())).max(axis=1) < 1e-3


def facet_normals(points: Array, facets: Block, local: Array) -> Array:
    """Return normals (facet, point, axis) whose length is the area per unit reference area."""
    tangents = np.einsum("qan,fnx->fqax", facets.shape.gradients(local), points[facets.cells])
    if points.shape[1] == 2:
        return tangents[:, :, 0, ::-1] * [1.0, -1.0]
    return np.cross(tangents[:, :, 0], tangents[:, :, 1])


def jacobians(points: Array, block: Block, local: Array) -> Array:
    """Return d(position) / d(reference) as (cell, point, reference axis, axis)."""
    return np.einsum("qan,cnx->cqax", block.shape.gradients(local), points[block.cells])


def upright(points: Array, block: Block) -> Block:
    """Mirror the cells whose nodes run the wrong way round."""
    shape = block.shape
    mirror = shape.order_of(shape.nodes[:, [1, 0, *range(2, shape.dimension)]])
    volumes = np.linalg.det(jacobians(points, block, shape.full[0])).sum(axis=1)
    cells = np.where(volumes[:, None] < 0, block.cells[:, mirror], block.cells)
    return Block(block.cell_type, cells, block.region)


def split(mesh: Mesh, first: str, second: str) -> tuple[Mesh, list[tuple[Block, Indices]]]:
    """Part two regions by doubling the nodes they share.

    Returns the new mesh and the pairs of faces: facets of `first`, whose normals point into
    `second`, each with the matching nodes of `second`.
    """
    shared = np.intersect1d(mesh.nodes_of(first), mesh.nodes_of(second))
    twin = np.arange(len(mesh.points))
    twin[shared] = len(mesh.points) + np.arange(len(shared))
    opposite = {tuple(row) for b in mesh.boundary(second) for row in np.sort(b.cells).tolist()}
    faces = []
    for side in mesh.boundary(first):
        touching = side.cells[[tuple(row) in opposite for row in np.sort(side.cells).tolist()]]
        if len(touching):
            faces.append((Block(side.cell_type, touching, first), twin[touching]))
    if not faces:
        raise MeshError(f"regions '{first}' and '{second}' share no face")
    blocks = tuple(
        Block(b.cell_type, twin[b.cells], b.region) if b.region == second else b
        for b in mesh.blocks
    )
    sets = {name: np.union1d(nodes, twin[nodes]) for name, nodes in mesh.node_sets.items()}
    return Mesh(np.vstack([mesh.points, mesh.points[shared]]), blocks, sets), faces

"""The named groups of a mesh file, kept among the node sets so that they are stored with a mesh.

`node_sets[name]` holds a group's nodes. They alone would not tell its faces: a triangle in a
corner can have all its nodes in a group that it is no part of. So `node_sets[f"{name}|{d}"]`
holds its cells of dimension d as rows of corners. A line's row is (start, end, middle or end).

A file may give one name to a set of nodes and to the cells behind them, as Abaqus/CAE does. The
group's nodes are then those of the set, and `node_sets[f"{name}|0"]` says so.
"""

import numpy as np
from numpy.typing import NDArray

from meshes.facts import HIDDEN
from meshes.mesh import Block, Mesh
from meshes.polylines import polylines as polylines
from meshes.shapes import Indices

_MARK = "|"
_WIDTHS = {1: 3, 2: 4, 3: 8}


def group_sets(
    name: str, nodes: Indices, blocks: list[Block], stated: Indices | None = None
) -> dict[str, Indices]:
    """Return the entries of `node_sets` for single nodes, cells and a `stated` set of nodes."""
    name = name.replace(_MARK, "_")
    sets = {name: np.unique(np.concatenate([nodes, *(block.cells.ravel() for block in blocks)]))}
    if stated is not None and len(stated):
        sets[name] = sets[f"{name}{_MARK}0"] = np.union1d(stated, nodes)
    for dimension, width in _WIDTHS.items():
        own = [b for b in blocks if b.shape.dimension == dimension and len(b.cells)]
        rows = [b.cells if dimension == 1 else b.cells[:, : b.shape.corners] for b in own]
        if rows:
            padded = [np.pad(r, [(0, 0), (0, width - r.shape[1])], mode="edge") for r in rows]
            sets[f"{name}{_MARK}{dimension}"] = np.vstack(padded)
    return sets


def group_names(mesh: Mesh) -> list[str]:
    """Return the names of the groups, those that a program made up last."""
    names = [name for name in mesh.node_sets if _MARK not in name and not name.startswith(HIDDEN)]
    return sorted(names, key=lambda name: (name.startswith("_") or "._" in name, "." in name))


def has_node_set(mesh: Mesh, name: str) -> bool:
    """Tell whether the file lists a group's nodes, whatever cells it has."""
    return f"{name}{_MARK}0" in mesh.node_sets


def group_cells(mesh: Mesh, name: str, dimension: int) -> Indices | None:
    """Return the rows of a group's cells of one dimension, or None if it has none."""
    return mesh.node_sets.get(f"{name}{_MARK}{dimension}")


def among(block: Block, rows: Indices) -> NDArray[np.bool_]:
    """Tell which cells of a block are among rows from `group_cells`."""
    wanted = set(map(frozenset, (rows[:, :2] if block.shape.dimension == 1 else rows).tolist()))
    corners = block.cells[:, : block.shape.corners].tolist()
    return np.array([frozenset(row) in wanted for row in corners], dtype=bool)

"""Running gmsh without its side effects, and reading its current mesh."""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

import numpy as np

from meshes.mesh import Block, Mesh, MeshError, upright
from meshes.shapes import SHAPES, Indices

_LOCK = threading.Lock()  # Gmsh's state is global.
_CHORE: ContextVar[Callable[[], object] | None] = ContextVar("chore", default=None)
_CELL_TYPES = {
    2: "triangle",
    3: "quad",
    4: "tetra",
    5: "hexahedron",
    6: "wedge",
    9: "triangle6",
    11: "tetra10",
    16: "quad8",
    17: "hexahedron20",
    18: "wedge15",
}


def _ignore_broken_pipes() -> None:
    """Undo gmsh's making SIGPIPE fatal. Unlike Python's, C's `signal` works in any thread."""
    if hasattr(signal, "SIGPIPE"):
        ctypes.CDLL(None).signal(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Yield the gmsh module, quiet and on one thread so that meshes can be reproduced."""
    try:
        import gmsh
    except OSError as error:
        raise MeshError(
            f"gmsh cannot load a system library ({error}). On Debian or Ubuntu: apt-get install "
            "libglu1-mesa libgl1 libegl1 libxcursor1 libxft2 libxinerama1 libgomp1"
        ) from error
    with _LOCK:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        _ignore_broken_pipes()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("General.NumThreads", 1)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception:  # Gmsh raises the bare class.
                raise
            raise MeshError(f"gmsh failed: {error}") from error
        finally:
            gmsh.finalize()


@contextmanager
def while_meshing(chore: Callable[[], object]) -> Iterator[None]:
    """Do a chore on another core during the first `generate` inside, if there is one.

    No other Python code runs meanwhile, so it may import. If it fails, nobody is told.
    """
    token = _CHORE.set(chore)
    try:
        yield
    finally:
        _CHORE.reset(token)


def generate(gmsh: Any, dimension: int) -> None:
    """Mesh the current model."""
    if (chore := _CHORE.get()) is None:
        return gmsh.model.mesh.generate(dimension)
    _CHORE.set(None)

    def quietly() -> None:
        with suppress(Exception):
            chore()

    beside = threading.Thread(target=quietly)
    beside.start()
    try:
        gmsh.model.mesh.generate(dimension)
    finally:
        beside.join()


def current_mesh(gmsh: Any, dimension: int, regions: dict[str, list[int]]) -> Mesh:
    """Return the mesh of the surfaces or volumes listed under each region's name."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    by_tag = np.zeros((int(tags.max()) + 1, dimension))
    by_tag[tags] = coordinates.reshape(-1, 3)[:, :dimension]
    found: dict[tuple[str, str], list[Indices]] = {}
    for region, entities in regions.items():
        for entity in entities:
            types, _, nodes = gmsh.model.mesh.getElements(dimension, entity)
            if not len(types):
                raise MeshError(f"gmsh left a part of region '{region}' without elements")
            for number, flat in zip(types, nodes, strict=True):
                name = _CELL_TYPES[number]
                local = gmsh.model.mesh.getElementProperties(number)[4].reshape(-1, dimension)
                cells = flat.reshape(-1, len(local))[:, SHAPES[name].order_of(local)]
                found.setdefault((region, name), []).append(cells)
    used = np.unique(np.concatenate([cells.ravel() for part in found.values() for cells in part]))
    points = by_tag[used]
    blocks = [
        upright(points, Block(name, np.searchsorted(used, np.vstack(cells)), region))
        for (region, name), cells in found.items()
    ]
    return Mesh(points, tuple(blocks)).in_slices()

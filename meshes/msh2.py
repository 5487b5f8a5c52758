"""The nodes and elements of gmsh's format 2.

There a physical tag belongs to the element. Gmsh's own reader gives it to the element's entity,
and so mixes up groups whose elements have the same elementary tag, or none.
"""

import re
from collections.abc import Callable, Iterator

import numpy as np

from meshes.mesh import MeshError
from meshes.shapes import Array, Indices
from meshes.text import decoded

Elements = dict[tuple[int, int, int], list[list[int]]]  # By type, physical and elementary tag.

_NAME = re.compile(r'^\s*(\d)\s+(-?\d+)\s+"?(.*?)"?\s*$', re.M)


def _section(content: bytes, name: bytes) -> tuple[int, int]:
    """Return a section's count, and where its data start."""
    if not (found := re.search(rb"\$(?:Parametric)?%s\s+(\d+)[ \t\r]*\n" % name, content)):
        raise MeshError(f"it has no ${name.decode()}; export it again")
    return int(found[1]), found.end()


def _lines(content: bytes, name: bytes) -> list[list[bytes]]:
    count, start = _section(content, name)
    lines = filter(None, map(bytes.split, content[start : content.index(b"$", start)].splitlines()))
    if len(rows := list(lines)) != count:
        raise MeshError(f"${name.decode()} has {len(rows):,} lines for {count:,}; export it again")
    return rows


def _binary_elements(
    content: bytes, order: str, width: Callable[[int], int]
) -> Iterator[list[int]]:
    """Yield the rows that a text file would have."""
    count, start = _section(content, b"Elements")
    while count > 0:
        kind, many, tags = np.frombuffer(content, f"{order}u4", 3, start).tolist()
        rows = np.frombuffer(content, f"{order}i4", many * (1 + tags + width(kind)), start + 12)
        yield from ([row[0], kind, tags, *row[1:]] for row in rows.reshape(many, -1).tolist())
        count, start = count - many, start + 12 + rows.nbytes


def physical_names(content: bytes) -> dict[tuple[int, int], str]:
    """Return the names of the groups, by dimension and tag."""
    found = re.search(rb"\$PhysicalNames\s+\d+(.*?)\$EndPhysicalNames", content, re.S)
    rows = _NAME.findall(decoded(found[1])) if found else []
    return {(int(dimension), abs(int(tag))): name.strip() for dimension, tag, name in rows}


def read_arrays(content: bytes, width: Callable[[int], int]) -> tuple[Indices, Array, Elements]:
    """Return the nodes' tags, their places, and the elements. `width` counts a type's nodes."""
    binary = re.match(rb"\$MeshFormat\s+\S+\s+1\s+8\s*?\n(.{4})", content, re.S)
    elements: Elements = {}
    try:
        if binary:
            order = "<" if binary[1][0] else ">"
            layout = np.dtype([("tag", f"{order}i4"), ("place", f"{order}f8", 3)])
            nodes = np.frombuffer(content, layout, *_section(content, b"Nodes"))
            tags, points = nodes["tag"].astype(np.int64), nodes["place"].astype(float)
            rows = _binary_elements(content, order, width)
        else:
            lines = _lines(content, b"Nodes")
            tags = np.array([int(line[0]) for line in lines], dtype=np.int64)
            points = np.array([list(map(float, line[1:4])) for line in lines]).reshape(len(tags), 3)
            rows = (list(map(int, line)) for line in _lines(content, b"Elements"))
        for number, kind, count, *rest in rows:
            if len(rest) != count + width(kind):
                raise MeshError(f"element {number} has too many or too few nodes; export it again")
            physical, elementary = [*rest[:count], 0, 0][:2]
            elements.setdefault((kind, abs(physical), elementary), []).append(rest[count:])
    except ValueError as error:
        if isinstance(error, MeshError):
            raise
        raise MeshError("its nodes or elements are cut short or damaged; export it again") from None
    return tags, points, elements

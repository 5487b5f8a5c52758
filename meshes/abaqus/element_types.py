"""Abaqus's element types, and the rows of *ELEMENT."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from meshes.abaqus.cards import Card, Row

# The digits of a name tell the cell. Letters after them choose among formulations.
_FAMILIES = {
    r"(?:T[23]D|R2D|RB[23]D)(\d)": {2: "line", 3: "line3"},
    r"(?:B|PIPE)[23](\d)": {1: "line", 2: "line3", 3: "line"},
    r"(?:CPS|CPE|M3D|R3D|SFM3D|STRI|S)(\d)": {
        3: "triangle",
        4: "quad",
        6: "triangle6",
        8: "quad8",
        9: "quad9",
    },
    r"C3D(\d+)": {
        4: "tetra",
        5: "pyramid",
        6: "wedge",
        8: "hexahedron",
        10: "tetra10",
        15: "wedge15",
        20: "hexahedron20",
        27: "hexahedron27",
    },
}
_DIMENSIONS = (1, 1, 2, 3)
_LINE_NODES = {"line": 2, "line3": 3}
# Without these the body would have holes, so they cannot just be left out.
_OTHER_BODIES = re.compile(r"(?!CONN|CIN|DCOUP)(C|DC|AC|SC|SAX|GK|EC3D|F3D|V?U\d).*|")
_FULL_LINE = 16
# Gmsh labels its 18-node wedge C3D6, and leaves the nodes in its own order.
_GMSH_WEDGE = (0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11)


@dataclass(frozen=True)
class ElementType:
    """A type as the file names it. One that is no cell, such as a spring, has no `cell_type`."""

    name: str
    cell_type: str = ""
    dimension: int = 0
    nodes: int = 0

    @property
    def is_beam(self) -> bool:
        return self.name.startswith(("B", "PIPE"))

    @property
    def is_shell(self) -> bool:
        return self.dimension == 2 and self.name.startswith("S")


def element_type(card: Card) -> ElementType:
    """Return the type of an *ELEMENT card."""
    written = card.choice("TYPE")
    for (pattern, types), dimension in zip(_FAMILIES.items(), _DIMENSIONS, strict=True):
        if (match := re.fullmatch(rf"{pattern}[A-Z]*5?", written)) and int(match[1]) in types:
            name = types[int(match[1])]
            return ElementType(written, name, dimension, _LINE_NODES.get(name, int(match[1])))
    if _OTHER_BODIES.fullmatch(written):
        raise card.fault(f"has the unsupported type '{written}'; use CPS, CPE or C3D elements")
    return ElementType(written)


def _joined(card: Card, width: int) -> Iterator[tuple[Row, list[int]]]:
    """Yield the numbers of each element, which may take several lines."""
    rows = iter(card.rows)
    for first in rows:
        row, numbers = first, first.whole()
        while numbers:
            full = len(numbers) > width and row.text.count(",") >= _FULL_LINE
            if len(numbers) >= width and not (full and row.text.endswith(",")):
                break
            # CalculiX needs no comma at the end of a long line.
            goes_on = row.text.endswith(",") or len(numbers) > 8
            if not goes_on or (row := next(rows, first)) is first:
                break
            numbers += row.whole()
        if numbers:
            yield first, numbers


def element_rows(
    card: Card, kind: ElementType, notes: list[str]
) -> Iterator[tuple[ElementType, int, list[int]]]:
    """Yield each element's type, its number, and its nodes in meshio's order."""
    if not kind.cell_type:  # Its nodes may be names, such as Beam-1.5.
        rows = zip([None, *card.rows], card.rows, strict=False)
        starts = (row for before, row in rows if not before or len(before.fields) < _FULL_LINE)
        yield from ((kind, row.whole(1)[0], []) for row in starts)
        return
    cut = f"some {kind.name} elements list more than {kind.nodes} nodes, and the rest are ignored"
    for row, (number, *nodes) in _joined(card, 1 + kind.nodes):
        while len(nodes) > kind.nodes and not nodes[-1]:
            nodes.pop()
        if kind.is_beam and len(nodes) == kind.nodes + 1:
            nodes.pop()  # It orients the section.
        if kind.name == "C3D6" and len(nodes) == 18:
            yield ElementType("C3D15", "wedge15", 3, 15), number, [nodes[n] for n in _GMSH_WEDGE]
            continue
        # Spare nodes cannot be told from another element that has run into this one.
        spare = len(row.fields) > 1 + kind.nodes and (1 + len(nodes)) % (1 + kind.nodes)
        if len(nodes) != kind.nodes and not spare:
            raise row.fault(
                f"a {kind.name} is a number and {kind.nodes} nodes, but this one has {len(nodes)}"
            )
        if len(nodes) > kind.nodes and cut not in notes:
            notes.append(cut)
        line3 = kind.cell_type == "line3"
        yield kind, number, [nodes[0], nodes[2], nodes[1]] if line3 else nodes[: kind.nodes]

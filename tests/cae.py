"""Pieces of input files, laid out as Abaqus/CAE writes them."""

import numpy as np

import fem
from meshes import grid

CELLS = {
    "CPS4R": "quad",
    "CPE4R": "quad",
    "CPS3": "triangle",
    "CPS8": "quad8",
    "C3D8R": "hexahedron",
    "C3D20": "hexahedron20",
    "C3D6": "wedge",
    "C3D15": "wedge15",
    "C3D4": "tetra",
    "C3D10": "tetra10",
}
STRETCH = 30e3 * 400 / (30e3 * 100 * 100)  # Of a prism of 400 x 100 x 100 under 30 kN.


def rows(numbers):
    """Return data lines of at most 16 entries, each but the last ending in a comma."""
    words = [f"{x:.9g}" for x in numbers]
    return ",\n".join(", ".join(words[n : n + 16]) for n in range(0, len(words), 16)) + "\n"


def part(name, points, kind, cells, rest=""):
    text = f"*Part, name={name}\n*Node\n" + "".join(rows([n, *p]) for n, p in enumerate(points, 1))
    text += f"*Element, type={kind}\n"
    text += "".join(rows([n, *cell]) for n, cell in enumerate(np.add(cells, 1), 1))
    return f"{text}*Elset, elset=All, generate\n1, {len(cells)}, 1\n{rest}*End Part\n"


def block(name, kind, sizes, counts, rest=""):
    """Return a part that is a box, with the sets and the surfaces `Low` and `High` along x."""
    axes = [np.linspace(0, size, count + 1) for size, count in zip(sizes, counts, strict=True)]
    mesh = grid(*axes, cell_type=CELLS[kind])
    (cells,), text = mesh.blocks, ""
    for side, x in (("Low", 0), ("High", sizes[0])):
        on, faces = mesh.points[:, 0] == x, ""
        text += f"*Nset, nset={side}\n{rows(np.flatnonzero(on) + 1)}"
        text += f"*Elset, elset={side}\n{rows(np.flatnonzero(on[cells.cells].any(axis=1)) + 1)}"
        for n, (_, nodes) in enumerate(cells.shape.facets, 1):
            if len(behind := np.flatnonzero(on[cells.cells[:, nodes]].all(axis=1))):
                text += f"*Elset, elset=_{side}_S{n}, internal\n{rows(behind + 1)}"
                faces += f"_{side}_S{n}, S{n}\n"
        text += f"*Surface, type=ELEMENT, name={side}Face\n{faces}"
    return part(name, mesh.points, kind, cells.cells, text + rest)


def instance(name, of, *placing):
    return f"*Instance, name={name}, part={of}\n{''.join(map(rows, placing))}*End Instance\n"


def assembly(*pieces):
    return f"*Assembly, name=Assembly\n{''.join(pieces)}*End Assembly\n"


def pulled(folder, text, changes=None, *, dimension=2, held="Low", loaded="High"):
    """Return a deck that pulls an elastic model by 30 kN along x."""
    (folder / "a.inp").write_bytes(text if isinstance(text, bytes) else text.encode())
    tables = {
        "mesh": {"file": "a.inp"},
        "materials": {"m": {"type": "elastic", "modulus": 30e3, "poisson": 0}},
        "regions": [{"material": "m"} | ({"thickness": 100} if dimension == 2 else {})],
        "supports": [{"name": "wall", "group": held, "fix": "xyz"[:dimension]}],
        "loads": [{"group": loaded, "force": [30e3, 0, 0][:dimension]}],
        "stages": [{"control": "load", "steps": 1}],
        "solver": {"tolerance": 1e-7},
    }
    return fem.parse_deck(tables, changes, folder=folder)


def quietly(deck, *arguments, **options):
    return fem.run(deck, *arguments, warn=lambda _: None, **options)


def stretch(deck):
    return quietly(deck).curve["deflection_mm"][-1]

"""Abaqus and CalculiX input files, from a bare mesh to a whole Abaqus/CAE model.

Meshio's reader is not used. It lacks most plane elements, parts and instances, drops the data after
a comment and all but the last *NODE block, and gives sets to the wrong elements.
"""

from meshes.abaqus.assembly import assemble
from meshes.abaqus.cards import cards_of
from meshes.abaqus.constraints import add_constraints
from meshes.abaqus.includes import with_includes
from meshes.abaqus.layout import Layout
from meshes.abaqus.omissions import note_omissions
from meshes.abaqus.sections import add_sections
from meshes.mesh import MeshError
from meshes.repair import Contents

__all__ = ["read_inp", "with_includes"]


def read_inp(text: str) -> Contents:
    """Return the mesh of an input file whose *INCLUDEs have been filled in."""
    cards = cards_of(text)
    layout = Layout(assemble(cards))
    if layout.dimension < 2:
        raise MeshError("it has no plane or solid elements; mesh the concrete with CPS, CPE or C3D")
    embedded = add_constraints(layout)
    add_sections(layout, cards, embedded)
    note_omissions(layout, cards)
    return layout.contents()

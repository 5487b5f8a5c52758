"""Telling what an input file holds that its mesh and its facts do not."""

from collections.abc import Iterable
from dataclasses import replace

from meshes.abaqus import constraints, sections
from meshes.abaqus.cards import Card
from meshes.abaqus.generation import GENERATORS
from meshes.abaqus.layout import Layout

_READ = {
    *GENERATORS,
    *constraints.KEYWORDS - {"TIE"},
    *sections.KEYWORDS,
    *("NSET", "ELSET", "SURFACE", "PART", "INSTANCE", "ASSEMBLY", "MATERIAL", "PARAMETER", "STEP"),
}
# These change no result.
_IDLE = (
    *("HEADING", "PREPRINT", "END", "RESTART", "OUTPUT", "NODEOUTPUT", "ELEMENTOUTPUT", "MONITOR"),
    *("CONTACTOUTPUT", "ENERGYOUTPUT", "NODEPRINT", "ELPRINT", "NODEFILE", "ELFILE", "PRINT"),
    *("FILEFORMAT", "CONTROLS", "STATIC"),
)
_MOST_LISTED = 8


def listed(names: Iterable[str]) -> str:
    """Return the first few different names, for a message."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_LISTED} more" * (len(names) > _MOST_LISTED)
    return ", ".join(names[:_MOST_LISTED]) + more


def _elements(layout: Layout) -> None:
    found: dict[str, list[int]] = {}
    for n, kind in enumerate(layout.types):
        if not kind.cell_type or (kind.name[0] == "R" and kind.dimension < layout.dimension):
            found.setdefault(kind.name, []).append(n)
    for kind_name, own in found.items():
        name = layout.name_of(own)
        count = f"{len(own):,} {kind_name} elements" if len(own) > 1 else f"{kind_name} element"
        verb = "are" if len(own) > 1 else "is"
        layout.note(f"its {count}{name and f' of {name!r}'} {verb} left out")
    if any(layout.types[n].is_shell for n in layout.solids):
        layout.note("its shells are analysed in their plane only, without bending")


def _sets(layout: Layout) -> None:
    """Note the sets that will be no groups, and why."""
    joined = layout.in_solid.copy()
    joined[layout.facts.nodes] = True
    for name, group in layout.groups.items():
        if group.faces or any(layout.types[n].cell_type for n in group.elements):
            continue
        if group.elements and not group.nodes:
            layout.facts.absent[name] = f"its {layout.types[group.elements[0]].name} is left out"
        elif not group.nodes:
            layout.facts.absent[name] = "it is empty, or an analytical surface"
        elif not joined[group.nodes].any():
            layout.facts.absent[name] = "no solid has its nodes, and no coupling joins them to one"


def note_omissions(layout: Layout, cards: list[Card]) -> None:
    """Add notes on the elements, the steps and every other card that nothing has read."""
    _elements(layout)
    _sets(layout)
    options, within = sections.material_options(cards), False
    steps, unread = list[str](), {False: list[str](), True: list[str]()}
    for at, card in enumerate(cards):
        within = card.keyword == "STEP" or (within and card.keyword != "ENDSTEP")
        if card.keyword == "STEP":
            steps.append(card.options.get("NAME") or f"step {len(steps) + 1}")
        known = card.keyword in _READ or at in options or constraints.is_tie(card)
        known &= not (steps and card.keyword in {*constraints.KEYWORDS, *GENERATORS})
        if not known and not card.keyword.startswith(_IDLE):
            unread[within].append(card.spelled.title())
            if card.keyword in ("CONTACT", "CONTACTPAIR"):
                layout.facts = replace(layout.facts, contact=True)
    if steps:
        layout.note(
            f"its steps ({listed(steps)}) are left out"
            + f", with their {listed(unread[True])}" * bool(unread[True])
            + "; the deck states the supports, loads and stages"
        )
    if unread[False]:
        layout.note(f"these keywords of it are left out: {listed(unread[False])}")
    if layout.facts.contact:
        layout.note("its contact is left out, so parts pass through each other unless tied")

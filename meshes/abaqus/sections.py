"""Sections: the thickness of plane elements, and the area and the steel of bars."""

import math
from dataclasses import dataclass, field, replace

from meshes.abaqus.cards import Card, key_of
from meshes.abaqus.layout import Group, Layout
from meshes.facts import BarSection, PlaneSection

KEYWORDS = {
    *("SOLIDSECTION", "SHELLSECTION", "SHELLGENERALSECTION", "MEMBRANESECTION"),
    *("BEAMSECTION", "BEAMGENERALSECTION"),
}
_NOT_STATIC = ("DENSITY", "EXPANSION", "DAMPING", "CONDUCTIVITY", "SPECIFICHEAT")
_AREAS = {
    "CIRC": lambda r, _: math.pi * r**2,
    "RECT": lambda a, b: a * b,
    "PIPE": lambda r, t: math.pi * t * (2 * r - t),
    "THICKPIPE": lambda r, t: math.pi * t * (2 * r - t),
    "GENERAL": lambda area, _: area,
}


@dataclass(frozen=True)
class _Section:
    size: float | None = None  # A thickness or an area.
    material: str = ""
    modulus: float | None = None
    card: int = 0  # Bars of different cards stay apart, and so keep the names of their sets.


@dataclass
class _Material:
    name: str
    cards: dict[str, Card] = field(default_factory=dict)

    @property
    def modulus(self) -> float | None:
        card = self.cards.get("ELASTIC")
        if not (card and card.rows and card.choice("TYPE", "ISO").startswith("ISO")):
            return None
        return None if "<" in card.rows[0].text else card.rows[0].numbers(1)[0]

    @property
    def plastic(self) -> list[list[float]] | None:
        """The yield curve at the first temperature; None if the law is of another kind."""
        if set(self.cards) - {"ELASTIC", "PLASTIC", *_NOT_STATIC}:
            return None
        if (card := self.cards.get("PLASTIC")) is None:
            return []
        plain = card.choice("HARDENING", "ISOTROPIC") in ("ISOTROPIC", "KINEMATIC")
        if not plain or any("<" in row.text for row in card.rows):
            return None
        rows = [row.numbers(3) for row in card.rows if row.fields]
        return [row[:2] for row in rows if row[2] == rows[0][2]]


def _materials(cards: list[Card], options: set[int]) -> dict[str, _Material]:
    found: dict[str, _Material] = {}
    for at, card in enumerate(cards):
        if card.keyword == "MATERIAL":
            material = found[key_of(card.needed("NAME"))] = _Material(card.options["NAME"])
        elif at in options:
            material.cards[card.keyword] = card
    return found


_PROPERTIES = (
    *(
        "ELASTIC",
        "PLASTIC",
        "DENSITY",
        "EXPANSION",
        "DAMPING",
        "CONCRETE",
        "HYPER",
        "HYPO",
        "CREEP",
    ),
    *("BRITTLE", "DAMAGE", "DEPVAR", "USERMATERIAL", "USERDEFINED", "CONDUCTIVITY", "SPECIFICHEAT"),
    *(
        "DRUCKER",
        "MOHR",
        "TENSIONSTIFF",
        "SHEARRETENTION",
        "FAIL",
        "RATEDEP",
        "VISCO",
        "CYCLICHARD",
    ),
    *("DEFORMATIONPLAST", "NOCOMPRESSION", "NOTENSION", "POTENTIAL", "SHEARFAILURE"),
)


def material_options(cards: list[Card]) -> set[int]:
    """Return where the cards stand that describe a material."""
    found: set[int] = set()
    for at, card in enumerate(cards[1:], 1):
        follows = at - 1 in found or cards[at - 1].keyword == "MATERIAL"
        if follows and card.keyword.startswith(_PROPERTIES):
            found.add(at)
    return found


def _section(card: Card) -> _Section:
    material, rows = card.options.get("MATERIAL", ""), card.rows
    if not rows or "COMPOSITE" in card.options or "NODALTHICKNESS" in card.options:
        return _Section(None, material)
    if not card.keyword.startswith("BEAM"):
        return _Section(rows[0].numbers(1)[0] or None, material)
    area = _AREAS.get(card.choice("SECTION", "GENERAL"))
    modulus = rows[2].numbers(1)[0] if "GENERAL" in card.keyword and len(rows) > 2 else None
    return _Section((area and area(*rows[0].numbers(2))) or None, material, modulus)


def _add_bars(
    layout: Layout, elements: list[int], section: _Section, steel: _Material, embedded: bool
) -> None:
    if not (name := layout.name_of(elements)) or len(layout.groups[name].elements) > len(elements):
        name = f"bars={len(layout.facts.bars) + 1}"
        layout.group(name).elements += elements
    plastic = steel.plastic
    layout.facts.bars.append(
        BarSection(
            layout.hidden(Group(elements)),
            name,
            section.size,
            embedded,
            any(layout.types[n].is_beam for n in elements),
            steel.name,
            None if plastic is None else section.modulus or steel.modulus,
            plastic or (),
        )
    )


def add_sections(layout: Layout, cards: list[Card], embedded: set[int]) -> None:
    """Add the sections to a model's facts, and a group `material=NAME` for each material."""
    materials = _materials(cards, material_options(cards))
    layout.facts.materials.extend(material.name for material in materials.values())
    sections: dict[int, _Section] = {}
    for scope, card in layout.assembly.later:
        if card.keyword in KEYWORDS:
            own = layout.members(scope, "ELSET", [card.needed("ELSET")], card)
            sections |= dict.fromkeys(own, replace(_section(card), card=id(card)))
    planes: dict[tuple[float | None, bool], list[int]] = {}
    bars: dict[tuple[_Section, bool], list[int]] = {}
    sheets = []
    for n, kind in enumerate(layout.types):
        section = sections.get(n, _Section())
        if section.material:
            layout.group(f"material={section.material}").elements.append(n)
        held = kind.dimension < layout.dimension and layout.in_solid[list(layout.cells[n])].all()
        if kind.dimension == layout.dimension == 2:
            planes.setdefault((section.size, kind.name.startswith("CPE")), []).append(n)
        elif kind.dimension == 1 and kind.name[0] != "R":
            if n in sections or n in embedded or not held:
                bars.setdefault((section, bool(n in embedded or held)), []).append(n)
        elif kind.dimension == 2 and kind.name[0] != "R" and (n in sections or not held):
            sheets.append(n)  # Unlike those that gmsh writes to name a face.
    for (thickness, strain), own in planes.items():
        if thickness or strain:
            layout.facts.planes.append(PlaneSection(layout.hidden(Group(own)), thickness, strain))
    for (section, bonded), own in bars.items():
        steel = materials.get(key_of(section.material), _Material(section.material))
        _add_bars(layout, own, section, steel, bonded)
    if sheets:
        name = layout.name_of(sheets)
        layout.note(
            f"its {len(sheets):,} shell or membrane elements{name and f' of {name!r}'} are left out"
        )

"""A strip as the design check of floors sees it."""

from collections.abc import Iterable
from typing import Any

from fem.checking.checks import bar_area
from fem.checking.floor.floor_check import FloorCheck
from fem.checking.floor.member import Bars, Girder, Helix, Joint, Layout, Member, WebSteel
from fem.design import Beam, BeamLoad, Layer, Section
from fem.specimens.slab_strip import parts as tables
from fem.specimens.slab_strip.deck import SlabStripDeck
from fem.specimens.slab_strip.formulas import parts
from fem.specimens.slab_strip.formulas.calculation import GIRDER_FYK, characteristic_yield
from fem.specimens.slab_strip.tables import END_COVER, SlabStrip
from materials.concrete_rules import fck_from_fcm


def _reach(strip: SlabStrip, steel: tables.Stretch) -> tuple[float, float]:
    left, right = strip.ends
    start = left + END_COVER if steel.start is None else steel.start
    return start, right - END_COVER if steel.end is None else steel.end


def _girder(table: tables.Girder, **own: Any) -> Girder:
    angle, fyk = parts.diagonal_angle(table), min(table.fy, GIRDER_FYK)
    return Girder(table.diameter, table.pitch, angle, table.height, fyk, **own)


def _layout(strip: SlabStrip) -> Layout:
    along = [_girder(g, count=g.count, cut=g.cut) for g in strip.lattice_girders]
    return Layout(
        parts.single_ducts(strip),
        {
            h.duct: Helix(h.turns, h.diameter, h.cover, characteristic_yield(h.fy))
            for h in strip.helices
            if h.turns
        },
        tuple(_girder(g, x=g.x) for g in strip.cross_girders),
        next(iter(along), None),
    )


def _joint(deck: SlabStripDeck) -> Joint | None:
    strip = deck.specimen
    if (plate := strip.precast) is None:
        return None
    fck = fck_from_fcm(min(deck.concrete.strength, plate.fcm or deck.concrete.strength))
    crossed = any(girder.base < plate.thickness for girder in strip.lattice_girders[:1])
    return Joint("rough" if plate.joint == "tied" else plate.joint, fck, crossed)


def _bars(strip: SlabStrip) -> Iterable[Bars]:
    for bars in strip.bars:
        area, fyk = strip.layer_area(bars), characteristic_yield(bars.fy)
        layer = Layer(area=area, depth=bars.depth, diameter=bars.diameter, fy=fyk)
        yield Bars(layer, *_reach(strip, bars))


def _floor(deck: SlabStripDeck, beam: Beam, **loads: Any) -> FloorCheck:
    strip = deck.specimen
    stirrups = (
        WebSteel(
            s.legs * bar_area(s.diameter) / s.spacing,
            characteristic_yield(s.fy),
            s.spacing,
            s.cover,
            *_reach(strip, s),
        )
        for s in strip.stirrups
    )
    member = Member(
        beam=beam,
        outline=Section(width=strip.width, height=strip.height),
        bearing=strip.support_width,
        bars=tuple(_bars(strip)),
        stirrups=tuple(stirrups),
        joint=_joint(deck),
        fck=fck_from_fcm(deck.concrete.strength),
        aggregate=deck.concrete.aggregate,
        axial=deck.loading.axial,
        settings=deck.design,
        **loads,
    )
    return FloorCheck(member, _layout(strip))


def under_jacks(deck: SlabStripDeck, load: float) -> FloorCheck:
    """Return the check of a test set-up under a design load (N) that includes its self-weight."""
    strip = deck.specimen
    left, right = strip.ends
    beam = Beam(spans=(strip.length,), cantilevers=(-left, right - strip.length))
    jacks = tuple(BeamLoad.point(share * load, x) for x, share in strip.jacks)
    return _floor(deck, beam, permanent=jacks, patterned=False)

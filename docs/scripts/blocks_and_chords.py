"""Drawings of the push-off block and the composite chord, from their packaged decks."""

from importlib.resources import files
from typing import Any

import numpy as np

import fem
from docs.scripts.sketch import Sheet, View
from fem.specimens.composite_chord.layout import layout_of
from fem.view.scenes.style import BAR, CONCRETE, OUTLINE, PLATE


def _specimen(example: str, changes: Any = None) -> Any:
    return fem.load_deck(str(files("fem") / f"deck/examples/{example}.toml"), changes).specimen


def push_off() -> None:
    block, sheet = _specimen("push-off"), Sheet(5.2)
    side, top, tip = block.width / 2, block.block_height / 2, block.plane_length / 2
    arm = tip + block.slot
    view = sheet.view("Elevation", (0, 0, 6, 5.2), (-440, -470), 1120)
    half = np.array([(0, arm), (0, -tip), (side, -tip), (side, top), (-side, top), (-side, arm)])
    view.shape(half)
    view.shape(-half)
    view.line([(0, -tip), (0, tip)], "#96162f", 2.2)
    view.force(view.plate(0, top, block.plate, 1), (0, -1), "P")
    view.support(view.plate(0, -top, block.plate, -1), "pin")
    for y in np.linspace(-0.85 * tip, 0.85 * tip, 6):
        view.force((side, y), (-1, 0), length=16)
        view.force((-side, y), (1, 0), length=16)
    view.key((-side, 0), "restraint", (-20, 0), ha="right")
    view.origin((0, 0))
    view.along((-side, -top), (side, -top), -430, "width")
    view.along((-50, top + 25), (50, top + 25), top + 50, "plate", 1)
    view.up((side, -top), (side, top), 470, "height")
    view.up((side, -tip), (0, tip), 270, "plane_length")
    view.up((-side, tip), (-side, arm), -250, "slot", -1)
    view.leader((0, -80), "the crack", (-42, 0), key=False)

    view = sheet.view("Section at y = 0", (6, 0, 4, 2.5), (-400, -215), 750)
    face, groove = block.block_thickness / 2, block.plane_width / 2
    half = np.array(
        [(0, groove), (10, face), (side, face), (side, -face), (10, -face), (0, -groove)]
    )
    view.shape(half)
    view.shape(-half)
    view.line([(0, -groove), (0, groove)], "#96162f", 2.2)
    view.origin((0, 0), "xz", 22)
    view.up((0, -groove), (0, groove), 95, "")
    view.leader((95, 30), "plane_width", (10, 36))
    view.up((-side, -face), (-side, face), -230, "thickness", -1)
    view.leader((0, -face + 5), "groove", (25, -25), key=False)

    view = sheet.view("Positive directions on the crack", (6, 2.5, 4, 2.7), (-200, -140), 400)
    view.box((-90, -15), (-45, 75))
    view.box((15, 90), (-75, 45))
    view.along((-15, 75), (15, 45), 88, "opening_mm", 1)
    view.up((-15, -45), (15, -75), -25, "slip_mm", -1)
    view.force((90, -15), (-1, 0))
    view.force((-90, 15), (1, 0))
    view.key((90, -15), "normal_mpa", (6, 12), ha="left")
    view.force((28, -35), (0, -1), length=40)
    view.force((-28, 45), (0, 1), length=40)
    view.leader((28, -20), "shear_mpa", (45, -58))
    sheet.save("push-off")


def _chord_elevation(view: View, setup: str) -> Any:
    chord = _specimen("composite-chord", {"specimen.setup": setup})
    layout, height, under = layout_of(chord), chord.height, -chord.flange.thickness
    (left, right), span = layout.ends, chord.far_support
    view.box(layout.ends, (0, height))
    view.box((layout.flange_start, right), (under, 0), PLATE)
    for y in (height - chord.bars.depth, chord.bars.depth):
        view.line([(left, y), (right, y)], BAR, 1.0)
    for x in layout.studs:
        view.headed(x, (0, chord.studs.embedment), (0, chord.studs.head), OUTLINE)
    for x, way in ((left, 1), (right, -1)):
        view.force((x, height / 2), (way, 0), "N")
    if chord.has_girder:
        bottom = -chord.girder.height
        view.box((chord.edge, right), (bottom, under), "#c9d0d8")
        view.box((chord.edge, right), (bottom, bottom - under), PLATE)
        view.support((span, bottom), "pin")
        ((jack, force),) = layout.jacks
        view.force((jack, bottom - (force < 0) * 24 * view.point), (0, np.sign(force)))
        view.text((jack, bottom), "jack", (16, -12))
        face, way = (height, 1) if setup == "b1" else (0, -1)
        view.force(view.plate(0, face, chord.bearing_width, way), (0, -way), "V")
        view.along((0, -250), (span, bottom - 60), bottom - 230, "span", 1)
        view.along((0, -250), (chord.edge, -250), -300, "opening_length / 2", -1)
    else:
        for x in (0, span):
            view.support(view.plate(x, under, chord.bearing_width, -1), "roller")
        for x, _ in layout.jacks:
            view.force(view.plate(x, height, chord.bearing_width, 1), (0, -1), "jack")
        view.along((0, -100), (chord.edge, under), -190, "opening_length", -1)
        view.along((0, -100), (span, -100), -290, "span")
        view.text((chord.edge / 2, height), "shear = V", (0, 10))
    view.origin((0, 0), length=24)
    return chord


def chord() -> None:
    sheet = Sheet(9.4)
    view = sheet.view('setup = "b1": the slab punches', (0, 0, 5, 3.1), (-800, -760), 2250)
    _chord_elevation(view, "b1")
    view.along((660, 140), (770, 140), 230, "studs.pitch", 1)
    view = sheet.view('setup = "b2": the studs pull out', (5, 0, 5, 3.1), (-800, -760), 2250)
    _chord_elevation(view, "b2")
    view.leader((-30, -8), "bearing", (-35, -22))
    view = sheet.view('setup = "b3": diagonal shear', (0, 3.1, 10, 2.2), (-1700, -350), 4500)
    chord = _chord_elevation(view, "b3")
    view.key((1400, 80), "N = loading.axial_ratio * V", (0, 7), ha="left")
    view.text((1400, 80), "positive in compression", (0, -7), ha="left")

    view = sheet.view("Section through the girder", (0, 5.4, 10, 4.0), (-1080, -490), 2160)
    side, height, rails, studs = chord.width / 2, chord.height, chord.rails, chord.studs
    flange, under, bottom = chord.flange.width / 2, -chord.flange.thickness, -chord.girder.height
    view.box((-side, side), (0, height), CONCRETE)
    cover = height - chord.hoop_depth
    view.box((cover - side, side - cover), (cover, height - cover), "none", ec=BAR, lw=1.2)
    for y in (under, bottom):
        view.box((-flange, flange), (y, y - under), PLATE)
    view.box((-chord.girder.web / 2, chord.girder.web / 2), (bottom - under, under), PLATE)
    for z in chord.width * ((np.arange(chord.bar_count) + 0.5) / chord.bar_count - 0.5):
        for y in (height - chord.bars.depth, chord.bars.depth):
            view.disc((z, y), chord.bars.diameter, BAR)
    ends = (height - rails.height) / 2, (height + rails.height) / 2
    for way in (-1, 1):
        view.headed(way * studs.gauge / 2, (0, studs.height), (0, studs.head), OUTLINE)
        for z in rails.positions:
            view.headed(way * z, ends, (rails.head_diameter,) * 2, "#7a4fb5")
    view.origin((0, 0), "zy", 28)
    view.along((-side, height), (side, height), 275, "width")
    view.along((-45, studs.height), (45, studs.height), 205, "studs.gauge", -1)
    view.along((0, -130), (rails.positions[1], ends[0]), -130, "rails.positions", 1)
    view.along((-flange, bottom), (flange, bottom), bottom - 45, "flange.width", 1)
    view.up((-side, 0), (-side, height), -side - 50, "height", -1)
    view.up((500, 0), (500, chord.bars.depth), side + 50, "bars.depth")
    view.up((-flange, bottom), (-flange, 0), -260, "girder.height", -1)
    view.leader((220, ends[1]), "rails", (30, 22))
    view.leader((450, height - cover), "hoops", (5, 26))
    view.leader((7, -270), "girder.web", (55, 0))
    view.leader((-70, under), "flange", (-28, -22))
    view.text((side + 50, -300), "The half with z ≥ 0 is analysed.", ha="left")
    sheet.save("composite-chord")

"""Drawings of slab strips and floors. Each is drawn from a deck, with the steel of its model."""

from typing import Any

import numpy as np

import fem
from docs.scripts.sketch import KEY, Sheet, View
from fem.specimens.slab_strip.steel import strip_bars
from fem.view.scenes.style import BAR, HELD_LOAD, OUTLINE

_BOTTOM = {"count": 5, "diameter": 16, "depth": 215}
_DUCT = {"diameter": 75, "x": 420, "depth": 125}


def _elevation(view: View, loading: Any = None, *, rig: bool = True, **keys: Any) -> Any:
    """Draw a strip with its ducts, steel and plates, and return its `[specimen]` table."""
    keys = {"type": "slab_strip", "width": 400, "height": 250, "bars": [_BOTTOM]} | keys
    keys |= {} if "spans" in keys or "span" in keys else {"span": 1700}
    deck = fem.parse_deck({"specimen": keys, "concrete": {"fcm": 38}, "loading": loading or {}})
    strip = deck.specimen
    view.box(strip.ends, (0, strip.height))
    for duct in strip.ducts:
        y, (width, height) = strip.height - strip.duct_depth(duct), duct.extent
        for x in duct.centres:
            if duct.shape == "circle":
                view.disc((x, y), width)
            else:
                view.box((x - width / 2, x + width / 2), (y - height / 2, y + height / 2), "white")
    for bar in strip_bars(strip, deck.concrete, 0.0):
        if any(bar.heads):
            view.headed(bar.path[0, 0], bar.path[:, 1], bar.heads)
        else:
            view.line(bar.path)
    for x in strip.bearings if rig else ():
        kind = strip.supports[0] if x == 0 else "roller"
        view.support(view.plate(x, 0, strip.support_width, -1), kind)
    for x, share in strip.jacks if rig else ():
        name = {1.0: "P", 0.75: "3/4 P", 0.5: "P/2", 0.25: "P/4"}[share]
        view.force(view.plate(x, strip.height, strip.jack_width, 1), (0, -1), name)
    return strip


def strip() -> None:
    sheet = Sheet(6.0)
    view = sheet.view("Elevation", (0, 0, 10, 3.3), (-560, -400), 2900)
    box = {"shape": "rectangle", "width": 150, "height": 60, "x": 1280, "depth": 110}
    _elevation(view, ducts=[_DUCT, box], support_plate=120)
    view.origin((0, 0))
    view.along((0, -70), (1700, -70), -340, "span")
    view.along((0, -70), (850, 0), -255, "shear_span")
    view.along((0, -70), (420, 125), -170, "ducts.0.x")
    view.along((1700, -70), (1900, 0), -340, "overhang", 1)
    view.along((1640, -30), (1760, -30), -170, "support_plate", -1)
    view.along((800, 275), (900, 275), 310, "plate", 1)
    view.along((1205, 170), (1355, 170), 310, "ducts.1.width")
    view.up((1355, 110), (1355, 170), 1410, "ducts.1.height")
    view.up((-200, 0), (-200, 250), -250, "height", -1)
    view.up((1875, 35), (1900, 250), 1950, "bars.0.depth")
    view.up((420, 125), (340, 250), 340, "ducts.0.depth", -1)
    view.leader((447, 151), "ducts.0.diameter", (10, 52))

    view = sheet.view("Section, with a flange", (0, 3.3, 5, 2.7), (-760, -170), 1500)
    corners = [(200, 0), (200, 240), (450, 240), (450, 330)]
    view.shape([*corners, *((-z, y) for z, y in corners[::-1])])
    for z in range(-160, 161, 80):
        view.disc((z, 45), 22, BAR)
    view.origin((0, 0), "zy", 42)
    view.along((-200, 0), (200, 0), -110, "width")
    view.along((-450, 330), (450, 330), 400, "flange.width")
    view.up((-450, 240), (-450, 330), -490, "flange.\nthickness", -1)
    view.up((200, 0), (450, 330), 510, "height")
    view.along((-160, 45), (-80, 45), 110, "")
    view.key((-215, 110), "bars.0.spacing,\nor bars.0.count", ha="right")

    view = sheet.view("Plan, with a skew duct (3D only)", (5, 3.3, 5, 2.7), (-420, -420), 1700)
    view.box((-200, 1150), (-200, 200))
    view.shape([(380, -200), (470, -200), (750, 200), (660, 200)], "white")
    view.line([(-260, 0), (1210, 0)], OUTLINE, 0.5, ls="-.")
    view.line([(390, -250), (740, 250)], OUTLINE, 0.5, ls="-.")
    turn = np.radians(np.linspace(0, 55, 12))
    view.line(np.column_stack([565 + 150 * np.cos(turn), 150 * np.sin(turn)]), KEY, 0.8)
    view.key((720, 70), "ducts.0.angle", ha="left")
    view.origin((0, 0), "xz")
    view.along((0, 0), (565, 0), -310, "ducts.0.x")
    sheet.save("strip")


def setups() -> None:
    sheet = Sheet(5.9)
    view = sheet.view('setup = "three_point"', (0, 0, 5, 2), (-400, -290), 2500)
    _elevation(view, shear_span=700)
    view.along((0, -90), (700, 0), -220, "shear_span")
    view = sheet.view('setup = "four_point"', (5, 0, 5, 2), (-400, -290), 2500)
    _elevation(view, setup="four_point")
    view.along((0, -90), (567, 0), -220, "shear_span")
    view.along((1133, 0), (1700, -90), -220, "shear_span")
    view = sheet.view('setup = "contraflexure"', (0, 2, 10, 2), (-1200, -290), 5000)
    _elevation(view, setup="contraflexure", bars=[_BOTTOM, _BOTTOM | {"depth": 35}])
    view.along((0, -90), (1700, -90), -220, "span")
    view.along((1700, -90), (2550, 0), -220, "span / 2")
    view = sheet.view("Signs", (0, 4, 10, 1.9), (-1650, -270), 5000)
    _elevation(view)
    for x, way in ((-200, 1), (1900, -1)):
        view.force((x, 125), (way, 0))
        view.key((x, 125), "loading.axial", (-28 * way, 0), ha="right" if way > 0 else "left")
    view.text((2130, 0), "positive in compression", ha="left")
    view.text((850, -160), "P and its deflection are positive downwards")
    sheet.save("setups")


def added_steel() -> None:
    sheet = Sheet(7.7)
    places = iter((5 * (n % 2), 1.9 * (n // 2), 5, 1.9) for n in range(8))

    def detail(title: str, **keys: Any) -> View:
        view = sheet.view(title, next(places), (-330, -125), 1560)
        _elevation(view, rig=False, span=700, overhang=60, **{"ducts": [_DUCT]} | keys)
        view.support((0, 0), "pin")
        return view

    view = detail("ducts, in a row", ducts=[_DUCT | {"count": 3, "spacing": 170, "x": 350}])
    view.along((350, 125), (520, 125), 290, "spacing", 1)
    view.along((0, 0), (350, 125), -90, "x")
    view.key((770, 125), "count = 3", (8, 0), ha="left")
    view.origin((0, 0))

    view = detail("stirrups", stirrups=[{"diameter": 8, "spacing": 150, "start": 50, "end": 650}])
    view.along((500, 225), (650, 225), 290, "spacing", 1)
    view.along((0, 0), (50, 25), -72, "start", 1)
    view.along((0, 0), (650, 25), -115, "end", 1)
    view.up((50, 225), (-60, 250), -100, "cover", -1)

    view = detail("helices", helices=[{"diameter": 8, "turns": 4, "cover": 35}])
    view.along((457, 125), (496, 125), 290, "cover", 1)
    view.text((770, 125), "turns count over\nthe whole width", (8, 0), ha="left")

    girder = {"diameter": 7, "height": 190, "base": 30}
    view = detail("lattice_girders", ducts=[_DUCT | {"depth": 160}], lattice_girders=[girder])
    view.along((420, 214), (620, 214), 290, "pitch", 1)
    view.along((0, 0), (420, 214), -90, "top_node")
    view.up((720, 30), (620, 220), 810, "height")
    view.up((-60, 0), (20, 30), -100, "base", -1)
    view.leader((130, 214), "top_chord", (-10, 26))
    view.leader((620, 33), "bottom_chord", (50, -26))

    view = detail("cross_girders", cross_girders=[girder | {"x": x} for x in (300, 540)])
    view.along((0, 0), (300, 33), -90, "x")
    view.up((572, 30), (540, 220), 810, "height")
    view.up((-60, 0), (268, 30), -100, "base", -1)

    view = detail("chairs", chairs=[{"diameter": 6, "x": 420, "height": 195, "top_width": 70}])
    view.along((385, 217), (455, 217), 290, "top_width", 1)
    view.along((0, 0), (420, 125), -90, "x")
    view.up((505, 25), (455, 220), 810, "height")
    view.leader((340, 45), "angle", (-40, 20))

    rail = {"diameter": 12, "x": 530, "height": 190, "rows": 2, "spacing": 130}
    view = detail("stud_rails", stud_rails=[rail])
    view.along((530, 220), (660, 220), 290, "spacing", 1)
    view.along((0, 0), (530, 30), -90, "x")
    view.up((680, 30), (680, 220), 810, "height")
    view.leader((515, 220), "head", (-30, 20))

    bent = {"diameter": 10, "path": [[30, 40], [170, 40], [330, 190], [700, 190]]}
    view = detail("free_bars and precast", ducts=[], free_bars=[bent])
    view.line([(-60, 50), (760, 50)], OUTLINE, 0.8, ls="--")
    view.up((760, 0), (760, 50), 810, "precast.\nthickness")
    view.leader((170, 210), "path = [[x, depth], ...]", (110, 24))
    sheet.save("added-steel")


def floor() -> None:
    sheet = Sheet(5.1)
    title = 'spans = [3000, 2400], cantilevers = [0, 900], supports = ["clamped", "roller"]'
    view = sheet.view(title, (0, 0, 10, 2.7), (-1100, -1100), 8400)
    view.box((-260, 0), (-250, 500), "white", hatch="////")
    bars = [
        _BOTTOM,
        *({**_BOTTOM, "depth": 35, **ends} for ends in ({"end": 900}, {"start": 2100})),
    ]
    keys = {"spans": [3000, 2400], "cantilevers": [0, 900], "supports": ["clamped", "roller"]}
    ducts = [{"diameter": 90, "x": 3800, "count": 3, "spacing": 200}]
    _elevation(view, setup="uniform", bars=bars, ducts=ducts, support_plate=240, **keys)
    view.origin((0, 0), length=36)
    view.along((0, -250), (3000, -200), -980, "spans.0")
    view.along((3000, -200), (5400, -200), -980, "spans.1")
    view.along((5400, -200), (6300, 0), -980, "cantilevers.1", 1)
    view.along((0, -250), (3800, 125), -700, "ducts.0.x")
    view.along((0, -250), (2100, 215), -420, "bars.2.start")
    view.along((5280, -60), (5520, -60), -420, "support_plate", -1)
    view.leader((1500, 35), "bars.0", (0, 36))
    view.leader((600, 215), "bars.1", (0, 26))
    view.leader((2600, 215), "bars.2", (0, 26))
    view.text((-260, 125), "clamped:\nit cannot\nturn", (-5, 0), ha="right")

    view = sheet.view("Loads, which act downwards", (0, 2.7, 10, 2.4), (-1100, -430), 8400)
    view.box((-260, 0), (-250, 500), "white", hatch="////")
    _elevation(view, setup="uniform", bars=bars, support_plate=240, **keys)
    step = 15 * view.point
    view.pressure((60, 6300), 250, HELD_LOAD)
    view.pressure((60, 6300), 250 + step)
    view.key((6300, 250 + step / 2), "permanent", (8, 0), ha="left")
    view.key((6300, 250 + 1.5 * step), "imposed", (8, 0), ha="left")
    view.pressure((3900, 5400), 250 + 2 * step)
    view.key((4650, 250 + 3 * step), "loads: pressure or line,\nfrom start to end", (0, 16))
    view.force((1500, 250 + 2 * step), (0, -1))
    view.key((1500, 250 + 2 * step), "loads: force or line, at x", (0, 32))
    view.text((1500, -200), "sag is positive downwards")
    sheet.save("floor")

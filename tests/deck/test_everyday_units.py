import subprocess
import sys
from importlib.resources import files
from itertools import product

import pytest

from fem.schema import units


def outcome(convert, written, unit):
    try:
        return pytest.approx(convert(written, unit), rel=1e-12)
    except ValueError as error:
        return str(error)


def test_the_shortcut_converts_and_refuses_as_pint_does():
    names = [name for sizes in units._EVERYDAY for name in sizes]
    wanted = [name for name in names if name[-2:] not in ("m2", "m²")]
    for pair in product(filter(None, names), wanted):
        quick = outcome(units._factor, *pair)
        assert getattr(quick, "expected", quick) == outcome(units._factor_by_pint, *pair), pair


def test_a_floor_is_checked_without_loading_pint_or_the_solver():
    deck = files("fem") / "deck" / "examples" / "floor.toml"
    code = (
        "import sys; from fem.deck import load_deck; from fem.study import duct_zones\n"
        "duct_zones(load_deck(sys.argv[1])); assert not {'pint', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, str(deck)], check=True)

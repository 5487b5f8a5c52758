from itertools import product

import pytest

from fem.schema import units


@pytest.mark.parametrize("sizes", units._EVERYDAY, ids=lambda sizes: next(iter(sizes)))
def test_the_shortcut_converts_as_pint_does(sizes):
    for written, unit in product(sizes, (name for name in sizes if name[-2:] not in ("m2", "m²"))):
        expected = units._factor_by_pint(written, unit)
        assert units.to_number(f"1 {written}", unit) == pytest.approx(expected, rel=1e-12)

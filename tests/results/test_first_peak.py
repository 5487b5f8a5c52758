import numpy as np
import pytest

from fem.analysis.first_peak import first_peak


@pytest.mark.parametrize(
    "load, deflection, expected",
    [
        ([0, 80, 72, 100, 60], [0, 1, 2, 3, 4], 80),
        ([0, -80, -72, -100, -60], [0, -1, -2, -3, -4], 80),
        ([0, 80, 78, 100, 60], [0, 1, 2, 3, 4], None),  # A bending crack.
        ([0, 30, 20, 100, 60], [0, 1, 2, 3, 4], None),  # First cracking.
        ([0, 80, 0, 100, 60], [0, 2, 1, 3, 4], None),  # Unloading.
        ([0, 100, 80, 90, 60], [0, 1, 2, 3, 4], None),  # It never rose as high again.
    ],
)
def test_a_lower_peak_counts_if_the_member_gave_way_there(load, deflection, expected):
    assert first_peak(np.array(load, float), np.array(deflection, float)) == expected

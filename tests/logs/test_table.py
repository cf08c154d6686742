"""A table's columns."""

import pytest

from ptdiff.logs.table import Column


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("x[m]", "m"),
        ("x (m)", "m"),
        ("rate[1/s]", "1/s"),
        ("ratio [1]", "1"),
        ("z[2] [m/s]", "m/s"),
        ("body[1].r[2][m]", "m"),
        ("d.z[2]", ""),
        ("R[1, 2]", ""),
        ("R[1][2]", ""),
        ("der(x)", ""),
    ],
)
def test_a_unit_in_brackets_is_told_from_an_index(name, unit):
    assert Column(name, "number").stated_unit == unit

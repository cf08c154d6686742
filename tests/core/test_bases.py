"""The bounded base."""

import itertools

import numpy as np
import pytest

import ptdiff
from support import ignore_notices, sine


@ignore_notices
@pytest.mark.parametrize(("L", "Tf"), [(0.03, 1), (1, 7), (200, 0.2)])
@pytest.mark.parametrize(("order", "filter_order"), [(2, 0), (3, 0), (4, 0), (1, 1), (2, 2)])
def test_alone_it_settles_within_its_tf_which_is_not_padded(order, filter_order, L, Tf):
    t, times = np.arange(2400) * Tf / 2000, []
    given = {"order": order, "filter_order": filter_order, "L": L, "Tf": Tf, "base": "bounded"}
    for error, sign, omega in itertools.product((1, 1e4, 1e9), (1, -1), (1, 20)):
        truth = sine(t, order, omega / Tf, L)
        start = {f"z{i}_start": error * sign**i for i in range(order + 1)}
        result = ptdiff.differentiate(
            t, truth[:, 0], redesign=False, init_from_input=False, **given, **start
        )
        times.append(t[np.abs(result.z - truth)[:, order] > 0.01 * L * Tf].max(initial=0))
    assert 0.2 * Tf < max(times) <= Tf


@pytest.mark.parametrize("order", [2, 3, 4])
def test_its_gain_is_bounded(order):
    d = ptdiff.design(base="bounded", order=order)
    assert d.bounded_gain and d.kappa_max == pytest.approx(6.362, abs=5e-4)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"order": 1}, "= 1: its Tf has been measured for sums from 2 to 4 only"),
        ({"order": 3, "filter_order": 2}, "= 5: its Tf has been measured"),
        ({"order": 2, "L": 0}, "L = 0 is not allowed with base = bounded"),
    ],
)
def test_it_is_refused_beyond_what_was_measured(given, words):
    with pytest.raises(ptdiff.ParameterError, match=words):
        ptdiff.design(base="bounded", **given)

"""Clocks that roll over, and rows that repeat a time."""

import numpy as np
import pytest

from logbook import K, X, assert_log, read, rows, said
from ptdiff import SampleError


@pytest.mark.parametrize(
    ("name", "period", "low", "step", "per_second"),
    [
        ("micros", 2**32, 0, 20_000, 1e6),
        ("micros", 2**32, -(2**31), 20_000, 1e6),
        ("time_ms", 2**16, 0, 5000, 1e3),
        ("time_us", 2**24, 0, 1000, 1e6),
        ("gps_time", 604800, 0, 0.5, 1),
        ("time", 2**32 / 1e6, 0, 0.25, 1),
    ],
)
def test_a_clock_goes_on_where_it_rolls_over(name, period, low, step, per_second):
    ticks = low + period + (K - 9.5) * step
    log = read(f"{name},x\n" + rows("{t},{x}", t=(ticks - low) % period + low))
    assert_log(log, ticks / per_second)
    assert "rolls over" in said(log) and "first at line 12" in said(log)


def test_a_clock_that_starts_again_is_refused():
    with pytest.raises(SampleError, match="Line 22: time runs backwards, to 0 in column 'millis'"):
        read("millis,x\n" + rows("{t},{x}", t=K % 20 * 100))


def test_a_coarse_clock_is_a_doubt_that_names_the_period():
    content = "time,x\n" + rows("{t},{x}", t=(K + 2) // 5)
    (doubt,) = read(content).doubts
    assert "drops 78% of the samples" in doubt and "--dt, about 0.2 s" in doubt
    assert_log(read(content, dt=0.2), K / 5)


def test_rows_that_lose_nothing_are_no_doubt():
    log = read("time,x\n" + rows("{k},{x}\n{k},"))
    assert_log(log, K, X)
    assert "Rows that repeat a time: 40" in said(log) and np.isfinite(log.u).all()

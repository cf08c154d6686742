"""The unit of the time."""

import numpy as np
import pytest

from logbook import K, T, X, assert_log, read, rows
from ptdiff import SampleError


@pytest.mark.parametrize(
    ("name", "per_second"),
    [
        ("Время, мс", 1e3),
        ("t/мкс", 1e6),
        ("时间(毫秒)", 1e3),
        ("Zeit in Millisekunden", 1e3),
        ("TimeUS", 1e6),
        ("time_boot_ms", 1e3),
        ("ms since boot", 1e3),
        ("Time (µs since start)", 1e6),
        ("Time [0.1 ms]", 1e4),
        ("Time (1/100 s)", 100),
        ("Time (10^-3 s)", 1e3),
        ("Time (ps)", 1e12),
        ("Time (days)", 1 / 86400),
        ("time_ms (board)", 1e3),
        ("Time (UTC)", 1),
    ],
)
def test_a_unit_in_the_name_is_understood(name, per_second):
    assert_log(read(f"{name};x\n" + rows("{t};{x}", t=T * per_second)))


@pytest.mark.parametrize("header", ["Time [jiffies],x", "t,x\nms?,V", "Time (?s),x", "t/m,x"])
def test_a_unit_that_is_not_understood_is_named(header):
    content = f"{header}\n" + rows("{t},{x}")
    assert "is not understood: settle it with --time-unit" in read(content).doubts[0]
    assert_log(read(content, time_unit="ms"), T / 1000)


@pytest.mark.parametrize("step", [2, 4, 20_000, 1e7, 16.67])
def test_long_steps_without_a_unit_are_a_doubt(step):
    content = "timestamp,x\n" + rows("{t},{x}", t=K * step)
    assert_log(read(content), K * step, doubt=f"no unit and advances by {step:g} a row")
    assert_log(read(content, time_unit="s"), K * step)


@pytest.mark.parametrize(
    ("header", "tick"),
    [
        ("%time,field.data,field.b", 1e9),
        ("timestamp,x,timestamp_sample", 1e6),
        ("timestamp,rollspeed,q[0]", 1e6),
    ],
)
def test_a_format_that_shows_itself_has_its_unit(header, tick):
    ticks = np.rint((T + 37) * tick).astype(int)
    content = f"{header}\n" + rows("{t},{x},{t}", t=ticks)
    assert_log(read(content), T + 37, doubt="confirms that")
    assert_log(read(content, time_unit={1e9: "ns", 1e6: "us"}[tick]), T + 37)


def test_a_quaternion_beside_milliseconds_is_not_from_px4():
    assert_log(read("timestamp,q[0]\n" + rows("{t},{x}", t=20 * K)), 20 * K, doubt="no unit")


@pytest.mark.parametrize("day", [46027.375, 739987.5, 2461046.25])
@pytest.mark.parametrize("period", [1, 60])
def test_serial_days_show_themselves_by_their_step(day, period):
    log = read("Time,x\n" + rows("{t:.10f},{x}", t=day + K * period / 86400))
    np.testing.assert_allclose(log.t, K * period, atol=1e-4)
    assert ["serial days" in doubt for doubt in log.doubts] == [True]


def test_seconds_in_the_range_of_serial_days_stay_seconds():
    assert_log(read("Time,x\n" + rows("{t:.2f},{x}", t=46027 + T)), 46027 + T)
    hourly = 46027 + K / 24  # or 24 frames a second
    assert_log(read("Time,x\n" + rows("{t},{x}", t=hourly)), hourly, doubt="serial days")


@pytest.mark.parametrize("name", ["frame", "Frame #", "FrameNumber", "seq", "Time (samples)"])
def test_frame_numbers_are_no_time(name):
    content = f"{name},x\n" + rows("{k},{x}")
    with pytest.raises(SampleError, match=r"--dt\. Column .* frame numbers, which are no time"):
        read(content)
    assert_log(read(content, dt=0.02))


def test_frames_that_skip_are_counted_with_time_and_dt():
    frames = K + 5 * (K > 9)
    content = "frame,x\n" + rows("{k},{x}", k=frames + 1)
    assert_log(read(content, dt=0.02), doubt="skips numbers")
    assert_log(read(content, dt=0.02, time="frame"), frames / 50)
    with pytest.raises(SampleError, match="must then count frames or ticks"):
        read(content, dt=0.02, time="x")


def test_an_unnamed_column_that_counts_the_rows_is_a_doubt():
    assert_log(read(rows("{k},{x}")), K, X, doubt="it counts the rows")
    assert_log(read("time,x\n" + rows("{k},{x}")), K, X)


def test_microseconds_since_power_on_that_look_like_a_date_are_a_doubt():
    (doubt,) = read("timestamp,x\n" + rows("{t},{x}", t=1_500_000_000 + 20_000 * K)).doubts
    assert "advances by 20000 a row" in doubt


def test_a_date_outweighs_the_unit_of_a_format():
    content = "timestamp,q[0]\n" + rows("{t},{x}", t=17 * 10**17 + 20_000_000 * K)
    assert_log(read(content), doubt="ns since 1970")

"""Several time columns side by side."""

import io
import itertools
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.io import savemat

from logbook import K, T, X, Y, assert_log, read, rows, said
from ptdiff import SampleError

FAST, SLOW = np.arange(120) / 100, np.arange(30) / 20
A, B = 1 + 5 * FAST, 3 + 2 * SLOW


def beside(*columns, delimiter=",", blank=""):
    lists = (np.asarray(column).tolist() for column in columns)
    lines = itertools.zip_longest(*lists, fillvalue=blank)
    return "".join(delimiter.join(map(str, line)) + "\n" for line in lines)


def stamps(t, spelling="%Y-%m-%d %H:%M:%S.%f", start="2026-03-04 23:59:59.5"):
    return [(datetime.fromisoformat(start) + timedelta(seconds=x)).strftime(spelling) for x in t]


def scope(*settings):
    lines = ["Name\tAxis test", "", "Name\ta\tName\tb", "Comment\t\tComment\t"]
    lines += [f"{key}\t{a}\t{key}\t{b}" for key, a, b in settings]
    return "\n".join([*lines, *["Offset\t0\tOffset\t0"] * 9, "", ""])


PAIRS = beside(FAST, A, SLOW, B)
IN_MS = beside(np.arange(120) * 10, A, np.arange(30) * 50, B, delimiter="\t", blank=" ")
SCOPE = scope(("SampleTime[ms]", 10, 50), ("SymbolName", "M.a", "M.b"), ("Unit", "V", "mm"))
LAYOUTS = {
    "one name": "Time,a,Time,b\n" + PAIRS,
    "numbered": "t1,a,t2,b\n" + PAIRS,
    "tagged": "t_fast,a,t_slow,b\n" + PAIRS,
    "numbered by pandas": "time,a,time.1,b\n" + PAIRS,
    "named after the signal": "a Time,a,b Time,b\n" + PAIRS,
    "one named after its signal": "time,a,b_time,b\n" + PAIRS,
    "labelled": "time,a,time_slow,b\n" + PAIRS,
    "unrelated names": "imu_time,a,gps_time,b\n" + PAIRS,
    "an axis": "X [s],a,X [s],b\n" + PAIRS,
    "a unit each": "Time [s],a,Time [ms],b\n" + beside(FAST, A, np.arange(30) * 50, B),
    "a row of units": "t,a,t,b\nms,V,s,V\n" + beside(np.arange(120) * 10, A, SLOW, B),
    "padded with NaN": "time,a,time,b\n" + beside(FAST, A, SLOW, B, blank="NaN"),
    "short rows": "time,a,time,b\n" + PAIRS.replace(",,\n", "\n"),
    "the short one first": "time,b,time,a\n" + beside(SLOW, B, FAST, A),
    "an empty column between": "time,a,,time,b\n" + beside(FAST, A, [], SLOW, B),
    "groups": "time,c,a,time,d,b\n" + beside(FAST, -A, A, SLOW, -B, B),
    "the time last": "a,time,b,time\n" + beside(A, FAST, B, SLOW),
    "the times first": "time_a,time_b,a,b\n" + beside(FAST, SLOW, A, B),
    "decimal commas": "Zeit;a;Zeit;b\n" + PAIRS.replace(",", ";").replace(".", ","),
    "a PLC scope": SCOPE + IN_MS + "\nEOF\n",
    "another scope": SCOPE.replace("Name", "Kanal").replace("Sample", "Cycle") + IN_MS,
    "a name over both": "a,,b,\ntime,value,time,value\n" + PAIRS,
    "a name twice": "a,a,b,b\ns,V,s,V\n" + PAIRS,
    "curves": "a.x,a,b.x,b\n" + PAIRS,
    "the slow rows repeated": "time,a,time,b\n" + beside(FAST, A, SLOW.repeat(4), B.repeat(4)),
    "a tag in each row": "Tag,Time,a,Tag,Time,b\n"
    + beside(["FIC1"] * 120, stamps(FAST), A, ["TIC2"] * 30, stamps(SLOW), B),
    "a historian": "a Time;a;b Time;b\n" + beside(stamps(FAST), A, stamps(SLOW), B, delimiter=";"),
    "a historian's quality": "Timestamp,a,Quality,Timestamp,b,Quality\n"
    + beside(stamps(FAST), A, ["Good"] * 120, stamps(SLOW), B, ["Good"] * 30),
    "tags over the values": ",a,,b\n" + beside(stamps(FAST), A, stamps(SLOW), B),
    "tags over the stamps": "a,,b,\n" + beside(stamps(FAST), A, stamps(SLOW), B),
    "date and time each": "Date,Time,a,Date,Time,b\n"
    + beside(stamps(FAST, "%m/%d/%Y,%H:%M:%S.%f"), A, stamps(SLOW, "%m/%d/%Y,%H:%M:%S.%f"), B),
    "epochs": "stamp,a,stamp,b\n"
    + beside([f"{1.7e9 + t:.2f}" for t in FAST], A, 1700000000000 + np.arange(30) * 50, B),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_signal_takes_its_own_clock(name):
    assert_log(read(LAYOUTS[name], columns=["a"]), FAST, A)
    log = read(LAYOUTS[name], columns=["b"])
    assert_log(log, SLOW, B, doubt="ms since 1970" * (name == "epochs"))
    assert "The time of " in said(log)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_reference_is_interpolated_from_its_own_clock(name):
    log = read(LAYOUTS[name], columns=["b"], reference="a")
    assert_log(log, SLOW, B, doubt="ms since 1970" * (name == "epochs"))
    np.testing.assert_allclose(log.reference, np.where(SLOW < 1.2, 1 + 5 * SLOW, np.nan))


def test_signals_of_several_clocks_keep_their_own_times():
    log = read(LAYOUTS["a PLC scope"], columns=["M.b", "a"])
    np.testing.assert_array_equal(log.t, np.union1d(FAST, SLOW))
    assert_log(log.alone("a"), FAST, A)
    assert_log(log.alone("b"), SLOW, B)
    assert [column.stated_unit for column in log.columns] == ["", "V", "", "mm"]
    assert "The time of 'b' is column 3, 'Name', in ms." in log.notes


@pytest.mark.parametrize(
    "header", ["Time,a,Time,b", "t1,a,t2,b", "time,a,time_slow,b", "imu_time,a,gps_time,b"]
)
def test_long_clocks_that_end_beyond_the_first_rows(header):
    fast, slow = np.arange(9000) / 100, np.arange(3000) / 20
    content = f"{header}\n" + beside(fast, 5 * fast, slow, 2 * slow)
    log = read(content, columns=["a", "b"])
    assert_log(log.alone("a"), fast, 5 * fast)
    assert_log(log.alone("b"), slow, 2 * slow)


@pytest.mark.parametrize(
    "times", [stamps, lambda t: stamps(t, "%m/%d/%Y %H:%M:%S.%f"), lambda t: t + 1.7e9, np.array]
)
def test_a_clock_that_starts_later_keeps_its_offset(times):
    content = "time,a,time,b\n" + beside(times(FAST), A, times(SLOW + 0.625), B)
    expected = np.where(FAST > 0.625, 3 + 2 * (FAST - 0.625), np.nan)
    np.testing.assert_allclose(read(content, reference="b").reference, expected, atol=1e-5)


def test_clocks_without_a_common_origin_are_a_doubt():
    log = read("time,a,time,b\n" + beside(FAST + 7, A, stamps(SLOW), B), reference="b")
    assert_log(log, FAST + 7, A, doubt="taken to start together")
    np.testing.assert_allclose(log.reference, 3 + 2 * FAST)


def test_without_a_header_the_lengths_show_the_clocks():
    assert_log(read(PAIRS, columns=["4"]), SLOW, B)
    assert_log(read(beside(T, X, 3 * T, Y), columns=["4"]), T, Y, doubt="give --time 3")


def test_numbered_clocks_may_count_alike_in_different_units():
    content = "t1 [s],a,t2 [ms],b\n" + beside(K, X, K + 500, Y)
    assert_log(read(content, columns=["b"]), 0.5 + K / 1000, Y)


def test_flags_overrule_the_signals_clock_but_not_the_references():
    assert_log(read(LAYOUTS["a PLC scope"], time="3", columns=["4"]), SLOW, B)
    log = read(LAYOUTS["one name"], time="3", columns=["b"], reference="a")
    np.testing.assert_allclose(log.reference[:9], 1 + 5 * SLOW[:9])
    assert_log(read(LAYOUTS["a PLC scope"], dt=0.01), FAST, A)
    with pytest.raises(SampleError, match="--dt is not allowed with columns that have different"):
        read(LAYOUTS["one name"], dt=0.01, reference="b")


def test_a_scope_that_states_no_period_leaves_the_unit_in_doubt():
    content = scope() + beside(FAST, A, SLOW, B, delimiter="\t")
    assert_log(read(content, columns=["b"]), SLOW, B, doubt="it states no unit")


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("gps_time", T + 122400),
        ("y_time", T + 122400),
        ("timestamp", T + 1.7e9),
        ("utc", stamps(T)),
        ("gps_time", K // 10),
        ("lap_time", T % 0.3),
        ("exposure_time", Y),
        ("T", X),
        ("T2", X),
    ],
)
def test_another_stamp_or_a_duration_is_not_a_signals_clock(name, column):
    assert_log(read(f"t,x,{name},y\n" + rows("{t},{x},{c},{y}", c=column), columns=["y"]), T, Y)


def test_a_second_stamp_that_shares_a_word_with_the_signal_is_not_its_clock():
    content = "host_time,board_time,board_x\n" + rows("{t},{c},{x}", c=T + 500)
    assert_log(read(content))


def test_a_column_that_may_be_the_signals_clock_is_a_doubt():
    content = "time,x,cpu_time,y\n" + rows("{t},{x},{c},{y}", c=T * 3)
    assert_log(read(content, columns=["y"]), T, Y, doubt="give --time 3")
    assert_log(read(content, columns=["y"], time="3"), 3 * T, Y)
    assert_log(read(content))


@pytest.mark.parametrize("count", [30, 120])
@pytest.mark.parametrize("structures", [False, True])
def test_signals_of_a_mat_file_take_their_own_clocks(count, structures):
    slow = np.arange(count) / 20
    variables = {"a": A, "b": 2 * slow, "t_a": FAST, "t_b": slow}
    if structures:
        variables = {"a": {"time": FAST, "values": A}, "b": {"time": slow, "values": 2 * slow}}
    savemat(file := io.BytesIO(), variables)
    a, b = ("a.values", "b.values") if structures else "ab"
    log = read(file.getvalue(), columns=[b], reference=a)
    np.testing.assert_allclose([log.t, log.u], [slow, 2 * slow])
    np.testing.assert_allclose(log.reference[:20], 1 + 5 * slow[:20])


def test_long_clocks_whose_timestamps_are_named_after_their_tags():
    fast, slow = np.arange(1100) / 100, np.arange(1100) / 20
    content = "Flow,a,Level,b\n" + beside(stamps(fast), 5 * fast, stamps(slow), 2 * slow)
    assert_log(read(content, columns=["b"]), slow, 2 * slow)


def test_without_a_header_a_shorter_clock_may_start_later():
    assert_log(read(beside(FAST, A, SLOW + 1, B), columns=["4"]), SLOW + 1, B)


def test_without_a_header_an_uneven_rise_from_zero_is_no_clock():
    assert_log(read(beside(T, X, T**2, Y), columns=["4"]), T, Y)


@pytest.mark.parametrize("pace", [0.985, 1.015])
def test_a_second_stamp_from_a_clock_that_drifts_is_not_a_signals_clock(pace):
    content = "time,x,time_board,y\n" + rows("{t},{x},{c},{y}", c=500 + pace * T)
    assert_log(read(content, columns=["y"]), T, Y)


@pytest.mark.parametrize("pace", [0.96, 25 / 24])
def test_a_clock_at_a_rate_nearby_is_a_signals_own(pace):
    content = "time,x,time_camera,y\n" + rows("{t},{x},{c},{y}", c=pace * T)
    assert_log(read(content, columns=["y"]), pace * T, Y)

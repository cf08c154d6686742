"""Timestamps in the spellings that people and loggers use."""

from datetime import datetime, timedelta

import pytest

from logbook import K, assert_log, read, rows, said
from ptdiff import SampleError


def dated(spelling, start="2026-01-31 23:59:50", step=1, header="when", delimiter=";"):
    moments = (datetime.fromisoformat(start) + timedelta(seconds=int(k) * step) for k in K)
    stamps = [moment.strftime(spelling) for moment in moments]
    return f"{header}{delimiter}x\n" + rows(f"{{s}}{delimiter}{{x}}", s=stamps)


@pytest.mark.parametrize(
    "spelling",
    [
        "%d-%b-%Y %H:%M:%S",
        "%d %B %Y, %H:%M:%S",
        "%b %d, %Y %I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%d%b%y %H:%M:%S",
        "%Y-%b-%d %H:%M:%S CET",
        "%m/%d/%Y %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%y %I:%M:%S %p",
        "%d.%m.%y %H:%M:%S",
        "%Y/%m/%d %H:%M:%S:000",
        "%Y-%m-%d_%H-%M-%S",
        "%Y%m%dT%H%M%SZ",
        "%H:%M:%S",
    ],
)
def test_a_spelling_gives_the_seconds_across_midnight(spelling):
    assert_log(read(dated(spelling)), K, doubt="at midnight" * (spelling == "%H:%M:%S"))


def test_other_shapes_of_the_time():
    assert_log(read(dated("%Y%m%d%H%M%S", header="time")), K)
    assert_log(read(dated("%d.%m.%Y;%H:%M:%S", header="Datum;Uhrzeit")), K)
    assert_log(read(dated("%d-%b-%Y %I:%M:%S %p", header="Date Time", delimiter=" ")), K)
    assert_log(read(dated("%d days %H:%M:%S", start="2026-01-01 23:59:50")), K)
    assert_log(read(dated("%M:%S.0", start="2026-01-01 00:09:50")), K)
    assert_log(read(dated("%d. %b %Y %H:%M:%S").replace("Feb", "Févr.")), K)


@pytest.mark.parametrize(("spelling", "order"), [("%m/%d/%Y", "month"), ("%d/%m/%Y", "day")])
def test_a_log_that_runs_through_midnight_shows_the_order(spelling, order):
    log = read(dated(f"{spelling} %H:%M:%S", start="2026-03-04 23:59:50"))
    assert_log(log, K)
    assert f"Dates are read {order} first" in said(log)


def test_a_late_row_may_show_the_order():
    assert_log(read(dated("%d/%m/%Y", start="2026-03-01", step=86400)), K * 86400)


def test_dates_that_do_not_show_their_order_need_the_flag():
    content = "day,x\n1/2/2024,1\n1/3/2024,2\n1/4/2024,3\n"
    with pytest.raises(
        SampleError, match=r"Line 3: '1/3/2024' .* --date-order dmy or --date-order"
    ):
        read(content)
    assert (read(content, date_order="mdy").t / 86400).tolist() == [0, 1, 2]
    assert (read(content, date_order="dmy").t / 86400).tolist() == [0, 29, 60]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("2024-02-30 00:00 CET", "Line 3: '2024-02-30' is not a valid date"),
        ("2024-03-31 03:00 CEST", "Line 3: .* in another zone"),
        ("2024-03-31 00:59 CET", "Line 3: time runs backwards, by 3600 s"),
    ],
)
def test_a_bad_timestamp_is_refused_by_its_line(second, words):
    with pytest.raises(SampleError, match=words):
        read(f"t,x\n2024-03-31 01:59 CET,1\n{second},2\n")

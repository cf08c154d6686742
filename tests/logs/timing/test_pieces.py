import pytest

from logbook import K, assert_log, read, rows, said

QUARTERS = K / 4


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("stamp.sec,stamp.nanosec,x", "17000000{s:02},{ms}000000,{x}"),
        ("Date&Time,ms,x", "2026/01/05 10:00:{s:02},{ms},{x}"),
    ],
)
def test_whole_seconds_and_their_fraction_in_a_column_each(header, row):
    assert_log(read(f"{header}\n" + rows(row, s=K // 4, ms=K % 4 * 250)), QUARTERS)


def test_a_time_of_day_written_as_one_number():
    clock = 95955 + QUARTERS + 4040 * (K >= 20)
    log = read("utc,x\n" + rows("{t:09.2f},{x}", t=clock))
    assert_log(log, 35995 + QUARTERS)
    assert "hhmmss" in said(log)


def test_a_gap_in_plain_seconds_stays():
    t = QUARTERS + 100 * (K >= 20)
    assert_log(read("time,x\n" + rows("{t},{x}", t=t)), t)

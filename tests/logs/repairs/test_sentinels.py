import numpy as np
import pytest

from logbook import K, T, X, assert_log, read, rows
from ptdiff import SampleError

LOST = np.isin(K, [0, 7, 20, 21, 22])
GAPPED = np.where(LOST, np.nan, X)


def with_mark(mark):
    return "time,u\n" + rows("{t},{u}", u=np.where(LOST, mark, X.astype(str)))


@pytest.mark.parametrize(
    "mark", ["-9999", "9999.9", "-999.25", "-99", "-32768", "65535", "-127", "9.91E+37", "-3.4e38"]
)
def test_a_customary_number_is_a_missing_sample(mark):
    log = read(with_mark(mark))
    assert_log(log, T, GAPPED, doubt="changes 5 of 40 rows; --missing none undoes it")
    assert_log(read(with_mark(mark), missing=["none"]), T, np.where(LOST, float(mark), X))


@pytest.mark.parametrize("mark", ["ERR", "+OVER", "O.L", "No Data", "****", "?"])
def test_a_customary_word_is_a_missing_sample(mark):
    assert_log(read(with_mark(mark)), T, GAPPED)


@pytest.mark.parametrize("mark", ["0", "-1", "85", "-7777"])
def test_another_number_that_the_signal_drops_out_to_is_a_doubt(mark):
    assert f"--missing={mark}" in read(with_mark(mark)).doubts[0]
    assert_log(read(with_mark(mark), missing=[mark]), T, GAPPED)


def test_another_word_is_refused_with_the_flag():
    with pytest.raises(SampleError, match=r"Line 2: 'kaputt' .* --missing"):
        read(with_mark("kaputt"))
    assert_log(read(with_mark("kaputt"), missing=["kaputt"]), T, GAPPED)


def test_a_mark_amid_the_signals_range():
    u = np.where(LOST, -999, X - 1700 + 4000 * (K > 30))
    assert_log(read("time,u\n" + rows("{t},{u}", u=u)), T, np.where(LOST, np.nan, u), doubt="-999")


def test_two_marks_in_one_column():
    log = read(with_mark("-9999").replace("0.14,-9999", "0.14,9999"))
    assert np.array_equal(log.u, GAPPED, equal_nan=True) and len(log.doubts) == 2


@pytest.mark.parametrize(
    "u",
    [np.minimum(K * 1500, 32767), 999 - 2.0 * K, np.where(K < 9, 0, X + 50)],
    ids=["saturation", "a ramp from 999", "a step from 0"],
)
def test_a_true_value_stays(u):
    assert_log(read("time,u\n" + rows("{t},{u}", u=u)), T, u)

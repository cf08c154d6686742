"""MATLAB's arrays, and the results of Modelica tools."""

import io
import struct
import zlib

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from scipy.io import savemat

from logbook import K, T, X, Y, assert_log, assert_read_or_refused, damaged, read
from ptdiff import SampleError


def mat(variables, **options):
    file = io.BytesIO()
    savemat(file, variables, **options)
    return file.getvalue()


def result(transposed=True, **changes):
    def texts(*lines):
        letters = [list(line.encode().decode("latin-1").ljust(20)) for line in lines]
        return np.array(letters)

    matrices = {
        "name": texts("time", "mass", "cart.s", "der(θ)", "wall.s", "weight"),
        "description": texts("Time [s]", "", "Position [m|mm]", "", "", ""),
        "dataInfo": np.array([[0, 1], [1, 2], [2, 2], [2, 3], [2, -2], [1, -2]], np.int32),
        "data_1": np.array([[0, 3.0], [1, 3.0]]),
        "data_2": np.c_[T, X, Y],
    } | changes
    stored = {name: m.T.copy() if transposed else m for name, m in matrices.items()}
    kind = texts("Atrajectory", "1.1", "", "binTrans" if transposed else "binNormal")
    return mat({"Aclass": kind, **stored}, format="4")


ARRAYS = {
    "vectors": mat({"gain": 2.0, "note": "hi", "position": X, "t": T}),
    "compressed columns": mat({"x": X, "tout": T}, do_compression=True, oned_as="column"),
    "level 4": mat({"x": X, "time": T}, format="4"),
    "a matrix": mat({"data": np.c_[T, X, Y]}),
    "a matrix of rows": mat({"ans": np.array([T, X])}),
    "a structure": mat({"out": {"time": T, "signals": {"values": X, "label": "x"}}}),
    "a cell": mat({"t": T, "runs": np.array([X, "text"], object)}),
    "a rate": mat({"x": X, "Fs": 50}),
    "an interval": mat({"A": X.astype(np.float32), "Tinterval": 0.02}),
    "whole nanoseconds": mat({"stamp": 1700000000123456789 + K * 20_000_000, "x": X}),
    "a recorder's": mat({"rec": {"X": {"Data": T}, "Y": {"Name": "x", "Data": X}}}),
    "among other things": mat({"c": X * 1j, "s": scipy.sparse.eye(3), "t": T, "x": X, "k": [1, 2]}),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_arrays_give_the_plain_tables_numbers(name):
    assert_log(read(ARRAYS[name]), doubt="ns since 1970" * (name == "whole nanoseconds"))


def test_arrays_of_another_length_are_another_table():
    both = mat({"t": T, "x": X, "slow": {"t": T[::2], "y": Y[::2]}})
    assert_log(read(both), doubt="Of the tables 't', 'slow.t'")
    assert_log(read(both, columns=["y"]), T[::2], Y[::2])


@pytest.mark.parametrize("transposed", [True, False])
def test_a_result_with_its_aliases_and_parameters(transposed):
    file = result(transposed)
    assert_log(read(file))
    for name, u in {"der(θ)": Y, "wall.s": -X, "mass": 3 + 0 * X, "weight": -3 + 0 * X}.items():
        assert_log(read(file, columns=[name]), T, u)
    assert [column.unit for column in read(file).columns[:3]] == ["s", "", "m"]


def declaring(size):
    """A compressed variable that says it is this large."""
    packed = zlib.compress(struct.pack("<2I", 14, size) + bytes(1000))
    return ARRAYS["vectors"][:128] + struct.pack("<2I", 15, len(packed)) + packed


REFUSED = {
    "save it with save.FILE, '-v7'": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "no array of real numbers": mat({"note": "hi"}),
    "There is no time": mat({"a": X, "b": Y}),
    "Sample 4: nan in 't' is not a time": mat({"t": np.where(K == 3, np.nan, T), "x": X}),
    "Sample 2: time runs backwards": mat({"t": -T * (K % 2), "x": X}),
    "cut short": ARRAYS["vectors"][:-30],
    "cut short, or": result()[:-30],
    "without samples": result(data_2=np.empty((0, 3))),
    "outside the data": result(data_2=np.c_[T, X]),
    "more than the limit of 1000 MB": declaring(2**31),
    "not a whole, readable MAT-file": declaring(16),
    # SciPy alone crashes on this type of data.
    "does not hold what it declares": mat({"t": T}).replace(b"\t\0\0\0\x40", b"\xf7\0\0\0\x40"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_read_is_named(words):
    with pytest.raises(SampleError, match=words):
        read(REFUSED[words])


def test_a_line_break_in_a_damaged_name_stays_out_of_the_message():
    with pytest.raises(SampleError, match="--time 't me'"):
        read(ARRAYS["level 4"].replace(b"time", b"t\nme"), time="2", dt=0.5)


@given(damaged([*ARRAYS.values(), result(), result(False)]))
def test_a_damaged_file_is_read_or_refused(data):
    assert_read_or_refused(data)

import io
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from logbook import K, T, X, Y, assert_log, assert_read_or_refused, damaged, read
from ptdiff import SampleError
from ptdiff.logs.binary import workbook


def book(**sheets):
    made, file = openpyxl.Workbook(), io.BytesIO()
    for title, lines in sheets.items():
        sheet = made.create_sheet(title)
        for line in lines:
            sheet.append(line)
    made.save(file)
    return file.getvalue()


def table(times=T, u=X, names=("Time (s)", "x")):
    return [names, *zip(times, u, strict=True)]


def with_sheet(xml):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(PLAIN)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, xml if name == SHEET else old.read(name))
    return file.getvalue()


PLAIN, SHEET = book(Data=table()), "xl/worksheets/sheet2.xml"
XML = zipfile.ZipFile(io.BytesIO(PLAIN)).read(SHEET)
STEPS = [timedelta(seconds=t) for t in T]
SHEETS = {
    "plain": table(),
    "dates": table([datetime(2024, 2, 29, 23, 59, 59, 700_000) + step for step in STEPS]),
    "times of day": table([time(8, 0, 0, step.microseconds) for step in STEPS]),
    "durations": table([timedelta(hours=30) + step for step in STEPS]),
    "numbers as text": table(u=[str(x).replace(".", ",") for x in X]),
    "titled, indented and summed": [
        ["Bench\n4"],
        [],
        *([None, *line] for line in table()),
        [None, "Total", X.sum()],
    ],
}


@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet_gives_the_plain_tables_numbers(name):
    assert_log(read(book(Data=SHEETS[name])))


def test_a_number_amid_decimal_commas_has_no_thousands():
    assert read(book(Data=table([0, 1, 2], ["1,5", 1.625, "1,75"]))).u.tolist() == [
        1.5,
        1.625,
        1.75,
    ]


def test_sheets_are_chosen_by_name_or_by_column():
    file = book(Notes=[["Read me"]], Up=table(), Down=table(u=Y, names=("t", "y")))
    assert_log(read(file), doubt="'Up', 'Down', only 'Up' is read")
    assert_log(read(book(Summary=table(T[:3], Y[:3]), Data=table())))
    assert_log(read(file, table="down"), T, Y)
    assert_log(read(file, columns=["y"]), T, Y)


def test_a_second_table_on_a_sheet_is_a_doubt():
    assert_log(read(book(Data=[*table(), [], *table(u=Y)])), doubt="starts at row 44")


REFUSED = {
    "Line 5: 'abc' in column 'x'": book(Data=table(u=[*X[:3], *["abc"] * 9, *X[12:]])),
    "No sheet has a number": book(Notes=[["Read me"]]),
    "not a whole, readable .xlsx workbook .File is not": PLAIN[:-100],
    "not a whole, readable .xlsx": with_sheet(XML[:-100]),
    "limit of 5000 rows": with_sheet(XML.replace(b'<row r="41"', b'<row r="99999999999"')),
    "a row has more cells than": with_sheet(
        XML.replace(b"</row>", b"<c/>" * 600_000 + b"</row>", 1)
    ),
    "It is an .xls workbook": b"\xd0\xcf\x11\xe0" + bytes(600),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_read_is_named(words, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5000)
    with pytest.raises(SampleError, match=words):
        read(REFUSED[words])


def test_a_workbook_that_unpacks_to_too_much_is_refused_unread(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_BYTES", 10**6)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(SampleError, match="more than the limit of 1 MB"):
        read(with_sheet(b" " * len(K) * 30_000))


@pytest.mark.long
@given(st.one_of(damaged([PLAIN]), damaged([XML], '0123456789<>/"ABrst=').map(with_sheet)))
def test_a_damaged_workbook_is_read_or_refused(data):
    assert_read_or_refused(data)

"""Finding the table in the first lines of a log: delimiter, header, units and first row."""

import re
from collections import Counter
from dataclasses import dataclass

from ..core.errors import SampleError
from . import cells, times
from .options import Options

__all__ = ["HEAD_LINES", "Layout", "find_layout"]

HEAD_LINES = 1000
# Units and the like may stand between the names and the data.
HEADER_REACH = 4
DELIMITERS = ("\t", ";", ",", "|", " ")
# A digit beside a delimiter, inside a cell that is no value, betrays the wrong delimiter.
UNSPLIT = re.compile(r"\d[\t;,| ]|[\t;,| ]\d")
BRACKETED = re.compile(r"\s+(?=[(\[])")
Rows = dict[int, list[str]]  # by line number


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_line: int
    names: list[str]  # "1", "2" and so on without a header
    units: list[str]
    columns: list[list[str]]  # the cells in the first lines


def find_layout(lines: list[str], options: Options, notes: list[str]) -> Layout:
    delimiter = options.delimiter or _delimiter(lines, options)
    rows = _rows(lines, delimiter)
    data = _with_values(rows)
    if not data:
        raise SampleError(f"There is no row of numbers up to line {len(lines)}.")
    body = list(data.values())[len(data) // 2 :]
    width = Counter(map(len, body)).most_common(1)[0][0]
    key = min(i for row in body for i, cell in enumerate(row) if _is_value(cell))
    first = _first_row(rows, key, width)
    filled = max([_filled(row) for number, row in rows.items() if number >= first][:5])
    above = {i: _header_cells(line, delimiter) for i, line in enumerate(lines[: first - 1], 1)}
    above = {i: row for i, row in above.items() if any(map(str.isalnum, "".join(row)))}
    header = _header(above, filled, delimiter == " ", options)
    names, units = [], []
    if header:
        first = min([first, *(number for number in data if number > header)])  # even a bad row
        names = above[header][: max(_filled(above[header]), filled)]
        units = next((row for number, row in above.items() if header < number < first), [])
    elif first > min(data):
        notes.append(f"The data start at line {first}; what stands above is taken for a title.")
    body = [row for number, row in rows.items() if number >= first]
    width = len(names) or width
    columns = [[row[i] if i < len(row) else "" for row in body] for i in range(width)]
    names = names or [str(i + 1) for i in range(width)]
    return Layout(delimiter, first, names, (units + [""] * width)[:width], columns)


def _is_value(cell: str) -> bool:
    return cells.is_number(cell) or times.is_stamp(cell)


def _filled(row: list[str]) -> int:
    """Return a row's length without the empty cells at its end."""
    return max((i + 1 for i, cell in enumerate(row) if cell), default=0)


def _rows(lines: list[str], delimiter: str) -> Rows:
    numbered = enumerate(lines, 1)
    rows = {i: cells.split(line, delimiter) for i, line in numbered if not cells.is_comment(line)}
    return {number: row for number, row in rows.items() if any(row)}


def _with_values(rows: Rows) -> Rows:
    return {number: row for number, row in rows.items() if any(map(_is_value, row))}


def _delimiter(lines: list[str], options: Options) -> str:
    """Return the delimiter that splits the most rows cleanly, or ";" for a single column."""
    filled = [line for line in lines if line.strip('\t;,| "') and not cells.is_comment(line)]
    tail = filled[len(filled) // 2 :][-50:]
    scores = {}
    for delimiter in DELIMITERS:
        rows = [row for row in _with_values(_rows(tail, delimiter)).values() if len(row) > 1]
        unsplit = sum(bool(UNSPLIT.search(c)) and not _is_value(c) for row in rows for c in row)
        if 2 * len(rows) >= len(tail) > 0:
            scores[delimiter] = unsplit / len(rows)
    best = min(scores, key=scores.__getitem__, default=";")
    pairs = [line for line in tail if "," in line]
    if best != "," or not all(cells.is_number(line.strip()) and "." not in line for line in pairs):
        return best
    # Each line is two integers, or one number with a decimal comma.
    titles = [line for line in filled if not any(map(_is_value, cells.split(line, ",")))]
    titles = [line for line in titles if not cells.is_missing(line.strip())]
    if titles or options.decimal:
        return "," if options.decimal == "." or (titles and "," in titles[-1]) else ";"
    if options.dt is None:
        return ","
    first = next(line for line in filled if "," in line)
    raise SampleError(
        f"Line {lines.index(first) + 1}: {first.strip()!r} may be two columns or a number "
        "with a decimal comma: give --decimal."
    )


def _first_row(rows: Rows, key: int, width: int) -> int:
    """Return the line where the data start; `key` is their first column of values."""
    start = 0
    for number, row in rows.items():
        cell = row[key] if key < len(row) else ""
        if _is_value(cell) and _filled(row) >= min(width, 2):
            return start or number
        blank = all(map(cells.is_missing, row)) and cell.strip("-")
        if _is_value(cell) or blank or (not cell and any(map(_is_value, row[key:]))):
            start = start or number
        else:
            start = 0  # what looked like a row with missing cells was a title
    return start or next(iter(_with_values(rows)))


def _header(above: Rows, width: int, spaced: bool, options: Options) -> int | None:
    """Return the line of the names among the last few above the data."""
    wanted = {name.casefold() for name in (*options.columns, options.time) if name}
    merits = {}
    for number, row in list(above.items())[-HEADER_REACH:]:
        asked = bool(wanted & {cell.casefold() for cell in row if not _is_value(cell)})
        timed = any(times.time_rank(cell) > 1 for cell in row)
        numbered = any(map(_is_value, row))
        fits = len(row) == width if spaced else _filled(row) >= min(width, 2)
        unit = times.unit_in(row[0]) and not times.time_rank(row[0]) > 1 and " " not in row[0]
        units = unit or all(cell[0] in "[(" for cell in row if cell)
        if asked or (timed and _filled(row) >= min(width, 2)) or (fits and not numbered):
            merits[number] = (
                _filled(row) >= width,
                asked,
                timed and not numbered,
                not units,
                number,
            )
    return max(merits, key=merits.__getitem__, default=None)


def _header_cells(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"^\s*(#|%|//)+ *(?![,;\t])", "", line)
    return cells.split(BRACKETED.sub("", line) if delimiter == " " else line, delimiter)

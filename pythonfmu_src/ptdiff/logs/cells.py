"""Cells and the numbers in them. A cell that cannot be read raises a ValueError that says why."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable

from .timing.stamps import is_stamp

# The delimiter of a table that is lined up with tabs.
TABS = "\t\t"
# A number and its unit, such as "1.25 kg".
QUANTITY = re.compile(
    r'(?<![^,;|\t"])( *[+-]?[0-9]++(?:[.,][0-9]++)?(?:[eE][+-]?[0-9]++)?+) ?'
    r'((?![AP]M\b)(?:[^\W\d_]|[%°])[^\s\d,;|"]{0,9}[23]?)(?= *(?:[,;|\t"]|$))'
)
_MISSING = re.compile(
    r"|-+|[+-]?(nan(\(\w*\))?|inf(inity)?|∞|1[.,]#\w+)|n/?a|nat|null|none|\\n"
    r"|#(n/a|nv|div/0!|num!|value!|zahl!|wert!)",
    re.IGNORECASE,
)
# What loggers write for a missing sample. In a header these may be names.
_GAP_WORDS = re.compile(
    r"[?*_.#]+|xx+|[+-]*(over|under) ?(flow|load|range)?"
    r"|o\.?l\.?|ovld?|ovf|err(or)?|fault|fail(ed)?"
    r"|missing|invalid|bad|void|nil|undef(ined)?|unknown|no ?(data|value|signal)|n\.[ad]\.?|n/d"
    r"|burn ?out|open|offline|time ?out|<na>|#(ref!|null!|name\?)",
    re.IGNORECASE,
)
# A first cell such as #1 is a tag.
_COMMENT = re.compile(r"\s*(?![#%]\w[\w-]*[,;\t] *[-+.\d])(#|%|//)")
_DATE_THEN_TIME = re.compile(r"(\d[-./](?:\d\d?|[A-Za-z]{3})[-./]\d+) (?=\d\d?:\d\d)")
_HALF_OF_DAY = re.compile(r"(?<=:\d\d) (?=[AP]M\b)")
_REMARK = re.compile(r"(?<=\d)\s+#\s.*")
_SPELLINGS = str.maketrans("\u2212\u2013dD\u2019\u00a0\u202f\u2009", "--ee'   ")


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{groups}' ]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII)


_PLAIN = re.compile(r"-?[0-9]++\.?[0-9]*+")  # most cells, which are worth telling quickly
_NUMBERS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def split(line: str, delimiter: str) -> list[str]:
    """Return a line's cells; a space as the delimiter stands for any run of blanks."""
    if delimiter == " ":
        line = _HALF_OF_DAY.sub("", _DATE_THEN_TIME.sub(r"\1T", line)) if ":" in line else line
        line = " ".join((_REMARK.sub("", line) if "#" in line else line).split())
    elif delimiter == TABS:
        line, delimiter = re.sub(r"\t\s*", "\t", line.strip()), "\t"
    try:
        quoted = '"' in line and csv.reader([line], delimiter=delimiter, skipinitialspace=True)
        return [cell.strip() for cell in (next(quoted) if quoted else line.split(delimiter))]
    except csv.Error:
        return [line]


def at(row: list[str], i: int) -> str:
    """Return a row's cell, which is empty beyond the row's end."""
    return row[i] if i < len(row) else ""


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and not is_missing(re.split(r"[,;\s]", line)[0] or "?")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def marks_gap(cell: str) -> bool:
    """Whether a cell amid numbers stands for a missing one."""
    return is_missing(cell) or bool(_GAP_WORDS.fullmatch(cell))


def is_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or is_stamp(cell))


def has_value(row: Iterable[str]) -> bool:
    return any(map(is_value, row))


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _readings(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the mark that some of these cells prove and none disproves."""
    proved = {marks[0] for cell in cells if len(marks := _readings(cell)) == 1}
    return proved.pop() if len(proved) == 1 else None


def plain(cell: str, mark: str | None) -> str:
    """Return a number as Python writes it. `mark` settles what 1,234 and 1.234 mean."""
    marks = _readings(cell)
    if not marks:
        raise ValueError("is not a number")
    if len(marks) == 1:
        mark = marks[0]
    elif mark is None and "," in cell:
        raise ValueError("may hold a decimal comma or a thousands separator: give --decimal")
    dropped = "[.' ]" if mark == "," else "[,' ]"
    return re.sub(dropped, "", cell.translate(_SPELLINGS)).replace(",", ".")


def number(cell: str, mark: str | None) -> float:
    if mark != "," and cell.isascii() and "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            pass
    return math.nan if marks_gap(cell) else float(plain(cell, mark))


def number_or_nan(cell: str, mark: str | None) -> float:
    try:
        return number(cell, mark)
    except ValueError:
        return math.nan


def without_units(lines: list[str]) -> list[str]:
    """Take the units out of all cells, if most of the last lines have some."""
    tail = list(filter(None, lines[len(lines) // 2 :]))[-20:]
    if 2 * sum(bool(QUANTITY.search(line)) for line in tail) <= len(tail):
        return lines
    return [QUANTITY.sub(r"\1", line) for line in lines]


def strip_unit(column: list[str]) -> str:
    """Take a column's usual unit out of its cells, and return it. A label such as 3D stays."""
    found = [match for cell in column if (match := QUANTITY.fullmatch(cell))]
    if len({match[1] for match in found}) < 2 or 2 * len(found) < sum(map(bool, column)):
        return ""
    ((unit, _),) = Counter(match[2] for match in found).most_common(1)
    column[:] = [cell.removesuffix(unit).rstrip() for cell in column]
    return unit


def _readings(cell: str) -> list[str]:
    """Return the decimal marks with which the cell is a number."""
    text = cell.translate(_SPELLINGS)
    return [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(text)]

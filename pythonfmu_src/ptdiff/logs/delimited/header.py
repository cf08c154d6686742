"""The names and the units above a table, which may take several rows."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from .. import cells
from ..names import ABSCISSAS, is_counter, time_rank, words
from ..options import Options
from ..timing.stamps import is_stamp
from ..timing.units import length_of
from .dialect import Rows, filled

__all__ = ["Header", "header_cells", "header_from", "names_line"]

# The names are among this many rows above the data, and so many more above them may add to them.
HEADER_REACH = 4
LONGEST_NAME = 500
BRACKETED = re.compile(r"(?<!\s)\s++(?=[(\[])")
NAMES_KEY = re.compile(r"(?i)(trace|channel|signal|column)[ _]?(names?|titles?)\W*")
CHANNEL = re.compile("[0-9]{1,2}")
UNIT = re.compile(
    r"[(\[].*[)\]]|[mkµμunc]?(m|v|a|n|g|w|pa|hz|bar|nm|rad)([/.*·][\w^/]+)?|volts?|amp(ere)?s?"
    r"|deg(rees?)?(/s\S*)?|°\S*|deg ?[cf]|k|%|-|rpm|sequence",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    names: list[str]
    units: list[str]
    labels: list[list[str]]  # of each column, from the top

    def settings_beyond(self, used: int) -> set[int]:
        """Return the columns past the samples whose header is a key and its value."""
        beyond = range(used, len(self.names))
        return {i for i in beyond if "=" in self.names[i] or cells.is_number(self.units[i])}


def header_cells(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"^\s*(#|%|//)+ *(?![,;\t])", "", line)
    if delimiter == " ":  # a date and its time are one cell there
        line = re.sub(r"(?i)\b(date)\s+(time)\b", r"\1\2", BRACKETED.sub("", line))
    return [cell[:LONGEST_NAME] for cell in cells.split(line, delimiter)]


def names_line(above: Rows, width: int, spaced: bool, options: Options) -> int | None:
    """Return the line of the names among the last few above the data."""
    wanted = {name.casefold() for name in (*options.columns, options.time) if name}
    merits = {
        number: merit
        for number in list(above)[-HEADER_REACH:]
        if (merit := _merit(above, number, width, spaced, wanted))
    }
    for number, row in above.items():
        if NAMES_KEY.fullmatch(row[0]) and filled(row) >= width:
            keyed = _Merit(True, False, True, True, False, number)
            merits[number] = max(merits.get(number, keyed), keyed)
    return max(merits, key=merits.__getitem__, default=None)


class _Merit(NamedTuple):
    """What speaks for a row being the names, the weightiest first."""

    complete: bool
    names_time: bool
    asked_for: bool
    no_units: bool
    mentions_time: bool
    place: int


def _merit(above: Rows, number: int, width: int, spaced: bool, wanted: set[str]) -> _Merit | None:
    row, beneath = above[number], above.get(number + 1, [])
    asked = bool(wanted & {cell.casefold() for cell in row if not cells.is_value(cell)})
    units = _is_units(row[:width]) and not any(map(_names_time, row))
    timed = any(time_rank(cell) > 1 for cell in row)
    timed |= bool(row[0]) and is_counter(row[0]) and filled(row) >= width
    worded = not _has_value(row[:width]) or _numbers_channels(row, beneath, width)
    complete, several = _span(row, beneath) >= width, filled(row) >= min(width, 2)
    # The last of many settings is no row of names if it leaves columns without one.
    fits = (len(row) == width if spaced else several) and (complete or len(above) < HEADER_REACH)
    if _is_setting(row) or not (asked or (timed and several) or (fits and worded)):
        return None
    place = -number if units else number  # names that look like units stand above the units
    return _Merit(complete, timed and worded and not units, asked, not units, timed, place)


def _numbers_channels(row: list[str], beneath: list[str], width: int) -> bool:
    """Whether the numbers in a row are names, which the units beneath them tell from a setting."""
    values = list(filter(cells.is_value, row[:width]))
    small = all(map(CHANNEL.fullmatch, values)) and len(set(values)) == len(values)
    has_units = _is_units(beneath) and filled(beneath) == width
    return small and has_units and (width > 2 or row[0] in ABSCISSAS)


def header_from(above: Rows, line: int, used: int) -> Header:
    """Join the rows around the names at `line` into a name for each column; samples fill `used`."""
    longest = max(len(row) for number, row in above.items() if number >= line)
    width = max(filled(above[line]), min(used, longest))
    rows = {number: (row + [""] * width)[:width] for number, row in above.items()}
    below = [number for number in rows if number > line][: 2 * HEADER_REACH]
    units = next((number for number in below if _is_units(rows[number])), None)
    below = [n for n in below[:HEADER_REACH] if not (rows[n][0] and _has_value(rows[n]))]
    if units is None and below and all(rows[line]):
        units = below[0]
    upper = list(
        itertools.takewhile(
            lambda number: number in rows and _heads_columns(rows[number]),
            range(line - 1, line - 1 - HEADER_REACH, -1),
        )
    )
    below = [number for number in below if number != units and any(rows[number][1:])]
    numbers = sorted([*upper, line, *below])
    levels = {n: _spread(rows[n], rows[numbers[-1]]) for n in numbers}
    labels = [[levels[n][i] for n in numbers if levels[n][i]] for i in range(width)]
    names = _told_apart(levels, line, [*below, *reversed(upper)])
    return Header(names, rows[units] if units else [""] * width, labels)


def _told_apart(levels: Rows, line: int, others: list[int]) -> list[str]:
    """Add other rows, in this order, to names that are missing or alike, while that helps."""
    names, used = levels[line], [line]
    repeats = Counter(names)
    unclear = [not name or repeats[name] > 1 for name in names]
    for number in others:
        more = sorted({*used, number})
        joined = [
            " ".join(filter(None, (levels[n][i] for n in more))) if unclear[i] else names[i]
            for i in range(len(names))
        ]
        if len(set(joined)) > len(set(names)):
            names, used = joined, more
    return names


def _names_time(cell: str) -> bool:
    """Whether a cell names the time, and is more than a unit such as "[seconds]"."""
    return bool(time_rank(cell)) and not length_of(words(cell).partition(" ")[0])


def _is_setting(row: list[str]) -> bool:
    pairs = itertools.pairwise(row)
    keyed = any(key.endswith((":", "=")) and cells.is_number(value) for key, value in pairs)
    return keyed or any(map(is_stamp, row))


def _heads_columns(row: list[str]) -> bool:
    """Whether a row near the names says something of each column, unlike a title or a setting."""
    return any(row[1:]) and not (row[0] and _has_value(row))


def _has_value(row: list[str]) -> bool:
    return any(map(cells.is_value, row))


def _is_units(row: list[str]) -> bool:
    given = [cell for cell in row if cell]
    known = sum(bool(UNIT.fullmatch(cell) or length_of(cell)) for cell in given)
    return bool(given) and (2 * known > len(given) or bool(length_of(row[0])))


def _span(row: list[str], beneath: list[str]) -> int:
    """Return how many columns a row names; its last name may stand over several."""
    gaps = filled(row) > sum(map(bool, row)) or (beneath and not beneath[0] and row[0])
    return max(filled(row), filled(beneath) if gaps else 0)


def _spread(row: list[str], lowest: list[str]) -> list[str]:
    """Let a name stand over the empty cells after it, where the lowest row has names."""
    spread = list(row)
    for i in range(1, len(row)):
        if not row[i] and lowest[i] and lowest[i - 1]:
            spread[i] = spread[i - 1]
    return spread

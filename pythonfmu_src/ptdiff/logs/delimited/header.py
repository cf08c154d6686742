"""The names and the units above a table, which may take several rows."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from .. import cells
from ..names import ABSCISSAS, is_counter, time_rank, words
from ..options import Options
from ..table import LONGEST_NAME, Setting
from ..timing.stamps import is_stamp
from ..timing.units import length_of
from .dialect import Rows, filled

__all__ = ["Header", "header_cells", "header_from", "names_line"]

# The names are looked for in this many rows above the data first; so many may add to the names.
HEADER_REACH = 4
BRACKETED = re.compile(r"(?<!\s)\s++(?=[(\[])")
NAMES_KEY = re.compile(
    r"(?i)((trace|channel|signal|column|symbol|tag|variable)[ _]?)?(names?|titles?)\W*"
)
UNITS_KEY = re.compile(r"(?i)units?\W*")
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
    settings: dict[int, list[Setting]]  # of each column that heads a group of channels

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
    """Return the line of the names: one just above the data, or else one above their settings."""
    wanted = {name.casefold() for name in (*options.columns, options.time) if name}
    merits = {n: merit for n in above if (merit := _merit(above, n, width, spaced, wanted))}
    near = [number for number in list(above)[-HEADER_REACH:] if number in merits]
    best = max(near, key=merits.__getitem__, default=None)
    if best and merits[best].complete and merits[best].names_time:
        return best
    keyed = [n for n, row in above.items() if NAMES_KEY.fullmatch(row[0]) and filled(row) >= width]
    if best and _is_plain(above, best) and (not keyed or best >= keyed[-1]):
        return best
    block = list(itertools.takewhile(lambda n: len(above[n]) >= width, reversed(above)))
    far = [n for n in block if n in merits and _is_distinct(above[n][:width])]
    far = [n for n in far if width > 2 or (time_rank(above[n][0]) > 1 and merits[n].names_time)]
    timed = [n for n in far if merits[n].names_time]
    # A symbol's full name is the second choice, and a title may have the same key as the names.
    keyed.sort(key=lambda n: (above[n][0].casefold().startswith("symbol"), -n))
    return next(iter([*timed, *keyed, *reversed(far)]), best)


def _is_plain(above: Rows, line: int) -> bool:
    """Whether a row is names as they are usually written: all different, with no settings below."""
    row, below = above[line], [row for number, row in above.items() if number > line]
    keyed = UNITS_KEY.fullmatch(row[0]) or any(_is_keyed(each) for each in below)
    return not (keyed or _is_units(row)) and len(set(row)) > min(len(row) - 1, 2)


def _is_distinct(row: list[str]) -> bool:
    """Whether a row gives each column a name of its own, but for the time, which may recur."""
    names = [cell for cell in row if cell != row[0]]
    distinct = all(names) and len(set(names)) == len(names) > 0
    return distinct and not (cells.has_value(row) or _is_units(row))


def _is_keyed(row: list[str]) -> bool:
    return bool(row[0]) and (cells.has_value(row) or bool(UNITS_KEY.fullmatch(row[0])))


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
    worded = not cells.has_value(row[:width]) or _numbers_channels(row, beneath, width)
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
    below = [number for number in rows if number > line]
    recurring = len(below) > 2 and all(rows[n].count(rows[n][0]) > 1 for n in (line, *below))
    keyed = any(_is_keyed(rows[number]) for number in below)
    if keyed and (recurring or NAMES_KEY.fullmatch(rows[line][0])):
        return _keyed_header(rows, line, below)
    units = next((number for number in below if _is_units(rows[number])), None)
    first = next((n for n in below[:1] if all(rows[line]) and filled(rows[n]) >= min(width, 2)), 0)
    below = [n for n in below[:HEADER_REACH] if not (rows[n][0] and cells.has_value(rows[n]))]
    if units is None and first in below:
        units = first
    upward = range(line - 1, line - 1 - HEADER_REACH, -1)
    upper = list(itertools.takewhile(lambda n: n in rows and _heads_columns(rows[n]), upward))
    below = [number for number in below if number != units and any(rows[number][1:])]
    numbers = sorted([*upper, line, *below])
    levels = {n: _spread(rows[n], rows[numbers[-1]]) for n in numbers}
    labels = [[levels[n][i] for n in numbers if levels[n][i]] for i in range(width)]
    names = _told_apart(levels, line, [*below, *reversed(upper)])
    return Header(names, rows[units] if units else [""] * width, labels, {})


def _keyed_header(rows: Rows, line: int, below: list[int]) -> Header:
    """Read a header whose rows each start with a key, again before each group of channels."""
    names = rows[line]
    starts = [i for i, name in enumerate(names) if name == names[0]]
    units = next((rows[n] for n in below if UNITS_KEY.fullmatch(rows[n][0])), [""] * len(names))
    units = ["" if i in starts else unit for i, unit in enumerate(units)]
    named = [row for n, row in rows.items() if n > line and NAMES_KEY.fullmatch(row[0])] + [names]
    labels = [[row[i] for row in named if row[i]] for i in range(len(names))]
    settings = {i: [(row[i], cells.at(row, i + 1)) for row in rows.values()] for i in starts}
    return Header(names, units, labels, settings)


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
    return any(row[1:]) and not (row[0] and cells.has_value(row))


def _is_units(row: list[str]) -> bool:
    given = [cell for cell in row if cell and cell.casefold() != "[data]"]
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

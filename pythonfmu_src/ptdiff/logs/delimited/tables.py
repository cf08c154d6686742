"""The tables of a text, one after another."""

import bisect
import contextlib
import math
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from ...arrays.result import Array
from ...core.errors import SampleError
from ...terminal.progress import progress
from .. import cells
from ..names import time_rank, words
from ..notes import Notes
from ..options import Options
from ..table import HEAD_ROWS, STAMPED, Column, Entry, Kind, Table
from ..timing.dates import elapsed
from ..timing.stamps import Stamps, is_compact, stamp_kind
from .layout import DECLARATION, TOTALS, Layout, find_layout, starts_with_value
from .lines import Block, Lines
from .rows import NoSample, RowParser

__all__ = ["TextTable", "text_tables"]

# Up to this many characters are read cell by cell. More are tried at once, and else in pieces.
BY_CELL = 1 << 14
PIECES = 12


def text_tables(lines: Lines, options: Options) -> Iterator[Entry]:
    start, head = lines.peek(HEAD_ROWS)
    if not any(map(str.strip, head)):
        raise SampleError("It is empty.")
    layout: Layout | None = find_layout(start, head, options)
    while layout:
        table = TextTable(lines, layout, options)
        yield Entry(
            layout.title or f"line {layout.first_line}",
            table.itself,
            layout.minor,
        )
        layout = table.following()


class TextTable(Table):
    def __init__(self, lines: Lines, layout: Layout, options: Options) -> None:
        self._lines, self._layout, self._options = lines, layout, options
        self._started = False
        self._following: Layout | None = None
        self._starts = [0]  # the first row of each part that was read, and the end
        self._numbers: list[Sequence[int]] = []  # the lines of each part's rows
        self._overall = cells.decimal_mark(c for column in layout.cells[:20] for c in column[:100])
        header, self.settings = layout.header, layout.settings
        self.columns = [
            Column(name, self._kind(i), header.units[i], header.labels[i])
            for i, name in enumerate(header.names)
        ]

    def head(self, column: int) -> Array:
        mark = self._mark(column)
        return np.array([_number_or_nan(cell, mark) for cell in self._layout.cells[column]])

    def read(
        self, time: int | None, relative: bool, signals: list[int], notes: Notes
    ) -> list[Array]:
        self._started = True
        if self._layout.passes_numbers:
            notes.decided.append(
                f"The data start at line {self._layout.first_line}; what stands above is taken for "
                "a title."
            )
        parser = self._parser(time, relative, signals)
        self._lines.skip_to(self._layout.first_line)
        parts = list(self._parts(parser, notes))
        if not self._starts[-1]:
            raise SampleError(f"There is no row of samples from {self.place(0).lower()} on.")
        # Each part is let go as soon as it is copied.
        columns = [np.concatenate([part.pop(0) for part in parts]) for _ in range(parser.width)]
        if parser.stamps:
            dates, order = list(parser.stamps.dates), self._options.date_order
            columns[:2] = [elapsed(dates, columns[0], columns[1], order, self.place, notes)]
            first = " ".join(self._layout.cells[i][0] for i in parser.time)
            notes.decided.append(f"Times count from the first timestamp, {first}.")
        return columns

    def place(self, row: int) -> str:
        part = bisect.bisect(self._starts, row) - 1
        read = part < len(self._numbers)
        line = self._numbers[part][row - self._starts[part]] if read else self._layout.first_line
        return f"Line {line}"

    def following(self) -> Layout | None:
        """Return the next table in the text, passing over this one if it was not read."""
        if not self._started:
            key = self._layout.key
            timed = key < len(self.columns) and all(map(cells.is_value, self._layout.cells[key]))
            with contextlib.suppress(SampleError):
                self.read(key if timed else None, False, [], Notes())
        return self._following

    def _kind(self, i: int) -> Kind:
        name, column = self._layout.header.names[i], self._layout.cells[i]
        first = next((cell for cell in column if not cells.marks_gap(cell)), "")
        if i in self._layout.aside:
            return "setting"
        if not first:
            return "empty"
        dated = is_compact(first) and (time_rank(name) or "date" in words(name) or i == 0)
        if (dated or not cells.is_number(first)) and (kind := stamp_kind(first)):
            return kind
        return "number" if any(map(cells.is_number, column)) else "text"

    def _mark(self, column: int) -> str | None:
        own = self._options.decimal or cells.decimal_mark(self._layout.cells[column])
        return own or self._overall

    def _parser(self, time: int | None, relative: bool, signals: list[int]) -> RowParser:
        sources = [] if time is None else self._with_partner(time)
        marks = {i: self._mark(i) for i in (*sources, *signals)}
        parser = RowParser(self._layout, self._options, marks, sources, signals)
        first = " ".join(self._layout.cells[i][0] for i in sources)
        if time is not None and self.columns[time].kind in STAMPED:
            parser.stamps = Stamps(first)
        elif time is not None and relative and math.isfinite(start := self.head(time)[0]):
            parser.origin = Decimal(cells.plain(first, marks[time]) if start else 0)
        return parser

    def _with_partner(self, time: int) -> list[int]:
        """Return a date and its time of day where they have a column each."""
        for pair in ([time - 1, time], [time, time + 1], [time + 1, time], [time, time - 1]):
            kinds = [self.columns[i].kind for i in pair if 0 <= i < len(self.columns)]
            if kinds == ["date", "time of day"]:
                return pair
        return [time]

    def _parts(self, parser: RowParser, notes: Notes) -> Iterator[list[Array]]:
        latest: list[float] = []
        with progress("Reading", None, "row") as bar:
            for numbers, columns, stop in self._stretches(parser):
                if numbers:
                    self._numbers.append(numbers)
                    self._starts.append(self._starts[-1] + len(numbers))
                    latest = [column[-1] for column in columns]
                    bar.update(len(numbers))
                    yield columns
                if stop and not self._goes_on(parser, latest, stop, notes):
                    return

    def _stretches(
        self, parser: RowParser
    ) -> Iterator[tuple[Sequence[int], list[Array], NoSample | None]]:
        """Yield line numbers and their columns, and the line that stopped them if one did."""
        while block := self._lines.take():
            if len(block.text) > BY_CELL:
                from .bulk import parse_bulk  # polars is slow to import

                if columns := not parser.undecided and parse_bulk(block.text, parser):
                    yield range(block.number, block.number + len(columns[0])), columns, None
                    continue
                pieces = list(block.pieces(max(len(block.text) // PIECES, BY_CELL // 2)))
                if len(pieces) > 1:
                    self._lines.put_back(*pieces)
                    continue
            yield self._by_cell(block, parser)

    def _by_cell(
        self, block: Block, parser: RowParser
    ) -> tuple[Sequence[int], list[Array], NoSample | None]:
        rows: list[list[float]] = []
        numbers: list[int] = []
        stop = None
        for number, line in enumerate(block.lines(), block.number):
            try:
                found = parser.samples(number, line)
            except NoSample as error:
                self._lines.put_back(block)
                self._lines.skip_to(number)
                stop = error
                break
            rows += found
            numbers += [number] * len(found)
        table = np.array(rows, float).reshape(len(rows), parser.width)
        return array("q", numbers), list(table.T), stop

    def _goes_on(
        self, parser: RowParser, latest: list[float], stop: NoSample, notes: Notes
    ) -> bool:
        """Decide what starts at a line that is no sample: a footer, another table, or this one."""
        start, ahead = self._lines.peek(HEAD_ROWS)
        if not self._numbers:
            raise stop
        if len(ahead) < HEAD_ROWS and not any(map(self._is_row, ahead[1:])):
            notes.decided.append(
                f"What stands from line {start} on is left out, being no samples: "
                f"{ahead[0].strip()[:40]!r}."
            )
            return False
        try:
            after = find_layout(start, ahead, self._options)
        except SampleError:
            raise stop from None
        set_off = start > self._numbers[-1][-1] + 1
        if not after.declared and self._continues(parser, latest, after):
            if after.headed and after.header.names == self._layout.header.names:
                sentence = "The header is repeated amid the samples; they are read as one table."
                notes.decided += [sentence] * (sentence not in notes.decided)
                parser.forget_empty_rows()
                self._lines.skip_to(after.first_line)
                return True
            if not (set_off and after.headed):
                raise stop
        elif not (after.declared or after.headed or after.title or set_off):
            raise stop
        self._following = after
        return False

    def _is_row(self, line: str) -> bool:
        row, key = cells.split(line, self._layout.delimiter), self._layout.key
        keyed = key > 0 and cells.is_value("".join(row[key : key + 1])) and not TOTALS.match(line)
        return bool(keyed or starts_with_value(line) or DECLARATION.match(line))

    def _continues(self, parser: RowParser, latest: list[float], after: Layout) -> bool:
        """Whether the rows of another layout could be the next ones of this."""
        if len(after.cells) != len(self._layout.cells):
            return False
        if not parser.time:
            return after.title in ("", self._layout.title)
        try:
            *date, time = parser.time_of(0, [column[0] for column in after.cells])
        except SampleError:
            return False
        return time > latest[len(date)] or date > latest[: len(date)]


def _number_or_nan(cell: str, mark: str | None) -> float:
    try:
        return cells.number(cell, mark)
    except ValueError:
        return math.nan

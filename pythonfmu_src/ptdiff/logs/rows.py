"""Blocks of lines to numbers: by NumPy's parser where they are plain, else cell by cell."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays.result import Array
from ..core.errors import SampleError
from . import cells, times
from .layout import Layout
from .options import Options

__all__ = ["RowParser"]


class RowParser:
    """Parses the columns `wanted`, which start with the time unless --dt gives it."""

    def __init__(self, layout: Layout, options: Options, wanted: list[int]) -> None:
        self._layout, self._options, self._wanted = layout, options, wanted
        overall = cells.decimal_mark(
            cell for column in layout.columns[:20] for cell in column[:100]
        )
        marks = [
            options.decimal or cells.decimal_mark(layout.columns[i]) or overall for i in wanted
        ]
        self._readers: list[Callable[[str], float]] = [partial(cells.number, mark=m) for m in marks]
        self._commas, self._plain = "," in marks, len({mark == "," for mark in marks}) == 1
        self._empty: list[int] = []  # lines that are empty rows, unless the file ends after them
        self._latest = -math.inf
        self.clock: times.Clock | None = None
        if options.dt is None:
            i = wanted[0]
            unit = options.time_unit or times.unit_in(layout.units[i])
            named = times.unit_in(layout.names[i]) if layout.names[i].casefold() != "h" else None
            try:
                self.clock = times.Clock(layout.columns[i][0], unit or named, marks[0])
            except ValueError as error:
                raise self._refusal(layout.first_line, i, layout.columns[i][0], error) from None
            self._readers[0] = self.clock.read
            self._plain &= self.clock.origin is None

    def parse(self, number: int, lines: list[str]) -> Array:
        """Return a row for each sample in the lines from `number` on."""
        table = self._at_once(lines) if self._plain and not self._empty else None
        if table is None:
            rows = [row for i, line in enumerate(lines, number) for row in self._samples(i, line)]
            table = np.array(rows).reshape(-1, len(self._wanted))
        return table

    def _at_once(self, lines: list[str]) -> Array | None:
        """Return None for anything out of the ordinary, which `_samples` then looks into."""
        delimiter, text = self._layout.delimiter, "\n".join(lines)
        if '"' in text or "#" in text or "%" in text or "//" in text or not text.strip():
            return None
        if self._commas:
            if "." in text or delimiter == ",":
                return None
            lines = text.replace(",", ".").split("\n")
        spaced, width = delimiter == " ", len(self._layout.names)
        if text.endswith(delimiter) and not spaced and lines[0].count(delimiter) == width:
            lines = [line.removesuffix(delimiter) for line in lines]
        counts = {len(line.split()) if spaced else line.count(delimiter) + 1 for line in lines}
        if counts != {width}:
            return None
        try:
            table = np.loadtxt(
                lines, delimiter=None if spaced else delimiter, usecols=self._wanted, ndmin=2
            )
        except ValueError:
            return None
        if len(table) != len(lines):
            return None
        if self.clock:
            t = table[:, 0]
            if not (np.isfinite(t).all() and t[0] >= self._latest and (t[1:] >= t[:-1]).all()):
                return None
            self._latest = t[-1]
        return table

    def _samples(self, number: int, line: str) -> list[list[float]]:
        layout, width = self._layout, len(self._layout.names)
        if cells.is_comment(line):
            return []
        row = cells.split(line, layout.delimiter)
        if not any(row) and line.strip() != '""':
            if not self.clock and (len(row) > 1 or width == 1):
                self._empty.append(number)
            return []
        if any(row[width:]) or (len(row) < width and layout.delimiter == " "):
            raise SampleError(
                f"Line {number} has {len(row)} cells where the table has {width} columns, so it "
                "is not clear which is which."
            )
        row += [""] * (width - len(row))
        values = []
        for i, read in zip(self._wanted, self._readers, strict=True):
            try:
                values.append(read(row[i]))
            except ValueError as error:
                raise self._refusal(number, i, row[i], error) from None
        if self.clock:
            if values[0] < self._latest:
                raise SampleError(
                    f"Line {number}: time runs backwards, to {row[self._wanted[0]][:40]} in column "
                    f"{layout.names[self._wanted[0]]!r}."
                )
            self._latest = values[0]
        return [*self._empty_rows(), values]

    def _empty_rows(self) -> list[list[float]]:
        empty, self._empty = self._empty, []
        if empty and self._options.empty_rows is None:
            raise SampleError(
                f"Line {empty[0]} is empty, which without a time column may or may not be a "
                "missing sample: give --empty-rows skip or --empty-rows missing."
            )
        count = len(empty) if self._options.empty_rows == "missing" else 0
        return [[math.nan] * len(self._wanted)] * count

    def _refusal(self, number: int, column: int, cell: str, error: ValueError) -> SampleError:
        name = self._layout.names[column][:40]
        return SampleError(f"Line {number}: {cell[:40]!r} in column {name!r} {error}.")

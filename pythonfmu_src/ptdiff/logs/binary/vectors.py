"""A table whose columns are arrays already."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays.result import Array
from ...core.errors import SampleError
from ..notes import Notes
from ..table import HEAD_ROWS, Column, Entry, Setting, Table

__all__ = ["VectorTable"]


@dataclass
class VectorTable(Table):
    columns: list[Column]
    settings: list[Setting]
    vector: Callable[[int], NDArray[Any]]
    starts_with_time: bool = True
    siblings: Sequence[Entry] = ()
    has_events: bool = False

    def head(self, column: int) -> Array:
        return self.vector(column)[:HEAD_ROWS].astype(float)

    def read(
        self, time: int | None, relative: bool, signals: list[int], notes: Notes
    ) -> list[Array]:
        columns = [self.vector(i).astype(float) for i in signals]
        if time is None:
            return columns
        ticks = self.vector(time)
        if not (timed := np.isfinite(ticks)).all():
            # A shorter clock is padded with NaN, like its signals.
            lost = ~timed & (np.isfinite(columns).any(axis=0) | ~timed.any())
            if lost.any():
                row, name = int(lost.argmax()), self.columns[time].name
                fault = f"{self.place(row)}: {ticks[row]} in {name!r} is not a time"
                raise SampleError(f"{fault}. Remove that sample, or give --time or --dt.")
            ticks, columns = ticks[timed], [u[timed] for u in columns]
        # Nanoseconds since 1970 have more digits than a double.
        ticks = ticks.astype(np.int64 if ticks.dtype.kind in "iu" else float)
        return [(ticks - ticks[0] if relative else ticks).astype(float), *columns]

    def place(self, row: int) -> str:
        return f"Sample {row + 1}"

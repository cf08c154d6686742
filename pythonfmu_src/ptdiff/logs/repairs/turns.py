"""Rows that belong to several sensors in turn."""

import numpy as np

from ..notes import Notes
from ..table import MAJOR_ROWS, Table

__all__ = ["doubt_turns"]

MOST_SENSORS = 8
# One sensor's samples are this many times nearer to each other than to the next row.
NEARER = 10


def doubt_turns(table: Table, signal: int, notes: Notes) -> None:
    """Say so if a signal zigzags with a period, and another column may name its sensor."""
    u = table.head(signal)
    for count in range(2, min(MOST_SENSORS, len(u) // MAJOR_ROWS) + 1):
        if not 0 < NEARER * np.abs(u[count:] - u[:-count]).mean() < np.abs(np.diff(u)).mean():
            continue
        for i, column in enumerate(table.columns):
            head = table.head(i)
            cycles = len(set(head[:count])) == count and (head[count:] == head[:-count]).all()
            if column.kind == "text" or cycles:
                notes.doubts.append(
                    f"Column {table.columns[signal].name!r} seems to hold {count} sensors in "
                    f"turn, told apart by {column.name!r}: give each a column or a file."
                )
                return

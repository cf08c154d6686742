"""Reading a whole log into arrays."""

import contextlib
import itertools
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..arrays.result import Array
from ..core.errors import SampleError
from ..terminal.progress import progress
from .columns import _named, signal_columns, time_column
from .layout import HEAD_LINES, find_layout
from .options import Options
from .rows import RowParser
from .text import blocks

__all__ = ["Log", "read_log", "read_stream"]

# The layout is found in at most this many blocks, however long their lines.
HEAD_BLOCKS = 4


@dataclass(frozen=True)
class Log:
    """Increasing times in seconds, each signal by its name, and what the reader had to decide."""

    t: Array
    signals: dict[str, Array]
    notes: list[str]
    reference: Array | None = None


def read_log(path: str | Path, options: Options) -> Log:
    """Read a file, or standard input for "-"."""
    piped = str(path) == "-"
    with contextlib.nullcontext(sys.stdin.buffer) if piped else open(path, "rb") as stream:
        try:
            return read_stream(stream, options)
        except SampleError as error:
            raise SampleError(f"{'Standard input' if piped else path}: {error}") from None


def read_stream(stream: BinaryIO, options: Options) -> Log:
    notes: list[str] = []
    rest = blocks(stream, options.encoding, notes)
    head: list[str] = []
    for _, lines in itertools.islice(rest, HEAD_BLOCKS):
        head += lines
        if len(head) >= HEAD_LINES:
            break
    if not any(map(str.strip, head)):
        raise SampleError("It is empty.")
    layout = find_layout(head[:HEAD_LINES], options, notes)
    time = time_column(layout, options, notes)
    signals = signal_columns(layout, options, time, notes)
    signals += [_named(layout, options.reference)] if options.reference else []
    parser = RowParser(layout, options, signals if time is None else [time, *signals])
    tables = []
    with progress("Reading", None, "row") as bar:
        for block in itertools.chain([(layout.first_line, head[layout.first_line - 1 :])], rest):
            tables.append(parser.parse(*block))
            bar.update(len(tables[-1]))
    columns = [np.concatenate([table[:, i] for table in tables]) for i in range(tables[0].shape[1])]
    del tables

    with np.errstate(over="ignore"):
        if parser.clock:
            t = columns.pop(0)
            t *= parser.clock.scale[0]
            t /= parser.clock.scale[1]
            notes += [f"{parser.clock.note}."] if parser.clock.note else []
        else:
            t = np.arange(len(columns[0])) * (options.dt or 1.0)
    if not np.isfinite(t).all():
        raise SampleError("The times overflow in seconds.")
    t, columns = _merge_repeats(t, columns, notes)
    named: dict[str, Array] = {}
    reference = (signals.pop(), columns.pop())[1] if options.reference else None
    for i, u in zip(signals, columns, strict=True):
        name, usable = layout.names[i], np.isfinite(u)
        if not usable.any():
            raise SampleError(f"Column {name!r} holds no number from line {layout.first_line} on.")
        if options.unwrap:
            u[usable] = np.unwrap(u[usable], period=options.unwrap)
        named[f"{name}_{i + 1}" if name in named or not name else name] = u
    return Log(t, named, notes, reference)


def _merge_repeats(t: Array, columns: list[Array], notes: list[str]) -> tuple[Array, list[Array]]:
    """Keep the last value at each time: a simulator's value after its event."""
    new = np.concatenate([[True], t[1:] > t[:-1]])
    if new.all():
        return t, columns
    repeats = np.flatnonzero(~new)
    notes.append(f"Rows that repeat a time: {len(repeats)}; the last value at each time counts.")
    places = repeats - np.arange(len(repeats)) - 1
    for i, u in enumerate(columns):
        columns[i], usable = u[new], np.isfinite(u[repeats])
        columns[i][places[usable]] = u[repeats[usable]]
    return t[new], columns

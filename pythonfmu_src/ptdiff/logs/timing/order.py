"""Making times increase: clocks that roll over, and rows that repeat a time."""

import numpy as np

from ...arrays.result import Array
from ...core.errors import SampleError
from ..columns import typical_step
from ..notes import Notes
from ..table import HEAD_ROWS, STAMPED, Column, Table
from .pieces import from_hhmmss
from .plan import Timing

__all__ = ["merge_repeats", "seconds"]

# A clock has rolled over if that leaves a step of at most this many ordinary ones.
ROLLOVER_STEP = 10
# A restart could end that near a period of fewer steps than this, which must fit exactly.
LONG_PERIOD = 10_000
# Beyond this share of the values, repeated times are no longer the odd event.
MANY_REPEATS = 0.1


def seconds(table: Table, timing: Timing, ticks: Array, notes: Notes) -> Array:
    """Turn `ticks`, which are used up, into seconds that never decrease."""
    with np.errstate(over="ignore", invalid="ignore"):
        if timing.column is not None and timing.tick == 1 and not timing.relative:
            ticks = _sexagesimal(table.columns[timing.column], ticks, notes)
        if timing.column is not None and (ticks[1:] < ticks[:-1]).any():
            _undo_rollovers(table, timing, timing.column, ticks, notes)
        if isinstance(timing.tick, float):
            ticks *= timing.tick
        elif timing.tick != 1:
            ticks *= float(timing.tick.numerator)
            ticks /= float(timing.tick.denominator)
        ticks += timing.start
    if not np.isfinite(ticks).all():
        raise SampleError("The times overflow in seconds.")
    return ticks


def _sexagesimal(column: Column, ticks: Array, notes: Notes) -> Array:
    t = from_hhmmss(ticks, typical_step(ticks[:HEAD_ROWS])) if column.kind == "number" else None
    if t is None:
        return ticks
    notes.decided.append(f"Column {column.name!r} is read as hhmmss, and written as s of the day.")
    return t


def _undo_rollovers(table: Table, timing: Timing, i: int, ticks: Array, notes: Notes) -> None:
    column, steps = table.columns[i], np.diff(ticks)
    drops, step = np.flatnonzero(steps < 0), typical_step(ticks[:HEAD_ROWS])
    stamped = column.kind in STAMPED
    shown = ticks + table.head(i)[0] if timing.relative else ticks  # as in the file
    if stamped:
        periods = [86400.0] * (column.kind == "time of day")
    else:
        # A register of any width, also as seconds; then a day and a week.
        periods = [2.0**bits for bits in range(8, 49)] + [2**32 / 1e3, 2**32 / 1e6, 2**16 / 1e3]
        periods += [float(length / timing.tick) for length in (86400, 604800)]
    jitter = np.abs(steps[steps > 0][:HEAD_ROWS] - step).max(initial=0)
    period, explained = 0.0, np.zeros(len(drops), bool)
    for each in periods:
        after = steps[drops] + each
        fits = (after > 0) & (after <= min(ROLLOVER_STEP * step, each / 4))
        if not stamped and each < LONG_PERIOD * step:
            fits &= np.abs(after - step) <= jitter + step / 100
        if fits[0] and (stamped or shown[drops[0]] < each):
            period, explained = each, fits
    if not explained.all():
        row = int(drops[explained.argmin()]) + 1
        how = f"by {-steps[row - 1]:.15g} s" if stamped else f"to {shown[row]:.15g}"
        hint = " If that is no time, give --time or --dt." * timing.guessed
        raise SampleError(
            f"{table.place(row)}: time runs backwards, {how} in column {column.name!r}.{hint}"
        )
    ticks[1:] += period * np.cumsum(steps < 0)
    notes.decided.append(
        f"The clock rolls over {'at midnight' if stamped else f'every {period:.15g}'}, first at "
        f"{table.place(int(drops[0]) + 1).lower()}; the time goes on from there."
    )


def merge_repeats(t: Array, columns: list[Array], notes: Notes) -> tuple[Array, list[Array]]:
    """Keep the last value at each time: a simulator's value after its event."""
    new = np.concatenate([[True], t[1:] > t[:-1]])
    if new.all():
        return t, columns
    repeats = np.flatnonzero(~new)
    places = repeats - np.arange(len(repeats)) - 1
    lost = 0
    for i, u in enumerate(columns):
        columns[i], usable = u[new], np.isfinite(u[repeats])
        columns[i][places[usable]] = u[repeats[usable]]
        lost = max(lost, int((usable & np.isfinite(u[repeats - 1])).sum()))
    sentence = f"Rows that repeat a time: {len(repeats)}; the last value at each time counts."
    if lost > max(MANY_REPEATS * len(t), 2):
        notes.doubts.append(
            f"{sentence} That drops {lost / len(t):.0%} of the samples. {_hint(t, new)}"
        )
    else:
        notes.decided.append(sentence)
    return t[new], columns


def _hint(t: Array, new: Array) -> str:
    # The first and the last time may have only some of their rows.
    starts = np.flatnonzero(new)[1:]
    about = ""
    if len(starts) > 1:
        about = f", about {(t[starts[-1]] - t[starts[0]]) / (starts[-1] - starts[0]):.4g} s"
    return (
        f"If the clock is coarser than the sampling, give the sample period with --dt{about}; if "
        "the rows are of several sensors, give each a column or a file."
    )

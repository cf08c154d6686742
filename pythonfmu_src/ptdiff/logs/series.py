"""Reading the signals of one clock, with their times in seconds."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays.result import Array
from ..core.errors import SampleError
from .notes import Notes
from .options import Options
from .repairs.sentinels import without_sentinels
from .table import STAMPED, Table
from .timing.even import doubt_stamps, unrounded
from .timing.order import in_order, merge_repeats, sample_rows, seconds
from .timing.scale import Timing

__all__ = ["Series", "read_series"]


@dataclass(frozen=True)
class Series:
    t: Array
    u: Array
    rows: int  # before those that repeat a time were merged
    source: str
    origin: tuple[str, float]  # the kind of time that `t` counts from, and that time in seconds

    def aligned(self, first: "Series", notes: Notes) -> "Series":
        """Return it with times that count from the same origin as another's."""
        (kind, ours), (first_kind, theirs) = self.origin, first.origin
        if kind != first_kind or not np.isfinite(ours - theirs):
            notes.doubts.append("The clocks share no origin, and are taken to start together.")
            return replace(self, t=self.t - self.t[0] + first.t[0])
        if ours != theirs:
            return replace(self, t=np.round(self.t + round(ours - theirs, 6), 9))
        return self


def read_series(
    table: Table, timing: Timing, signals: list[int], options: Options, notes: Notes
) -> dict[int, Series]:
    fraction = [timing.fraction[0]] if timing.fraction else []
    columns = table.read(timing.column, timing.relative, signals + fraction, notes)
    rows = len(columns[0])
    ticks = np.arange(rows, dtype=float) if timing.column is None else columns.pop(0)
    if timing.fraction:
        what = f"Column {table.columns[fraction[0]].name!r} is added to the whole seconds"
        ticks = notes.guess(what, ticks, ticks + columns.pop() / timing.fraction[1].denominator)
    kept = sample_rows(table, timing, ticks, signals, notes)
    columns = [u[kept] for u in columns]
    t = seconds(table, timing, ticks if timing.column is None else ticks[kept], notes)
    order, (kind, origin) = in_order(table, timing, t, notes), _origin(table, timing)
    t, found = t[order], {}
    if kind != "zero" and t[0]:  # the first row was not the earliest
        t, origin = t - t[0], origin + t[0]
    for i in signals:
        name = table.columns[i].name
        u = without_sentinels(name, columns.pop(0), options.missing, notes)[order]
        if not np.isfinite(u).any():
            raise SampleError(
                f"Column {name!r} holds no number from {table.place(0).lower()} on: choose another "
                "with --column."
            )
        own = unrounded(t, u, timing, notes) if timing.stamps and not options.time else t
        if timing.stamps:
            doubt_stamps(own, u, float(timing.tick), notes)
        own, u = merge_repeats(own, u, table.has_events, notes)
        found[i] = Series(own, u, rows, timing.source, (kind, origin))
    return found


def _origin(table: Table, timing: Timing) -> tuple[str, float]:
    i = timing.column
    if i is None or not (timing.relative or table.columns[i].kind in STAMPED):
        return "zero", 0.0
    first = next(iter(table.values(i)), np.nan)
    return "number" if timing.relative else "stamp", float(first) * float(timing.tick)

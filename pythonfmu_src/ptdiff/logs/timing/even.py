"""Stamps that are not the sampling times: rounded ones, and those of packets on arrival."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...arrays.result import Array
from ..notes import Notes
from ..table import FEW, HEAD_ROWS, MAJOR_ROWS
from ..trends import rises, typical_step
from .plan import Timing
from .settings import Grid

__all__ = ["even_times"]

# Steps that differ by less than this share are even as they are.
EVEN = 0.002
# The signal decides between the stamps and even steps if it fits one this many times better.
CLEARLY = 3
# It is judged by this many rows at the end, where a float32 clock is coarsest.
JUDGED = 100_000
# The delay of the stamps is compared among this many parts of the log.
PARTS = 8


@dataclass(frozen=True)
class _EvenClock:
    """The even sampling that may lie behind the stamps, and how they depart from it."""

    counts: Array  # the number of each row's sample
    period: float
    gap: float  # the usual long step, as between two bursts
    rounded: bool  # the stamps are off by no more than their last digit
    bursts: bool
    steady: bool  # their least delay stays put; lost rows or a pause would move it for good

    def keeps_to(self, grid: Grid) -> bool:
        """Whether a stated rate is this one, to within a gap over the whole log."""
        return abs(float(grid.period) - self.period) * len(self.counts) < self.gap


class _Verdict(Enum):
    """What the signal says about the sampling."""

    UNEVEN = auto()
    NOTHING = auto()
    LIKELY_EVEN = auto()
    EVEN = auto()


def even_times(t: Array, u: Array, timing: Timing, insist: bool, notes: Notes) -> Array:
    """Return even times where the file shows that the sampling was even, and else `t`.

    With `insist`, the user has named the time column, and only a stated rate overrules it.
    """
    steps = np.diff(t)
    if len(t) < MAJOR_ROWS or not np.ptp(steps) > EVEN * steps.mean():
        return t
    digit, grid = _resolution(t, float(timing.tick)), timing.grid
    if grid and (restored := _at_stated_rate(t, digit, grid, notes)) is not None:
        return restored
    if (clock := _even_clock(t, _sample_numbers(t, u, digit), digit)) is None:
        return t
    verdict = _verdict(t, u, clock)
    if verdict is _Verdict.UNEVEN or not (fault := _fault(clock, verdict, digit)):
        return t
    if clock.steady and grid and clock.keeps_to(grid):
        period, shown = float(grid.period), f"from {grid.source!r}"
    elif clock.steady and verdict is _Verdict.EVEN and not insist:
        period, shown = clock.period, "as the signal shows"
    else:
        if steps.all():  # repeated times have a warning of their own
            notes.clock.append(_doubt(fault, clock))
        return t
    notes.decided.append(
        f"The times {fault}, so even steps of {period:.7g} s are used, {shown}; --dt gives "
        "another step."
    )
    return t[0] + clock.counts * period


def _even_clock(t: Array, counts: Array, digit: float) -> _EvenClock | None:
    """Return what the stamps alone show, or None if too few steps are long or short."""
    steps, mean = np.diff(t) / np.diff(counts), (t[-1] - t[0]) / counts[-1]
    last = np.flatnonzero(steps > 1.000001 * mean)  # of each burst, which waits the least
    if min(len(last), int((steps < 0.999999 * mean).sum())) < MAJOR_ROWS:
        return None
    period = float(np.polyfit(counts[last], t[last] - t[0], 1)[0])
    delay, gap = t - counts * period, float(np.median(steps[last]))
    rounded = bool(0.01 * period < np.ptp(delay) <= 1.1 * digit)
    bursts = bool(np.mean(steps < period / 4) > 0.45)
    floors = [part.min() for part in np.array_split(delay, PARTS)]
    steady = rounded or bool(np.ptp(floors) < gap / 3)
    return _EvenClock(counts, period, gap, rounded, bursts, steady)


def _verdict(t: Array, u: Array, clock: _EvenClock) -> _Verdict:
    """Compare how the signal's steps follow the stamps, and how they follow the even clock."""
    burst = clock.gap / clock.period
    (by_stamps, worst), (by_counts, worst_even) = (_misfit(x, u, burst) for x in (t, clock.counts))
    if by_counts > 1.5 * by_stamps:
        return _Verdict.UNEVEN
    if not by_stamps > CLEARLY * by_counts:
        return _Verdict.NOTHING
    if clock.rounded:
        return _Verdict.EVEN
    if _is_pulsed(u):
        return _Verdict.NOTHING
    # A step that stands out may be where rows were lost.
    return _Verdict.EVEN if CLEARLY * worst_even < worst else _Verdict.LIKELY_EVEN


def _is_pulsed(u: Array) -> bool:
    """Whether there is a row for each count of an encoder: equal steps, at truly uneven times."""
    moves = np.abs(np.diff(u[-JUDGED:][np.isfinite(u[-JUDGED:])]))
    return bool(len(moves) and np.ptp(moves) <= 1e-6 * moves.max())


def _fault(clock: _EvenClock, verdict: _Verdict, digit: float) -> str:
    """Return what is wrong with the stamps, in words that follow "The times", or ""."""
    if clock.rounded:
        return f"are rounded to {digit:.3g} s"
    if clock.bursts:
        return "come in bursts"
    return "" if verdict is _Verdict.NOTHING else "are less even than the signal"


def _doubt(fault: str, clock: _EvenClock) -> str:
    remedy = f"give --dt {clock.period:.6g}"
    if clock.counts[-1] >= len(clock.counts):
        rate = 1 / clock.period
        remedy = f"put 'Sample rate: {rate:.6g} Hz' on top, as --dt would close up lost rows"
    return (
        f"The times {fault}, which spoils the derivative if the sampling was even: in that "
        f"case {remedy}."
    )


def _at_stated_rate(t: Array, digit: float, grid: Grid, notes: Notes) -> Array | None:
    """Return the times of the rate that the file states, if the stamps are those, rounded."""
    period = float(grid.period)
    if digit <= period and abs(math.remainder(period, digit)) <= 1e-6 * digit:
        return None  # the digits are enough for this rate
    counts = np.rint((t - t[0]) / period) if 2 * digit < period else np.arange(len(t), dtype=float)
    if not (EVEN * period < np.ptp(t - counts * period) <= 1.001 * digit and rises(counts)):
        return None
    notes.decided.append(
        f"The times are rounded to {digit:.3g} s, so even steps of {period:.10g} s are used, from "
        f"{grid.source!r}."
    )
    off = math.remainder(t[0], period)  # the first time is rounded too
    even: Array = counts * period + (t[0] - off if abs(off) < digit else t[0])
    return even


def _sample_numbers(t: Array, u: Array, digit: float) -> Array:
    """Number the rows, and skip the lost ones where all steps are rounded multiples of one."""
    rows, steps = np.arange(len(t), dtype=float), np.diff(t)
    single = np.abs(steps - typical_step(t[:HEAD_ROWS])) < 1.5 * digit
    if not 1 - FEW < single.mean() < 1 or (period := steps[single].mean()) < 2 * digit:
        return rows
    skips = np.maximum(np.rint(steps / period), 1)
    if np.abs(steps - skips * period).max() > 1.1 * digit:
        return rows
    counts = np.concatenate([[0], np.cumsum(skips)])
    # A coarse timer doubles a step now and then too, but the signal's step does not follow.
    return rows if CLEARLY * _misfit(rows, u)[0] < _misfit(counts, u)[0] else counts


def _resolution(t: Array, tick: float) -> float:
    """Return the seconds to which the last times are rounded, by their digits and by float32."""
    last = t[-HEAD_ROWS:] / tick
    blur = 4 * np.spacing(np.abs(last).max())
    digits = (10.0**-n for n in range(-3, 13))
    digit = next((d for d in digits if np.abs(last - np.rint(last / d) * d).max() <= blur), blur)
    single = last.astype(np.float32)
    spacing = float(np.spacing(np.abs(single).max()))
    is_single = spacing > digit and np.abs(single - last).max() <= digit / 2 + blur
    return float(digit + spacing if is_single else digit) * tick


def _misfit(t: Array, u: Array, burst: float = 1) -> tuple[float, float]:
    """Return how badly the signal's steps follow these times: in all, and at the worst step.

    Each step is compared with the mean slope around it, over a `burst` of rows to each side.
    """
    known, side = np.isfinite(u[-JUDGED:]), max(round(burst), 2)
    t, u = t[-JUDGED:][known], u[-JUDGED:][known]
    if len(u) < 6 * side:
        return 0, 0
    rows = np.arange(len(u) - 1)
    low, high = np.maximum(rows - side, 0), np.minimum(rows + side + 1, len(u) - 1)
    misfit = np.diff(u) - np.nan_to_num((u[high] - u[low]) * np.diff(t) / (t[high] - t[low]))
    return float(np.linalg.norm(misfit)), float(np.abs(misfit).max())

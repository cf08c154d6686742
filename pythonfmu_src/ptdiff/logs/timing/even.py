"""Stamps that are not the sampling times: rounded ones, and those of packets on arrival.

Each signal is judged by itself, so its times do not depend on the other columns.
"""

import math

import numpy as np

from ...arrays.result import Array
from ..notes import Notes
from ..table import FEW, HEAD_ROWS, MAJOR_ROWS
from ..trends import rises, typical_step
from .scale import Timing

__all__ = ["doubt_stamps", "unrounded"]

# Steps that differ by less than this share are even as they are.
EVEN = 0.002
# Without a stated rate, a step of fewer last digits than this cannot be told from lost rows.
LEAST_DIGITS = 2.5
# The signal speaks against the stamps if it fits even steps this many times better.
CLEARLY = 3
# It is judged by this many rows at the end, where a float32 clock is coarsest.
JUDGED = 100_000


def unrounded(t: Array, u: Array, timing: Timing, notes: Notes) -> Array:
    """Return even times, with any lost rows still left out, if the stamps are those, rounded."""
    if _is_even(t) or timing.column is None:
        return t
    digit, grid = _resolution(t, float(timing.tick)), timing.grid
    if grid and (even := _at_stated_rate(t, digit, float(grid.period))) is not None:
        step = f"{float(grid.period):.10g} s are used, from {grid.source!r}"
    elif (found := _at_own_rate(t, digit)) and _misfit(found[0], u) <= _misfit(t, u) * 1.5:
        even, step = found[0], f"{found[1]:.7g} s are used"
    else:
        return t
    what = f"The times are rounded to {digit:.3g} s, so even steps of {step}"
    return notes.guess(what, t, even, f"--time {timing.column + 1}")


def doubt_stamps(t: Array, u: Array, tick: float, notes: Notes) -> None:
    """Say so if the sampling may have been more even than its stamps."""
    if _is_even(t) or not (steps := np.diff(t)).all():  # repeated times have a warning of their own
        return
    rows, short = np.arange(len(t), dtype=float), steps < steps.mean() / 4
    last = np.flatnonzero(steps > 1.000001 * steps.mean())  # of each burst, which waits the least
    if np.count_nonzero(np.diff(last) > 1) < MAJOR_ROWS:  # so a logger that slowed down has none
        return
    period, gap = float(np.polyfit(last, t[last] - t[0], 1)[0]), float(np.median(steps[last]))
    by_stamps, by_rows = (_misfit(times, u, gap / period) for times in (t, rows))
    if by_rows > 1.5 * by_stamps:
        return
    delay = t - rows * period
    if np.ptp(delay) <= 1.1 * (digit := _resolution(t, tick)):
        fault = f"are rounded to {digit:.3g} s"
    elif short.mean() > 0.45:
        fault = "come in bursts"
    elif by_stamps > CLEARLY * by_rows and not _is_pulsed(u):
        fault = "are less even than the signal"
    else:
        return
    notes.clock.append(
        f"The times {fault}, which spoils the derivative if the sampling was even. In that case, "
        f"and if no rows were lost, give --dt {period:.6g}."
    )


def _is_even(t: Array) -> bool:
    return len(t) < MAJOR_ROWS or not np.ptp(np.diff(t)) > EVEN * np.ptp(t) / len(t)


def _is_pulsed(u: Array) -> bool:
    """Whether there is a row for each tooth or count: equal moves, at truly uneven times."""
    moves = np.abs(np.diff(u[-JUDGED:][np.isfinite(u[-JUDGED:])]))
    low, high = np.quantile(moves, [FEW / 2, 1 - FEW / 2])
    return bool(high - low <= 0.02 * high)


def _at_stated_rate(t: Array, digit: float, period: float) -> Array | None:
    if digit <= period and abs(math.remainder(period, digit)) <= 1e-6 * digit:
        return None  # the digits are enough for this rate
    counts = np.rint((t - t[0]) / period) if 2 * digit < period else np.arange(len(t), dtype=float)
    if not (EVEN * period < np.ptp(t - counts * period) <= 1.001 * digit and rises(counts)):
        return None
    off = math.remainder(t[0], period)  # the first time is rounded too
    even: Array = counts * period + (t[0] - off if abs(off) < digit else t[0])
    return even


def _at_own_rate(t: Array, digit: float) -> tuple[Array, float] | None:
    steps = np.diff(t)
    single = np.abs(steps - typical_step(t[:HEAD_ROWS])) < 1.5 * digit
    if single.mean() <= 1 - FEW or (step := steps[single].mean()) < LEAST_DIGITS * digit:
        return None
    counts = np.r_[0, np.cumsum(np.maximum(np.rint(steps / step), 1))]
    period = float(np.polyfit(counts, t - t[0], 1)[0])
    rounded = 0.01 * period < np.ptp(t - counts * period) <= 1.1 * digit
    often = np.count_nonzero(np.abs(np.diff(steps[single])) > digit / 2) >= MAJOR_ROWS
    return (t[0] + counts * period, period) if rounded and often else None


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


def _misfit(t: Array, u: Array, burst: float = 1) -> float:
    """Return how far the signal's steps are from their mean, over a `burst` to each side."""
    known, side = np.isfinite(u[-JUDGED:]), max(round(burst), 2)
    t, u = t[-JUDGED:][known], u[-JUDGED:][known]
    if len(u) < 6 * side:
        return 0
    rows = np.arange(len(u) - 1)
    low, high = np.maximum(rows - side, 0), np.minimum(rows + side + 1, len(u) - 1)
    misfit = np.diff(u) - np.nan_to_num((u[high] - u[low]) * np.diff(t) / (t[high] - t[low]))
    return float(np.linalg.norm(misfit))

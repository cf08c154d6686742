"""Angles and counters that wrap or restart."""

import math

import numpy as np
from numpy.typing import NDArray

from ...arrays.result import Array
from ..notes import Notes

__all__ = ["unwrap"]

TURNS = {math.tau: "2 pi", 360.0: "360"}
REGISTERS = [2.0**bits for bits in range(8, 33)]
# Noise and rounding may take a value this share of the period out of its range.
SLACK = 0.02
# A jump is at least this share of the signal's range, and this many ordinary steps.
JUMP_SHARE = 0.3
JUMP_STEPS = 4
# The motion before and after a jump is taken over this many steps.
AROUND = 20


def unwrap(name: str, t: Array, u: Array, period: float | None, notes: Notes) -> None:
    """Unwrap in place: by the period given, or else by the one that the signal shows."""
    usable = slice(None) if np.isfinite(u).all() else np.isfinite(u)
    values = u[usable]
    if period is None:
        period = _shown_period(name, t[usable], values, notes)
    elif (np.abs(np.diff(values)) > 1.5 * period).any():
        notes.doubts.append(
            f"Column {name!r} has steps longer than the period of {period:.6g} by which it is "
            "unwrapped: give its own, as in --unwrap 360."
        )
    if period:
        u[usable] = np.unwrap(values, period=period)


def _shown_period(name: str, t: Array, u: Array, notes: Notes) -> float | None:
    steps, low, high = np.diff(u), float(u.min()), float(u.max())
    jumps = np.flatnonzero(np.abs(steps) > JUMP_SHARE * (high - low))
    if not 0 < 3 * len(jumps) < len(steps):
        return None
    sizes, bends = steps[jumps], np.abs(np.diff(steps))
    steps[jumps] = 0
    bends[jumps[jumps < len(bends)]] = bends[jumps[jumps > 0] - 1] = 0
    longest, carried = float(np.abs(steps).max()), _carried_on(steps, jumps, sizes)
    for period in (*TURNS, *REGISTERS):
        slack = SLACK * period
        inside = any(a - slack <= low and high <= a + period + slack for a in (0, -period / 2))
        left = sizes - period * np.sign(sizes)
        if not (inside and np.abs(left).max() <= min(3 * longest, period / 3)):
            continue
        # With the right period a jump becomes a step like one beside it.
        beside = (steps[np.clip(jumps + side, 0, len(steps) - 1)] for side in (-1, 1))
        misfit = np.minimum(*(np.abs(left - step) for step in beside))
        smooth = np.median(misfit) <= 2 * bends.max() + longest / 20
        # A square wave, too, goes from one end of a register to the other.
        if smooth and (period in TURNS or 2 * carried.sum() > len(jumps)):
            notes.decided.append(
                f"Column {name!r} wraps every {TURNS.get(period, f'{period:.0f}')}, first at "
                f"t = {t[jumps[0] + 1]:.6g}, and is unwrapped; --no-unwrap keeps it as it is."
            )
            return period
        carried[:] = True
    lone = np.diff(jumps, prepend=-2, append=len(u) + 2) > 1  # an outlier makes two in a row
    suspect = carried & lone[1:] & lone[:-1] & (np.abs(sizes) > JUMP_STEPS * _ordinary(steps))
    if 2 * suspect.sum() > lone.sum() - 1 and np.abs(sizes[suspect]).max(initial=0) > 2 * longest:
        k = int(suspect.argmax())
        notes.doubts.append(
            f"Column {name!r} seems to wrap or restart: it jumps by {sizes[k]:.6g} at "
            f"t = {t[jumps[k] + 1]:.6g}, which spoils the derivative there. Give --unwrap PERIOD "
            "if it wraps, or --no-unwrap if the jump is real."
        )
    return None


def _ordinary(steps: Array) -> float:
    return float(np.abs(steps).mean())


def _carried_on(steps: Array, jumps: NDArray[np.intp], sizes: Array) -> NDArray[np.bool_]:
    """Return for each jump whether it goes against a motion that carries on after it."""
    path = np.concatenate([[0], np.cumsum(steps)])
    first, last = np.maximum(jumps - AROUND, 0), np.minimum(jumps + 1 + AROUND, len(steps))
    against = -np.sign(sizes)
    before, after = (path[jumps] - path[first]) * against, (path[last] - path[jumps]) * against
    # Noise alone gets about one step away, however many it takes. A record may end at a jump.
    least = 3 * _ordinary(steps)
    return (before + after > 2 * least) & (
        ((before > least) | (jumps < AROUND)) & ((after > least) | (last == len(steps)))
    )

"""A logger's own number for a missing value."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from ...arrays.result import Array
from ..notes import Notes
from ..table import MAJOR_ROWS

__all__ = ["without_sentinels"]

# Nines, the ends of 16 and 32 bits, and what some sensors and formats are known for.
CUSTOMARY = re.compile(
    r"-?(9{3,}(\.9+)?|99\.9+|999\.25|[67]999|8{4,}|3276[78]|327\.6[78]|3276\.[78]|6553\.?5"
    r"|214748364[78]|4294967295)|-99|-127"
)
HUGE = 1e30
# These are looked for amid the signal's range too, and the others only at its ends.
COMMONEST = (-9999.0, -999.0, 9999.0)
# A sentinel is this many ordinary steps away from the samples around it.
LEAP = 10
MOST_SENTINELS = 3


def without_sentinels(name: str, u: Array, given: Sequence[str], notes: Notes) -> Array:
    """Put NaN for the numbers given, or else for those that are plainly no measurement."""
    for text in given:
        with contextlib.suppress(ValueError):
            u[np.isin(u, [float(text), _single(float(text))])] = np.nan
    for _ in range(0 if given or notes.as_written else MOST_SENTINELS):
        usable = u if np.isfinite(u).all() else u[np.isfinite(u)]
        ends = [float(usable.min()), float(usable.max())] if len(usable) else []
        inside = [each for each in COMMONEST if (usable == each).any()]
        value = next((end for end in ends + inside if _is_sentinel(usable, end)), None)
        if value is None:
            _doubt(name, usable, [*ends, 0.0], notes)
            break
        what = f"{_spelled(value)} in column {name!r} is taken for a missing sample"
        u = notes.guess(what, u, np.where(u == value, np.nan, u), "--missing none")
    return u


def _is_sentinel(u: Array, value: float) -> bool:
    if abs(value) >= HUGE:
        rest = np.abs(u[np.abs(u) < HUGE])
        return len(rest) >= MAJOR_ROWS and bool(rest.max() < 1e-15 * HUGE)
    if not CUSTOMARY.fullmatch(_spelled(value)):
        return False
    # In a signal with only two levels, neither marks a missing sample.
    rest = u[u != value]
    return len(rest) > 2 and rest.min() < rest.max() and _stands_apart(u, value)


def _stands_apart(u: Array, value: float) -> bool:
    """Whether the signal leaps to and from this value, rather than passing through it."""
    there = u == value
    steps = np.abs(np.diff(u))
    ordinary = steps[~(there[1:] | there[:-1])]
    leaps = steps[there[1:] != there[:-1]]
    moving = ordinary[ordinary > 0]
    if not (len(leaps) and len(moving)):
        return False
    return bool(np.median(leaps) > LEAP * np.quantile(moving, 0.75, method="lower"))


def _comes_back(u: Array, value: float) -> bool:
    """Whether the signal mostly goes on, after a stay at this value, near where it left off."""
    elsewhere = np.flatnonzero(u != value)
    stays = np.flatnonzero(np.diff(elsewhere) > 1)
    before, after = u[elsewhere[stays]], u[elsewhere[stays + 1]]
    return 2 * int((np.abs(after - before) < np.abs(before - value) / 2).sum()) > len(stays)


def _doubt(name: str, u: Array, values: list[float], notes: Notes) -> None:
    """Name a value to which the signal drops out, though it may be true."""
    for value in dict.fromkeys(values):
        there = u == value
        if abs(value) >= HUGE or CUSTOMARY.fullmatch(_spelled(value)):
            level = (there | (u == u[there.argmin()])).all()
            nines = "99" in _spelled(value) and there.sum() > 1  # the others may be saturation
            suspect = bool(level or nines or np.median(np.abs(u)) < 1e-15 * abs(value))
        else:  # one odd sample is an outlier
            repeated = value % 1 == 0 and there.sum() > 1
            suspect = repeated and _comes_back(u, value) and _stands_apart(u, value)
        if suspect:
            notes.doubts.append(
                f"Column {name!r} sits at exactly {_spelled(value)} in {there.sum()} rows: if that "
                f"marks a missing sample, give --missing={_spelled(value)}, or else --missing none."
            )
            return


def _single(value: float) -> float:
    return float(np.float32(value)) if abs(value) < 3.4028235e38 else value


def _spelled(value: float) -> str:
    """Return a number as it was typed, even if it was stored in single precision."""
    short = f"{value:.7g}"
    return short if _single(float(short)) == value and abs(value) < 1e7 else f"{value:.15g}"

"""What sensors and loggers do to a signal that a smoother must not follow."""

from collections.abc import Sequence

import numpy as np

from .record import LEAST_SAMPLES, Stretch

__all__ = ["quantization_step", "without_held"]


def quantization_step(parts: Sequence[Stretch]) -> float:
    """Return the step of a signal that lies on a grid, or 0."""
    gaps = np.diff(np.unique(np.concatenate([part.u for part in parts])))
    if len(gaps) < 4:
        return 0.0
    multiples = gaps / gaps.min()
    single = multiples < 1.5
    on_grid = single.mean() > 0.5 and multiples[single].max() < 1.1
    changes = np.concatenate([np.abs(np.diff(part.u)) for part in parts])
    # A ramp also lies on a grid, but never rests on it.
    return float(gaps[single].mean()) if on_grid and (changes == 0).any() else 0.0


def without_held(parts: Sequence[Stretch]) -> list[Stretch] | None:
    """Return the fresh samples of a sensor that is slower than its logger, or None."""
    fresh = []
    for part in parts:
        changes = np.flatnonzero(np.r_[True, np.diff(part.u) != 0])
        runs = np.diff(np.r_[changes, len(part.u)])
        if len(changes) < LEAST_SAMPLES or runs.mean() < 1.2 or runs.max() > 5 * np.median(runs):
            return None
        fresh.append(part[changes])
    return fresh

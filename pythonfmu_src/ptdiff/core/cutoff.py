"""`cutoff`: the rate at which the linear corrector is 3 dB down at a given frequency."""

import math
from collections.abc import Sequence

__all__ = ["corner"]

TURN = 2.0 * math.pi
# The search rises in steps of this factor from far below the slowest pole, and then halves.
CORNER_RISE = 1.0625
CORNER_RISES = 2000
CORNER_HALVINGS = 52


def corner(gains: Sequence[float], order: int) -> float:
    """Return the lowest frequency, over omega, at which z1 is 3 dB down; z0 at order 0."""
    n = len(gains) - 1
    first = n - order + min(order, 1)
    low = min(gains[n] / gains[n - 1], 1.0) / 64
    for _ in range(CORNER_RISES):
        if not _passes(gains, first, low * CORNER_RISE):
            break
        low *= CORNER_RISE
    high = low * CORNER_RISE
    for _ in range(CORNER_HALVINGS):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _passes(gains, first, middle) else (low, middle)
    return low


def _passes(gains: Sequence[float], first: int, x: float) -> bool:
    """Over the true derivative, state `first` has the gains from its own on as its numerator."""
    return 2.0 * _square(0.0, gains[first:], x) >= _square(1.0, gains, x)


def _square(real: float, coefficients: Sequence[float], x: float) -> float:
    """Return the squared size at j x of the polynomial that starts with `real`."""
    imaginary = 0.0
    for coefficient in coefficients:
        real, imaginary = coefficient - x * imaginary, x * real
    return real * real + imaginary * imaginary

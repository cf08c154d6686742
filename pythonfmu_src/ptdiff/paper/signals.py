"""Test signals with known derivatives."""

from dataclasses import dataclass

import numpy as np

from ..arrays.result import Array

__all__ = ["NOISE_PERIOD", "Signal"]

NOISE_PERIOD = 1e-4


@dataclass(frozen=True)
class Signal:
    """a cos(omega t) + b sin(10 t) + t, plus noise, like PTDiff.Examples.Utilities.Signal."""

    a: float = 0.75
    omega: float = 1.0
    b: float = 0.0025
    sigma: float = 0.0

    def exact(self, t: Array, derivative: int = 0) -> Array:
        turn = derivative * np.pi / 2
        waves = self.a * self.omega**derivative * np.cos(self.omega * t + turn)
        waves += self.b * 10.0**derivative * np.sin(10 * t + turn)
        return np.asarray(waves + (t if derivative == 0 else float(derivative == 1)))

    def measured(self, t: Array) -> Array:
        return self.exact(t) + self.sigma * _gaussian(t) if self.sigma else self.exact(t)


def _gaussian(t: Array) -> Array:
    """Repeatable noise: Box-Muller on a hash that is exact in any tool's floating point."""
    m = 67108859.0
    first = x = (7919 * np.floor(t / NOISE_PERIOD + 1e-4) + 12345) % m
    for turn in range(1, 5):
        first, x = x, (x * x + 1000003 * turn) % m
    return np.asarray(np.sqrt(-2 * np.log((first + 0.5) / m)) * np.cos(2 * np.pi * x / m))

"""`adapt`: the gain kappa rises while the estimates lag, and falls slowly while they do not.

A residual here is in units of `noise`, and scaled so that the estimates' own noise does not count.
The rule is measured, not proved: see docs/method.md.
"""

import math
from dataclasses import dataclass

from .design import Design

__all__ = ["Gain"]

# The noise bound is this multiple of the mean change of the residual over so many samples. One
# change counts as at most this multiple of the bound, so that an outlier hardly moves it.
NOISE_PER_CHANGE = 2.7
NOISE_MEMORY = 32
LARGEST_CHANGE = 4.0
# Noise alone keeps the mean residual within this many noise bounds, times the root of the sum of
# its squared weights: while tracking, and while a fit runs.
TRACKING_LAG = 0.75 * math.sqrt(2.0)
FIT_LAG = 2.0
# So many residuals pass before the noise is known well enough to tell a fit's lag from it.
FIRST_SAMPLES = 6
# The most by which kappa rises at one sample, and by which it falls in one time constant. Smaller
# changes than the last are saved up, which spares most samples the corrector's coefficients.
RISE = 0.25
FALL = 0.004
LEAST_MOVE = 1.0 / 64
# On an even clock, the rate rises to at most this many radians a step.
STEP_RATE = 8.0
# Steps that differ by more than this factor are bursts. A rate of more than so many radians over
# the gap between them would be unstable.
BURST_STEPS = 4.0
BURST_RATE = 2.0
# The gain is far up above the first value where L was given. So it is above the second, where that
# leaves no roll-off: at more than a radian a step. It stays there if it still rises so many steps
# later.
FAR_UP = 8.0
RAISED = 2.0
STAYING = 1000.0


@dataclass(slots=True)
class Gain:
    """The adaptive gain, and the evidence for it. Without `adapt` it stays as it starts."""

    kappa: float = 1.0
    pending: float = 0.0  # the relative change of kappa that has been saved up
    low_at: float = 0.0  # when it last moved from a value that was not far up
    residual: float = 0.0  # of the last sample taken
    change: float = 0.0  # the mean change of the residual
    count: int = 0  # of the samples in that mean
    lag: float = 0.0  # the mean residual
    weights: float = 0.0  # the sum of the squares of that mean's weights

    @property
    def excess(self) -> float:
        """The measured noise over the declared one, at least 1."""
        measured = NOISE_PER_CHANGE * self.change
        return measured if measured > 1.0 else 1.0

    def scale(self, order: int) -> float:
        """Return the L that this gain and noise stand for, over the least L."""
        scale = self.excess
        for _ in range(order + 1):
            scale *= self.kappa
        return scale

    def usable(self, d: Design, shortest: float, longest: float) -> float:
        """Return the gain to step with: kappa, or less, even below 1, on a clock with bursts."""
        ratio = d.omega * (longest - BURST_STEPS * shortest)
        return self.kappa if self.kappa * ratio <= BURST_RATE else BURST_RATE / ratio

    def measure_noise(self, residual: float) -> None:
        """Count any sample, also an outlier."""
        change = min(abs(residual - self.residual), LARGEST_CHANGE * self.excess)
        self.count = min(self.count + 1, NOISE_MEMORY)
        self.change += (change - self.change) * (1.0 / self.count)

    def weigh(self, residual: float, rate: float) -> bool:
        """Take a sample after a step of `rate` radians, and return whether kappa is due to move."""
        share = rate / (1.0 + rate)  # of a time constant
        weight = 0.5 * share
        self._gather(residual, weight)
        self.weights = (1.0 - weight) * (1.0 - weight) * self.weights + weight * weight
        level = TRACKING_LAG * self.excess
        if self.lag * self.lag > level * level * self.weights:
            explained = level * math.sqrt(self.weights) / abs(self.lag)
            self.lag *= explained
            self.pending += RISE * (1.0 - explained)
        else:
            self.pending -= FALL * share
        return abs(self.pending) > LEAST_MOVE

    def fit_lags(self, residual: float, order: int, count: int) -> bool:
        """Take a sample, and return whether a fit of `count` samples has stopped predicting."""
        weight = 0.5 * min(1.0, (order + 1) * (order + 1) / (2.0 * count))
        self._gather(residual, weight)
        lags = abs(self.lag) > FIT_LAG * self.excess * math.sqrt(weight)
        return lags and self.count > FIRST_SAMPLES

    def move(self, d: Design, t: float, h: float, longest: float) -> bool:
        """Make the pending change, and return whether the gain is staying far up."""
        beyond_L = self.kappa > FAR_UP and d.parameters["L"] > 0.0
        if not (beyond_L or (self.kappa > RAISED and self.kappa * d.omega * h > 1.0)):
            self.low_at = t
        staying = self.pending > 0.0 and t - self.low_at > STAYING * longest
        # Stay slower than the clock's gaps, or the noise within a burst would pass for lag.
        kappa = self.kappa * (1.0 + self.pending)
        ratio = d.omega * max(longest - h, longest / STEP_RATE)
        if kappa * ratio > 1.0:
            kappa = 1.0 / ratio
        self.kappa, self.pending = max(min(kappa, d.kappa_max), 1.0), 0.0
        return staying

    def forget_lag(self) -> None:
        self.lag = self.weights = 0.0

    def _gather(self, residual: float, weight: float) -> None:
        self.residual = residual
        self.lag += weight * (residual - self.lag)

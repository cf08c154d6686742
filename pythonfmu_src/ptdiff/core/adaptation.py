"""`adapt`: the gain kappa rises while the estimates lag, and falls slowly while they do not.

`cutoff` keeps kappa at 1, and uses only the measure of the noise.

A residual here is in the design's `unit`, and scaled so that the estimates' own noise does not
count. The rule is measured, not proved: see docs/method.md.
"""

import math
from dataclasses import dataclass

from .design import Design
from .powers import EPSILON

__all__ = ["Gain"]

# The noise bound is this multiple of the mean change of the residual over so many samples. One
# change counts as at most this multiple of the bound, so that an outlier hardly moves it.
NOISE_PER_CHANGE = 2.7
NOISE_MEMORY = 32
LARGEST_CHANGE = 4.0
# Undeclared noise is unknown until so many changes have been seen, and these count in full.
FIRST_CHANGES = 3
# It is at least so many roundings of the input, since those of the estimates add up.
LEAST_ROUNDINGS = 64.0
# Two samples within so many roundings are equal. A step of more than this multiple of a declared
# noise is no count of an encoder.
EQUAL_ROUNDINGS = 4.0
LARGEST_COUNT = 4.0
# An encoder that never rests shows its count too: after so many steps at one speed, within the
# first share, it takes a count more or less, which is above the second share of its step.
STEADY_STEPS = 3
SAME_SPEED = 1.0 / 256
FINEST_COUNT = 1.0 / 16
# In counts: the least noise, and the mean residual that a staircase leaves, while tracking and
# while a fit runs. Its errors stay alike over many samples, so they do not average out.
COUNT_NOISE = 0.75
COUNT_LAG = 0.2
COUNT_FIT_LAG = 0.4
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
# The gain is far up above the first value where L or a cut-off was given. So it is above the
# second, where that leaves no roll-off: at more than a radian a step. It stays there if it still
# rises so many steps later.
FAR_UP = 8.0
RAISED = 2.0
STAYING = 1000.0
# On a measured noise the gain runs higher, so it takes this many radians a step.
MEASURED_ROLL_OFF = 2.0
# No roll-off is missed where the measured noise is below this share of the motion in a step.
CLEAN_SHARE = 3e-3
# After a retune, the rate moves towards the new one by this share in a time constant, over n + 1.
GLIDE = 0.2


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
    least: float = 1.0  # the least noise: that declared or the input's rounding, or the counts'
    smallest: float = math.inf  # the smallest change between two samples, in the signal's units
    repeated: bool = False  # two samples in a row have been equal, or a count has shown
    speed: float = 0.0  # with undeclared noise: that between the last two samples
    steady: int = 0  # steps in a row at that speed
    glide: float = 1.0  # after a retune, the rate in use over that which kappa asks for

    @classmethod
    def at_rest(cls, d: Design) -> "Gain":
        return cls(least=0.0 if d.linear and not d.noise else 1.0)

    @property
    def excess(self) -> float:
        """The noise bound in use, in units."""
        measured = NOISE_PER_CHANGE * self.change
        return measured if measured > self.least else self.least

    def scale(self, order: int) -> float:
        """Return the L that this gain and noise stand for, over the least L."""
        scale = self.excess
        for _ in range(order + 1):
            scale *= self.kappa
        return scale

    def usable(self, d: Design, shortest: float, longest: float) -> float:
        """Return the gain to step with: kappa, or less, even below 1, on a clock with bursts."""
        kappa, ratio = self.kappa * self.glide, d.omega * (longest - BURST_STEPS * shortest)
        return kappa if kappa * ratio <= BURST_RATE else BURST_RATE / ratio

    def knows_noise(self, d: Design) -> bool:
        return not d.linear or d.noise > 0.0 or self.count >= FIRST_CHANGES

    def quantum(self, d: Design) -> float:
        """Return the size of an encoder's count, in units, or 0 if the signal has shown none."""
        small = self.smallest <= LARGEST_COUNT * d.noise if d.noise else self.smallest < math.inf
        return self.smallest / d.unit if self.repeated and small else 0.0

    def look_for_counts(self, d: Design, u: float, last: float, h: float) -> None:
        change = abs(u - last)
        if change < self.smallest:
            if change <= EQUAL_ROUNDINGS * EPSILON * abs(u):
                self.repeated = True
            else:
                self.smallest = change
            self.set_least(d, u)
        if not d.noise:
            bend = abs(u - last - self.speed * h)
            largest = (1.0 + SAME_SPEED) * self.smallest  # at one count a step, it is that count
            if self.steady == STEADY_STEPS and FINEST_COUNT * change < bend < largest:
                self.smallest, self.repeated = bend, True
            self.set_least(d, u)
            same = bend <= SAME_SPEED * change
            self.speed, self.steady = (u - last) / h, min(self.steady + 1, STEADY_STEPS) * same

    def set_least(self, d: Design, u: float) -> None:
        floor = 1.0 if d.noise else LEAST_ROUNDINGS * EPSILON * abs(u)
        self.least = max(floor, COUNT_NOISE * self.quantum(d))

    def measure_noise(self, d: Design, residual: float) -> None:
        """Count any sample, also an outlier."""
        change = abs(residual - self.residual)
        if self.knows_noise(d):
            change = min(change, LARGEST_CHANGE * self.excess)
        self.count = min(self.count + 1, NOISE_MEMORY)
        self.change += (change - self.change) * (1.0 / self.count)

    def weigh(self, d: Design, residual: float, rate: float, rounding: float) -> bool:
        """Take a sample after a step of `rate` radians, and return whether kappa is due to move."""
        share = rate / (1.0 + rate)  # of a time constant
        weight = 0.5 * share
        self._gather(residual, weight)
        self.weights = (1.0 - weight) * (1.0 - weight) * self.weights + weight * weight
        level = TRACKING_LAG * self.excess
        lags = self.lag * self.lag > level * level * self.weights
        if lags and abs(self.lag) > (stair := self._stair(d, rounding / share)):
            explained = max(level * math.sqrt(self.weights), stair) / abs(self.lag)
            self.lag *= explained
            self.pending += RISE * (1.0 - explained)
        else:
            self.pending -= FALL * share
        return abs(self.pending) > LEAST_MOVE

    def fit_lags(self, d: Design, residual: float, count: int) -> bool:
        """Take a sample, and return whether a fit of `count` samples has stopped predicting."""
        weight = 0.5 * min(1.0, (d.order + 1) * (d.order + 1) / (2.0 * count))
        self._gather(residual, weight)
        level = FIT_LAG * self.excess * math.sqrt(weight)
        level = max(level, COUNT_FIT_LAG * self.quantum(d))
        return abs(self.lag) > level and self.count > FIRST_SAMPLES

    def move(self, d: Design, t: float, h: float, longest: float, slope: float) -> bool:
        """Make the pending change, and return whether the gain is staying far up."""
        far_up = self.kappa > FAR_UP and d.rate_given
        no_roll_off = 1.0 if d.noise else MEASURED_ROLL_OFF
        far_up = far_up or (self.kappa > RAISED and self.kappa * d.omega * h > no_roll_off)
        if not far_up or (not d.noise and self.excess < CLEAN_SHARE * abs(slope) * h):
            self.low_at = t
        staying = self.pending > 0.0 and t - self.low_at > STAYING * longest
        # Stay slower than the clock's gaps, or the noise within a burst would pass for lag.
        kappa = self.kappa * (1.0 + self.pending)
        ratio = d.omega * max(longest - h, longest / STEP_RATE)
        if kappa * ratio > 1.0:
            kappa = 1.0 / ratio
        self.kappa, self.pending = max(min(kappa, d.kappa_max), 1.0), 0.0
        return staying

    def glide_on(self, d: Design, rate: float) -> None:
        """Bring the rate nearer to that of the new design, after a step of `rate` radians."""
        factor = 1.0 + GLIDE / (d.n + 1) * (rate / (1.0 + rate))
        glide = self.glide
        self.glide = min(glide * factor, 1.0) if glide < 1.0 else max(glide / factor, 1.0)

    def forget_lag(self) -> None:
        self.lag = self.weights = 0.0

    def _stair(self, d: Design, roundings: float) -> float:
        """Return the lag that counts leave, or the roundings that add up in a time constant."""
        return max(COUNT_LAG * self.quantum(d), 0.0 if d.noise else roundings)

    def _gather(self, residual: float, weight: float) -> None:
        self.residual = residual
        self.lag += weight * (residual - self.lag)

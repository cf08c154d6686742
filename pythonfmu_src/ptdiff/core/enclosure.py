"""`max_acceleration`: the guaranteed range of the first derivative.

With |u - y| <= N and |y''| <= A, any two samples at s < r give, at any time t,

    y'(t) <= (u_r - u_s + 2 N) / (r - s) + A (r - s) / 2 + A |t - r|.

So the range holds whichever samples are kept, and their choice only decides how tight it is. It
shares nothing with the estimates. docs/method.md has the proof.
"""

import math
from dataclasses import dataclass, field

from .design import Design
from .powers import EPSILON

__all__ = ["Enclosure"]

# Each side keeps up to so many samples.
KEPT_SAMPLES = 8
# A sample and its time may be off by so many roundings. That covers the arithmetic here too.
RANGE_ROUNDINGS = 4.0
# After a breach no range is shown for so many samples, and for the time that it takes to narrow.
WARY_SAMPLES = 3
# On an even clock two choices can be equally good; this keeps rounding from deciding them.
CLEARLY = 1.0 - 1e-6


@dataclass(slots=True)
class Side:
    """An upper bound on the slope of u. On -u, it is the lower bound."""

    bound: float = math.inf
    time: float = 0.0  # at which it was found; it grows by A a second from there
    count: int = 0  # of the kept samples, oldest first
    times: list[float] = field(default_factory=lambda: [0.0] * (KEPT_SAMPLES + 1))
    floors: list[float] = field(default_factory=lambda: [0.0] * (KEPT_SAMPLES + 1))  # u - N

    def at(self, A: float, t: float) -> float:
        return self.bound + A * abs(t - self.time)

    def tighten(self, A: float, t: float, ceiling: float, jitter: float) -> None:
        """Pair each kept sample with a new one. Those older than the best are of no more use."""
        least, best = self.at(A, t), -1
        for i in range(self.count):
            span = t - self.times[i]
            rate = 1.0 / span
            mean = (ceiling - self.floors[i]) * rate
            bound = mean + abs(mean) * (jitter * rate) + A * (0.5 * span + jitter)
            if bound < least:
                least, best = bound, i
        if best >= 0:
            self.bound, self.time = least, t
            self._drop(0, best)

    def keep(self, A: float, t: float, floor: float) -> None:
        times, floors, n = self.times, self.floors, self.count
        # A sample at which the signal bends up by A or more can never be the best.
        while n >= 2:
            early, late = times[n - 1] - times[n - 2], t - times[n - 1]
            bend = (floor - floors[n - 1]) * early - (floors[n - 1] - floors[n - 2]) * late
            if not bend >= 0.5 * A * (early + late) * early * late:
                break
            n -= 1
        times[n], floors[n], self.count = t, floor, n + 1
        if self.count > KEPT_SAMPLES:
            self._drop(self._most_crowded(t), 1)

    def _most_crowded(self, t: float) -> int:
        """Return the inner sample whose neighbours are nearest each other, for their age."""
        least, found = math.inf, 1
        for i in range(1, KEPT_SAMPLES):
            room = (self.times[i + 1] - self.times[i - 1]) / (t - self.times[i - 1])
            if room < CLEARLY * least:
                least, found = room, i
        return found

    def _drop(self, first: int, many: int) -> None:
        for values in (self.times, self.floors):
            values[first : self.count - many] = values[first + many : self.count]
        self.count -= many


@dataclass(slots=True)
class Enclosure:
    """Both sides of the range."""

    above: Side = field(default_factory=Side)
    below: Side = field(default_factory=Side)
    wary: int = 0  # after a breach: the samples still to pass, and then 1 until `wary_until`
    wary_until: float = 0.0

    def at(self, d: Design, t: float) -> tuple[float, float]:
        if self.wary or not self.above.count:
            return -math.inf, math.inf
        A = d.parameters["max_acceleration"]
        return -self.below.at(A, t), self.above.at(A, t)

    def empty(self) -> None:
        self.above, self.below, self.wary = Side(), Side(), 0

    def take(self, d: Design, t: float, u: float) -> bool:
        """Take a finite sample, and return whether it is a breach: the bounds cannot both hold."""
        above, below, A = self.above, self.below, d.parameters["max_acceleration"]
        margin = d.noise + RANGE_ROUNDINGS * EPSILON * (abs(u) + d.noise)
        if above.count:
            oldest = min(above.times[0], below.times[0])
            jitter = RANGE_ROUNDINGS * EPSILON * (abs(t) + abs(oldest))
            if t - above.times[above.count - 1] <= jitter:
                return False  # a repeated time
            above.tighten(A, t, u + margin, jitter)
            below.tighten(A, t, -u + margin, jitter)
            if -below.at(A, t) > above.at(A, t):
                # Any of the samples may be the wrong one, and so may the next few.
                self.empty()
                self.wary, self.wary_until = WARY_SAMPLES, t + CLEARLY * narrowing_time(d)
                return True
        above.keep(A, t, u - margin)
        below.keep(A, t, -u - margin)
        if self.wary > 1 or (self.wary and t >= self.wary_until):
            self.wary -= 1
        return False


def narrowing_time(d: Design) -> float:
    """Return the span of the pair of samples that gives the least worst case."""
    return 2.0 * math.sqrt(d.noise / d.parameters["max_acceleration"])

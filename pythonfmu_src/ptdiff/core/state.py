"""All that a stepper remembers, grouped by feature."""

import math
from dataclasses import dataclass, field

from . import messages
from .adaptation import Gain
from .enclosure import Enclosure
from .fit import Fit

__all__ = ["State"]

# The phases. `phases.py` has the ways between them. Serialized states store these numbers.
BASE = 0  # the base alone, for ever
REDESIGN = 1  # the time-varying gain
LIMIT = 2  # the redesign's limit kappa -> infinity, where the step is too long to follow it
ACQUIRING = 3  # the least-squares fit
TRACKING = 4  # the corrector that follows the start-up
RECOVERING = 5  # both, after an upset: the corrector goes on, within what the fit allows
WAITING = 6  # for a first sample
PHASES = 7


@dataclass(slots=True)
class Clock:
    """When the samples came."""

    steps: list[float]  # the latest steps, newest first
    time: float = 0.0  # of the estimates
    u: float = 0.0  # the sample at that time
    slope: float = 0.0  # Euler: of the line through the last two samples
    latest: float = -math.inf  # the latest time given, with or without a usable sample
    measured: float = 0.0  # the time of the latest usable sample
    longest: float = 0.0  # the longest recent step
    reset: bool = False  # the reset input was high
    any_time: bool = False  # after `Stepper.reset`, the clock may be set back or forward

    def steps_with(self, h: float) -> list[float]:
        """Return the step history after a step `h`; the first step stands in for earlier ones."""
        return [h, *self.steps[:-1]] if self.steps[0] else [h] * len(self.steps)

    def forget_steps(self) -> None:
        self.steps, self.longest = [0.0] * len(self.steps), 0.0


@dataclass(slots=True)
class StartUp:
    """The way to the deadline."""

    origin: float = 0.0  # from when Tc counts
    limit_left: int = 0  # samples that the limit still needs
    release_time: float = 0.0  # the design's, or that for the input's rounding
    fit: Fit = field(default_factory=Fit)
    trusting: bool = False  # the fit need not first predict a sample
    drift: float = 0.0  # under an own base: how fast the error moves, in that base's time
    peak: float = 0.0  # the fastest so far


@dataclass(slots=True)
class Screen:
    """The evidence on outliers."""

    misses: int = 0  # samples in a row outside the band, up to `recover`
    miss: float = 0.0  # the residual of the last of them
    noisy_until: float = -math.inf  # until then, the noise counts as larger than declared
    leap: float = 0.0  # by how much the last sample left the line of z1, if it did so abruptly
    slope: float = 0.0  # of that line


@dataclass(slots=True)
class Calm:
    """The evidence for `converged`."""

    samples: int = 0  # for which the residual has been inside its band
    time: float = 0.0  # and for how long
    settled: bool = False  # that is long enough
    wait: int = 0  # samples until a gap has left the estimates
    slip: float = 0.0  # positive while z1 misses much of the motion
    smooth: float = 0.0  # positive while the residual is too smooth for noise
    behind: int = 0  # counts up while both hold, and down otherwise


@dataclass(slots=True)
class State:
    """A new field needs a default, which states that were serialized without it then take."""

    x: list[float]  # the filter states, then the estimates (implicit: their divided differences)
    clock: Clock
    phase: int = WAITING
    startup: StartUp = field(default_factory=StartUp)
    screen: Screen = field(default_factory=Screen)
    calm: Calm = field(default_factory=Calm)
    gain: Gain = field(default_factory=Gain)
    enclosure: Enclosure = field(default_factory=Enclosure)

    # What users read
    converged: bool = False
    missing: int = 0
    outliers: int = 0  # samples set aside
    restarts: int = 0  # of the deadline, by `recover`
    first_restart: float = 0.0
    last_restart: float = 0.0
    breaches: int = 0  # of `noise` or `max_acceleration`
    said: int = 0  # a bit for each notice given
    unread: list[str] = field(default_factory=list)

    def has_said(self, notice: str) -> bool:
        return bool(self.said & _NOTICE_BITS[notice])

    def say(self, notice: str, *numbers: float) -> None:
        """Give a notice, once in a run."""
        if not self.has_said(notice):
            self.said |= _NOTICE_BITS[notice]
            self.unread.append(messages.NOTICES[notice] % numbers)

    def unsettle(self) -> None:
        """Drop `converged`, and count the calm samples anew."""
        self.calm.samples, self.calm.time = 0, 0.0
        self.calm.settled = self.converged = False


_NOTICE_BITS = {name: 1 << i for i, name in enumerate(messages.NOTICES)}

"""What both methods share: the Tc clock, reset, missing samples and the convergence monitor."""

import math
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass

from . import messages
from .design import RELEASE_SHARE, Design, least_deadline
from .errors import SampleError
from .powers import power

__all__ = ["State", "Stepper"]

# Which corrector acts. Serialized states store these numbers.
BASE = 0  # the base alone, for ever
REDESIGN = 1  # the time-varying gain
LIMIT = 2  # its limit kappa -> infinity, where the step is too long to follow it
RELEASE = 3  # Levant's corrector, with a gain that comes down to L
STEADY = 4  # Levant's corrector

EPSILON = sys.float_info.epsilon
# A step below this share of its neighbours, or of Tc, is not a new sample.
SHORT_STEP = 1e-3
SHORT_OF_TC = 1e-12
# Round parameters put thresholds exactly on a sample; this keeps rounding from deciding them.
NEARLY = 1.0 - 1e-9
# The residual may reach this multiple of the noise bound.
NOISE_BAND = 2.5


@dataclass(slots=True)
class State:
    """All that a stepper remembers."""

    x: list[float]  # the filter states, then the estimates (implicit: their divided differences)
    steps: list[float]  # the latest steps, newest first
    started: bool = False
    time: float = 0.0  # of x
    u: float = 0.0  # the sample at that time
    slope: float = 0.0  # Euler: of the line through the last two samples
    latest: float = -math.inf  # the latest time given, with or without a usable sample
    measured: float = 0.0  # the time of the latest usable sample
    reset: bool = False  # the reset input was high
    origin: float = 0.0  # of the Tc clock; `end` and `release_start` count from it
    phase: int = BASE
    end: float = 0.0  # of the time-varying gain
    limit_left: int = 0  # samples that the limit still needs
    release_start: float = 0.0
    release_time: float = 0.0
    calm_samples: int = 0  # how long the residual has been inside its band
    calm_time: float = 0.0
    push: float = 0.0  # the largest |H_n| in that time
    converged: bool = False
    missing: int = 0
    said: int = 0  # a bit for each notice given


class Stepper(ABC):
    """A differentiator that takes one sample at a time. Notices gather in `notices`."""

    def __init__(self, design: Design) -> None:
        values = design.parameters
        self.design = design
        self.noise: float = values["noise"]
        self.notices: list[str] = []
        estimates = [values.get(f"z{i}_start", 0.0) for i in range(design.order + 1)]
        self.state = State([0.0] * design.filter_order + estimates, [0.0] * (design.order + 2))
        self.restart(0.0)

    def sample(self, t: float, u: float, reset: bool = False) -> None:
        """Take the sample `u` at time `t`. A refused sample leaves the estimates as they were."""
        s = self.state
        if not math.isfinite(t):
            raise SampleError(messages.TIME_NOT_FINITE % t)
        if t < s.latest:
            raise SampleError(messages.TIME_BACKWARDS % (s.latest, t))
        usable = math.isfinite(u)
        restart = reset and not s.reset
        if not s.started:
            if usable:
                self._start(t, u)
        else:
            h = t - s.time
            if h > SHORT_STEP * min(s.steps[0], s.steps[1]) and h > SHORT_OF_TC * self.design.Tc:
                self._step(t, u, restart)
            if restart:
                self.restart(t)
        s.latest, s.reset = t, reset
        if usable:
            s.measured = t
        else:
            s.missing += 1
            if t - s.measured > self.design.Tc:
                self._unsettle()

    def restart(self, t: float) -> None:
        """Start the Tc clock again at `t`, keeping the estimates."""
        s, d = self.state, self.design
        s.origin, s.phase = t, REDESIGN if d.redesign else BASE
        s.end, s.limit_left, s.release_time = NEARLY * d.deadline, 0, d.release_time
        self._unsettle()

    @abstractmethod
    def estimate(self, t: float) -> list[float]:
        """Return the filter states and the derivatives at `t`, not before the last sample."""

    def kappa(self, t: float) -> float:
        """Return the time-varying gain at `t`."""
        s = self.state
        elapsed = max(t - s.origin, 0.0) if s.started else 0.0
        if s.phase in (REDESIGN, LIMIT) and elapsed < s.end:
            return self.design.kappa(elapsed)
        return 1.0

    @abstractmethod
    def _step(self, t: float, u: float, restart: bool) -> None:
        """Move to `t`, where `u` may be missing. `restart` says that the clock restarts there."""

    def _start(self, t: float, u: float) -> None:
        s, d = self.state, self.design
        s.started, s.time, s.u, s.origin = True, t, u, t
        if d.parameters["init_from_input"]:
            s.x[d.filter_order] = u
        if d.release_time > RELEASE_SHARE * d.Tc:
            self._say("NOISE_DEADLINE", d.Tc, self.noise, least_deadline(d.release_time))

    def _steps_with(self, h: float) -> list[float]:
        """Return the step history after a step `h`; the first step stands in for earlier ones."""
        steps = self.state.steps
        return [h, *steps[:-1]] if steps[0] else [h] * len(steps)

    def _gain_factors(self, kappa: float) -> tuple[float, float]:
        """Return (stretch, factor), such that H_i(e) = factor * kappa ** i * f_i(stretch * e)."""
        rho = self.design.rho
        return (power(kappa, rho), power(kappa, 1.0 - rho)) if rho else (1.0, kappa)

    def _rounding(self) -> float:
        """Return the noise that floating point adds to the last sample and to its time."""
        s, d = self.state, self.design
        rate = s.x[d.filter_order + 1] if d.order else 0.0
        return EPSILON * (abs(s.u) + abs(s.time * rate))

    def _watch(self, calm: bool, dwell: float) -> None:
        """Update `converged` with whether the last residual was inside its band."""
        s, d = self.state, self.design
        if calm:
            s.calm_time += s.steps[0]
            if s.calm_samples <= d.order:
                s.calm_samples += 1
            if s.calm_samples > d.order and s.calm_time >= NEARLY * dwell:
                s.converged = True
            return
        if s.phase == STEADY or (s.phase == BASE and s.converged):
            self._say("LOST", s.time, d.parameters["L"], self.noise)
        self._unsettle()

    def _unsettle(self) -> None:
        s = self.state
        s.calm_samples, s.calm_time, s.push, s.converged = 0, 0.0, 0.0, False

    def _switch_is_due(self) -> bool:
        """Whether to leave the time-varying gain now: at its end, or early (Remark 3)."""
        s = self.state
        if s.phase == REDESIGN:
            early = s.converged and self.design.parameters["early_switch"]
            return bool(early) or s.time - s.origin >= s.end
        return s.phase == LIMIT and s.limit_left == 0 and s.time - s.origin >= s.end

    def _say(self, notice: str, *numbers: float) -> None:
        bit = _NOTICE_BITS[notice]
        if not self.state.said & bit:
            self.state.said |= bit
            self.notices.append(messages.NOTICES[notice] % numbers)


_NOTICE_BITS = {name: 1 << i for i, name in enumerate(messages.NOTICES)}

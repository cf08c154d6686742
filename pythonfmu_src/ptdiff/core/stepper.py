"""Taking a sample with either method: its time, a reset, and whether it is missing."""

import math
from abc import ABC, abstractmethod

from . import messages, phases
from .adaptation import Gain
from .convergence import judge
from .design import RELEASE_SHARE, Design, least_deadline
from .differences import to_derivatives
from .errors import SampleError
from .retuning import retune
from .state import Clock, State
from .wrapping import unwrapped

__all__ = ["Stepper"]

# A step is no new sample if below this share of both the last two and Tc, or this one of Tc.
SHORT_STEP = 1e-3
SHORT_OF_TC = 1e-12


class Stepper(ABC):
    """A differentiator that takes one sample at a time."""

    def __init__(self, design: Design) -> None:
        self.design = design
        estimates = [design.parameters.get(f"z{i}_start", 0.0) for i in range(design.order + 1)]
        x, clock = [0.0] * design.filter_order + estimates, Clock([0.0] * (design.order + 2))
        self.state = State(x, clock, gain=Gain.at_rest(design))

    @property
    def notices(self) -> list[str]:
        """The notices so far. Whoever passes them on takes them off the list."""
        return self.state.unread

    def sample(self, t: float, u: float, reset: bool = False) -> None:
        """Take the sample `u` at time `t`. A refused sample leaves the estimates as they were."""
        s, d, clock = self.state, self.design, self.state.clock
        if not math.isfinite(t):
            raise SampleError(messages.TIME_NOT_FINITE % t)
        if clock.any_time and not clock.latest <= t <= clock.latest + d.Tc:
            self._forget_clock(t)
        elif t < clock.latest:
            raise SampleError(messages.TIME_BACKWARDS % (clock.latest, t))
        usable, restart = math.isfinite(u), reset and not clock.reset
        if phases.has_started(s):
            u = unwrapped(s, d, t, u) if d.parameters["wrap"] else u
            self._go_on(t, u, restart)
        elif usable:
            self._start(t, u)
        if d.parameters["max_acceleration"]:
            self._enclose(t, u, restart)
        clock.latest, clock.reset, clock.any_time = t, reset, False
        if usable:
            clock.measured = t
            s.calm.wait = max(s.calm.wait - 1, 0)
        else:
            self._miss(t)
        judge(s, d)

    def reset(self) -> None:
        """Start the Tc clock again at the latest sample, and let any time follow."""
        s = self.state
        if phases.has_started(s):
            phases.on_restart(s, self.design, s.clock.latest)
        s.clock.any_time = True
        s.enclosure.empty()

    def retune(self, design: Design) -> None:
        """Go on with a design that differs only in tunable parameters."""
        retune(self.state, self.design, design)
        self.design = design

    @property
    def noise_level(self) -> float:
        """The noise bound in use: the declared one, or the measured one where that is larger."""
        return self.design.unit * self.state.gain.excess

    def estimate(self, t: float) -> list[float]:
        """Return the filter states and the derivatives at `t`, not before the last sample."""
        x, d = self._estimate(t), self.design
        if d.parameters["max_acceleration"] and d.order:
            low, high = self.z1_range(t)
            x[d.filter_order + 1] = min(max(x[d.filter_order + 1], low), high)
        return x

    def converged_at(self, t: float) -> bool:
        """Return whether the estimates at `t` can be trusted: not long after the last sample."""
        s = self.state
        return s.converged and phases.NEARLY * (t - s.clock.measured) <= self._patience()

    def z1_range(self, t: float) -> tuple[float, float]:
        """Return the guaranteed range of the first derivative; infinite where there is none."""
        return self.state.enclosure.at(self.design, t)

    def kappa(self, t: float) -> float:
        """Return the time-varying gain at `t`, or the adaptive one."""
        s, d = self.state, self.design
        if d.linear:
            return s.gain.kappa
        if not phases.has_started(s):
            return d.kappa(0.0)
        elapsed = max(t - s.startup.origin, 0.0)
        return d.kappa(elapsed) if phases.gain_varies(s, d, elapsed) else 1.0

    @abstractmethod
    def _estimate(self, t: float) -> list[float]:
        """Like `estimate`, before z1 is brought within its range."""

    @abstractmethod
    def _step(self, t: float, u: float, restart: bool) -> None:
        """Move to `t`, where `u` may be missing. `restart` says that the clock restarts there."""

    @abstractmethod
    def _patience(self) -> float:
        """Return for how long the estimates can be trusted without a sample."""

    def _miss(self, t: float) -> None:
        s, silence = self.state, t - self.state.clock.measured
        s.missing += 1
        if phases.NEARLY * silence > min(self._patience(), self.design.Tc):
            if s.converged:
                s.say("SILENCE", t, silence, s.clock.measured)
            s.calm.wait = max(s.calm.wait, 1)
        if silence > self.design.Tc:
            s.unsettle()

    def _start(self, t: float, u: float) -> None:
        s, d = self.state, self.design
        s.clock.time, s.clock.u = t, u
        if d.parameters["init_from_input"]:
            s.x[d.filter_order] = u
        if d.release_time > RELEASE_SHARE * d.Tc:
            cutoff = d.parameters["cutoff"]
            notice = "CUTOFF_DEADLINE" if cutoff else "NOISE_DEADLINE"
            s.say(notice, d.Tc, cutoff or d.noise, least_deadline(d.release_time))
        phases.on_restart(s, d, t)
        if phases.fit_runs(s):
            phases.on_first_of_fit(s, d)

    def _go_on(self, t: float, u: float, restart: bool) -> None:
        s, d, clock = self.state, self.design, self.state.clock
        if restart and d.startup == "fit":
            phases.on_restart(s, d, t)  # first, so that this sample starts the new fit
            restart = False
        # A sample that was set aside did not move the time, but its repeats are still none.
        h = t - (max(clock.time, clock.measured) if s.screen.misses else clock.time)
        if h > SHORT_STEP * min(clock.steps[0], clock.steps[1], d.Tc) and h > SHORT_OF_TC * d.Tc:
            self._step(t, u, restart)
        if restart:
            phases.on_restart(s, d, t)

    def _enclose(self, t: float, u: float, restart: bool) -> None:
        s, d = self.state, self.design
        if restart:
            s.enclosure.empty()
        if math.isfinite(u) and s.enclosure.take(d, t, u):
            s.breaches += 1
            s.say("BREACH", t, d.noise, d.parameters["max_acceleration"])

    def _forget_clock(self, t: float) -> None:
        """Wait for a first sample on a clock that was set, with the estimates as initial ones."""
        s, d, clock = self.state, self.design, self.state.clock
        if d.method == "implicit":
            s.x[d.filter_order :] = to_derivatives(s.x[d.filter_order :], clock.steps, 0.0)
        clock.forget_steps()
        clock.slope, clock.measured, s.screen.noisy_until = 0.0, t, -math.inf
        phases.on_new_clock(s, d)

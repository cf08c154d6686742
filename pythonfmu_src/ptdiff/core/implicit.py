"""The implicit method: each sample goes to the phase that the stepper is in."""

import math

from . import moves, phases
from .acquiring import acquire, acquire_after_pause
from .redesigning import redesign
from .state import TRACKING
from .stepper import Stepper
from .tracking import track

__all__ = ["ImplicitStepper"]


class ImplicitStepper(Stepper):
    """Backward Euler: the state at a sample has seen that sample."""

    def _estimate(self, t: float) -> list[float]:
        s, d = self.state, self.design
        if not phases.has_started(s):
            return list(s.x)
        return s.x[: d.filter_order] + moves.estimate(s, d, t)

    def _patience(self) -> float:
        longest = self.state.clock.longest
        averaged = min(moves.release_now(self.state), moves.SILENT_STEPS * longest)
        return max(moves.GAP_STEPS * longest, averaged)

    def _step(self, t: float, u: float, restart: bool) -> None:
        if not math.isfinite(u):
            return  # the next usable sample comes after a longer step
        s, d = self.state, self.design
        h = t - s.clock.time
        if moves.is_long(s, h) and not phases.is_noisy(s):
            s.calm.wait = d.n + 1  # nothing averages, so the estimates span this step for so long
        if moves.is_pause(s, h):
            acquire_after_pause(s, d, t, u)
        elif s.phase == TRACKING:
            track(s, d, t, u, restart)
        elif phases.fit_runs(s):
            acquire(s, d, t, u, restart)
        else:
            redesign(s, d, t, u, restart)

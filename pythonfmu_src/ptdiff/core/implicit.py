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

    def _step(self, t: float, u: float, restart: bool) -> None:
        if not math.isfinite(u):
            return  # the next usable sample comes after a longer step
        s, d = self.state, self.design
        if moves.is_pause(s, t - s.clock.time):
            acquire_after_pause(s, d, t, u)
        elif s.phase == TRACKING:
            track(s, d, t, u, restart)
        elif phases.fit_runs(s):
            acquire(s, d, t, u, restart)
        else:
            redesign(s, d, t, u, restart)

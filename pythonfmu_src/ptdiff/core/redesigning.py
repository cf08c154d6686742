"""The paper's start-up on samples: its time-varying gain, that gain's limit, or the base alone."""

from . import phases
from .backward_euler import deadbeat_step, redesign_step
from .convergence import watch
from .design import Design, release_time
from .moves import move, predict, step_band
from .own_base import watch_own_base
from .phases import NEARLY
from .powers import EPSILON
from .state import LIMIT, REDESIGN, State

__all__ = ["redesign"]


def redesign(s: State, d: Design, t: float, u: float, restart: bool) -> None:
    h = t - s.clock.time
    steps = s.clock.steps_with(h)
    rows, reach, residual, b = predict(s, d, steps, t, u)
    cut_short = s.phase == REDESIGN and _rounding_needs_a_fit(s, d, t, u, reach)
    new, inside = None, abs(residual) <= step_band(s, d, t, u, reach)
    if s.phase != LIMIT and not cut_short:
        kappa = d.kappa(max(s.clock.time - s.startup.origin, 0.0))
        if d.pace * kappa * max(rows) * (2 * (d.n + 1)) * NEARLY <= 1.0:
            new = redesign_step(d, s.x, rows, u, b, kappa)
        if d.custom and s.phase == REDESIGN:
            watch_own_base(s, d, new, inside, t, u, kappa)
        if new is None and s.phase == REDESIGN:
            phases.on_step_too_long(s, d, h)
    move(s, new or deadbeat_step(d, s.x, rows, u), steps, t, u)
    if not restart:
        watch(s, d, inside, d.dwell)
    if s.startup.limit_left:
        s.startup.limit_left -= 1
    if cut_short:
        phases.on_rounding(s, d, h)
    elif phases.gain_has_ended(s, d):
        phases.on_gain_ended(s, d)


def _rounding_needs_a_fit(s: State, d: Design, t: float, u: float, reach: float) -> bool:
    """Whether rounding outweighs sampling and noise, and a fit needs the rest of Tc for it."""
    rounding, h = EPSILON * abs(u), t - s.clock.time
    if rounding <= d.noise or 2.0**d.order * rounding <= reach:
        return False
    due = t - s.startup.origin + release_time(rounding, d.bound, d.order) + (d.n + 1) * h >= d.Tc
    if due and d.parameters["L"] > 0.0:  # with L = 0 rounding is the only error there is
        s.say("ROUNDING", u, rounding, h)
    return due

"""`converged`: whether the estimates have kept within their band of the samples for long enough."""

from .design import Design
from .phases import EPSILON, NEARLY
from .state import BASE, TRACKING, State

__all__ = ["rounding", "slope_of", "watch"]

# The residual may reach this multiple of the noise bound.
NOISE_BAND = 2.5


def slope_of(s: State, d: Design) -> float:
    return s.x[d.filter_order + 1] if d.order else 0.0


def rounding(s: State, d: Design, t: float, u: float) -> float:
    """Return the noise that floating point adds to a sample and to its time."""
    return EPSILON * (abs(u) + abs(t * slope_of(s, d)))


def watch(s: State, d: Design, inside: bool, dwell: float) -> None:
    """Update `converged` with whether the last residual was inside its band."""
    if inside:
        calm = s.calm
        calm.time += s.clock.steps[0]
        if calm.samples <= d.order:
            calm.samples += 1
        if calm.samples > d.order and calm.time * s.gain.kappa >= NEARLY * dwell:
            s.converged = True
        return
    if not d.linear and (s.phase == TRACKING or (s.phase == BASE and s.converged)):
        s.say("LOST", s.clock.time, d.parameters["L"], d.noise)
    s.unsettle()

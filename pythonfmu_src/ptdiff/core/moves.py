"""What the implicit method's phases share: predicting a sample, and moving the estimates to it."""

import math

from . import messages, phases
from .convergence import NOISE_BAND, rounding
from .design import Design
from .differences import to_derivatives, to_differences
from .errors import DivergenceError
from .powers import power
from .screening import JUMP, TAKE, screen
from .state import State

# The residual may reach this multiple of what L builds up in one step.
SAMPLING_BAND = 1.5
# A step of more than this multiple of the longest recent one is a gap, and beyond T_r a pause. With
# each sample, this share of the longest step is remembered.
GAP_STEPS = 4.0
STEP_MEMORY = 1.0 - 1.0 / 128
# However long the estimates average over, so many steps without a sample end the trust in them.
SILENT_STEPS = 10.0


def bound_now(s: State, d: Design) -> float:
    """Return L, at the present gain."""
    return d.bound * s.gain.scale(d.order)


def release_now(s: State) -> float:
    """Return the time that a fit is given, at the present gain."""
    return s.startup.release_time / s.gain.kappa


def is_long(s: State, h: float) -> bool:
    return phases.NEARLY * h > GAP_STEPS * s.clock.longest > 0.0


def is_gap(s: State, h: float) -> bool:
    return is_long(s, h) and phases.is_noisy(s) and not phases.base_runs(s)


def is_pause(s: State, h: float) -> bool:
    return h * s.gain.kappa > s.startup.release_time and is_gap(s, h)


def estimate(s: State, d: Design, t: float) -> list[float]:
    """Return the derivatives at `t`, not before the last sample."""
    nf, steps, ahead = d.filter_order, s.clock.steps, t - s.clock.time
    z = to_derivatives(s.x[nf:], steps, ahead)
    if ahead > 0.0 and d.order > 1 and is_pause(s, ahead):
        # A polynomial runs away: hold it once L can outweigh the change that it foresees.
        held = to_derivatives(s.x[nf:], steps, 0.0)
        if not abs(z[1] - held[1]) > bound_now(s, d) * power(ahead, d.order):
            z = [held[0] + ahead * held[1], *held[1:]]
    check_finite(z, t, ahead)
    return z


def predict(
    s: State, d: Design, steps: list[float], t: float, u: float
) -> tuple[list[float], float, float, float]:
    """Return the rows' steps, what L builds up in them, the residual, and the equation's b."""
    x, h, nf = s.x, steps[0], d.filter_order
    rows, span, reach = [h] * (nf + 1), h, d.bound * h
    for j in range(1, d.order + 1):
        span += steps[j]
        rows.append(span * (1.0 / (j + 1)))
        reach *= rows[-1]
    ahead = 0.0
    for i in range(d.n, nf, -1):
        ahead = rows[i - 1] * (x[i] + ahead)
    b = residual = x[nf] - u + ahead
    for i in reversed(range(nf)):
        b = x[i] + h * b
    if not math.isfinite(b):
        raise DivergenceError(messages.IMPLICIT_OVERFLOW % (t, h))
    return rows, reach, residual, b


def step_band(s: State, d: Design, t: float, u: float, reach: float) -> float:
    """Return how far a converged estimate may miss the next sample."""
    growth = 2.0 ** (d.order + 1)
    if d.linear:
        reach *= s.gain.scale(d.order)
    noise = d.slack * s.gain.excess + growth * rounding(s, d, t, u)
    return NOISE_BAND * noise + SAMPLING_BAND * reach + growth * min(noise, growth * reach)


def is_upset(s: State, d: Design, t: float, u: float, residual: float, band: float) -> bool:
    """Screen the sample, and return whether that has dealt with it, as an outlier or a jump."""
    verdict = screen(s, d, t, residual, band)
    if verdict == JUMP:
        jump_to(s, d, t, u)
        phases.on_jump(s, d)
    return verdict != TAKE


def jump_to(s: State, d: Design, t: float, u: float) -> None:
    """Put z0 on the sample and the filter at rest. The derivatives coast."""
    steps, z = s.clock.steps_with(t - s.clock.time), [u, *estimate(s, d, t)[1:]]
    move(s, [0.0] * d.filter_order + to_differences(z, steps), steps, t, u)


def move_across_gap(s: State, d: Design, outputs: list[float], t: float, u: float) -> None:
    """Keep the gap out of the steps, where it would lend its weight to the next samples' noise.

    Each gap raises the longest step, so the regular gaps between bursts become ordinary steps.
    """
    nf, steps, longest = d.filter_order, s.clock.steps, GAP_STEPS * s.clock.longest
    move(s, outputs[:nf] + to_differences(outputs[nf:], steps), steps, t, u)
    s.clock.longest = longest


def move(s: State, x: list[float], steps: list[float], t: float, u: float) -> None:
    clock = s.clock
    check_finite(x, t, steps[0])
    s.x, clock.steps, clock.time, clock.u = x, steps, t, u
    clock.longest *= STEP_MEMORY
    if steps[0] > clock.longest:
        clock.longest = steps[0]


def check_finite(numbers: list[float], t: float, h: float) -> None:
    if not (math.isfinite(sum(numbers)) or all(map(math.isfinite, numbers))):
        raise DivergenceError(messages.IMPLICIT_OVERFLOW % (t, h))

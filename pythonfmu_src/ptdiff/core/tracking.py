"""Tracking: following the signal with Levant's corrector, or the linear one."""

import math

from .adaptation import BURST_RATE
from .backward_euler import layer_gains, layer_step, levant_step
from .convergence import NOISE_BAND, rounding, slope_of, watch, watch_the_motion
from .design import Design
from .differences import to_derivatives
from .moves import (
    GAP_STEPS,
    SAMPLING_BAND,
    bound_now,
    is_gap,
    is_upset,
    move,
    move_across_gap,
    predict,
    step_band,
)
from .powers import EPSILON, TINY, power
from .screening import name_a_jump
from .state import State

__all__ = ["corrected", "linear_gains", "track"]

# With a layer, two steps count as equal if they differ by this many roundings of the time, and by
# at most this share of themselves.
EVEN_ROUNDINGS = 4.0
EVEN_SHARE = 1e-7


def track(s: State, d: Design, t: float, u: float, restart: bool) -> None:
    clock, gain = s.clock, s.gain
    h, last = t - clock.time, clock.steps[0]
    if d.layer and abs(h - last) <= min(EVEN_ROUNDINGS * EPSILON * abs(t), EVEN_SHARE * last):
        h = last
    steps = clock.steps_with(h)
    rows, reach, residual, b = predict(s, d, steps, t, u)
    kappa, gains = linear_gains(s, d, steps, rows)
    band, lag, known = NOISE_BAND * d.slack + SAMPLING_BAND * reach, 0.0, True
    if d.linear:
        _check_gaps(s, d, kappa, h)
        gain.look_for_counts(d, u, clock.u, h)
        band, known = band * gain.excess, gain.knows_noise(d)
    if doubtful := known and (s.screen.misses or abs(residual) > band):
        band = _band(s, d, t, u, h, reach)  # never narrower, and slower to work out
    if d.linear:
        # A lag that has built up smoothly is the filter's, or for the gain to deal with.
        scale = 1.0 / (d.unit * math.sqrt(1.0 + gains[0]))
        miss, lag = residual * scale, abs(gain.residual) / scale
        gain.measure_noise(d, miss)
    if doubtful and not restart and is_upset(s, d, t, u, residual, band + lag):
        return
    abrupt = bool(doubtful) and abs(residual) > band + lag
    if d.linear and (abrupt or s.screen.leap):
        # Across a gap in the clock, a leap may be motion.
        name_a_jump(s, d, h, u, abrupt and h <= GAP_STEPS * steps[1], slope_of(s, d))
    if d.corrector == "adaptive" and d.order:
        watch_the_motion(s, d, steps, u, miss)
    x = corrected(s, d, rows, u, b, gains)
    if d.layer and abs(b) < TINY and u == clock.u:
        _come_to_rest(s, d, x, u, b)
    if is_gap(s, h):
        x[d.filter_order :] = to_derivatives(x[d.filter_order :], steps, 0.0)
        move_across_gap(s, d, x, t, u)
    else:
        move(s, x, steps, t, u)
    if not restart:
        # A filter that is fixed, or already as fast as the samples, may lag.
        may_lag = d.corrector == "linear" or (d.linear and kappa * d.omega * h > 1.0)
        watch(s, d, not abrupt if may_lag else not doubtful or abs(residual) <= band, d.dwell)
    if d.linear:
        _adapt(s, d, miss, kappa, h)


def _come_to_rest(s: State, d: Design, x: list[float], u: float, b: float) -> None:
    """End the decay of whatever would otherwise go on into subnormal numbers."""
    if b:
        x[:] = [u if i == d.filter_order else 0.0 for i in range(d.n + 1)]
    gain, calm = s.gain, s.calm
    gain.change, gain.lag, calm.slip, calm.smooth = (
        0.0 if abs(mean) < TINY else mean
        for mean in (gain.change, gain.lag, calm.slip, calm.smooth)
    )


def _check_gaps(s: State, d: Design, kappa: float, h: float) -> None:
    """Tell of gaps that keep the filter below its cut-off, once such a gap comes again."""
    cutoff, longest = d.parameters["cutoff"], s.clock.longest
    if cutoff and kappa < min(s.gain.glide, 1.0) and h > 0.5 * longest:
        gap = max(h, longest)
        s.say("CUTOFF_GAPS", cutoff, gap, 0.99 * cutoff * BURST_RATE / (d.omega * gap))


def _adapt(s: State, d: Design, miss: float, kappa: float, h: float) -> None:
    gain, t = s.gain, s.clock.time
    rate = kappa * d.omega * h
    if gain.glide != 1.0:
        gain.glide_on(d, rate)
    if d.kappa_max == 1.0:
        gain.residual = miss
        return
    due = gain.weigh(d, miss, rate, rounding(s, d, t, s.clock.u))
    if due and gain.move(d, t, h, s.clock.longest, slope_of(s, d)):
        s.say("FAR_UP", gain.kappa, t, gain.kappa * d.omega)


def linear_gains(
    s: State, d: Design, steps: list[float], rows: list[float]
) -> tuple[float, list[float]]:
    """Return the gain that these steps can use, and the linear corrector's gains at it, if any."""
    kappa = s.gain.usable(d, min(steps), s.clock.longest) if d.linear else 1.0
    return kappa, layer_gains(d, rows, kappa) if d.layer else []


def corrected(
    s: State, d: Design, rows: list[float], u: float, b: float, gains: list[float]
) -> list[float]:
    return (gains and layer_step(d, s.x, rows, u, b, gains)) or levant_step(d, s.x, rows, u, b)


def _band(s: State, d: Design, t: float, u: float, h: float, reach: float) -> float:
    band, longest = step_band(s, d, t, u, reach), s.clock.longest
    if d.slack:  # z1 is off by what the noise and the longest step leave in it
        drift = d.drift * s.gain.kappa * s.gain.excess
        band += drift * max(h, longest) + bound_now(s, d) * h * power(longest, d.order)
    return band

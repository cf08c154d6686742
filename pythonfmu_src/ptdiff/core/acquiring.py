"""Acquiring and recovering: a least-squares fit of all samples since the start, or an upset."""

import math

from . import phases
from .convergence import NOISE_BAND, rounding, slope_of, watch
from .design import Design
from .differences import to_derivatives, to_differences
from .fit import Fit
from .moves import (
    GAP_STEPS,
    SAMPLING_BAND,
    bound_now,
    check_finite,
    estimate,
    is_upset,
    jump_to,
    move,
    move_across_gap,
    predict,
    release_now,
)
from .phases import FIT_SHARE, NEARLY
from .powers import power
from .state import ACQUIRING, RECOVERING, State
from .tracking import corrected, linear_gains, track

__all__ = ["acquire", "acquire_after_pause"]

# A fit hands over once it has its span, and the noise leaves its highest derivative within this
# multiple of L T_r.
FIT_SPREAD = 4.0
# A fit's margin is at least this many deviations, so that it holds for too small a `noise` too.
LEAST_MARGIN = 10.0
# The margin of the fits of lower degree, which give the outputs an earlier start.
EARLY_MARGIN = 4.0


def acquire(s: State, d: Design, t: float, u: float, restart: bool) -> None:
    """Fit all samples so far, and move each output only as far as they demand."""
    clock, gain, fit = s.clock, s.gain, s.startup.fit
    h, nf = t - clock.time, d.filter_order
    # Only the second step can show that the first was a pause.
    paused = fit.count == 2 and clock.steps[0] > max(release_now(s), GAP_STEPS**2 * h)
    if paused:
        s.x[nf:] = to_derivatives(s.x[nf:], clock.steps, 0.0)
        clock.forget_steps()
    if paused or restart or not fit.count:
        jump_to(s, d, t, u)
        phases.on_first_of_fit(s, d)
        return
    if d.linear:
        gain.look_for_counts(d, u, clock.u, h)
    checked, known, inside = fit.determined, gain.knows_noise(d), True
    if checked:
        predicted, spread = fit.derivative(0, t)
        band, scale = _band(s, d, t, u, spread), d.unit * math.sqrt(1.0 + spread * spread)
        if waits := _waits_for_the_filter(d):
            band += abs(gain.residual) * scale  # a lag that has built up smoothly is no upset
        inside = not known or abs(predicted - u) <= band
        if d.linear:
            miss = (predicted - u) / scale
            gain.measure_noise(d, miss)
        again = s.screen.misses and abs(predicted - u - s.screen.miss) <= band
        if known and is_upset(s, d, t, u, predicted - u, band):
            if again and s.startup.fit is not fit:
                s.startup.trusting = False  # the old fit was sound, so this sample may be wild
            return
        needed = NEARLY * FIT_SHARE * s.startup.release_time
        too_short = waits and (t - fit.start) * d.kappa_max < needed
        lags = d.linear and gain.fit_lags(d, miss, fit.count) and not too_short
        if lags:
            # Raise the gain until the fit has had its time.
            gain.pending = max(FIT_SHARE * release_now(s) / (t - fit.start) - 1.0, 0.0)
            gain.move(d, t, h, clock.longest, slope_of(s, d))
        if lags or (known and _is_ready(s, d, t)):
            _hand_over(s, d, t, u)
            return
    fit, steps = fit.including(t, u, release_now(s)), clock.steps_with(h)
    if s.phase == RECOVERING and checked:
        rows, _, _, b = predict(s, d, steps, t, u)
        x = corrected(s, d, rows, u, b, linear_gains(s, d, steps, rows)[1])
        w, z = x[:nf], to_derivatives(x[nf:], steps, 0.0)
    else:
        w, z = [0.0] * nf, [u, *estimate(s, d, t)[1:]]
    # A fit is believed once it has predicted a sample: one of its first may have been wild.
    if fit.determined and (checked or s.startup.trusting) and gain.knows_noise(d):
        _confine(s, d, z, fit, t, u)
    move(s, w + to_differences(z, steps), steps, t, u)
    s.startup.fit = fit
    watch(s, d, inside, math.inf)


def acquire_after_pause(s: State, d: Design, t: float, u: float) -> None:
    h, z = t - s.clock.time, estimate(s, d, t)
    if d.order and abs(u - z[0]) <= SAMPLING_BAND * bound_now(s, d) * power(h, d.order + 1):
        z[1] += (u - z[0]) / h  # L explains the miss, so take the mean slope across the pause
    move_across_gap(s, d, [*[0.0] * d.filter_order, u, *z[1:]], t, u)
    s.clock.longest = max(s.clock.longest, release_now(s))
    phases.on_pause(s, d)


def _waits_for_the_filter(d: Design) -> bool:
    """Whether a fit that lags must still span the time of the fastest filter that is allowed.

    A shorter one has the derivatives of any hum, and a slow filter would run away with them.
    A design with `max_kappa` alone does not wait: it lowers `converged` instead, and says why.
    """
    return bool(d.parameters["cutoff"]) and d.kappa_max < math.inf


def _band(s: State, d: Design, t: float, u: float, spread: float) -> float:
    """Return how far the fit can miss the next sample, within the bounds on noise and L."""
    fit = s.startup.fit
    bend = 2.0 * bound_now(s, d)  # how near the signal keeps to a polynomial, by Chebyshev
    for j in range(d.order + 1):
        bend *= (t - fit.start) / (4 * (j + 1))
    noise = d.slack * s.gain.excess + 2.0 ** (d.order + 1) * rounding(s, d, t, u)
    worst = 0.5 * NOISE_BAND * noise + SAMPLING_BAND * bend
    return (1.0 + math.sqrt(fit.count) * spread) * worst


def _confine(s: State, d: Design, z: list[float], fit: Fit, t: float, u: float) -> None:
    """Bring the derivatives, in place, within what the fit allows."""
    noise = d.unit * s.gain.excess + rounding(s, d, t, u)
    # No noise within its bound moves the fit by more than sqrt(count) deviations.
    widest = max(math.sqrt(fit.count), LEAST_MARGIN)
    # A fit of lower degree lags, but knows sooner. That helps where the outputs know nothing.
    cold = s.phase == ACQUIRING and d.startup == "fit"
    for i in range(d.order + 1):
        for degree in range(i if i and cold else d.order, d.order + 1):
            value, spread = fit.derivative(i, t, degree)
            check_finite([value], t, t - s.clock.time)
            margin = noise * (widest if degree == d.order else EARLY_MARGIN)
            room = margin * spread if i or s.phase == RECOVERING else 0.0
            z[i] = min(max(z[i], value - room), value + room)


def _is_ready(s: State, d: Design, t: float) -> bool:
    fit, release = s.startup.fit, release_now(s)
    if t - fit.start < NEARLY * FIT_SHARE * release:
        return False
    doubt = d.unit * s.gain.excess * fit.derivative(d.order, t)[1]
    return doubt <= FIT_SPREAD * bound_now(s, d) * release


def _hand_over(s: State, d: Design, t: float, u: float) -> None:
    """Let the corrector take this sample, starting from the fit of those before it."""
    z = [s.startup.fit.derivative(i, s.clock.time)[0] for i in range(d.order + 1)]
    x = [0.0] * d.filter_order + to_differences(z, s.clock.steps)
    check_finite(x, t, t - s.clock.time)
    s.x = x
    phases.on_fit_done(s, d, t)
    track(s, d, t, u, False)

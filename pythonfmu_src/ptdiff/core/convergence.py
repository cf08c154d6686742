"""`converged`: the residual has settled inside its band, and nothing else casts doubt on z1.

Settling also steers the start-up and `recover`. The doubts only lower the flag.
"""

from .design import Design
from .phases import NEARLY, fit_runs
from .powers import EPSILON
from .state import BASE, LIMIT, REDESIGN, TRACKING, State

__all__ = ["judge", "rounding", "slope_of", "watch", "watch_the_motion"]

# The residual may reach this multiple of the noise bound.
NOISE_BAND = 2.5
# The adaptive filter is behind while, in the mean over so many samples, z1 misses this share of the
# motion and this multiple of a declared noise. The user is told once that has lasted so many more.
SLIP_MEMORY = 128
SLIP_SHARE = 0.25
SLIP_NOISE = 4.0
LONG_BEHIND = 256
# Motion near half the sampling rate is as rough as noise. This multiple of the declared noise may
# be either, so it draws the notice and leaves the flag.
FAR_NOISIER = 300.0
# The clock's gaps hold the gain down once they are this many radians longer than its other steps.
HELD_DOWN = 0.5


def slope_of(s: State, d: Design) -> float:
    return s.x[d.filter_order + 1] if d.order else 0.0


def rounding(s: State, d: Design, t: float, u: float) -> float:
    """Return the noise that floating point adds to a sample and to its time."""
    return EPSILON * (abs(u) + abs(t * slope_of(s, d)))


def watch(s: State, d: Design, inside: bool, dwell: float) -> None:
    """Note whether the last residual was inside its band."""
    calm = s.calm
    if inside:
        calm.time += s.clock.steps[0]
        if calm.samples <= d.order:
            calm.samples += 1
        if calm.samples > d.order and calm.time * s.gain.kappa >= NEARLY * dwell:
            calm.settled = True
        return
    if not d.linear and (s.phase == TRACKING or (s.phase == BASE and calm.settled)):
        s.say("LOST", s.clock.time, d.parameters["L"], d.noise)
    s.unsettle()


def watch_the_motion(s: State, d: Design, steps: list[float], u: float, miss: float) -> None:
    """Before the adaptive filter takes a sample, see whether it has taken motion for noise.

    Its band widens with the noise that it measures, so the residual cannot show that.
    """
    calm, gain, change = s.calm, s.gain, u - s.clock.u
    rate, shortest = gain.kappa * d.omega, min(steps)
    held = rate * (s.clock.longest - shortest) > HELD_DOWN
    # Hum that nobody has ruled out is noise.
    if not (gain.excess > SLIP_NOISE if d.noise else held):
        calm.behind = max(calm.behind - 1, 0)
        return
    missed = abs(change - slope_of(s, d) * steps[0])
    slip = missed - SLIP_SHARE * abs(change) - SLIP_NOISE * d.noise
    calm.slip += (slip * steps[0] - calm.slip) * (1.0 / SLIP_MEMORY)
    # White noise changes by more than its size from one sample to the next.
    calm.smooth += (abs(miss) - abs(miss - gain.residual) - calm.smooth) * (1.0 / SLIP_MEMORY)
    suspect = calm.smooth > 0.0 or (d.noise > 0.0 and gain.excess > FAR_NOISIER)
    # A filter that is as fast as the user or the samples allow may lag.
    if not (calm.slip > 0.0 and suspect and gain.kappa < d.kappa_max and rate * shortest <= 1.0):
        calm.behind = max(calm.behind - 1, 0)
    elif calm.behind < LONG_BEHIND:
        calm.behind += 1
    elif not s.has_said("TOO_FAST") and not s.has_said("HELD_DOWN"):
        if held:
            s.say("HELD_DOWN", s.clock.time, s.clock.longest, rate)
        else:
            s.say("TOO_FAST", s.clock.time, d.unit * gain.excess, d.noise)


def judge(s: State, d: Design) -> None:
    """Set `converged`. A small residual proves nothing while a high gain amplifies noise."""
    calm, rough = s.calm, d.noise > 0.0 or s.clock.steps[0] > d.quiet_step
    starting = rough and (s.phase in (REDESIGN, LIMIT) or fit_runs(s))
    s.converged = calm.settled and not (
        starting or calm.wait or (calm.behind and calm.smooth > 0.0)
    )

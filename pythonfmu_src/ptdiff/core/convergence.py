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
    """Before the adaptive filter takes a sample, see whether it has long been behind the signal."""
    calm, gain = s.calm, s.gain
    rate = gain.kappa * d.omega
    held = rate * (s.clock.longest - min(steps)) > HELD_DOWN
    capped = not calm.samples and gain.kappa >= d.kappa_max  # and the residual is outside its band
    if not (capped or _takes_motion_for_noise(s, d, steps, u, miss, held)):
        calm.behind = max(calm.behind - 1, 0)
    elif calm.behind < LONG_BEHIND:
        calm.behind += 1
    elif not any(map(s.has_said, ("CAPPED", "HELD_DOWN", "TOO_FAST"))):
        if capped:
            s.say("CAPPED", s.clock.time, d.kappa_max, rate)
        elif held:
            s.say("HELD_DOWN", s.clock.time, s.clock.longest, rate)
        else:
            s.say("TOO_FAST", s.clock.time, d.unit * gain.excess, d.noise)


def _takes_motion_for_noise(
    s: State, d: Design, steps: list[float], u: float, miss: float, held: bool
) -> bool:
    """The band widens with the noise that is measured, so the residual cannot show this."""
    calm, gain, change = s.calm, s.gain, u - s.clock.u
    # Hum that nobody has ruled out is noise.
    if not (gain.excess > SLIP_NOISE if d.noise else held):
        return False
    missed = abs(change - slope_of(s, d) * steps[0])
    slip = missed - SLIP_SHARE * abs(change) - SLIP_NOISE * d.noise
    calm.slip += (slip * steps[0] - calm.slip) * (1.0 / SLIP_MEMORY)
    # White noise changes by more than its size from one sample to the next.
    calm.smooth += (abs(miss) - abs(miss - gain.residual) - calm.smooth) * (1.0 / SLIP_MEMORY)
    suspect = calm.smooth > 0.0 or (d.noise > 0.0 and gain.excess > FAR_NOISIER)
    # A filter that is as fast as the user or the samples allow may lag.
    free = gain.kappa < d.kappa_max and gain.kappa * d.omega * min(steps) <= 1.0
    return calm.slip > 0.0 and suspect and free


def judge(s: State, d: Design) -> None:
    """Set `converged`. A small residual proves nothing while a high gain amplifies noise."""
    calm, rough = s.calm, d.noise > 0.0 or s.clock.steps[0] > d.quiet_step
    starting = rough and (s.phase in (REDESIGN, LIMIT) or fit_runs(s))
    s.converged = calm.settled and not (
        starting or calm.wait or (calm.behind and calm.smooth > 0.0)
    )

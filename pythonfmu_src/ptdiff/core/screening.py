"""Screening each sample: is it an ordinary one, an outlier, or the proof of a jump?"""

from .design import Design
from .phases import is_early
from .state import State

__all__ = ["name_a_jump", "screen"]

# A miss of up to this many bands may be noise that was declared too small.
NEAR_MISS = 4.0

# The verdicts
TAKE = 0
SET_ASIDE = 1
JUMP = 2


def screen(s: State, d: Design, t: float, residual: float, band: float) -> int:
    """Return the verdict on a sample, and keep the counts of `recover`."""
    evidence, recover = s.screen, d.parameters["recover"]
    if not recover:
        # While the redesign would have run, and so worked it off, an upset is an initial error.
        early = d.startup == "fit" and is_early(d, t - s.startup.origin)
        return JUMP if early and abs(residual) > NEAR_MISS * band else TAKE
    if abs(residual) <= band:
        # A leap back from just outside the band is noise: an upset would have stayed outside.
        near = evidence.misses and abs(evidence.miss) <= NEAR_MISS * band
        if near and abs(evidence.miss - residual) > band:
            evidence.noisy_until = t + d.Tc
        evidence.misses = 0
        return TAKE
    evidence.misses, evidence.miss = min(evidence.misses + 1, recover), residual
    if evidence.misses < recover:
        s.outliers, s.calm.settled = s.outliers + 1, False
        return SET_ASIDE
    if t < evidence.noisy_until and abs(residual) <= NEAR_MISS * band:
        return TAKE
    s.first_restart, s.last_restart = s.first_restart if s.restarts else t, t
    s.restarts += 1
    return JUMP


def name_a_jump(s: State, d: Design, h: float, u: float, abrupt: bool, slope: float) -> None:
    """Tell of a jump that a linear corrector took, but not of motion that set in abruptly.

    Only the next sample shows which it was: motion goes on the way that it leapt.
    """
    evidence, change = s.screen, u - s.clock.u
    if evidence.leap and (change - evidence.slope * h) / evidence.leap < 0.5:
        s.say("OUTRUN", s.clock.time, abs(evidence.leap), d.unit * s.gain.excess)
    # The return of a lag that such motion has left is no leap.
    leaps = abrupt and s.calm.samples
    evidence.leap, evidence.slope = (change - slope * h, slope) if leaps else (0.0, 0.0)

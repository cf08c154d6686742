"""Parting a record into motion and noise, with a smoother that sees both sides of each sample."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import LinAlgError

from ..core.errors import ParameterError, SampleError
from .artefacts import quantization_step, without_held
from .record import STRETCH, Stretch, stretches
from .spectrum import spectrum, white_floor
from .splines import Fit, Smoother, every_smoother, fit, fits, penalties
from .upsets import Mended, levelled, mended

__all__ = ["Separation", "in_range", "separate", "smoother_for"]

# A stretch must hold this many of the smoother's windows, or longer ones are taken.
WINDOWS = 20
LONGEST_STRETCH = 16 * STRETCH
# Two cut-offs within this factor agree.
AGREE = 1.3
# Coloured noise is at most this share of the signal, both as standard deviations.
LOUDEST = 0.5
# Noise below a given bandwidth is looked for, but the cut-off stays this far above what is found.
GENEROUS = 3.0
# With fewer samples for each degree of freedom, too little is left to show the noise.
COARSE = 4
# With fewer than this, the motion may reach far into the band that the noise is read from.
SPARSE = 8
# Noise below this share of the signal's steps is in no case worth a doubt.
NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Separation:
    parts: Sequence[Mended]
    fit: Fit
    kind: str  # of noise, in words
    doubt: str = ""  # what may have been misjudged, as a sentence

    @property
    def upsets(self) -> str:
        """The spikes and jumps that were left out, in words."""
        spikes = sum(part.spikes for part in self.parts)
        jumps = sum(len(part.jumps) for part in self.parts)
        counts = ((spikes, "spike"), (jumps, "jump"))
        return " and ".join(f"{n} {name}{'s' * (n > 1)}" for n, name in counts if n)


def separate(record: Stretch, order: int, given: Smoother | None = None) -> Separation:
    """Part the record, or stretches of it, so that derivative `order` of the motion is accurate."""
    length = STRETCH
    while True:
        parts = [mended(part) for part in stretches(record, length)]
        found = _separate(parts, order, given)
        if any(len(part.jumps) for part in parts):
            parts = [levelled(part, found.fit.smoother, order) for part in parts]
            found = _separate(parts, order, given)
        partial = max(map(len, parts)) <= length < len(record)
        if not (partial and found.fit.share * length < WINDOWS and length < LONGEST_STRETCH):
            return found
        length *= 4


def smoother_for(bandwidth: Any, record: Stretch, order: int) -> Smoother:
    """Return the smoother whose gain is a half at `bandwidth`, in hertz, or refuse that."""
    highest = 0.5 / max(stretches(record, len(record)), key=len).step
    try:
        hertz = float(bandwidth)
    except (TypeError, ValueError, OverflowError):
        hertz = math.nan
    if not 0 < hertz < highest * (1 - 1e-9):
        raise ParameterError(
            f"bandwidth = {bandwidth!r} is not allowed: it must be above 0 and below "
            f"{highest:.4g} Hz, which is half the sampling rate."
        )
    return Smoother(math.tau * hertz, penalties(order)[-1])


@contextlib.contextmanager
def in_range(done: str) -> Iterator[None]:
    """Turn a failure of the arithmetic into an error that says what cannot be `done`."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except (ArithmeticError, LinAlgError):
        raise SampleError(
            f"This signal cannot be {done}: it is too short for the order, or it or its time "
            "needs rescaling."
        ) from None


def _separate(parts: Sequence[Mended], order: int, given: Smoother | None) -> Separation:
    quantum = quantization_step(parts)
    fresh = None if quantum else without_held(parts)
    white = _cross_validated(fresh or parts, order, quantum / math.sqrt(12))
    cutoff = white.smoother.cutoff
    if given:
        smoother = Smoother(min(given.cutoff, GENEROUS * cutoff), given.penalty)
        kind = f"what is faster than {_hertz(smoother.cutoff)}"
        return Separation(parts, fit(parts, smoother, order), kind)

    rise = max(float(np.std(np.diff(part.u))) for part in parts)
    power = spectrum(fresh or parts, white)
    valleys = power.valleys(below=cutoff) if rise else []
    if broad := [omega for omega, noise in valleys if noise]:
        coloured = fit(parts, power.crossover(broad[0], order), order)
        spread = math.sqrt(np.mean([np.var(part.u) for part in parts]))
        if AGREE * coloured.smoother.cutoff < cutoff and coloured.sigma < LOUDEST * spread:
            doubt = _disputed(coloured.smoother.cutoff, cutoff, "noise, but may be motion")
            return Separation(parts, coloured, "correlated noise", doubt)

    doubt = ""
    if ripples := [omega for omega, _ in valleys if power.ripples(omega, cutoff)]:
        doubt = _disputed(ripples[0], cutoff, "motion, but may be noise or vibration")
    elif white.share > 1 / COARSE and white.sigma > NEGLIGIBLE * rise > 0:
        doubt = "The samples are too far apart for this signal to show what is noise."
    if fresh:
        held = fit(parts, white.smoother, order)
        return Separation(parts, held, "values that are held for several samples", doubt)
    if white.sigma < 0.4 * quantum:
        return Separation(parts, white, f"quantization in steps of {quantum:.3g}", doubt)
    if white.share > 1 / SPARSE and (floor := white_floor(white.residuals)):
        # Mallows' Cp: what stands above the floor is the tail of the motion.
        smoothers = [s for s in every_smoother(parts, order) if s.cutoff >= cutoff]
        white = min(
            fits(parts, smoothers, order), key=lambda f: f.mean_square + 2 * floor * f.share
        )
    return Separation(parts, white, "white noise", doubt)


def _cross_validated(parts: Sequence[Stretch], order: int, least_sigma: float) -> Fit:
    """Return the fit that predicts best, unless it follows the steps of a quantized signal."""
    best = smoothest = None
    for found in fits(parts, every_smoother(parts, order), order):
        if best is None or found.score < best.score:
            best = found
        if found.mean_square <= least_sigma**2 and found.share < (smoothest or found).share * 1.001:
            smoothest = found
    if best is None or not math.isfinite(best.score):
        raise FloatingPointError
    return smoothest if smoothest and best.sigma < 0.9 * least_sigma else best


def _disputed(low: float, high: float, verdict: str) -> str:
    return f"What lies between {_hertz(low)} and {_hertz(high)} was taken for {verdict}."


def _hertz(omega: float) -> str:
    return f"{float(f'{omega / math.tau:.2g}'):g} Hz"

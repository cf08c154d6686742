"""A stand-in for the truth: a smoother that sees both sides of each sample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays.result import Array
from ..core.stepper import EPSILON
from .artefacts import quantization_step, without_held, without_spikes
from .record import Stretch
from .splines import Fit, fits

__all__ = ["Reference", "reference"]

# Noise that is correlated from sample to sample is looked for up to this stride.
LONGEST_CORRELATION = 32
# The noise bound is this quantile of the residuals, and for Gaussian noise about 3.3 sigma.
BOUND_QUANTILE = 0.999


@dataclass(frozen=True)
class Reference:
    parts: Sequence[Stretch]
    derivatives: list[Array]  # at the samples of each part
    uncertainty: float  # RMS error that the noise leaves in them
    sigma: float
    bound: float
    window: float  # samples for each degree of freedom
    kind: str  # of noise, in words


def reference(measured: Sequence[Stretch], order: int) -> Reference:
    """Smooth the parts, and return derivative `order` and what the residuals say of the noise."""
    parts = [without_spikes(part) for part in measured]
    spikes = sum(int((a.u != b.u).sum()) for a, b in zip(parts, measured, strict=True))
    quantum = quantization_step(parts)
    fresh = None if quantum else without_held(parts)
    fit = _cross_validated(fresh or parts, order, quantum / math.sqrt(12))
    kind = "white noise"
    if fresh:
        kind = "values that are held for several samples"
    elif fit.sigma < 0.4 * quantum:
        kind = f"quantization in steps of {quantum:.3g}"
    elif found := _correlated(parts, order, fit):
        stride, fit = found
        kind = f"noise that is correlated over about {stride} samples"
    elif floor := _floor(_residuals(parts, fit)):
        # Mallows' Cp: what stands above the white floor is taken for signal.
        fit = min(fits(parts, order), key=lambda f: f.mean_square + 2 * floor * f.share)
    residuals = _residuals(parts, fit)
    window = len(residuals) / fit.freedom
    spread = float(np.quantile(np.abs(residuals), BOUND_QUANTILE)) / math.sqrt(1 - 1 / window)
    rounding = EPSILON * max(float(np.abs(part.u).max()) for part in parts)
    return Reference(
        measured,
        [spline(p.t - p.t[0], order) for spline, p in zip(fit.splines, parts, strict=True)],
        fit.sigma * fit.noise_gain,
        fit.sigma,
        max(spread, rounding),
        window,
        kind + f" and {spikes} spikes" * (spikes > 0),
    )


def _cross_validated(parts: Sequence[Stretch], order: int, least_sigma: float = 0.0) -> Fit:
    """Return the fit that predicts best, unless it follows the steps of a quantized signal."""
    best = smoothest = None
    for fit in fits(parts, order):
        if best is None or fit.score < best.score:
            best = fit
        if fit.mean_square <= least_sigma**2 and (not smoothest or fit.freedom < smoothest.freedom):
            smoothest = fit
    if best is None or not math.isfinite(best.score):
        raise FloatingPointError
    return smoothest if smoothest and best.sigma < 0.9 * least_sigma else best


def _floor(residuals: Array) -> float | None:
    """Return the variance of white noise at the level of the spectrum's top quarter, if that lies
    below the whole by more than two standard errors."""
    power = _spectrum(residuals)
    top = power[-len(power) // 4 :]
    floor = float(top.mean())
    return (
        floor if floor * (1 + 2 / math.sqrt(len(top))) < power[len(power) // 4 :].mean() else None
    )


def _correlated(parts: Sequence[Stretch], order: int, fit: Fit) -> tuple[int, Fit] | None:
    """Cross-validation takes correlated noise for signal. In every few samples such noise is
    white: its level then stands well above the first estimate and stays there as they thin out."""
    spread = math.sqrt(np.mean([np.var(part.u) for part in parts]))
    stride, last = 2, None
    while stride <= 2 * LONGEST_CORRELATION and min(len(p.t) for p in parts) >= 100 * stride:
        thinned = [part.every(stride) for part in parts]
        now = _cross_validated(thinned, order)
        if (
            last
            and 1.25 * fit.sigma < last.sigma < 0.2 * spread
            and now.sigma < 1.1 * last.sigma
            and last.samples > 8 * last.freedom
            and _is_white(_residuals([part.every(stride // 2) for part in parts], last))
        ):
            return stride // 2, last
        stride, last = 2 * stride, now
    return None


def _is_white(residuals: Array) -> bool:
    """Whether the spectrum is flat, which that of an aliased vibration is not."""
    power = _spectrum(residuals)
    return bool(np.median(power) > 0.4 * np.mean(power))


def _spectrum(residuals: Array) -> Array:
    return np.abs(np.fft.rfft(residuals)[1:]) ** 2 / len(residuals)


def _residuals(parts: Sequence[Stretch], fit: Fit) -> Array:
    pairs = zip(fit.splines, parts, strict=True)
    return np.concatenate([p.u - spline(p.t - p.t[0]) for spline, p in pairs])

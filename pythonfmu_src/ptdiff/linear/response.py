"""A design as a control engineer sees it: its cut-off, its highest gain and its delay."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays.result import Array
from ..core.design import Design
from .transfer import TransferFunction

__all__ = ["Response", "bode", "frequencies", "response"]


@dataclass(frozen=True)
class Response:
    """How the estimate of one derivative follows that derivative of a sine.

    Attributes
    ----------
    cutoff
        In hertz: where the gain falls below 1/√2, or else half the sampling rate.
    delay
        In seconds: the longest by which a sine below the cut-off is delayed.
    peak
        The highest gain.
    validity
        A sentence on when these figures hold.
    """

    cutoff: float
    delay: float
    peak: float
    validity: str

    def __str__(self) -> str:
        return (
            f"The cut-off is {self.cutoff:.3g} Hz, the highest gain {self.peak:.2f}, and the delay "
            f"below the cut-off at most {self.delay:.2g} s. {self.validity}"
        )


def response(design: Design, step: float, derivative: int | None = None) -> Response:
    """Return the response from Tc on, at an even step, of a derivative: by default the first."""
    derivative = min(design.order, 1) if derivative is None else derivative
    linear = TransferFunction.of(design, step, derivative, fmu=False)
    hertz = frequencies(linear)
    gains, lags = bode(linear, hertz)
    passed = np.logical_and.accumulate(gains >= math.sqrt(0.5))
    return Response(
        cutoff=float(hertz[passed][-1]),
        delay=max(float((lags / 360 / hertz)[passed].max()), 0.0),
        peak=float(gains.max()),
        validity=_validity(design),
    )


def frequencies(linear: TransferFunction, count: int = 4000) -> Array:
    """Return frequencies in hertz, from far below the cut-off to half the sampling rate."""
    return np.geomspace(
        1e-3 * min(linear.rate, 1 / linear.step) / math.tau, 0.5 / linear.step, count
    )


def bode(linear: TransferFunction, hertz: Array) -> tuple[Array, Array]:
    """Return the gain and the lag in degrees against the true derivative, at rising frequencies."""
    values = linear.over_ideal(hertz)
    return np.abs(values), -np.degrees(np.unwrap(np.angle(values)))


def _validity(design: Design) -> str:
    if not design.layer:
        return "Without a layer these are rough: larger errors are corrected more slowly."
    if not design.linear:
        return "Errors beyond the layer are corrected more slowly."
    if design.kappa_max == 1:
        return "These hold at any amplitude."
    return "These hold at kappa = 1: faster motion raises the cut-off and shortens the delay."

"""A design as a control engineer sees it: its cut-off and its delay."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array
from ..core.bases import levant_gains
from ..core.design import Design
from ..core.differences import to_derivatives

__all__ = ["Response", "response", "transfer"]

# At this rate, in radians a step, the filter follows every sample.
DEADBEAT = 1e4


@dataclass(frozen=True)
class Response:
    """How the estimate of one derivative follows that derivative of a sine.

    Attributes
    ----------
    cutoff
        In hertz: where the gain falls below 1/√2, or else half the sampling rate.
    delay
        In seconds: the longest by which a sine below the cut-off is delayed.
    slow_delay
        The delay of slow motion. It is 0 where `order` is above the derivative.
    peak
        The highest gain.
    exact
        Whether there is a layer, inside which these hold exactly. Without one the corrector is
        faster on small errors than on large ones, and they are those of a layer as wide as `noise`.
    """

    cutoff: float
    delay: float
    slow_delay: float
    peak: float
    exact: bool

    def __str__(self) -> str:
        slow = f"by {self.slow_delay:.2g} s" if self.slow_delay else "not at all"
        return (
            f"The cut-off is {self.cutoff:.3g} Hz, and the highest gain {self.peak:.2f}. The delay "
            f"is at most {self.delay:.2g} s below the cut-off; slow motion is delayed {slow}."
            + " Without a layer these are rough: larger errors are corrected more slowly."
            * (not self.exact)
        )


def response(design: Design, step: float, derivative: int | None = None) -> Response:
    """Return the response from Tc on, at an even step, of a derivative: by default the first."""
    derivative = min(design.order, 1) if derivative is None else derivative
    angles = np.geomspace(1e-3 * min(_rate(design, step), 1), math.pi, 4000)
    values = transfer(design, step, derivative, angles / step)
    gains, delays = np.abs(values), -np.unwrap(np.angle(values)) / angles * step
    passed = np.logical_and.accumulate(gains >= math.sqrt(0.5))
    return Response(
        cutoff=float(angles[passed][-1] / step / math.tau),
        delay=max(float(delays[passed].max()), 0.0),
        slow_delay=float(delays[0]) if derivative == design.order else 0.0,
        peak=float(gains.max()),
        exact=bool(design.layer),
    )


def transfer(
    design: Design, step: float, derivative: int, omega: Array
) -> NDArray[np.complexfloating]:
    """Return the estimate over the true derivative, for sines of `omega` radians a second."""
    n, order, angles = design.n, design.order, 1j * omega * step
    # Time counts in steps, and s is the difference that stands for a derivative.
    euler = design.method == "euler"
    s = np.expm1(angles) if euler else -np.expm1(-angles)
    gains = _rate(design, step) ** np.arange(1, n + 2) * levant_gains({**design.parameters}, "l", n)
    states = [s**j * np.polyval(gains[design.filter_order + j :], s) for j in range(order + 1)]
    units = np.identity(order + 1).tolist()
    weights = [(x if euler else to_derivatives(x, [1.0] * order, 0.0))[derivative] for x in units]
    return weights @ np.array(states) / np.polyval(np.r_[1, gains], s) / angles**derivative


def _rate(design: Design, step: float) -> float:
    """Return the layer's omega, in radians a step."""
    width = design.parameters["layer"] or design.parameters["noise"]
    rate = step * (design.bound / width) ** (1 / (design.order + 1)) if width else math.inf
    return min(rate, DEADBEAT)

"""The Bode plot of the design report."""

from typing import Any

import numpy as np

from ..core.design import Design
from ..linear.response import bode, frequencies
from ..linear.transfer import TransferFunction
from ..plots.canvas import legend
from ..tuning.crossover import MOST_GAIN, MOST_LAG

__all__ = ["plot_bode"]

# A gain that follows the signal is also drawn at this kappa, or at max_kappa.
RAISED = 4.0


def plot_bode(axes: Any, d: Design, step: float, crossover: float | None) -> None:
    """Draw z1 over the true derivative: the gain on the first axis, and the phase on the second."""
    gain, phase = axes
    i = min(d.order, 1)
    curves = {
        "at the sample": TransferFunction.of(d, step, i, fmu=False),
        "with an FMU's step": TransferFunction.of(d, step, i, fmu=True),
    }
    if d.adapt and (kappa := d.parameters["max_kappa"] or RAISED) > 1:
        curves[f"FMU, kappa = {kappa:g}"] = TransferFunction.of(d, step, i, True, kappa)
    hertz = frequencies(curves["at the sample"])
    for (label, linear), style in zip(curves.items(), ("-", "--", "-."), strict=False):
        gains, lags = bode(linear, hertz)
        gain.semilogx(hertz, 20 * np.log10(np.maximum(gains, 1e-30)), style, label=label)
        phase.semilogx(hertz, -lags, style, label=label)
    for axis, limit in ((gain, 20 * np.log10(MOST_GAIN)), (phase, -MOST_LAG)):
        axis.axhline(limit, color="0.3", linestyle=":", label="limit for a loop")
        if crossover:
            axis.axvline(crossover, color="C3", linewidth=0.8, label="crossover")
        axis.set(xlabel="frequency (Hz)", xlim=(min(20 * hertz[0], crossover or np.inf), hertz[-1]))
    rough = "" if d.layer else " (rough: no layer)"
    gain.set(title=f"Bode plot of z{i} over the true value{rough}", ylabel="gain (dB)")
    gain.set_ylim(bottom=max(gain.get_ylim()[0], -40), top=max(6, gain.dataLim.y1 + 2))
    phase.set(ylabel="phase (degrees)", ylim=(-180, max(15, phase.dataLim.y1 + 5)))
    legend(phase)

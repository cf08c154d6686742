"""The design report's figure."""

from pathlib import Path

import numpy as np

from ..report.simulation import INITIAL_ERRORS, Bench
from .canvas import figure, mark_deadline

__all__ = ["plot_design"]


def plot_design(bench: Bench, path: str | Path) -> None:
    d = bench.design
    with figure(path, 1, 3, (13, 4)) as axes:
        gain, settling, slack = axes[0]
        t = np.linspace(0, 1.2 * max(d.Tc, d.deadline), 1000)
        gain.semilogy(t, [d.kappa(time) for time in t])
        mark_deadline(gain, d.Tc)
        gain.set(title=rf"Gain: $\kappa_{{max}}$ = {d.kappa_max:.4g}", xlabel="time")
        gain.set_ylabel(r"$\kappa$")
        gain.legend()

        for label, redesign in (("redesign", True), (f"{d.base.name} base alone", False)):
            times = bench.settling_times(INITIAL_ERRORS, redesign=redesign)
            settling.semilogx(INITIAL_ERRORS, times, ".-", label=label)
        settling.axhline(d.Tc, color="0.3", linestyle=":", label="$T_c$")
        settling.set(title="Settling time without noise, where it settles", xlabel="initial error")
        settling.set(xlim=(INITIAL_ERRORS[0] / 2, INITIAL_ERRORS[-1] * 2), ylim=(0, None))
        settling.legend()

        # Without a Tf, any large error settles just at Tc whatever alpha is.
        start = 10.0 if d.base.Tf < np.inf else 0.1
        rows = bench.slacks(start)
        slack.plot([row[1] for row in rows], [row[2] for row in rows], ".-")
        for alpha, *point in rows:
            slack.annotate(f"{alpha:.2g}", point, xytext=(3, 3), textcoords="offset points")
        slack.set(title=rf"Slack from an error of {start:g}, at each $\alpha$", xscale="log")
        slack.set_xlabel(r"$\kappa_{max}$" if d.base.Tf < np.inf else r"$\kappa$ when settled")
        slack.set(ylabel="$T_c$ less the settling time", ylim=(0, d.Tc))
        slack.tick_params("x", which="minor", labelbottom=False)

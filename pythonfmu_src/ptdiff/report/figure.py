"""The design report's figure."""

from pathlib import Path
from typing import Any

import numpy as np

from ..plots.canvas import figure, mark_deadline
from .simulation import INITIAL_ERRORS, Simulation

__all__ = ["plot_report"]


def plot_report(simulation: Simulation, path: str | Path) -> None:
    panels = [_transient] if simulation.design.acquires else [_transient, _gain, _slack]
    with figure(path, 1, len(panels) + 1, (4.2 * (len(panels) + 1), 4)) as axes:
        for axis, draw in zip(axes[0], [_settling, *panels], strict=True):
            draw(axis, simulation)


def _settling(axis: Any, simulation: Simulation) -> None:
    d = simulation.design
    runs: dict[str, dict[str, Any]] = {"least-squares fit": {}}
    if not d.acquires:
        alone = {"redesign": False, "base": d.base.name}
        runs = {"redesign": {"redesign": True}, f"{d.base.name} base alone": alone}
    for label, changes in runs.items():
        times = simulation.settling_times(INITIAL_ERRORS, **changes)
        axis.semilogx(INITIAL_ERRORS, times, ".-", label=label)
    axis.axhline(d.Tc, color="0.3", linestyle=":", label="$T_c$")
    axis.set(title="Settling time without noise, where it settles", xlabel="initial error")
    axis.set(xlim=(INITIAL_ERRORS[0] / 2, INITIAL_ERRORS[-1] * 2), ylim=(0, None))
    axis.legend()


def _transient(axis: Any, simulation: Simulation) -> None:
    errors, early = simulation.transient(), simulation.t <= 2 * simulation.settled
    for i, error in enumerate([] if errors is None else np.abs(errors[early]).T):
        axis.semilogy(simulation.t[early], error, linewidth=0.8, label=f"z{i}")
    mark_deadline(axis, simulation.design.Tc)
    axis.set_ylim(bottom=max(axis.get_ylim()[0], 1e-12 * axis.get_ylim()[1]))
    axis.set(title="Errors from the start, with the noise", xlabel="time")
    axis.legend()


def _gain(axis: Any, simulation: Simulation) -> None:
    d = simulation.design
    t = np.linspace(0, 1.2 * max(d.Tc, d.deadline), 1000)
    axis.semilogy(t, [d.kappa(time) for time in t])
    mark_deadline(axis, d.Tc)
    axis.set(
        title=rf"Gain: $\kappa_{{max}}$ = {d.kappa_max:.4g}", xlabel="time", ylabel=r"$\kappa$"
    )
    axis.legend()


def _slack(axis: Any, simulation: Simulation) -> None:
    d = simulation.design
    # Without a Tf, any large error settles just at Tc whatever alpha is.
    start = 10.0 if d.base.Tf < np.inf else 0.1
    rows = simulation.slacks(start)
    axis.plot([row[1] for row in rows], [row[2] for row in rows], ".-")
    for alpha, *point in rows:
        axis.annotate(f"{alpha:.2g}", point, xytext=(3, 3), textcoords="offset points")
    axis.set(title=rf"Slack from an error of {start:g}, at each $\alpha$", xscale="log")
    axis.set_xlabel(r"$\kappa_{max}$" if d.base.Tf < np.inf else r"$\kappa$ when settled")
    axis.set(ylabel="$T_c$ less the settling time", ylim=(0, d.Tc))
    axis.tick_params("x", which="minor", labelbottom=False)

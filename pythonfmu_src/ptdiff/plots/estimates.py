"""The estimates from a log."""

from pathlib import Path
from typing import Any

import numpy as np

from ..core.design import Design
from .canvas import figure, mark_deadline, show_all
from .envelope import Envelope

__all__ = ["plot_estimates"]


def plot_estimates(envelopes: dict[str, Envelope], path: str | Path) -> None:
    """Draw a column for each signal and a row for each derivative, the transient included."""
    rows = next(iter(envelopes.values())).columns()[3].shape[1]
    size = (4 + 6 * len(envelopes), 1 + 2.4 * rows)
    with figure(path, rows, len(envelopes), size, sharex=True) as axes:
        for column, (name, envelope) in zip(axes.T, envelopes.items(), strict=True):
            _draw(column, envelope)
            column[0].set_title(f"{name[:40]}: {_title(envelope.design)}", parse_math=False)
            column[0].legend(loc="best", ncols=4, fontsize="small")
            column[-1].set_xlabel("time (s)")


def _draw(column: Any, envelope: Envelope) -> None:
    t, converged, u, z = envelope.columns()
    d, start = envelope.design, t[np.isfinite(u)][0]
    settled = start + (max(d.Tc, d.deadline + d.release_time) if d else 0.0)
    after = np.arange(len(t)) >= min(np.searchsorted(t, settled) + 2, len(t) * 4 // 5)
    column[0].plot(t, u, color="0.7", linewidth=0.8, label="measured")
    for i, axis in enumerate(column):
        axis.plot(t, z[:, i], "C0", linewidth=0.9, label="estimate")
        shade = {"color": "C1", "alpha": 0.15, "linewidth": 0, "label": "not converged"}
        axis.fill_between(
            t, 1 - converged, step="post", transform=axis.get_xaxis_transform(), **shade
        )
        if d and start + d.Tc <= t[-1]:
            mark_deadline(axis, start + d.Tc)
        axis.set_ylabel(f"z{i}" + f", derivative {i}" * (i > 0))
        show_all(axis, z[:, i] if i else np.r_[z[:, 0], u], z[after, i])
        axis.margins(x=0)


def _title(d: Design | None) -> str:
    if d is None:
        return "offline, from later samples too"
    return f"order {d.order}, filter_order {d.filter_order}, L {d.parameters['L']:g}, Tc {d.Tc:g}"

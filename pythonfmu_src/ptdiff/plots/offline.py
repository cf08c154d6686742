"""Offline estimates from a log, which have no deadline and no transient."""

from pathlib import Path

from .canvas import figure
from .envelope import Envelope

__all__ = ["plot_offline"]


def plot_offline(envelopes: dict[str, Envelope], order: int, path: str | Path) -> None:
    """Draw a column for each signal and a row for each derivative."""
    size = (4 + 6 * len(envelopes), 1 + 2.4 * (order + 1))
    with figure(path, order + 1, len(envelopes), size, sharex=True) as axes:
        for column, (name, envelope) in zip(axes.T, envelopes.items(), strict=True):
            t, _, u, z = envelope.columns()
            column[0].plot(t, u, color="0.7", linewidth=0.8, label="measured")
            for i, axis in enumerate(column):
                axis.plot(t, z[:, i], "C0", linewidth=0.9, label="estimate")
                axis.set_ylabel(f"z{i}" + f", derivative {i}" * (i > 0))
                axis.margins(x=0)
            column[0].set_title(f"{name[:40]}: offline, from later samples too", parse_math=False)
            column[0].legend(loc="best", ncols=2, fontsize="small")
            column[-1].set_xlabel("time (s)")

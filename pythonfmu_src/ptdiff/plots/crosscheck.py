"""The differences that a cross-check found."""

from pathlib import Path

import numpy as np

from ..arrays.result import Array
from ..crosscheck.compare import Comparison
from ..crosscheck.outputs import TOLERANCE, valued
from ..crosscheck.verdict import Verdict
from .canvas import figure, legend_below, show_all
from .envelope import BUCKETS

__all__ = ["plot_differences", "plot_verdicts"]

# Differences over the peak are drawn within these.
LEAST, MOST = 1e-17, 10.0


def plot_differences(comparisons: list[Comparison], path: str | Path) -> None:
    columns = min(5, len(comparisons))
    rows = -(-len(comparisons) // columns)
    with figure(path, rows, columns, (3 * columns + 1, 1.7 * rows + 1), sharey=True) as axes:
        for axis, found in zip(axes.flat, comparisons, strict=False):
            axis.semilogy(found.t, np.maximum(found.differences, LEAST), ".-", markersize=3)
            axis.hlines(TOLERANCE, 0, min(found.case.smooth_until, found.t[-1]), "C3")
            axis.set_title(found.case.name, fontsize=10)
        for axis in axes.flat[len(comparisons) :]:
            axis.set_visible(False)
        axes[0, 0].figure.supxlabel("time; the red line is the tolerance, until sliding begins")
        axes[0, 0].figure.supylabel("|Modelica - FMU| over the peak")


def plot_verdicts(verdicts: list[Verdict], path: str | Path) -> None:
    """Draw a row for each output: both results, and their difference."""
    panels = [(verdict, found) for verdict in verdicts for found in verdict.differences]
    with figure(path, len(panels), 2, (11, 1.5 * len(panels) + 1), sharex=True) as axes:
        for (left, right), (verdict, found) in zip(axes, panels, strict=True):
            t, expected = verdict.t, valued(found.expected)
            left.plot(*_thinned(t, expected), color="#ffbb78", linewidth=3, label=verdict.other)
            left.plot(*_thinned(t, valued(found.actual)), color="C0", linewidth=0.9, label="FMU")
            left.set_ylabel(found.name)
            show_all(left, expected, expected[len(t) // 2 :] if found.name[0] in "zw" else expected)
            relative = np.clip(found.relative, LEAST, MOST)
            right.semilogy(*_thinned(t, relative), color="0.3", linewidth=0.8, label="difference")
            right.axhline(max(verdict.tolerance, LEAST), color="C3", label="tolerance")
            right.set_ylim(LEAST / 10, MOST * 10)
            if found.largest > verdict.tolerance:
                for axis in (left, right):
                    first = t[verdict.parting(found)]
                    axis.axvline(first, color="C3", linestyle=":", label="first mismatch")
        axes[0, 0].set_title("both results")
        axes[0, 1].set_title(f"difference over the peak; 0 is drawn at {LEAST:g}")
        for axis in axes[-1]:
            axis.set_xlabel("time (s)")
        legend_below(axes)


def _thinned(t: Array, values: Array) -> tuple[Array, Array]:
    """Return a curve with few enough points to draw, and with every peak."""
    if len(t) <= 4 * BUCKETS:
        return t, values
    starts = np.arange(0, len(t), len(t) // BUCKETS)
    extremes = [extreme.reduceat(values, starts) for extreme in (np.fmin, np.fmax)]
    return np.repeat(t[starts], 2), np.ravel(extremes, "F")

"""The differences that a cross-check found."""

from pathlib import Path

import numpy as np

from ..crosscheck.compare import TOLERANCE, Comparison
from .canvas import figure

__all__ = ["plot_differences"]


def plot_differences(comparisons: list[Comparison], path: str | Path) -> None:
    columns = min(5, len(comparisons))
    rows = -(-len(comparisons) // columns)
    with figure(path, rows, columns, (3 * columns + 1, 1.7 * rows + 1), sharey=True) as axes:
        for axis, found in zip(axes.flat, comparisons, strict=False):
            axis.semilogy(found.t, np.maximum(found.differences, 1e-17), ".-", markersize=3)
            axis.hlines(TOLERANCE, 0, min(found.case.smooth_until, found.t[-1]), "C3")
            axis.set_title(found.case.name, fontsize=10)
        for axis in axes.flat[len(comparisons) :]:
            axis.set_visible(False)
        axes[0, 0].figure.supxlabel("time; the red line is the tolerance, until sliding begins")
        axes[0, 0].figure.supylabel("|Modelica - FMU| over the peak")

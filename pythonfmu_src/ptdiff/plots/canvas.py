"""What all figures share."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from ..arrays.result import Array
from ..core.errors import PtdiffError
from ..storage.outputs import whole

__all__ = ["check_format", "figure", "mark_deadline", "show_all"]

DWARFING = 4.0


def check_format(path: str | Path) -> str:
    kind = Path(path).suffix[1:].lower() or "png"
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise PtdiffError(f"{path} is not allowed for a plot: it must end in .png, .svg or .pdf.")
    return kind


@contextlib.contextmanager
def figure(
    path: str | Path, rows: int, columns: int, size: tuple[float, float], **options: Any
) -> Iterator[Any]:
    """Yield a two-dimensional array of axes, then save the figure."""
    canvas = Figure(figsize=size, layout="constrained")
    axes = canvas.subplots(rows, columns, squeeze=False, **options)
    for axis in axes.flat:
        axis.grid(alpha=0.3)
    yield axes
    with whole(path) as draft:
        canvas.savefig(draft, dpi=110, format=check_format(path))


def show_all(axis: Any, values: Array, settled: Array) -> None:
    """Where a transient dwarfs the settled values, turn the y axis logarithmic beyond those."""
    peak, size = (np.abs(v[np.isfinite(v)]).max(initial=0.0) for v in (values, settled))
    if peak > DWARFING * size > 0.0:
        axis.set_yscale("symlog", linthresh=size, linscale=max(np.log10(peak / size), 1.0))
        axis.set_ylabel(f"{axis.get_ylabel()}\nlogarithmic beyond {size:.2g}")
        axis.autoscale(axis="y")


def mark_deadline(axis: Any, time: float) -> None:
    axis.axvline(time, color="0.3", linestyle=":", linewidth=1.2, label="$T_c$")

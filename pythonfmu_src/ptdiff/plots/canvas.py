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

__all__ = ["check_format", "figure", "fit_to", "mark_deadline"]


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


def fit_to(axis: Any, values: Array, margin: float = 0.15) -> None:
    """Scale the y axis to `values`, so that a transient's peak does not flatten them."""
    finite = values[np.isfinite(values)]
    if len(finite):
        low, high = float(finite.min()), float(finite.max())
        room = margin * (high - low) + 1e-9 * max(abs(low), abs(high)) or 1.0
        axis.set_ylim(low - room, high + room)


def mark_deadline(axis: Any, time: float) -> None:
    axis.axvline(time, color="0.3", linestyle=":", linewidth=1.2, label="$T_c$")

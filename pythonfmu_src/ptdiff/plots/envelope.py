"""A run thinned out for plotting, with every peak kept. This module needs no matplotlib."""

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array
from ..core.design import Design

__all__ = ["Envelope"]

BUCKETS = 5000
# The columns of the range. A bucket has the widest of its rows.
LOW, HIGH = 4, 5


class Envelope:
    """Gathers time, converged, the input, the reference, the range and the estimates, in chunks."""

    def __init__(self, samples: int, design: Design | None) -> None:
        self.design = design  # None for offline estimates
        self._bucket = -(-samples // BUCKETS)
        self._chunks: list[Array] = []

    def add(
        self,
        t: Array,
        u: Array,
        z: Array,
        converged: NDArray[np.bool_],
        reference: Array | None,
        bounds: tuple[Array, Array] | None = None,
    ) -> None:
        measured = (u, np.full(len(t), np.nan) if reference is None else reference)
        finite = (np.where(np.isfinite(column), column, np.nan) for column in measured)
        low, high = bounds or np.full((2, len(t)), [[-np.inf], [np.inf]])
        table: Array = np.column_stack([t, converged, *finite, low, high, z]).astype(float)
        if self._bucket > 8:
            starts = np.arange(0, len(t), self._bucket)
            extremes = [extreme.reduceat(table, starts) for extreme in (np.fmin, np.fmax)]
            extremes[0][:, HIGH], extremes[1][:, LOW] = extremes[1][:, HIGH], extremes[0][:, LOW]
            table = np.stack(extremes, axis=1).reshape(-1, table.shape[1])
        self._chunks.append(table)

    def columns(self) -> tuple[Array, Array, Array, Array, Array]:
        """Return t, converged, u, the reference and z."""
        table = np.concatenate(self._chunks)
        return table[:, 0], table[:, 1], table[:, 2], table[:, 3], table[:, HIGH + 1 :]

    def z1_range(self) -> tuple[Array, Array]:
        table = np.concatenate(self._chunks)
        return table[:, LOW], table[:, HIGH]

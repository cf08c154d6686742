"""Samples through an FMU under an ordinary master, in the rows that a Modelica block has."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array
from ..core.errors import PtdiffWarning
from ..fmu.driver.driver import Driver
from ..terminal.progress import progress
from .outputs import Table, output_names

__all__ = ["replay"]

CHUNK = 1 << 12


def replay(
    fmu: str | Path,
    parameters: Mapping[str, Any],
    t: Array,
    u: Array,
    reset: NDArray[np.bool_] | None = None,
) -> Table:
    """Return the outputs that the FMU has, with a row for each sample.

    With `predict`, that is what it shows at the sample's time. Without, it shows the sample's
    estimates one step later, since it has no feedthrough.
    """
    high = np.zeros(len(t), bool) if reset is None else reset
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PtdiffWarning)  # they judge the design, not the agreement
        with Driver(fmu, parameters) as driver, progress("FMU", len(t), "sample") as bar:
            names = output_names(driver.design.order, driver.design.filter_order)
            late = 0 if driver.values["predict"] else 1
            if late:
                step = t[-1] - t[-2] if len(t) > 1 else driver.values["sample_period"]
                t, u, high = np.append(t, t[-1] + step), np.append(u, u[-1]), np.append(high, False)
            pieces = []
            for start in range(0, len(t), CHUNK):
                rows = slice(start, start + CHUNK)
                pieces.append(driver.trace(names, t[rows], u[rows], high[rows]))
                bar.update(len(t[rows]))
    return {name: np.concatenate([piece[name] for piece in pieces])[late:] for name in pieces[0]}

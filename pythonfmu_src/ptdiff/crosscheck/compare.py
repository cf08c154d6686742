"""One case in the FMU against its columns from Modelica."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array
from ..paper.examples import chatter
from .cases import Case, Experiment
from .models import columns
from .outputs import TOLERANCE, Table, differences, output_names
from .replay import replay

__all__ = ["TOLERANCE", "Comparison", "compare"]


@dataclass(frozen=True)
class Comparison:
    """Differences over each column's peak, and where there is a `band` the errors after Tc."""

    case: Case
    t: Array
    differences: Array
    errors: tuple[float, float] | None = None  # Modelica's, the FMU's
    band: float = 0.0

    @property
    def difference(self) -> float:
        return float(self.differences[self.t <= self.case.smooth_until].max())

    @property
    def agrees(self) -> bool:
        return self.difference <= TOLERANCE and all(e <= self.band for e in self.errors or ())


def compare(
    experiment: Experiment, case: Case, table: Table, fmu: Path, changes: Mapping[str, Any]
) -> Comparison:
    """`changes` are parameters that the FMU alone gets."""
    if experiment.sampled:
        return _compare_sampled(experiment, case, table, fmu, changes)
    example, step, t = case.example, experiment.step, table["time"]
    design = example.design
    after = t >= design.Tc + (example.reset_at or 0)
    result = example.run_euler(fmu, step, experiment.stop, t[after], **changes)
    rows = _rows(result.t, t)
    ours = np.column_stack([result.z, result.w, result.kappa])
    theirs = np.column_stack([table[name] for name in columns(case, sampled=False)])
    peaks = np.abs(ours[result.t <= case.smooth_until]).max(axis=0)
    relative = (np.abs(ours[rows] - theirs) / np.where(peaks > 0, peaks, 1)).max(axis=1)

    if example.signal.sigma or not after.any():
        return Comparison(case, t, relative)
    i = min(design.order, 1)
    truth = example.signal.exact(t[after], i)
    errors = [float(np.abs(side[after, i] - truth).max()) for side in (theirs, ours[rows])]
    # Euler's z1 also leads by half a step; a whole one's worth of the bound allows for that.
    band = float(chatter(design, np.array(design.kappa_max), step)) + step * design.bound
    return Comparison(case, t, relative, (errors[0], errors[1]), band)


def _compare_sampled(
    experiment: Experiment, case: Case, table: Table, fmu: Path, changes: Mapping[str, Any]
) -> Comparison:
    example, step = case.example, experiment.step
    t = np.flatnonzero(np.resize(case.ticks, round(experiment.stop / step))) * step
    u = example.signal.measured(t) + (case.upset.added(t) if case.upset else 0.0)
    if case.count:
        u = case.count * np.floor(u / case.count + 0.5)
    if period := example.parameters.get("wrap"):
        u -= period * np.floor(u / period)
    reset = None if example.reset_at is None else t >= example.reset_at
    ours = replay(fmu, {"predict": False, **example.parameters, **changes}, t, u, reset)
    rows = _rows(t, table["time"])
    names = output_names(example.design.order, example.design.filter_order)
    spelled = {name: f"{case.block}.{member}" for name, member in names.items()}
    theirs = {name: table[column] for name, column in spelled.items() if column in table}
    # A recording is thinned out, so the peaks are those of the FMU's whole run.
    found = differences(theirs, {name: column[rows] for name, column in ours.items()}, ours)
    return Comparison(case, table["time"], np.max([each.relative for each in found], axis=0))


def _rows(times: Array, wanted: Array) -> NDArray[np.intp]:
    return np.searchsorted(times, wanted + 1e-9, "right") - 1

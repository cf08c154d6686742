"""The time of ptdiff crosscheck on long logs, with OpenModelica's compiling. It needs omc."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ptdiff
from ptdiff.crosscheck.openmodelica import find_omc
from ptdiff.paper.signals import Signal
from timing import HEADER, row

SHORT, LONG = 25_000, 100_000


def measure() -> Iterator[str]:
    if not find_omc():
        yield "Not measured: omc is not on PATH."
        return
    yield HEADER
    random = np.random.default_rng(0)
    steps = {"even": np.full(LONG, 1e-3), "uneven": random.uniform(5e-4, 1.5e-3, LONG)}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, step in steps.items():
            t = np.cumsum(step)
            u = Signal().exact(t) + random.normal(0, 0.01, LONG)
            ptdiff.save_parameters(ptdiff.tune(t[:SHORT], u[:SHORT]), folder / "design.json")
            log = np.column_stack([t, u])
            (short, _), (cpu, wall) = (_check(folder, log[:rows]) for rows in (SHORT, LONG))
            work = f"`crosscheck`, {LONG:,} {name} samples"
            yield row(work, f"{SHORT:,} samples", f"{cpu:.0f} s of CPU, {wall:.0f} s", cpu / short)


def _check(folder: Path, log: np.ndarray) -> tuple[float, float]:
    """Return the seconds of CPU, omc's included, and those by the clock."""
    np.savetxt(folder / "log.csv", log, "%.9f", ",", header="time,u", comments="")
    command = [sys.executable, "-m", "ptdiff", "crosscheck", "log.csv", "--params", "design.json"]
    cpu, wall = sum(os.times()[2:4]), time.perf_counter()
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return sum(os.times()[2:4]) - cpu, time.perf_counter() - wall

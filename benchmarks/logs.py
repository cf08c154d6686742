"""Tuning time, and the time and memory of ptdiff run on long logs."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ptdiff
from peers import Array
from ptdiff.paper.signals import Signal
from timing import HEADER, median_times, row

CHUNK = 100_000
# The peak that wait4 reports for a child is never below its parent's.
MEASURED = """
from ptdiff.cli.main import main
assert main() == 0
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _samples(start: int) -> tuple[Array, Array]:
    t = np.arange(start, start + CHUNK) * 1e-3
    return t, Signal().exact(t) + np.random.default_rng(start).normal(0, 0.01, CHUNK)


def measure() -> Iterator[str]:
    yield HEADER
    t, u = _samples(0)
    tuned = ptdiff.tune(t, u)
    tuning, running = median_times(
        lambda: ptdiff.tune(t, u), lambda: ptdiff.differentiate(t, u, **tuned), rounds=3
    )
    yield row("`tune`, 100,000 samples", "one run", f"{tuning:.1f} s", tuning / running, "10 s")
    with tempfile.TemporaryDirectory() as folder:
        (short, _), (long, peak) = (
            _run(Path(folder), rows, "--set", "L=2") for rows in (10**6, 10**7)
        )
        yield row("`run`, 1e7 rows", "1e6 rows", f"{long:.0f} s", long / short, "linear: 10")
        yield row("its peak memory", "1 GB", f"{peak / 1e6:.0f} MB", peak / 1e9, "1")
        whole, peak = _run(Path(folder), 10**7, "--plot", "out.png")
        work = "the same with tuning and a plot"
        yield row(work, "1 GB", f"{peak / 1e6:.0f} MB, {whole:.0f} s", peak / 1e9, "1")


def _run(folder: Path, rows: int, *flags: str) -> tuple[float, int]:
    """Return the seconds and the peak bytes of one command."""
    log = folder / f"{rows}.csv"
    if not log.exists():
        with log.open("w") as file:
            file.write("time,u\n")
            for first in range(0, rows, CHUNK):
                file.write("%.3f,%.6f\n" * CHUNK % tuple(np.ravel(_samples(first), "F").tolist()))
    command = [sys.executable, "-c", MEASURED, "run", log.name, "-o", "out.csv", *flags]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(done.stdout) * 1024

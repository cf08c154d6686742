"""The C kernel against scipy.signal.lfilter and OpenModelica."""

import re
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import butter, lfilter

import ptdiff
from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.models import library_path
from ptdiff.paper.examples import EXAMPLE_1, PAPER_STEP
from timing import HEADER, median_times, row

COUNT = 12_000_000  # Example 1 at the paper's step
EXAMPLE = EXAMPLE_1["a"]


def measure() -> Iterator[str]:
    yield HEADER
    fine, t = np.arange(COUNT) * PAPER_STEP, np.arange(COUNT // 6) * 1e-3
    noisy = np.sin(t) + np.random.default_rng(0).uniform(-1e-4, 1e-4, len(t))
    euler = EXAMPLE.parameters | {"method": "euler"}
    declared: dict[str, Any] = {"L": 1.5, "Tc": 2, "noise": 1e-4}
    jobs = {
        "order 1, noisy": (t, noisy, declared, "5, aim 3"),
        "order 3, noisy": (t, noisy, declared | {"order": 3}, "25"),
        "Euler on Example 1": (fine, EXAMPLE.signal.exact(fine), euler, "5, aim 3"),
    }
    for name, (times, u, parameters, bar) in jobs.items():
        job = partial(ptdiff.differentiate, times, u, **parameters)
        ours, peer = median_times(job, partial(lfilter, *butter(2, 0.1), u))
        yield row(name, "`lfilter`", f"{ours / len(u) * 1e9:.1f} ns a sample", ours / peer, bar)
    yield _against_openmodelica(ours)

    channels = np.asfortranarray(np.tile(noisy[:, np.newaxis], 4))
    together, alone = median_times(
        partial(ptdiff.differentiate, t, channels, **declared),
        partial(ptdiff.differentiate, t, noisy, **declared),
    )
    yield row("4 channels", "1 channel", f"{together * 1e3:.0f} ms", together / alone)

    tracemalloc.start()
    result = ptdiff.differentiate(t, noisy, **declared)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    arrays = result.z.nbytes + result.kappa.nbytes + result.converged.nbytes
    yield row(
        "peak memory", "the arrays out", f"{(peak - arrays) / 1e3:.0f} kB more", peak / arrays
    )


def _against_openmodelica(ours: float) -> str:
    if not openmodelica.find_omc():
        return "Not run: OpenModelica, since omc is not on PATH."
    script = 'simulate(PTDiff.Examples.Example1a, outputFormat="empty");'
    with tempfile.TemporaryDirectory() as folder:
        said = openmodelica.run_script(openmodelica.load(library_path()) + script, Path(folder))
    theirs = float(re.findall(r"timeSimulation = ([\d.]+)", said)[0])
    measured = f"{theirs / COUNT * 1e6:.2f} µs a step"
    work = f"Example 1 in {openmodelica.version()}, no result file"
    return row(work, "`differentiate`", measured, theirs / ours, "at least 15")

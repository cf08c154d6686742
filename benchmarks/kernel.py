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
from ptdiff.arrays.result import Array
from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.models import library_path
from ptdiff.paper.examples import EXAMPLE_1, PAPER_STEP
from timing import HEADER, median_times, row

COUNT = 12_000_000  # Example 1 at the paper's step
EXAMPLE = EXAMPLE_1["a"]
NOISE = 1e-4
SHAPES = ((1, 0), (1, 1), (2, 0), (2, 1), (3, 0), (3, 2))  # order and filter order


def measure() -> Iterator[str]:
    yield HEADER
    fine, t = np.arange(COUNT) * PAPER_STEP, np.arange(COUNT // 4) * 1e-3
    rng = np.random.default_rng(0)
    noisy = np.sin(t) + rng.uniform(-NOISE, NOISE, len(t))
    declared: dict[str, Any] = {"L": 1.5, "Tc": 2, "noise": NOISE}
    for order, filter_order in SHAPES:
        shape = declared | {"order": order, "filter_order": filter_order, "recover": 2}
        for widths in (1, 5):
            name = f"order {order} + {filter_order}, `layer` of {widths} times the noise"
            yield _against_lfilter(name, t, noisy, shape | {"layer": widths * NOISE})[0]
    uneven = t + rng.uniform(0, 5e-4, len(t))
    jittered = np.sin(uneven) + noisy - np.sin(t)
    name = "the last, on uneven steps"
    yield _against_lfilter(name, uneven, jittered, shape | {"layer": widths * NOISE})[0]
    for order in (1, 3):
        yield _against_lfilter(f"order {order}, no layer", t, noisy, declared | {"order": order})[0]
    euler = EXAMPLE.parameters | {"method": "euler"}
    line, ours = _against_lfilter("Euler on Example 1", fine, EXAMPLE.signal.exact(fine), euler)
    yield line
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


def _against_lfilter(name: str, t: Array, u: Array, given: dict[str, Any]) -> tuple[str, float]:
    job = partial(ptdiff.differentiate, t, u, **given)
    ours, peer = median_times(job, partial(lfilter, *butter(2, 0.1), u))
    return row(name, "`lfilter`", f"{ours / len(u) * 1e9:.1f} ns a sample", ours / peer), ours


def _against_openmodelica(ours: float) -> str:
    if not openmodelica.find_omc():
        return "Not run: OpenModelica, since omc is not on PATH."
    script = 'simulate(PTDiff.Examples.Example1a, outputFormat="empty");'
    with tempfile.TemporaryDirectory() as folder:
        said = openmodelica.run_script(openmodelica.load(library_path()) + script, Path(folder))
    theirs = float(re.findall(r"timeSimulation = ([\d.]+)", said)[0])
    measured = f"{theirs / COUNT * 1e6:.2f} µs a step"
    work = f"Example 1 in {openmodelica.version()}, no result file"
    return row(work, "`differentiate`", measured, theirs / ours)

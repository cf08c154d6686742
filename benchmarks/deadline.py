"""The deadline on noisy signals: from a cold start, on uneven clocks and after upsets."""

import itertools
import warnings
from collections.abc import Iterator

import numpy as np

from ptdiff import PtdiffWarning
from scenes import CLOCKS, UPSETS, Scene, upset

SEEDS = 20
ORDERS = (1, 2, 3)
PAUSE = 600.0


def measure() -> Iterator[str]:
    yield "| case | " + " | ".join(f"order {order}" for order in ORDERS) + " | peak |"
    yield "| --- " * (len(ORDERS) + 2) + "|"
    for case in (*CLOCKS, "pause", "wild sample", *UPSETS):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PtdiffWarning)
            runs = itertools.product(ORDERS, (0, 1, 2), range(SEEDS))
            found = np.array([_errors(Scene(*run), case) for run in runs])
        settled = found[:, 0].reshape(len(ORDERS), -1).max(axis=1)
        yield f"| {case} | {' | '.join(f'{e:.1f}' for e in settled)} | {found[:, 1].max():.2g} |"


def _errors(scene: Scene, case: str) -> tuple[float, float]:
    """Return the largest error of z1: in units from Tc after the event, and from the event on."""
    t = scene.times(case if case in CLOCKS else "even", deadlines=4)
    k = 0 if case in CLOCKS else len(t) // 2
    t[k:] += PAUSE * (case == "pause")
    offset, slope, length = upset(case, t - t[k]) if case in UPSETS else (0 * t, 0 * t, 0.0)
    u, due = scene.measured(t) + offset, t[k] + length + scene.Tc
    if case == "wild sample":
        u[k], due = -9999, t[k]
    z = scene.run(t, u, recover=0 if case in (*CLOCKS, "pause") else 2).z
    errors = np.abs(z[:, 1] - scene.truth(t, 1) - slope)
    return errors[t >= due].max() / scene.unit, errors[k:].max()

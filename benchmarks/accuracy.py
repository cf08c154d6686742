"""RMS error of the first derivative: ptdiff tuned blind, its peers tuned against the truth.

PTDIFF_DATA names a folder with the two measured logs that docs/benchmarks.md describes.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.signal import butter, lfilter

import peers
import ptdiff
from peers import Array
from ptdiff.paper.signals import Signal

Record = tuple[Array, Array, Array]
PAPER, OPTICAL, GNSS = "the paper's, noise 0.01", "optical angle", "GNSS north"
BARS = {PAPER: 0.55, OPTICAL: 1.2, GNSS: 1.6}


def records() -> dict[str, Record]:
    """Return times, samples and the true derivative."""
    rng, t = np.random.default_rng(0), np.arange(20_000) * 1e-3
    y, slope = Signal().exact(t), Signal().exact(t, 1)
    wander = lfilter(*butter(3, 0.01), rng.normal(0, 10, len(t)))
    position = (np.cumsum(wander) - wander / 2) * 1e-3
    found = {
        PAPER: (t, y + rng.normal(0, 0.01, len(t)), slope),
        "the paper's, in steps of 0.005": (t, np.round(y / 0.005) * 0.005, slope),
        "random motion, noise 1e-4": (t, position + rng.normal(0, 1e-4, len(t)), wander),
    }
    if folder := os.environ.get("PTDIFF_DATA"):
        optical, gnss = (
            np.genfromtxt(Path(folder, f"{name}.csv"), delimiter=",", names=True)
            for name in ("broad_optical_angle_gyro", "comma2k19_gnss_position_speed")
        )
        early = optical[:-1]  # the gyro lags by a sample
        found[OPTICAL] = early["time_s"], early["optical_angle_rad"], optical["gyro_rate_radps"][1:]
        found[GNSS] = gnss["time_s"], gnss["north_m"], gnss["v_north_mps"]
        found["GNSS east"] = gnss["time_s"], gnss["east_m"], gnss["v_east_mps"]
    return found


def measure() -> Iterator[str]:
    yield "| signal | error of s/(Ts+1) | ptdiff | bar | difference | Savitzky-Golay | Kalman |"
    yield "| --- " * 7 + "|"
    for name, (t, u, truth) in records().items():
        unit = peers.first_order_filter(t, u, truth)
        ours = peers.rms_error(ptdiff.differentiate(t, u, **ptdiff.tune(t, u)).z[:, 1], truth)
        others = (peers.backward_difference, peers.savitzky_golay, peers.kalman)
        ratios = " | ".join(f"{peer(t, u, truth) / unit:.2f}" for peer in others)
        yield f"| {name} | {unit:.3g} | {ours / unit:.2f} | {BARS.get(name, '')} | {ratios} |"
    if "PTDIFF_DATA" not in os.environ:
        yield "Not run: the measured logs, since PTDIFF_DATA is not set."

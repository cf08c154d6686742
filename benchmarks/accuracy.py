"""RMS error of the derivative, against peers that are tuned on the truth.

PTDIFF_DATA names a folder with the measured logs that docs/benchmarks.md describes.
"""

import itertools
import os
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import butter, lfilter

import peers
import ptdiff
from peers import Array
from ptdiff.paper.signals import Signal


class Record(NamedTuple):
    t: Array
    u: Array
    truth: Array
    order: int = 1


class Source(NamedTuple):
    file: str
    signal: str = "signal"
    truth: str = "truth"
    order: int = 1
    lag: int = 0  # of the truth, in samples


GNSS = "comma2k19_gnss_position_speed"
SOURCES = {
    "optical angle": Source(
        "broad_optical_angle_gyro", "optical_angle_rad", "gyro_rate_radps", lag=1
    ),
    "GNSS north": Source(GNSS, "north_m", "v_north_mps"),
    "GNSS east": Source(GNSS, "east_m", "v_east_mps"),
    "single pendulum": Source("pendulum_single"),
    "double pendulum": Source("pendulum_double"),
    "IMU tilt": Source("imu_tilt_steps"),
    "autopilot tilt": Source("autopilot_tilt"),
    "radar range": Source("car_radar_range"),
    "hand height, z2": Source("hand_position_d2", order=2),
}
WAYS = ("blind", "with a bandwidth", "with the reference", "`smooth`, blind")


def synthetic() -> dict[str, Record]:
    rng, t = np.random.default_rng(0), np.arange(20_000) * 1e-3
    y, slope = Signal().exact(t), Signal().exact(t, 1)
    wander = lfilter(*butter(3, 0.01), rng.normal(0, 10, len(t)))
    position = (np.cumsum(wander) - wander / 2) * 1e-3
    return {
        "the paper's, noise 0.01": Record(t, y + rng.normal(0, 0.01, len(t)), slope),
        "the paper's, in steps of 0.005": Record(t, np.round(y / 0.005) * 0.005, slope),
        "random motion, noise 1e-4": Record(t, position + rng.normal(0, 1e-4, len(t)), wander),
    }


def measured() -> dict[str, Record]:
    """Return nothing unless PTDIFF_DATA is set."""
    folder = os.environ.get("PTDIFF_DATA")
    return {name: _read(Path(folder), source) for name, source in SOURCES.items()} if folder else {}


def _read(folder: Path, source: Source) -> Record:
    log = np.genfromtxt(folder / f"{source.file}.csv", delimiter=",", names=True)
    early = log[: len(log) - source.lag]
    truth = log[source.truth][source.lag :]
    return Record(early["time_s"], early[source.signal], truth, source.order)


def tuned_error(record: Record, **guidance: Any) -> float:
    t, u, truth, order = record
    tuning = ptdiff.tune(t, u, order=order, **guidance)
    return peers.rms_error(ptdiff.differentiate(t, u, **tuning).z[:, order], truth)


def against_kalman(record: Record) -> dict[str, float]:
    """Return the error in each of the WAYS, over that of the best Kalman filter."""
    t, u, truth, order = record
    errors = (
        tuned_error(record),
        tuned_error(record, bandwidth=peers.best_bandwidth(*record)),
        tuned_error(record, reference=truth),
        peers.rms_error(ptdiff.smooth(t, u, order).z[:, order], truth),
    )
    unit = peers.kalman(*record)
    return {way: error / unit for way, error in zip(WAYS, errors, strict=True)}


def measure() -> Iterator[str]:
    yield from _table(
        ["signal", "error of s/(Ts+1)", "ptdiff", "difference", "Savitzky-Golay", "Kalman"],
        (_synthetic_row(*item) for item in synthetic().items()),
    )
    yield ""
    if records := measured():
        yield from _table(["record", "bandwidth given", *WAYS], _measured_rows(records))
    else:
        yield "Not run: the measured logs, since PTDIFF_DATA is not set."


def _synthetic_row(name: str, record: Record) -> list[str]:
    t, u, truth, _ = record
    unit = peers.first_order_filter(t, u, truth)
    others = (peers.backward_difference, peers.savitzky_golay, peers.kalman)
    errors = [tuned_error(record), *(peer(t, u, truth) for peer in others)]
    return [name, f"{unit:.3g}", *(f"{error / unit:.2f}" for error in errors)]


def _measured_rows(records: dict[str, Record]) -> Iterator[list[str]]:
    rows = []
    for name, record in records.items():
        rows.append(against_kalman(record).values())
        yield [name, f"{peers.best_bandwidth(*record):g} Hz", *(f"{r:.2f}" for r in rows[-1])]
    summaries = (f"**{geometric_mean(r):.2f}** ({max(r):.2f})" for r in zip(*rows, strict=True))
    yield ["**geometric mean** (worst)", "", *summaries]


def _table(header: list[str], rows: Iterator[list[str]]) -> Iterator[str]:
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        yield f"| {' | '.join(row)} |"

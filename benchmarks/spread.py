"""A seeded spread of motions and sensors, on which the error that `tune` states is checked."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.signal import butter, lfilter
from scipy.special import expit

import ptdiff
from peers import Array

# Time is counted in samples here. A motion has a size of about 1, and a period of about `pace`.
Motion = Callable[[Array], Array]


def _sine(rng: Generator, pace: float, count: int) -> Motion:
    phase = rng.uniform(0, math.tau)
    return lambda k: np.sin(math.tau * k / pace + phase)


def _sines(rng: Generator, pace: float, count: int) -> Motion:
    speeds, phases = rng.uniform(0.1, 2, 12), rng.uniform(0, math.tau, 12)
    return lambda k: np.sin(np.outer(k, math.tau * speeds / pace) + phases).sum(axis=1) / 3


def _sweep(rng: Generator, pace: float, count: int) -> Motion:
    return lambda k: np.sin(math.tau * k * k / (pace * count))


def _spin(rng: Generator, pace: float, count: int) -> Motion:
    speed = rng.uniform(2, 10)
    return lambda k: speed * math.tau * k / pace + np.sin(math.tau * k / pace)


def _moves(rng: Generator, pace: float, count: int) -> Motion:
    times, sizes = rng.uniform(0.1, 0.95, 5) * count, rng.normal(size=5)
    return lambda k: expit(20 * np.subtract.outer(k, times) / pace) @ sizes


def _ringing(rng: Generator, pace: float, count: int) -> Motion:
    start = rng.uniform(0.2, 0.6) * count

    def motion(k: Array) -> Array:
        x = np.maximum(k - start, 0) * 2 * math.tau / pace
        return 1 - np.exp(-0.2 * x) * (np.cos(x) + 0.2 * np.sin(x))

    return motion


def _pulses(rng: Generator, pace: float, count: int) -> Motion:
    times, width = rng.uniform(0, count, rng.integers(4, 30)), rng.uniform(0.7, 3)
    slow = _sine(rng, pace, count)
    return lambda k: slow(k) + np.exp(-0.5 * (np.subtract.outer(k, times) / width) ** 2).sum(axis=1)


MOTIONS = {
    motion.__name__[1:]: motion
    for motion in (_sine, _sines, _sweep, _spin, _moves, _ringing, _pulses)
}


def wandering(rng: Generator, count: int, memory: float, smooth: bool = False) -> Array:
    """Return noise of size 1 that forgets its value in about `memory` samples."""
    kept = math.exp(-1 / memory)
    noise = lfilter([math.sqrt(1 - kept * kept)], [1, -kept], rng.normal(size=count))
    return lfilter(*butter(2, 4 / memory), noise) if smooth else noise


def _read(sensor: str, rng: Generator, y: Motion, k: Array, size: float) -> Array:
    """Return what a sensor with noise of about this size makes of the motion."""
    white, count = rng.normal(0, size, len(k)), len(k)
    match sensor:
        case "heavy tails":
            return y(k) + size * rng.standard_t(3, count)
        case "counts":
            return np.floor(y(k) / (3 * size)) * 3 * size
        case "filtered":
            return y(k) + lfilter(*butter(2, rng.uniform(0.05, 0.5)), 2 * white)
        case "hum":
            return y(k) + white + 5 * size * np.sin(rng.uniform(0.2, 1.5) * k)
        case "wandering":
            return y(k) + white + rng.uniform(3, 30) * size * wandering(rng, count, 200)
        case "own clock" | "slow sensor":
            near = 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-3, -1)
            period = near if sensor == "own clock" else rng.uniform(1.2, 12)
            ticks = np.floor(k / period + rng.uniform()).astype(int)
            noise = rng.normal(0, size, ticks[-1] + 1)[ticks]
            return y((ticks - ticks[0]) * period) + noise
        case "outliers":
            return y(k) + white + (rng.uniform(size=count) < 0.004) * rng.normal(0, 1, count)
        case "jumps":
            steps = np.greater.outer(k, rng.uniform(0, count, rng.integers(1, 8)))
            return y(k) + white + steps @ rng.normal(0, 300 * size, steps.shape[1])
    return y(k) + white


SENSORS = (
    *("white", "uneven", "heavy tails", "counts", "filtered", "hum", "wandering"),
    *("own clock", "slow sensor", "outliers", "jumps"),
)


class Case(NamedTuple):
    name: str
    t: Array
    u: Array
    truth: Array


def case(seed: int) -> Case:
    """Return a log. Any 77 seeds in a row pair each motion with each sensor."""
    rng = np.random.default_rng(seed)
    motion, sensor = list(MOTIONS)[seed % len(MOTIONS)], SENSORS[seed % len(SENSORS)]
    count, pace = int(rng.integers(2000, 6000)), 10 ** rng.uniform(2.2, 3.4)
    step, scale, size = 10 ** rng.uniform([-4, -3, -4.5], [0, 4, -2])
    k = np.arange(count, dtype=float)
    if sensor == "uneven":
        k = (k + rng.uniform(-0.4, 0.4, count))[rng.uniform(size=count) > 0.1]
    y = MOTIONS[motion](rng, pace, count)
    slope = (y(k + 1e-3) - y(k - 1e-3)) / 2e-3
    u = _read(sensor, rng, y, k, size)
    return Case(f"{motion}, {sensor}", step * k, scale * u, scale * slope / step)


def over_promise(t: Array, u: Array, truth: Array, tuning: ptdiff.Tuning) -> float:
    """Return the tuned block's RMS error from Tc on, over the one that `tune` stated."""
    error = ptdiff.differentiate(t, u, **tuning).z[:, tuning.derivative] - truth
    return float(np.sqrt(np.mean(error[t - t[0] >= tuning["Tc"]] ** 2))) / tuning.expected_error


def own_clock(period: float, speed: float = 20_000, seconds: int = 20) -> Case:
    """Return an encoder that counts every `period` seconds, and is read at 1 kHz."""
    t = np.arange(1000 * seconds) * 1e-3
    s = np.floor(t / period) * period
    u = np.floor(speed * (s + 0.1 * np.sin(s)))
    return Case(f"own clock of {1 / period:.4g} Hz", t, u, speed * (1 + 0.1 * np.cos(t)))

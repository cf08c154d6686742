"""Save a noisy log as out/log.csv, tune on it, and differentiate it."""

from pathlib import Path

import numpy as np

import ptdiff

t = np.arange(20_000) * 1e-3
angle = np.sin(t) + np.random.default_rng(0).normal(0, 0.01, len(t))
Path("out").mkdir(exist_ok=True)
np.savetxt("out/log.csv", np.c_[t, angle], "%.6f", ",", header="time,angle", comments="")

parameters = ptdiff.tune(t, angle, order=1)
print(parameters.explanation)
error = ptdiff.differentiate(t, angle, **parameters).z[:, 1] - np.cos(t)
print(f"true RMS error: {np.sqrt(np.mean(error[t >= parameters['Tc']] ** 2)):.3f}")

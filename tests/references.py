"""The trajectories in reference/."""

import json

import numpy as np

from support import ROOT

FOLDER = ROOT / "tests" / "reference"
CASES = json.loads((FOLDER / "cases.json").read_text())["cases"]


def signal(case, t):
    """Complex times are welcome: the imaginary part then carries the derivative."""
    return eval(case["signal"], {"t": t, "sin": np.sin, "cos": np.cos})


def parameters(case):
    starts = range(case["parameters"].get("order", 1) + 1)
    given = case["parameters"] | {f"z{i}_start": case["z_start"] for i in starts}
    return given | {"init_from_input": False, "method": "euler"}


def recorded(name):
    return np.genfromtxt(FOLDER / f"{name}.csv", delimiter=",", names=True)


def largest_difference(name, column, values):
    """Over the column's peak, up to smooth_until. `values` are at the recorded times."""
    table = recorded(name)
    smooth = table["time"][: len(values)] <= CASES[name]["smooth_until"]
    expected = table[column][: len(values)][smooth]
    return np.abs(values[smooth] - expected).max() / np.abs(expected).max()

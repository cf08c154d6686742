"""Running the examples, and setting what they show beside what the paper says."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays.result import Array, Result
from ..terminal.progress import progress
from .examples import EXAMPLE_1, PAPER_STEP, Example, chatter, example_2

__all__ = ["IMPLICIT_STEP", "STARTS", "Run", "claims", "run_examples"]

STOP = 2.0
IMPLICIT_STEP = 1e-4
STARTS = (10, 100)
SETTLED = 1e-3


@dataclass(frozen=True)
class Run:
    example: Example
    result: Result
    euler: bool

    def error(self, derivative: int) -> Array:
        return self.result.z[:, derivative] - self.example.signal.exact(self.result.t, derivative)

    @property
    def settling_time(self) -> float:
        """When the error of z1 is within SETTLED, plus Euler's chatter, for good."""
        step = PAPER_STEP if self.euler else 0.0
        gain = np.maximum.accumulate(self.result.kappa)  # the chatter at Tc outlasts the gain
        band = SETTLED + chatter(self.example.design, gain, step)
        outside = self.result.t[np.abs(self.error(1)) > band]
        return float(outside[-1]) if len(outside) else 0.0

    @property
    def peak(self) -> float:
        return float(np.abs(self.error(1)).max())

    def largest_error(self, derivative: int, start: float) -> float:
        return float(np.abs(self.error(derivative)[self.result.t >= start]).max())


def run_examples(fmu: Path, euler: bool) -> dict[str, Run]:
    """Return the runs 1a to 1d, and "base N" and "redesign N" of Example 2 from each start N."""
    examples = {f"1{part}": example for part, example in EXAMPLE_1.items()}
    examples["base 0"] = example_2(0, redesign=False)
    for start in STARTS:
        examples[f"base {start}"] = example_2(start, redesign=False)
        examples[f"redesign {start}"] = example_2(start, redesign=True)
    t, runs = np.arange(round(STOP / IMPLICIT_STEP) + 1) * IMPLICIT_STEP, {}
    with progress("Examples", len(examples), "run") as bar:
        for name, example in examples.items():
            result = example.run_euler(fmu, PAPER_STEP, STOP) if euler else example.run(fmu, t)
            runs[name] = Run(example, result, euler)
            bar.update()
    return runs


def claims(runs: dict[str, Run]) -> list[tuple[str, str, str, str]]:
    """Return rows of example, quantity, the paper's claim and the measured value."""

    def gain(run: Run) -> str:
        return f"{run.example.design.kappa_max:.4g} (largest output {run.result.kappa.max():.4g})"

    first = runs["1a"]
    rows = [
        ("1a", "z1 settles at", "before Tc = 1", f"{first.settling_time:.3f}"),
        ("1a", "kappa_max", "6.362", gain(first)),
        ("1a", "largest error of z1 after Tc", "0", f"{first.largest_error(1, 1.0):.2g}"),
    ]
    for name in ("1b", "1c", "1d"):
        order = runs[name].example.design.order
        early, late = (runs[name].largest_error(order, start) for start in (1.0, 1.5))
        measured = f"{early:.2g} ({late:.2g} from t = 1.5)"
        rows.append((name, f"largest error of z{order} after Tc", "bounded", measured))
    rows.append(("2", "kappa_max", "29.49", gain(runs[f"redesign {STARTS[0]}"])))
    rows.append(("2", "base from 0 settles at", "0.25", f"{runs['base 0'].settling_time:.3f}"))
    for start in STARTS:
        ours, base = runs[f"redesign {start}"], runs[f"base {start}"]
        slack = f"{1 - ours.settling_time:.3f} against {1 - base.settling_time:.3f}"
        peak = f"{ours.peak:.4g} against {base.peak:.4g}"
        rows.append(("2", f"slack from {start}", "below the base's", slack))
        rows.append(("2", f"peak error of z1 from {start}", "below the base's", peak))
    return rows

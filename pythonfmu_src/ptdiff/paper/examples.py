"""The set-up of the paper's examples, and how to run one through an FMU."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays.result import Array, Result
from ..core.design import Design, design
from ..core.errors import PtdiffWarning
from ..fmu.driver.driver import drive
from .signals import NOISE_PERIOD, Signal

__all__ = ["EXAMPLE_1", "PAPER_STEP", "Example", "chatter", "example_2", "starting_at"]

PAPER_STEP = 1e-7
# Shorter Euler steps are taken inside the FMU, which then extrapolates its input.
SHORTEST_CALL = 2e-5
# Steps that work off the error of that extrapolation.
SINGLE_STEPS = 1000


def starting_at(start: float, order: int = 1) -> dict[str, Any]:
    return {"init_from_input": False} | {f"z{i}_start": start for i in range(order + 1)}


@dataclass(frozen=True)
class Example:
    signal: Signal
    parameters: dict[str, Any]
    reset_at: float | None = None

    @property
    def design(self) -> Design:
        return design(**self.parameters)

    def run(self, fmu: Path, t: Array, added: ArrayLike = 0.0, **changes: Any) -> Result:
        """Drive the FMU at the times `t`. As in the paper, the noise may go undeclared."""
        u = self.signal.measured(t) + np.asarray(added)
        reset = None if self.reset_at is None else t >= self.reset_at
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Not converged", PtdiffWarning)
            return drive(fmu, t, u, self.parameters | changes, reset)

    def run_euler(
        self, fmu: Path, step: float, stop: float, exact_at: ArrayLike = (), **changes: Any
    ) -> Result:
        """Drive the FMU with Euler's method at `step`, a step a call just before `exact_at`."""
        index = np.arange(0, round(stop / step) + 1, max(1, round(SHORTEST_CALL / step)))
        if step < SHORTEST_CALL:
            # A single step after each new value of the noise gives the slope to extrapolate along.
            index = np.union1d(index, np.arange(1, index[-1], round(NOISE_PERIOD / step)))
            marks = np.round(np.asarray(exact_at) / step).astype(int)
            index = np.union1d(index, marks[:, np.newaxis] - np.arange(SINGLE_STEPS))
            changes["max_step"] = step
        return self.run(fmu, index * step, method="euler", **changes)


_FIRST = {"base": "seeber", "alpha": 3, "beta_factor": 2} | starting_at(10)
EXAMPLE_1 = {
    "a": Example(Signal(), _FIRST),
    "b": Example(Signal(sigma=0.1), _FIRST),
    "c": Example(Signal(a=0.1, omega=10, b=0.1, sigma=0.1), _FIRST | {"L": 14.2}),
    "d": Example(Signal(sigma=0.5), _FIRST | {"order": 0, "filter_order": 1, "L": 1.78}),
}


def example_2(start: float, redesign: bool) -> Example:
    gain = {"alpha": 5, "beta_factor": 1.5} if redesign else {"redesign": False}
    return Example(Signal(), {"base": "seeber"} | gain | starting_at(start))


def chatter(resolved: Design, kappa: Array, step: float) -> Array:
    """Return a bound on Euler's chatter in the last state: four steps of the sign term."""
    jump = np.maximum(kappa ** (resolved.n + 1) * resolved.coefficients[-1][0], resolved.levant[-1])
    return np.asarray(4 * step * jump)

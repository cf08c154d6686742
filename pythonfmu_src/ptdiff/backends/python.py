"""The reference steppers, behind the interface of the kernel's channel."""

import numpy as np
from numpy.typing import NDArray

from ..arrays.result import Array, Result
from ..core.design import Design
from ..core.methods import make_stepper
from .tally import Tally

__all__ = ["PythonChannel"]


class PythonChannel:
    """The reference stepper behind the interface of `kernel.NativeChannel`."""

    def __init__(self, design: Design) -> None:
        self._stepper = make_stepper(design)

    @property
    def tally(self) -> Tally:
        return Tally(*(getattr(self._stepper.state, name) for name in Tally._fields))

    def run(self, u: Array, reset: NDArray[np.bool_] | None, out: Result) -> None:
        nf = self._stepper.design.filter_order
        for k in range(len(u)):
            high = reset is not None and bool(reset[k])
            x, out.kappa[k], out.converged[k] = self.step(float(out.t[k]), float(u[k]), high)
            out.w[k], out.z[k] = x[:nf], x[nf:]

    def step(self, t: float, u: float, reset: bool) -> tuple[list[float], float, bool]:
        stepper = self._stepper
        stepper.sample(t, u, reset)
        return stepper.estimate(t), stepper.kappa(t), stepper.state.converged

    def restart(self) -> None:
        self._stepper.reset()

    def take_notices(self) -> list[str]:
        notices = self._stepper.notices.copy()
        self._stepper.notices.clear()
        return notices

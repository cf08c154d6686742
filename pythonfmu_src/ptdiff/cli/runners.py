"""What differentiates one signal of a log for ptdiff run, a stretch at a time."""

import contextlib
import textwrap
from argparse import Namespace
from typing import Any, Protocol

import numpy as np

from ..arrays.result import Array, Result
from ..core.design import Design, design
from ..core.errors import PtdiffError
from ..differentiator import Differentiator
from ..logs.log import Log
from ..terminal.console import say
from .inputs import guidance

__all__ = ["Runner", "check_flags", "is_tuned", "runner_for"]


class Runner(Protocol):
    @property
    def design(self) -> Design | None: ...

    def run(self, t: Array, u: Array) -> Result: ...


def is_tuned(arguments: Namespace, given: dict[str, Any]) -> bool:
    return not ("L" in given or arguments.params or arguments.fmu or arguments.offline)


def check_flags(arguments: Namespace, given: dict[str, Any]) -> None:
    """Refuse what would have no effect or cannot work, before a long log is read."""

    def among(*flags: str) -> list[str]:
        return [f"--{flag}" for flag in flags if getattr(arguments, flag) is not None]

    if arguments.offline:
        unfit = among("fmu", "params", "reference") + [f"--set {n}" for n in given if n != "order"]
        if unfit:
            raise PtdiffError(
                f"{unfit[0]} is not allowed with --offline, which runs no real-time block: it "
                "takes only --bandwidth and --set order."
            )
    elif not is_tuned(arguments, given):
        if guides := among("reference", "bandwidth"):
            raise PtdiffError(
                f"{guides[0]} is not allowed with {[*among('fmu', 'params'), '--set L'][0]}: it "
                "guides the tuning, and nothing is tuned then. Leave one out, or use ptdiff tune."
            )
        if not arguments.fmu:
            design(**given)


def runner_for(
    name: str, log: Log, arguments: Namespace, given: dict[str, Any], stack: contextlib.ExitStack
) -> Runner:
    if arguments.offline:
        return _Offline(log.t, log.signals[name], arguments.bandwidth, given)
    if arguments.fmu:
        from ..fmu.driver.driver import Driver

        return stack.enter_context(Driver(arguments.fmu, given))
    if not is_tuned(arguments, given):
        return Differentiator(**given)
    from ..tuning.tune import tune

    say(f"No L was given, so ptdiff tunes for {name!r} (ptdiff tune saves the result):")
    tuning = tune(log.t, log.signals[name], **guidance(arguments, log), **given)
    say(textwrap.indent(tuning.explanation, "  "))
    return Differentiator(**tuning)


class _Offline:
    """Smooths the whole signal, and hands out the stretches that are asked for."""

    def __init__(self, t: Array, u: Array, bandwidth: float | None, given: dict[str, Any]) -> None:
        from ..tuning.offline import smooth

        self._whole = smooth(t, u, bandwidth=bandwidth, **given)
        self.design = None

    def run(self, t: Array, u: Array) -> Result:
        whole, first = self._whole, int(np.searchsorted(self._whole.t, t[0]))
        rows = slice(first, first + len(t))
        return Result(t, whole.z[rows], whole.w[rows], whole.kappa[rows], whole.converged[rows])

"""ptdiff run"""

import contextlib
import sys
import textwrap
import warnings
from argparse import Namespace
from collections.abc import Iterator
from typing import Any, Protocol, TextIO

import numpy as np

from ..arrays.result import Array, Result
from ..core import messages
from ..core.design import Design, design
from ..core.errors import PtdiffWarning
from ..core.parameters import PARAMETERS
from ..differentiator import Differentiator
from ..logs.reader import Log
from ..logs.writer import write_header, write_rows
from ..plots.envelope import Envelope
from ..storage.outputs import check_outputs, whole
from ..terminal.console import say
from ..terminal.progress import progress
from .inputs import check_plot, given_log, given_parameters, guidance

__all__ = ["run"]

# Estimates are worked out and written this many rows at a time, so only the input is held whole.
CHUNK = 1 << 15


class Runner(Protocol):
    design: Design

    def run(self, t: Array, u: Array) -> Result: ...


def run(arguments: Namespace) -> None:
    check_outputs(
        [arguments.output, arguments.plot], [arguments.file, arguments.params, arguments.fmu]
    )
    check_plot(arguments.plot)
    given = given_parameters(arguments)
    tuned = not ("L" in given or arguments.params or arguments.fmu)
    if not tuned and not arguments.fmu:
        design(**given)
    log = given_log(arguments)
    with contextlib.ExitStack() as stack:
        runners: dict[str, Runner] = {}
        for name, u in log.signals.items():
            if arguments.fmu:
                from ..fmu.driver.driver import Driver

                runners[name] = stack.enter_context(Driver(arguments.fmu, given))
            else:
                runners[name] = Differentiator(
                    **(_tuned(name, log.t, u, given | guidance(arguments, log)) if tuned else given)
                )
        # A higher order that tuning chose is a means to the derivatives that were asked for.
        asked = given.get("order", PARAMETERS["order"].default)
        order = asked if tuned else next(iter(runners.values())).design.order
        plotted = runners if arguments.plot else {}
        envelopes = {name: Envelope(len(log.t), r.design) for name, r in plotted.items()}
        with _output(arguments.output) as file:
            _write(file, log, runners, order, envelopes)
    if arguments.plot:
        from ..plots.estimates import plot_estimates

        plot_estimates(envelopes, arguments.plot)


def _tuned(name: str, t: Array, u: Array, fixed: dict[str, Any]) -> dict[str, Any]:
    from ..tuning.tune import tune

    say(f"No L was given, so ptdiff tunes for {name!r} (ptdiff tune saves the result):")
    tuning = tune(t, u, **fixed)
    say(textwrap.indent(tuning.explanation, "  "))
    return tuning


@contextlib.contextmanager
def _output(path: str | None) -> Iterator[TextIO]:
    if path is None or path == "-":
        yield sys.stdout
    else:
        with whole(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            yield file


def _write(
    file: TextIO, log: Log, runners: dict[str, Runner], order: int, envelopes: dict[str, Envelope]
) -> None:
    labels = {name: f"{name}: " * (len(runners) > 1) for name in runners}
    with progress("Differentiating", len(log.t), "row") as bar:
        for start in range(0, len(log.t), CHUNK):
            t, estimates = log.t[start : start + CHUNK], []
            for name, runner in runners.items():
                u = log.signals[name][start : start + CHUNK]
                with _labelled(labels[name]):
                    result = runner.run(t, u)
                estimates.append(result.z[:, : order + 1])
                if envelopes:
                    envelopes[name].add(t, u, estimates[-1], result.converged)
            if start == 0:
                write_header(file, list(runners), order)
            write_rows(file, t, estimates)
            bar.update(len(t))
    for name, u in log.signals.items():
        if missing := int((~np.isfinite(u)).sum()):
            say(labels[name] + messages.MISSING % missing)
    for name, runner in runners.items():
        if log.t[-1] - log.t[0] < runner.design.Tc:
            say(f"warning: {labels[name]}The log ends before Tc = {runner.design.Tc:g}.")


@contextlib.contextmanager
def _labelled(label: str) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PtdiffWarning)
        yield
    for warning in caught:
        say(f"warning: {label}{warning.message}")

"""ptdiff run"""

import contextlib
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from ..arrays.result import Array
from ..core import messages
from ..core.errors import PtdiffWarning
from ..core.parameters import PARAMETERS
from ..differentiator import Differentiator, FirstUpset, ends_early
from ..logs.log import Log
from ..plots.envelope import Envelope
from ..storage.outputs import check_outputs, whole
from ..terminal.console import say
from ..terminal.progress import progress
from .inputs import check_plot, given_log, given_parameters
from .listing import list_log
from .runners import Runner, check_flags, is_tuned, runner_for

__all__ = ["run"]

# Estimates are worked out and written this many rows at a time, so only the input is held whole.
CHUNK = 1 << 15
OFFLINE = "Offline: each estimate uses later samples too, so no real-time block can give it."


def run(arguments: Namespace) -> None:
    if arguments.list:
        list_log(arguments)
        return
    check_outputs(
        [arguments.output, arguments.plot], [arguments.file, arguments.params, arguments.fmu]
    )
    check_plot(arguments.plot)
    given = given_parameters(arguments)
    check_flags(arguments, given)
    log = given_log(arguments)
    if arguments.offline:
        say(OFFLINE)
    with contextlib.ExitStack() as stack:
        runners = {name: runner_for(name, log, arguments, given, stack) for name in log.signals}
        # A higher order that tuning chose is a means to the derivatives that were asked for.
        asked = given.get("order", PARAMETERS["order"].default)
        first = next(iter(runners.values())).design
        order = first.order if first and not is_tuned(arguments, given) else asked
        tracks = [_Track(log, name, r, order, bool(arguments.plot)) for name, r in runners.items()]
        with _output(arguments.output) as file:
            _write(file, log, tracks, order)
        for track in tracks:
            track.report()
    if envelopes := {track.name: track.envelope for track in tracks if track.envelope}:
        from ..plots.estimates import plot_estimates

        plot_estimates(envelopes, arguments.plot)


class _Track:
    """One signal on its way through its runner."""

    def __init__(self, log: Log, name: str, runner: Runner, order: int, plotted: bool) -> None:
        self.name, self._runner, self._order = name, runner, order
        self._t, self._u = log.t, log.signals[name]
        self._label = f"{name}: " * (len(log.signals) > 1)
        self._first = int(np.isfinite(self._u).argmax())
        self.envelope = Envelope(len(log.t), runner.design) if plotted else None

    def estimates(self, start: int, stop: int) -> Array:
        """Return the rows from `start` to `stop`, which are NaN before the first sample."""
        z = np.full((stop - start, self._order + 1), np.nan)
        rows = slice(max(start, self._first), stop)
        if len(t := self._t[rows]):
            with self._labelling():
                result = self._runner.run(t, self._u[rows])
            z[-len(t) :] = result.z[:, : self._order + 1]
            if self.envelope:
                self.envelope.add(t, self._u[rows], z[-len(t) :], result.converged)
        return z

    def report(self) -> None:
        design = self._runner.design
        if self._first:
            start = self._t[self._first]
            say(f"{self._label}The signal starts at t = {start:.10g}; before that z is NaN.")
        if missing := np.count_nonzero(~np.isfinite(self._u[self._first :])):
            sentence = messages.MISSING % missing
            say(self._label + (sentence if design else sentence.replace("predicted", "smoothed")))
        if isinstance(self._runner, Differentiator) and self._runner.recovery:
            say(f"warning: {self._label}{self._runner.recovery}")
        if finish := getattr(self._runner, "finish", None):  # an FMU says that itself
            with self._labelling():
                finish()
        if design and (early := ends_early(design, self._t, self._u)):
            say(f"warning: {self._label}{early}")

    @contextlib.contextmanager
    def _labelling(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PtdiffWarning)
            warnings.simplefilter("ignore", FirstUpset)  # `report` tells of them all
            yield
        for warning in caught:
            say(f"warning: {self._label}{warning.message}")


@contextlib.contextmanager
def _output(path: str | None) -> Iterator[TextIO]:
    if path is None or path == "-":
        yield sys.stdout
    else:
        with whole(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            yield file


def _write(file: TextIO, log: Log, tracks: list[_Track], order: int) -> None:
    from ..logs.writer import write_header, write_rows  # polars is slow to import

    with progress("Differentiating", len(log.t), "row") as bar:
        for start in range(0, len(log.t), CHUNK):
            t = log.t[start : start + CHUNK]
            estimates = [track.estimates(start, start + len(t)) for track in tracks]
            if start == 0:
                write_header(file, list(log.signals), order)
            write_rows(file, t, estimates)
            bar.update(len(t))

"""ptdiff run --list"""

from argparse import Namespace

import numpy as np

from ..arrays.result import Array
from ..core.errors import SampleError
from ..logs.log import Log
from ..logs.reader import survey
from ..terminal.console import print_table, shown
from .inputs import log_options, log_stream

__all__ = ["list_log"]


def list_log(arguments: Namespace, wrap: float) -> None:
    """Show the columns even of a log that is refused: they help to choose the flags."""
    options = log_options(arguments, wrap)
    with log_stream(arguments.file) as stream:
        reading = survey(stream, options)
        if not reading.table and isinstance(reading.outcome, SampleError):
            raise reading.outcome
    columns = reading.table.columns if reading.table else []
    rows = [(str(i), c.name, c.stated_unit, c.kind) for i, c in enumerate(columns, 1)]
    print_table([("column", "name", "unit", "holds"), *rows])
    print()
    if isinstance(log := reading.outcome, Log):
        print_table(_facts(log))
        print(shown("\n".join([*log.notes, *(f"warning: {doubt}" for doubt in log.doubts)])))
    else:
        print(shown(f"It cannot be run as it stands. {log}"))


def _facts(log: Log) -> list[tuple[str, str]]:
    facts = [
        ("rows", str(log.rows)),
        ("time", f"{log.time_source}; from {log.t[0]:.10g} to {log.t[-1]:.10g} s"),
    ]
    last_rate = ""
    for name in log.signals:
        own = log.alone(name)
        if (rate := _rate(own.t)) != last_rate:
            facts.append(("rate", last_rate := rate))
        missing = np.count_nonzero(~np.isfinite(own.u))
        facts.append(("signal", f"{name!r}, with {missing} samples missing"))
    return facts


def _rate(t: Array) -> str:
    steps = np.diff(t)
    if not len(steps):
        return "none, with one sample"
    step = float(np.median(steps))
    rate = f"{1 / step:.6g} Hz: a step of {step:.6g} s"
    if np.ptp(steps) > step / 100:
        return f"{rate}, from {steps.min():.3g} to {steps.max():.3g} s"
    return rate

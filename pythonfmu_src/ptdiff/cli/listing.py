"""ptdiff run --list"""

from argparse import Namespace

import numpy as np

from ..logs.log import Log
from ..logs.reader import opened, survey
from ..terminal.console import print_table
from .inputs import log_options

__all__ = ["list_log"]


def list_log(arguments: Namespace) -> None:
    """Show the columns even where the log cannot be read as it stands, since that shows how."""
    options = log_options(arguments)
    with opened(arguments.file) as stream:
        reading = survey(stream, options)
        columns = reading.table.columns if reading.table else reading.log().columns
    rows = [(str(i), c.name, c.stated_unit, c.kind) for i, c in enumerate(columns, 1)]
    print_table([("column", "name", "unit", "holds"), *rows])
    print()
    if isinstance(log := reading.outcome, Log):
        print_table(_facts(log))
        print(*log.notes, *(f"warning: {doubt}" for doubt in log.doubts), sep="\n")
    else:
        print(f"It cannot be run as it stands. {log}")


def _facts(log: Log) -> list[tuple[str, str]]:
    steps = np.diff(log.t)
    rate = "none, with one sample"
    if len(steps):
        step = float(np.median(steps))
        uneven = f", from {steps.min():.3g} to {steps.max():.3g} s" * bool(
            np.ptp(steps) > step / 100
        )
        rate = f"{1 / step:.6g} Hz: a step of {step:.6g} s{uneven}"
    return [
        ("rows", str(log.rows)),
        ("time", f"{log.time_source}; from {log.t[0]:.10g} to {log.t[-1]:.10g} s"),
        ("rate", rate),
        *(
            ("signal", f"{name!r}, with {np.count_nonzero(~np.isfinite(u))} samples missing")
            for name, u in log.signals.items()
        ),
    ]

"""ptdiff tune"""

from argparse import Namespace

from ..core.errors import PtdiffError
from ..storage.outputs import check_outputs
from ..storage.parameter_files import save_parameters, to_json
from ..terminal.console import say
from ..tuning.tune import tune
from .inputs import given_log, given_parameters, guidance

__all__ = ["run"]


def run(arguments: Namespace) -> None:
    check_outputs(arguments.output, [arguments.file, arguments.params])
    fixed = given_parameters(arguments)
    log = given_log(arguments)
    if len(log.signals) > 1:
        raise PtdiffError("A parameter file serves one signal: give one --column.")
    (u,) = log.signals.values()
    tuning = tune(log.t, u, max_order=arguments.max_order, **guidance(arguments, log), **fixed)
    outputs = arguments.output or ["-"]
    (say if "-" in outputs else print)(tuning.explanation)
    for path in outputs:
        if path == "-":
            print(to_json(tuning), end="")
        else:
            save_parameters(tuning, path)

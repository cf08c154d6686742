"""ptdiff crosscheck"""

import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ..core.errors import PtdiffError
from ..crosscheck import openmodelica, recorded
from ..crosscheck.cases import FOREVER, Case, Experiment, experiments
from ..crosscheck.compare import TOLERANCE, Comparison, compare
from ..crosscheck.models import library_path
from ..fmu.builders.build import build_fmu, runnable_kind
from ..storage.outputs import check_outputs
from ..terminal.console import print_table
from ..terminal.progress import progress
from . import regression
from .inputs import check_plot, settings

__all__ = ["run"]

TITLES = ("case", "solver", "until", "difference", "tolerance", "after Tc: Modelica", "FMU", "band")


def run(arguments: Namespace) -> int:
    library = Path(arguments.library) if arguments.library else library_path()
    if not (library / "package.mo").is_file():
        raise PtdiffError(f"{library} is not a Modelica library: it has no package.mo.")
    if arguments.file is not None:
        return regression.run(arguments, library)
    regression.refuse(arguments, regression.FILE_FLAGS, "without a log or a result to check")
    check_outputs([arguments.plot], [])
    check_plot(arguments.plot)
    changes = settings(arguments.set)
    chosen = _chosen(arguments.case, arguments.full)
    kind = arguments.kind or ("native" if arguments.full else runnable_kind())
    live = arguments.record or (not arguments.recorded and openmodelica.find_omc() is not None)
    tool = openmodelica.version() if live else ""
    rows, comparisons = [], []
    with tempfile.TemporaryDirectory() as folder, progress("Checking", len(chosen), "model") as bar:
        fmu = build_fmu(Path(folder, "ptdiff.fmu"), kind=kind)
        for experiment, cases in chosen:
            if not live:
                table, tool = recorded.read(experiment, library)
            elif arguments.record:
                table = openmodelica.simulate(experiment, library)
                recorded.write(experiment, library, table, tool)
            else:
                table = openmodelica.simulate(replace(experiment, cases=cases), library)
            for case in cases:
                comparisons.append(compare(experiment, case, table, fmu, changes))
                rows.append(_row(experiment, comparisons[-1]))
            bar.update()
    source = f"{tool}, run now" if live else f"results recorded with {tool}; omc was not run"
    print(f"Modelica: {source}.\nFMU: the {kind} kind, run now through FMPy.\n")
    print_table([(*TITLES, ""), *rows])
    failed = sum(not found.agrees for found in comparisons)
    print("\nDifferences are over each variable's peak, until the error slides.")
    print(f"{failed} of {len(rows)} cases disagree." if failed else f"All {len(rows)} cases agree.")
    if arguments.plot:
        from ..plots.crosscheck import plot_differences

        plot_differences(comparisons, arguments.plot)
    return int(failed > 0)


def _chosen(starts: list[str], full: bool) -> list[tuple[Experiment, tuple[Case, ...]]]:
    known = [case.name for experiment in experiments() for case in experiment.cases]
    for start in starts:
        if not any(name.startswith(start) for name in known):
            raise PtdiffError(f"There is no case {start}: the cases are {', '.join(known)}.")
    prefixes = tuple(starts) or ("",)
    pairs = [
        (experiment, tuple(case for case in experiment.cases if case.name.startswith(prefixes)))
        for experiment in experiments(full)
    ]
    return [(experiment, cases) for experiment, cases in pairs if cases]


def _row(experiment: Experiment, found: Comparison) -> tuple[str, ...]:
    until = found.case.smooth_until
    after = [f"{value:.1e}" for value in (*found.errors, found.band)] if found.errors else [""] * 3
    return (
        found.case.name,
        f"{'DASSL, sampled' if experiment.sampled else 'Euler'} {experiment.step:g}",
        "the end" if until == FOREVER else f"{until:g}",
        f"{found.difference:.1e}",
        f"{TOLERANCE:.0e}",
        *after,
        "ok" if found.agrees else "MISMATCH",
    )

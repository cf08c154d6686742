"""ptdiff design"""

import textwrap
from argparse import Namespace

import numpy as np

from ..core.design import Design
from ..core.parameters import PARAMETERS
from ..report.simulation import SHARE_OF_L, Bench, sampling_error
from ..storage.outputs import check_outputs
from ..terminal.console import print_table
from .inputs import check_plot, given_parameters

__all__ = ["run"]


def run(arguments: Namespace) -> None:
    check_outputs([arguments.plot], [arguments.params])
    check_plot(arguments.plot)
    bench = Bench(given_parameters(arguments), arguments.step)
    _print_design(bench.design)
    _print_accuracy(bench)
    if arguments.plot:
        from ..plots.design import plot_design

        plot_design(bench, arguments.plot)


def _print_design(d: Design) -> None:
    def numbers(values: object) -> str:
        return ", ".join(f"{value:.6g}" for value in np.ravel(np.asarray(values)))

    spelled = {name: p.spell(d.parameters[name]) for name, p in PARAMETERS.items()}
    listed = " ".join(f"{name}={value}" for name, value in spelled.items())
    print(textwrap.fill(listed, 100), end="\n\n")
    rows = [("base", f"{d.base.name}, with Tf = {d.base.Tf:g}"), ("method", d.method)]
    if d.redesign:
        rows += [(name, numbers(getattr(d, name))) for name in ("alpha", "eta", "beta")]
        rows += [("Q", "; ".join(map(numbers, d.Q))), ("kappa_max", f"{d.kappa_max:.4g}")]
        rows.append(("gain", "bounded, so uniformly stable" if d.bounded_gain else "unbounded"))
        rows.append(("time-varying until", numbers(d.deadline)))
        rows.append(("released over", numbers(d.release_time)))
        rows.append(("Levant's coefficients", numbers(d.levant)))
    print_table(rows)


def _print_accuracy(bench: Bench) -> None:
    d, noise = bench.design, bench.design.parameters["noise"]
    errors, notices = bench.accuracy()
    print(f"\nErrors after Tc, at a step of {bench.step:g} with noise of {noise:g}")
    columns = {"": [f"z{i}" for i in range(d.order + 1)]}
    if d.method == "implicit" and d.redesign:
        for title, ahead in (("noise-free bound", 0), ("one step ahead (FMU)", 1)):
            columns[title] = [f"{e:.3g}" for e in sampling_error(d, bench.step, ahead)]
    if errors is not None:
        columns["simulated largest"] = [f"{e:.3g}" for e in np.abs(errors).max(axis=0)]
        columns["simulated RMS"] = [f"{e:.3g}" for e in np.sqrt((errors**2).mean(axis=0))]
    print_table([list(columns), *zip(*columns.values(), strict=True)])
    print(f"Simulated: a sine that uses {100 * SHARE_OF_L:g} % of L, with uniform noise.")
    for notice in notices:
        print(f"warning: {notice}")

"""The design report's text."""

import textwrap

import numpy as np

from ..core.design import Design
from ..core.parameters import PARAMETERS
from ..terminal.console import print_table
from ..tuning.response import response
from .simulation import SHARE_OF_L, Simulation, sampling_error

__all__ = ["print_report"]


def print_report(simulation: Simulation) -> None:
    d = simulation.design
    spelled = {name: p.spell(d.parameters[name]) for name, p in PARAMETERS.items()}
    listed = " ".join(f"{name}={value}" for name, value in spelled.items())
    print(textwrap.fill(listed, 100), end="\n\n")
    print_table([("method", d.method), *_start(d), *_tracking(d)])
    if d.redesign and d.slack:
        print("\n" + textwrap.fill(str(response(d, simulation.step)), 100))
    _print_accuracy(simulation)


def _numbers(values: object) -> str:
    return ", ".join(f"{value:.6g}" for value in np.ravel(np.asarray(values)))


def _start(d: Design) -> list[tuple[str, str]]:
    rows = [] if d.acquires else [("base", f"{d.base.name}, with Tf = {d.base.Tf:g}")]
    if d.redesign and not d.acquires:
        rows += [(name, _numbers(getattr(d, name))) for name in ("alpha", "eta", "beta")]
        rows += [("Q", "; ".join(map(_numbers, d.Q))), ("kappa_max", f"{d.kappa_max:.4g}")]
        rows.append(("gain", "bounded, so uniformly stable" if d.bounded_gain else "unbounded"))
        rows.append(("time-varying until", _numbers(d.deadline)))
    if d.release_time:
        when = "the first sample" if d.acquires else "then"
        rows.append(("least-squares fit", f"from {when} on, within T_r = {d.release_time:.3g}"))
        rows.append(("least Tc", f"{d.least_Tc:.3g}"))
    return rows


def _tracking(d: Design) -> list[tuple[str, str]]:
    rows = [("Levant's coefficients", _numbers(d.levant))] if d.redesign else []
    if d.redesign and d.layer:
        rows.append(("linear gains", f"{_numbers(d.layer)}, while |e| <= {d.layer_edge:.3g}"))
    return rows


def _print_accuracy(simulation: Simulation) -> None:
    d, step = simulation.design, simulation.step
    errors, notices = simulation.accuracy()
    layer = f" and a layer of {d.parameters['layer']:g}" if d.layer else ""
    print(
        f"\nErrors after Tc, at a step of {step:g} with noise of {d.parameters['noise']:g}{layer}"
    )
    columns = {"": [f"z{i}" for i in range(d.order + 1)]}
    if d.method == "implicit" and d.redesign and not d.layer:  # a layer is not exact
        for title, ahead in (("noise-free bound", 0), ("one step ahead (FMU)", 1)):
            columns[title] = [f"{e:.3g}" for e in sampling_error(d, step, ahead)]
    if errors is not None:
        columns["simulated largest"] = [f"{e:.3g}" for e in np.abs(errors).max(axis=0)]
        columns["simulated RMS"] = [f"{e:.3g}" for e in np.sqrt((errors**2).mean(axis=0))]
    print_table([list(columns), *zip(*columns.values(), strict=True)])
    print(f"Simulated: a sine that uses {100 * SHARE_OF_L:g} % of L, with uniform noise.")
    for notice in notices:
        print(f"warning: {notice}")

"""`tune`: which designs to try, and the account of the one that won."""

import itertools
import math
import warnings
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ..arrays.result import Array
from ..arrays.samples import Times, as_reals, as_samples
from ..core.bases import Base
from ..core.errors import ParameterError, PtdiffWarning, SampleError
from ..core.parameters import FMU_MAX_N, FMU_MAX_ORDER, PARAMETERS, SEQUENCES, lookup
from ..differentiator import Differentiator
from ..terminal.progress import progress
from .record import LEAST_SAMPLES, usable_samples
from .reference import Reference, measured_reference, smoothed_reference
from .search import EQUAL, Search, Trial
from .separation import in_range, separate, smoother_for

__all__ = ["Tuning", "tune"]

EXTRA_ORDERS = 2
FILTER_ORDERS = range(4)


class Tuning(dict[str, Any]):
    """The parameters that `tune` chose, as keywords for `differentiate` or `build_fmu`.

    Attributes
    ----------
    expected_error
        The RMS error to expect in the derivative that was asked for.
    explanation
        What was chosen and why, for a person to read.
    """

    expected_error: float
    explanation: str


def tune(
    t: Times,
    u: ArrayLike,
    *,
    order: int = 1,
    max_order: int | None = None,
    reference: ArrayLike | None = None,
    bandwidth: float | None = None,
    **fixed: Any,
) -> Tuning:
    """Choose L, the filter order, the noise bound and Tc for a signal like this one.

    Parameters
    ----------
    t, u
        A record of one channel, as for `differentiate`.
    order
        The derivative whose RMS error is to be least. A higher order is chosen where it helps,
        unless L or gains are fixed, whose meaning depends on the order.
    max_order
        The highest order to choose.
    reference
        A measurement of that derivative at each sample, such as a gyro's, with NaN in its gaps.
    bandwidth
        In hertz: what is faster than this is noise.
    **fixed
        Parameters to keep as they are.

    Examples
    --------
    >>> import numpy as np
    >>> from ptdiff import differentiate
    >>> t = np.arange(5000) * 2e-3
    >>> u = np.sin(t) + np.random.default_rng(0).normal(0, 1e-3, len(t))
    >>> z1 = differentiate(t, u, **tune(t, u)).z[:, 1]
    >>> bool(np.std((z1 - np.cos(t))[1000:]) < 0.01)
    True
    """
    order = int(PARAMETERS["order"].parse(order))
    fixed = {name: _checked(name, value) for name, value in fixed.items()}
    shapes = _shapes(order, max_order, fixed)
    Differentiator(backend=fixed.get("backend"))  # says so now if there is no kernel
    with progress("Tuning", len(shapes) + 1, "step") as bar, in_range("tuned for"):
        smooth = _reference(*as_samples(t, u), order, reference, bandwidth)
        search = Search(smooth, order, fixed)
        trials: list[Trial] = []
        for shape in shapes:
            bar.update()
            trials += filter(None, [search.best(*shape)])
    if not trials:
        raise search.refusal or ParameterError("The fixed parameters admit no design.")
    feasible = [trial for trial in trials if trial.least_Tc <= trial.parameters["Tc"]] or trials
    best = _simplest_of_the_best(feasible, order, smooth.uncertainty)
    if best.least_Tc > best.parameters["Tc"]:
        warnings.warn(
            f"Tc = {best.parameters['Tc']:g} is unreachable with this signal and the fixed "
            f"parameters: the least Tc that works is {best.least_Tc:.3g}.",
            PtdiffWarning,
            stacklevel=2,
        )
    tuning = Tuning(best.parameters)
    tuning.expected_error = math.hypot(best.error, smooth.uncertainty)
    tuning.explanation = _explain(best, trials, smooth, order, fixed, tuning.expected_error)
    return tuning


def _checked(name: str, value: Any) -> Any:
    if name in (*SEQUENCES, "backend") or isinstance(value, Base):
        return value
    return lookup(name, value).tidy(value)


def _shapes(order: int, max_order: int | None, fixed: Mapping[str, Any]) -> list[tuple[int, int]]:
    """Return the pairs of order and filter order to try, the simplest first."""
    if max_order is not None and not max_order >= order:
        raise ParameterError(
            f"max_order = {max_order} is not allowed: it must be at least {order}."
        )
    gains = any(name.rstrip("01234567") in SEQUENCES for name in fixed)
    top = order if gains or "L" in fixed else min(order + EXTRA_ORDERS, max(order, FMU_MAX_ORDER))
    orders = range(order, (top if max_order is None else min(top, int(max_order))) + 1)
    filters = [fixed["filter_order"]] if "filter_order" in fixed else FILTER_ORDERS
    if gains and not set(SEQUENCES) & set(fixed):
        filters = [fixed.get("filter_order", int(order == 0))]
    shapes = sorted(itertools.product(orders, filters), key=sum)
    return [shape for shape in shapes if 0 < sum(shape) <= FMU_MAX_N] or shapes[:1]


def _reference(
    t: Array, u: Array, order: int, measured: ArrayLike | None, bandwidth: float | None
) -> Reference:
    if u.ndim != 1:
        raise SampleError(f"u has shape {u.shape}: tuning takes one channel.")
    record = usable_samples(t, u)
    if len(record) < LEAST_SAMPLES:
        raise SampleError(
            f"Tuning needs at least {LEAST_SAMPLES} samples and has {len(record)}: give L instead."
        )
    if measured is None:
        given = None if bandwidth is None else smoother_for(bandwidth, record, order)
        return smoothed_reference(separate(record, order, given), order)
    if bandwidth is not None:
        raise ParameterError("Give a reference or a bandwidth, not both: each says what is noise.")
    values = as_reals("reference", measured)
    if values.shape != u.shape:
        raise SampleError(f"reference has shape {values.shape}: it must be {u.shape}, like u.")
    return measured_reference(record, usable_samples(t, values), order)


def _simplest_of_the_best(trials: list[Trial], order: int, uncertainty: float) -> Trial:
    """A higher order must gain more than the reference can be wrong by."""
    least = min(trial.error for trial in trials)
    asked = [trial for trial in trials if trial.parameters["order"] == order]
    if any(trial.error <= least + uncertainty for trial in asked):
        trials, least = asked, min(trial.error for trial in asked)
    return next(trial for trial in trials if trial.error <= EQUAL * least)


def _explain(
    best: Trial,
    trials: list[Trial],
    smooth: Reference,
    order: int,
    fixed: Mapping[str, Any],
    error: float,
) -> str:
    chosen, noise = best.parameters, smooth.separation

    def against(name: str, value: int) -> str:
        errors = [trial.error for trial in trials if trial.parameters[name] == value]
        if chosen[name] == value or not errors or not best.error:
            return (
                "more would not help"
                if len({t.parameters[name] for t in trials}) > 1
                else "as asked"
            )
        return f"with {value} the error would be {min(errors) / best.error:.2g} times as large"

    reasons = {
        "order": against("order", order),
        "filter_order": against("filter_order", 0),
        "L": "the least error: lower lags, higher lets more noise through",
        "noise": f"a smoother leaves {noise.kind}, standard deviation {noise.fit.sigma:.3g}"
        + f", and {noise.upsets}" * bool(noise.upsets),
        "Tc": f"the least that works with this noise and step is {best.least_Tc:.3g}",
        "mu": "no higher than L",
    }
    lines = [
        f"{f'{name} = {value}':<20} {'fixed' if name in fixed else reasons[name]}"
        for name, value in chosen.items()
    ]
    lines.append(
        f"Expect an RMS error of about {error:.2g} in z{order} from Tc on, judged against a "
        "smoother that also sees later samples."
    )
    if best.converged < 1:
        lines.append(
            f"converged is low at {100 * (1 - best.converged):.2g} % of the samples, where the "
            "signal jumps or outruns L: L serves the RMS error, and is no guaranteed bound."
        )
    return "\n".join(lines)

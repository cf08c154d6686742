"""Trying designs against the reference."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.design import least_deadline, release_time
from ..core.errors import PtdiffError, PtdiffWarning
from ..core.parameters import PARAMETERS
from ..differentiator import Differentiator
from .reference import WARM_UP, Reference, rms

__all__ = ["Search", "Trial"]

# Tc is this multiple of the least that works, and at least this many steps for each state.
TC_MARGIN = 1.25
TC_STEPS = 4
# Errors within this factor count as equal.
EQUAL = 1.03
FLAT = 1.003
ROOM = 1.5


@dataclass(frozen=True)
class Trial:
    parameters: dict[str, Any]
    error: float  # RMS difference from the reference
    converged: float  # the share of the samples at which `converged` was high
    least_Tc: float


class Search:
    """Finds L for one order and filter order at a time. `fixed` is what the user has set."""

    def __init__(self, reference: Reference, derivative: int, fixed: Mapping[str, Any]) -> None:
        self._reference, self._derivative, self._fixed = reference, derivative, fixed
        self._noise = fixed.get("noise", _rounded(reference.noise_bound))
        self.step = float(np.median(np.concatenate([np.diff(p.t) for p in reference.parts])))
        self.refusal: PtdiffError | None = None

    def best(self, order: int, filter_order: int) -> Trial | None:
        """Return the best trial, or None if the fixed parameters admit none."""
        trials: dict[float, Trial] = {}

        def error(L: float) -> float:
            L = self._fixed.get("L", _rounded(L))
            if L not in trials and (trial := self._try(order, filter_order, L)):
                trials[L] = trial
            return trials[L].error if L in trials else math.inf

        # Each step down doubles the time that the differentiator averages over.
        L, ratio, least = self._highest(order), 2.0 ** (order + 1), math.inf
        floor = self._lowest(order)
        best = L = max(L, floor)
        while True:
            if (found := error(L)) < least:
                best, least = L, found
            if found > 4 * least or floor >= L or "L" in self._fixed:
                break
            L = max(L / ratio, floor)
        while ratio > 1.2:
            ratio = math.sqrt(ratio)
            best = min((best, max(best / ratio, floor), best * ratio), key=error)
        if not trials:
            return None
        least = min(trial.error for trial in trials.values())
        equal = [trials[L] for L in sorted(trials) if trials[L].error <= EQUAL * least]
        equal = [trial for trial in equal if trial.converged == 1] or equal
        least = min(trial.error for trial in equal)
        flat = [trial for trial in equal if trial.error <= FLAT * least]
        # Where the error no longer depends on L, leave room for a livelier signal.
        roomy = _rounded(ROOM * flat[0].parameters["L"])
        return trials[roomy] if error(roomy) <= FLAT * least and roomy in trials else flat[0]

    def _highest(self, order: int) -> float:
        """Return an L with which the differentiator follows every sample."""
        largest = 0.0
        for part in self._reference.parts:
            differences = part.u
            for j in range(1, order + 2):
                differences = j * np.diff(differences) / (part.t[j:] - part.t[:-j])
            largest = max(largest, float(np.abs(differences).max()))
        return 2 * largest or 1.0

    def _lowest(self, order: int) -> float:
        """Return the L below which the noise makes the deadline, or the record, too short."""
        Tc = self._fixed.get("Tc", 0.5 * min(part.duration for part in self._reference.parts))
        noise = self._noise or self._reference.noise_bound
        needed = 1.01 * (least_deadline(release_time(1.0, 1.0, order)) / Tc) ** (order + 1)
        return float(noise * needed) or 1.0

    def _try(self, order: int, filter_order: int, L: float) -> Trial | None:
        chosen: dict[str, Any] = {"order": order, "filter_order": filter_order, "L": L}
        if 0 < L < PARAMETERS["mu"].default:
            chosen["mu"] = L
        bound = max(L, self._fixed.get("mu", chosen.get("mu", PARAMETERS["mu"].default)))
        states = order + filter_order + 1
        least_Tc = least_deadline(max(release_time(self._noise, bound, order), states * self.step))
        Tc = _rounded(max(TC_MARGIN * least_Tc, TC_STEPS * states * self.step))
        chosen = chosen | {"Tc": Tc, "noise": self._noise} | dict(self._fixed)
        errors, flags = [], []
        for part, truth in zip(self._reference.parts, self._reference.derivatives, strict=True):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", PtdiffWarning)
                    result = Differentiator(**chosen).run(part.raw.t, part.raw.u)
            except PtdiffError as error:
                self.refusal = self.refusal or error
                return None
            start = max(WARM_UP * part.duration, min(self._fixed.get("Tc", 0), part.duration / 2))
            k = int(np.searchsorted(part.t, part.t[0] + start))
            errors.append(result.z[part.raw.nearest(part.t[k:]), self._derivative] - truth[k:])
            due = min(int(np.searchsorted(part.t, part.t[0] + chosen["Tc"])), len(part.t) - 1)
            flags.append(result.converged[max(k, due) :])
        return Trial(
            chosen, rms(np.concatenate(errors)), float(np.concatenate(flags).mean()), least_Tc
        )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")

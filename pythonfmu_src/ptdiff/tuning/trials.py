"""One design, completed with its Tc and run against the reference."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays.result import Array, Result
from ..core.design import least_deadline
from ..core.errors import PtdiffWarning
from ..differentiator import differentiate
from .candidate import Candidate
from .reference import Reference, rms

__all__ = ["TC_MARGIN", "TC_STEPS", "Bench", "Trial", "rounded"]

# Tc is this multiple of the least that works, and at least this many steps for each state.
TC_MARGIN = 1.25
TC_STEPS = 4


@dataclass(frozen=True)
class Trial:
    candidate: Candidate
    least_Tc: float
    error: float  # the RMS difference from the reference
    peak_error: float
    unconverged: int  # the number of samples at which `converged` was low

    @property
    def keeps_Tc(self) -> bool:
        return self.least_Tc <= self.candidate.Tc


class Bench:
    """Runs designs on the record without its outliers and jumps. `fixed` is what the user set."""

    def __init__(self, reference: Reference, derivative: int, fixed: Mapping[str, Any]) -> None:
        self.reference, self.derivative, self.fixed = reference, derivative, fixed
        self.noise: float = fixed.get("noise", rounded(reference.noise_bound))
        longest = max(reference.parts, key=len)
        self.step, self.duration = longest.step, longest.duration
        self.range = max(float(np.ptp(part.u)) for part in reference.parts)
        period = float(f"{longest.raw.period:.6g}")
        # What every candidate gets. A trial replaces this Tc.
        self.usual: dict[str, Any] = {"Tc": 1.0, "recover": 2, "sample_period": period}

    def trial(self, candidate: Candidate) -> Trial:
        """Return how the design fares, or raise what the fixed parameters have against it."""
        candidate = candidate.with_low_mu()
        if candidate.design.acquires and candidate.design.layer:
            candidate = candidate.choosing(adapt=True)
        resolved = candidate.at_proposed_rate
        filling = (resolved.n + 1) * self.step
        least_Tc = max(resolved.least_Tc, least_deadline(filling))
        Tc = rounded(max(TC_MARGIN * least_Tc, TC_STEPS * filling))
        if resolved.method == "euler":  # which cannot follow the high gains of a short Tc
            Tc = max(Tc, rounded(self.duration / 10))
        candidate = candidate.choosing(Tc=Tc)
        lead = min(Tc, candidate.Tc) if resolved.acquires else candidate.Tc
        errors, converged = self._run(candidate, lead)
        peak, low = float(np.nanmax(np.abs(errors))), int(np.count_nonzero(converged == 0))
        return Trial(candidate, least_Tc, rms(errors), peak, low)

    def _run(self, candidate: Candidate, lead: float) -> Array:
        """Return the error and `converged` at every sample.

        The design starts up on a lead-in of this duration: the polynomial that continues the
        motion backwards. So the first sample counts like any other, and a slow design cannot skip
        an early move.
        """
        count = math.ceil(min(lead, self.duration) / self.step) + 1
        before, runs = self.step * np.arange(-count, 0), []
        splines, truths = self.reference.separation.fit.splines, self.reference.derivatives
        for part, spline, truth in zip(self.reference.parts, splines, truths, strict=True):
            taylor = [spline(0, i) / math.factorial(i) for i in range(candidate.order + 1)]
            lead_in = np.polyval(taylor[::-1], before)
            run = _quietly(np.r_[before, part.t - part.t[0]], np.r_[lead_in, part.u], candidate)
            error = run.z[count:, self.derivative] - truth
            runs.append(np.array([error, run.converged[count:]]))
        return np.hstack(runs)

    def error_after_start(self, candidate: Candidate, skip: float) -> float:
        """Return the RMS error from `skip` seconds on, after a start-up without a lead-in."""
        errors = []
        for part, truth in zip(self.reference.parts, self.reference.derivatives, strict=True):
            error = _quietly(part.t, part.u, candidate).z[:, self.derivative] - truth
            errors.append(error[part.t - part.t[0] >= min(skip, self.duration / 2)])
        return rms(np.concatenate(errors))


def _quietly(t: Array, u: Array, candidate: Candidate) -> Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PtdiffWarning)
        return differentiate(t, u, **{**candidate.keywords, "wrap": 0})  # the record is unwrapped


def rounded(value: float) -> float:
    return float(f"{value:.3g}")

"""One design, completed with its Tc and run against the reference."""

import copy
import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ..arrays.result import Array, Result
from ..core.design import least_deadline
from ..core.errors import PtdiffWarning
from ..differentiator import differentiate
from .candidate import Candidate
from .record import Stretch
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


class Course(NamedTuple):
    samples: Stretch
    truth: Array  # NaN where there is none


class Bench:
    """Runs designs on the record. `fixed` is what the user set.

    The record is without its outliers and jumps, unless the bench is one `as_logged`.
    """

    def __init__(self, reference: Reference, derivative: int, fixed: Mapping[str, Any]) -> None:
        self.reference, self.derivative, self.fixed = reference, derivative, fixed
        self._courses = list(map(Course, reference.parts, reference.derivatives))
        self.noise: float = fixed.get("noise", rounded(reference.noise_bound))
        longest = max(reference.parts, key=len)
        self.step, self.duration = longest.step, longest.duration
        self.range = max(float(np.ptp(part.u)) for part in reference.parts)
        period = float(f"{longest.raw.period:.6g}")
        # What every candidate gets. A trial replaces this Tc.
        self.usual: dict[str, Any] = {"Tc": 1.0, "recover": 2, "sample_period": period}

    def as_logged(self) -> Self:
        """Return a bench on the record as it is."""
        other = copy.copy(self)
        other._courses = []
        for part, truth in zip(self.reference.parts, self.reference.derivatives, strict=True):
            logged, rows = part.raw[part.rows[0] :], part.rows - part.rows[0]
            known = np.full(len(logged), np.nan)
            known[rows] = truth
            if not (self.derivative or self.reference.measured):
                known[rows] += part.offset()
            other._courses.append(Course(logged, known))
        return other

    def averaged(self) -> Self:
        """Return a bench on the means of blocks, where a slow linear filter fares the same."""
        other, block = copy.copy(self), self.reference.separation.block
        other._courses = [
            Course(part.averaged(block), Stretch(part.t, truth).averaged(block).u)
            for part, truth in self._courses
        ]
        other.step = block * self.step
        return other

    def trial(self, candidate: Candidate) -> Trial:
        """Return how the design fares, or raise what the fixed parameters have against it."""
        candidate = candidate.with_low_mu()
        if candidate.design.acquires and candidate.design.layer and not self.fixed.get("cutoff"):
            candidate = candidate.choosing(adapt=True)
        resolved = candidate.at_proposed_rate
        filling = (resolved.n + 1) * self.step
        least_Tc = max(resolved.least_Tc, least_deadline(filling))
        Tc = rounded(max(TC_MARGIN * least_Tc, TC_STEPS * filling))
        if resolved.method == "euler":  # which cannot follow the high gains of a short Tc
            Tc = max(Tc, rounded(self.duration / 10))
        candidate = candidate.choosing(Tc=Tc)
        lead = min(Tc, candidate.Tc) if resolved.acquires else candidate.Tc
        sizes, counts, peaks, lows = np.array(list(self._runs(candidate, lead))).T
        return Trial(
            candidate, least_Tc, _pooled(sizes, counts), float(peaks.max()), int(lows.sum())
        )

    def _runs(self, candidate: Candidate, lead: float) -> Iterator[tuple[float, int, float, int]]:
        """Yield each stretch's RMS error, its samples, its peak, and how often `converged` is low.

        The design starts up on a lead-in of this duration: the polynomial that continues the
        motion backwards. So the first sample counts like any other, and a slow design cannot skip
        an early move.
        """
        count = math.ceil(min(lead, self.duration) / self.step) + 1
        before = self.step * np.arange(-count, 0)
        splines = self.reference.separation.fit.splines
        for (part, truth), whole, spline in zip(
            self._courses, self.reference.parts, splines, strict=True
        ):
            start = part.t[0] - whole.t[0]
            taylor = [spline(start, i) / math.factorial(i) for i in range(candidate.order + 1)]
            lead_in = np.polyval(taylor[::-1], before)
            if size := self.reference.separation.quantum:  # or the block would miss the counts
                lead_in = part.u[0] + size * np.round((lead_in - part.u[0]) / size)
            run = _quietly(np.r_[before, part.t - part.t[0]], np.r_[lead_in, part.u], candidate)
            known = ~np.isnan(truth)
            error = (run.z[count:, self.derivative] - truth)[known]
            low = np.count_nonzero(run.converged[count:][known] == 0)
            del run  # before the next one takes as much memory
            yield rms(error), len(error), np.abs(error).max(initial=0), int(low)

    def error_after_start(self, candidate: Candidate, skip: float) -> float:
        """Return the RMS error from `skip` seconds on, after a start-up without a lead-in."""
        runs = []
        for part, truth in self._courses:
            error = _quietly(part.t, part.u, candidate).z[:, self.derivative] - truth
            error = error[(part.t - part.t[0] >= min(skip, self.duration / 2)) & ~np.isnan(truth)]
            runs.append((rms(error), len(error)))
        return _pooled(*np.array(runs).T)


def _pooled(sizes: Array, counts: Array) -> float:
    """Return the RMS of all stretches from that of each."""
    return math.hypot(*(sizes * np.sqrt(counts / max(counts.sum(), 1))))


def _quietly(t: Array, u: Array, candidate: Candidate) -> Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PtdiffWarning)
        return differentiate(t, u, **{**candidate.keywords, "wrap": 0})  # the record is unwrapped


def rounded(value: float) -> float:
    return float(f"{value:.3g}")

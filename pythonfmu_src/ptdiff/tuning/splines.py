"""Penalized splines (Eilers and Marx) through the stretches of a record, at every bandwidth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.linalg import LinAlgError, solveh_banded

from ..arrays.result import Array
from .record import Stretch

__all__ = ["Fit", "fits"]

# Cut-off frequencies in radians a knot. Lower ones would be ill-conditioned, so for those the
# knots move apart by this factor instead.
CUTOFFS = tuple(0.5 ** (i / 2) for i in range(4))
FINEST = (8.0, 4.0, 2.8, 2.0, 1.4)
COARSER = 4
# Counting each degree of freedom as a little more keeps cross-validation from undersmoothing.
CAUTION = 1.4
# Frequency responses are taken here, in radians a knot.
OMEGA = (np.arange(256) + 0.5) * np.pi / 256


@dataclass(frozen=True)
class Fit:
    splines: list[Any]
    samples: int
    freedom: float  # effective degrees of freedom
    mean_square: float  # of the residuals
    noise_gain: float  # from white noise to the error of the derivative, both as RMS

    @property
    def share(self) -> float:
        return self.freedom / self.samples

    @property
    def score(self) -> float:
        """Generalized cross-validation: an estimate of the error of predicting a sample."""
        room = 1 - CAUTION * self.share
        return self.mean_square / room**2 if room > 0 else math.inf

    @property
    def sigma(self) -> float:
        return math.sqrt(self.mean_square / (1 - self.share))


def fits(parts: Sequence[Stretch], order: int) -> Iterator[Fit]:
    """Yield fits that are smooth enough to have derivative `order`."""
    samples, stride = sum(len(part.t) for part in parts), 1
    degree = max(order + 3, 5) | 1
    while stride <= max(len(part.t) for part in parts):
        bases = [_Basis(part, stride, degree) for part in parts]
        for penalty in range(max(order, 1) + 1, max(order, 1) + 4):
            for cutoff in CUTOFFS if stride > 1 else FINEST + CUTOFFS:
                try:
                    weight = stride / cutoff ** (2 * penalty)
                    found = [basis.fit(penalty, weight, order) for basis in bases]
                except LinAlgError:
                    continue
                splines, freedoms, squares, gains = zip(*found, strict=True)
                if (freedom := sum(freedoms)) < 0.9 * samples:
                    yield Fit(list(splines), samples, freedom, sum(squares) / samples, max(gains))
        stride *= COARSER


class _Basis:
    """B-splines on even knots, about `stride` samples apart."""

    def __init__(self, part: Stretch, stride: int, degree: int) -> None:
        spans = max(1, round((len(part.t) - 1) / stride))
        self.knots = np.arange(-degree, spans + degree + 1) * (part.duration / spans)
        self.matrix = BSpline.design_matrix(part.t - part.t[0], self.knots, degree, True)
        self.degree, self.level = degree, float(np.mean(part.u))
        self.u = part.u - self.level
        self.right = self.matrix.T @ self.u
        self.gram = self._bands(self.matrix.T @ self.matrix)
        means = self.gram.sum(axis=1) / spans
        waves = np.cos(np.outer(np.arange(degree + 1), OMEGA))
        self.gram_response = np.abs(2 * means @ waves - means[0])
        self.penalties: dict[int, Array] = {}

    def fit(self, penalty: int, weight: float, order: int) -> tuple[Any, float, float, float]:
        """Return the spline in time from the start, its freedom, squared residuals and gain."""
        size = len(self.right)
        if penalty not in self.penalties:
            differences = sparse.identity(size, format="csr")
            for _ in range(penalty):
                differences = differences[1:] - differences[:-1]
            self.penalties[penalty] = self._bands(differences.T @ differences)
        bands = self.gram + weight * self.penalties[penalty]
        coefficients = solveh_banded(bands, self.right, lower=True, check_finite=False)
        residuals = self.u - self.matrix @ coefficients
        # The trace of the smoother, from its frequency response on evenly spread samples.
        roughness = weight * (2 * np.sin(OMEGA / 2)) ** (2 * penalty)
        response = self.gram_response / (self.gram_response + roughness)
        freedom = max((size - self.degree) * float(response.mean()) + penalty / 2, penalty)
        spline = BSpline(self.knots, coefficients + self.level, self.degree)
        gain = math.sqrt(np.mean((response * OMEGA**order) ** 2) * size / len(self.u))
        gain /= (self.knots[1] - self.knots[0]) ** order
        return spline, freedom, float(np.square(residuals).sum()), float(gain)

    def _bands(self, matrix: Any) -> Array:
        return np.array([np.pad(matrix.diagonal(i), (0, i)) for i in range(self.degree + 1)])

"""Sums of signed powers: the form of every corrector, and the equation of an implicit step.

The C kernel does the same operations in the same order, so that both give the same numbers.
"""

import math
from collections.abc import Sequence

__all__ = ["exp", "levant_terms", "power", "solve_levant", "solve_power_sum"]

NEWTON_ITERATIONS = 60
# Newton converges quadratically, so the error left after a step this small is rounding.
NEWTON_TOLERANCE = 1e-8


def power(a: float, p: float) -> float:
    """Return a ** p for a >= 0, with infinity where that overflows."""
    if p == 0.5:
        return math.sqrt(a)
    if p == 1.5:
        return a * math.sqrt(a)
    if p == 2.0:
        return a * a
    if p == 0.25:
        return math.sqrt(math.sqrt(a))
    try:
        return math.pow(a, p)
    except (OverflowError, ValueError):
        return math.inf


def exp(y: float) -> float:
    """Return e ** y, with infinity where that overflows."""
    try:
        return math.exp(y)
    except OverflowError:
        return math.inf


def levant_terms(gains: Sequence[float], root: float, sign: float) -> list[float]:
    """Return Levant's corrections, gains[i] * sign * root ** (n - i)."""
    terms = list(gains)
    for i in reversed(range(len(terms))):
        terms[i] *= sign
        sign *= root
    return terms


def solve_levant(coefficients: Sequence[float], target: float) -> float:
    """Solve r ** (n+1) + sum(coefficients[i] * r ** (n-i)) = target > 0 for r, with i < n."""
    n = len(coefficients)
    if n == 1:
        half = 0.5 * coefficients[0]
        return math.sqrt(half * half + target) - half
    # The left side is convex, so Newton descends to the root from any single term's solution.
    r = power(target, 1.0 / (n + 1))
    if coefficients[-1] * r > target:
        r = target / coefficients[-1]
    for _ in range(NEWTON_ITERATIONS):
        value = slope = 1.0
        for coefficient in coefficients:
            value = value * r + coefficient
            slope = slope * r + value
        if not slope > 0.0:
            break
        change = (value * r - target) / slope
        r -= change
        if not change > NEWTON_TOLERANCE * r:
            break
    return r


def solve_power_sum(
    coefficients: Sequence[float], exponents: Sequence[float], target: float
) -> float:
    """Solve sum(coefficients[m] * a ** exponents[m]) = target > 0, and return log(a).

    Terms with a zero coefficient or exponent take no part.
    """
    log_target = math.log(target)
    terms = [
        (math.log(c) - log_target, p)
        for c, p in zip(coefficients, exponents, strict=True)
        if c > 0.0 and p > 0.0
    ]
    y = min(-log_c / p for log_c, p in terms)
    for _ in range(NEWTON_ITERATIONS):
        total = slope = 0.0
        for log_c, p in terms:
            term = math.exp(log_c + p * y)
            total += term
            slope += p * term
        change = total * math.log(total) / slope
        y -= change
        if not change > NEWTON_TOLERANCE:
            break
    return y

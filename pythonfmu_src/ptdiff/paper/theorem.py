"""Theorem 1 as the paper states it. The steppers work out the same from tables, for speed.

Equation numbers are those of the paper's preprint.
"""

from collections.abc import Callable

import numpy as np
from numpy.linalg import matrix_power

from ..arrays.result import Array

__all__ = ["H"]


def H(
    e: float,
    t: float,
    *,
    Phi: Callable[[float], Array],
    Tf: float,
    Tc: float,
    alpha: float,
    beta_factor: float,
    rho: float,
    l: Array,  # noqa: E741
    L: float,
    mu: float,
) -> Array:
    """Return h_0 ... h_n of the differentiator (1): dz_i/dt = z_(i+1) - h_i(e, t), e = z_0 - y.

    Phi is the base (3), which settles within Tf. At rho = 0 this is Theorem 1; otherwise Remark 5.
    """
    n = len(l) - 1
    i = np.arange(n + 1)
    if t >= Tc:  # g, which is Levant's corrector
        return l * max(L, mu) ** ((i + 1) / (n + 1)) * abs(e) ** ((n - i) / (n + 1)) * np.sign(e)
    U, D, b = np.eye(n + 1, k=1), np.diag(i - rho), np.eye(n + 1)[n]
    M = U - alpha * D
    Q = np.column_stack([matrix_power(M, n - j) @ b for j in i])
    eta = 1 - np.exp(-alpha * Tf)
    beta = beta_factor * (alpha * Tc / eta) ** (n + 1 - rho)
    kappa = eta / (alpha * (Tc - eta * t))  # (4)
    f = beta * Q @ Phi(kappa**rho * e / beta) + kappa**rho * matrix_power(M, n + 1) @ b * e
    return kappa ** (1 + i - rho) * f

"""The steppers' fast forms against the paper's corrector as it is printed."""

import functools
import itertools
import math

import numpy as np
import pytest

import ptdiff
from ptdiff.paper.theorem import H
from support import BACKENDS, ignore_notices

SIZES = {"linear": (1, 3), "levant": (1, 2, 3), "seeber": (1,), "menard": (1, 2), "bounded": (2, 4)}
STEP, TC = 1e-5, 0.8
pytestmark = [
    ignore_notices,
    pytest.mark.parametrize("backend", BACKENDS),
    pytest.mark.parametrize("base", SIZES),
]


def shapes(base):
    L = 2.0 * (base != "menard")
    for n in SIZES[base]:
        for nf, rho in itertools.product(range(n + 1), (0, 0.5, n + 1)):
            yield {"base": base, "order": n - nf, "filter_order": nf, "rho": rho, "L": L}


def prepared(shape, backend, method):
    """A differentiator that starts well off, and the paper's H for it."""
    alpha = 0.01 if shape["base"] == "menard" else 0.7
    given = {"Tc": TC, "alpha": alpha, "beta_factor": 3, "rho": shape["rho"], "mu": 0.5}
    starts = {f"z{i}_start": 30.0 * (-1) ** i for i in range(shape["order"] + 1)}
    gains = np.arange(shape["order"] + shape["filter_order"] + 2, 1, -1) * 1.5
    live = ptdiff.Differentiator(
        backend=backend, method=method, init_from_input=False, l=gains, **shape | given | starts
    )
    base = live.design.base

    def Phi(w):
        return np.array([sum(a * abs(w) ** p for a, p in row) * np.sign(w) for row in base.terms])

    return live, functools.partial(H, Phi=Phi, Tf=base.Tf, l=gains, L=shape["L"], **given)


def rates(x, u, t, corrector, nf):
    """The right side of (1), with the filter states of Remark 4 in front."""
    above = np.append(x[1:], 0) - u * (np.arange(len(x)) == nf - 1)
    return above - corrector(x[0] if nf else x[0] - u, t)


def states(live, t, u):
    live.update(t, u)
    return np.concatenate([live.w, live.z])


def test_an_euler_step_follows_the_papers_corrector(base, backend):
    for shape, t in itertools.product(shapes(base), (0.01, 0.7, 0.9)):
        live, corrector = prepared(shape, backend, "euler")
        # Two steps move the filter off 0, and then the estimates coast.
        live.run([0.0, 1e-9, 2e-9], [1.0, 1.0, np.nan])
        x, after = states(live, t, 2.0), states(live, t + 1e-4, 2.0)
        expected = 1e-4 * rates(x, 2.0, t, corrector, shape["filter_order"])
        assert after - x == pytest.approx(expected, rel=1e-8, abs=1e-13 * np.abs(x).max()), shape


def differences(found, k, h):
    """The implicit method's states on an even clock: the filter, and z0's backward differences."""
    size = found.z.shape[1]
    backward = sum(np.eye(size, k=m) * (-h) ** (m - 1) / math.factorial(m) for m in range(1, 6))
    rows = [np.linalg.matrix_power(backward, j)[0] @ found.z[k] for j in range(size)]
    return np.concatenate([found.w[k], rows])


@pytest.mark.parametrize(("h", "count"), [(STEP, 9), (0.02, 60)], ids=["before Tc", "after"])
def test_an_implicit_step_solves_backward_euler_on_it(base, backend, h, count):
    """The gain is that at the start of the step."""
    t = np.arange(count) * h
    u = 1e3 * (t > 1)  # a jump, so that the error does not slide on 0
    for shape in shapes(base):
        live, corrector = prepared(shape, backend, "implicit")
        found = live.run(t, u)
        x, after = differences(found, -2, h), differences(found, -1, h)
        expected = h * rates(after, u[-1], t[-2], corrector, shape["filter_order"])
        assert after - x == pytest.approx(expected, rel=1e-8, abs=1e-13 * np.abs(x).max()), shape

import math

import numpy as np
import pytest

import ptdiff
from ptdiff import Base, ParameterError, design
from support import BACKENDS


@pytest.mark.parametrize(("alpha", "kappa_max", "digits"), [(3, 6.362, 3), (5, 29.48, 2)])
def test_kappa_max_of_the_papers_examples(alpha, kappa_max, digits):
    d = design(base="seeber", alpha=alpha)
    assert round(d.kappa_max, digits) == kappa_max
    assert d.kappa(1 - 1e-12) == pytest.approx(d.kappa_max)
    assert d.bounded_gain and d.uniformly_stable


def test_example_1_has_the_papers_eta_beta_and_q():
    d = design(alpha=3, beta_factor=2)
    assert d.eta == pytest.approx(1 - math.exp(-3))
    assert d.beta == pytest.approx(2 * (3 / d.eta) ** 2)
    assert d.Q == ((1, 0), (-3, 1))


@pytest.mark.parametrize("rho", [0, 1, 2.5])
@pytest.mark.parametrize("n", [2, 3, 6])
def test_q_and_c_follow_theorem_1(n, rho):
    d = design(order=n, alpha=0.7, rho=rho)
    M = np.eye(n + 1, k=1) - 0.7 * np.diag(np.arange(n + 1) - rho)
    columns = [np.linalg.matrix_power(M, p)[:, -1] for p in range(n + 1, -1, -1)]
    np.testing.assert_allclose(np.c_[d.c, d.Q], np.transpose(columns), atol=1e-9)


@pytest.mark.parametrize("base", ["linear", "levant"])
def test_a_base_without_a_time_bound_has_an_unbounded_gain(base):
    d = design(base=base)
    assert (d.kappa_max, d.eta, d.bounded_gain, d.uniformly_stable) == (math.inf, 1, False, False)


@pytest.mark.parametrize("gains", [(1.5, 1.1), (2, 2.12, 1.1), (3, 4.16, 3.06, 1.1)])
def test_levants_gains(gains):
    assert design(order=len(gains) - 1).levant == pytest.approx(gains, abs=0.005)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({}, "seeber"),
        ({"L": 0}, "menard"),
        ({"base": 1}, "linear"),
        ({"order": 2}, "linear"),
        ({"order": 2, "alpha": 30}, "linear"),
        ({"order": 2, "k0": 3}, "levant"),
        ({"order": 2, "method": "euler"}, "levant"),
        ({"order": 2, "redesign": False}, "levant"),
        ({"order": 2, "r": 1e300}, "levant"),
    ],
)
def test_the_choice_of_base(given, name):
    assert design(**given).base.name == name


def test_any_order_with_the_users_gains():
    assert design(order=13, base="linear", l=[2] * 14).n == 13


def test_a_users_base_equal_to_levants_gives_the_same_estimates():
    t = np.arange(1500) * 1e-3
    own = Base([[(1.5, 0.5)], [(1.1, 0)]])
    runs = [ptdiff.differentiate(t, np.sin(t), base=b, z1_start=50).z for b in (own, "levant")]
    np.testing.assert_array_equal(*runs)


@pytest.mark.parametrize(
    ("given", "sentence"),
    [
        ({"Tc": 0}, "Tc = 0 is not allowed: it must be finite and above 0."),
        ({"L": math.nan}, "L = nan is not allowed: it must be finite and at least 0."),
        (
            {"beta_factor": 0.5},
            "beta_factor = 0.5 is not allowed: it must be finite and at least 1.",
        ),
        ({"order": 1.5}, "order = 1.5 is not allowed: it must be a whole number, at least 0."),
        ({"order": 0}, "order = 0 is not allowed without a filter"),
        (
            {"order": 13},
            "order = 13 with filter_order = 0 is not allowed: their sum must be at most 12",
        ),
        ({"order": 1e9}, "their sum must be at most 64."),
        (
            {"base": "seeber", "order": 2},
            "base = seeber is not allowed with order + filter_order = 2",
        ),
        ({"base": "levant", "L": 0}, "L = 0 is not allowed with base = levant"),
        ({"base": "menard"}, "L = 1 is not allowed with base = menard: L must be 0."),
        ({"L": 0, "order": 2, "c": 0.6}, "c = 0.6 is not allowed with order + filter_order = 2"),
        (
            {"base": "linear", "alpha": 2},
            "alpha = 2 is not allowed with this base: it must be below r = 2.",
        ),
        ({"base": "linear", "k": (0.1, 9)}, "The gains k0 = 0.1 to k1 = 9 are not allowed"),
        (
            {"alpha": 800},
            "alpha = 800 is not allowed: kappa_max overflows, so it must be below 709",
        ),
        ({"alpha": -1}, "alpha = -1 is not allowed: it must be finite and at least 0."),
        ({"rho": 3}, "rho = 3 is not allowed: it must be from 0 to order + filter_order + 1 = 2."),
        ({"l1": 0.5}, "l1 = 0.5 is not allowed: the last gain must be at least 1"),
        ({"k": (1, 2, 3)}, "it must be a sequence of order + filter_order + 1 = 2 gains."),
        ({"method": "rk4"}, "method = 'rk4' is not allowed: it must be 0 (implicit) or 1 (euler)."),
        ({"tc": 2}, "tc = 2 is an unknown parameter: did you mean Tc?"),
        ({"base": Base([[(1, 0.5)]])}, "it must have terms in each of"),
        ({"base": Base([[(-1, 0.5)], [(1, 0)]])}, "it must have positive finite coefficients"),
    ],
)
def test_a_refusal_names_the_parameter_its_value_and_what_is_allowed(given, sentence):
    with pytest.raises(ParameterError) as refusal:
        design(**given)
    assert sentence in str(refusal.value)
    assert isinstance(refusal.value, ValueError)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("given", [{}, {"order": 2}, {"layer": 5e-3}, {"adapt": True}], ids=str)
def test_in_small_units_the_default_mu_does_not_replace_l(given, backend):
    t = np.arange(1500) * 1e-3
    u = np.sin(t) + np.random.default_rng(0).uniform(-1e-3, 1e-3, len(t))

    def scaled(unit):
        sizes = {"L": 1.5, "noise": 1e-3, "layer": given.get("layer", 0)}
        sized = given | {name: unit * size for name, size in sizes.items()}
        return ptdiff.differentiate(t, unit * u, backend=backend, **sized).z / unit

    np.testing.assert_allclose(scaled(1e-9), scaled(1), atol=1e-7)


def test_mu_stands_in_for_no_l_and_where_it_is_set():
    bounds = [
        ptdiff.design(L=L, **mu).bound for L, mu in ((0, {}), (1e-9, {}), (1e-9, {"mu": 1e-7}))
    ]
    assert bounds == [1e-6, 1e-9, 1e-7]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("start", [{}, {"z1_start": 1e6}, {"z0_start": 9, "init_from_input": 0}])
@pytest.mark.parametrize(("order", "Tc"), [(1, 0.5), (1, 1), (1, 3), (2, 1)])
def test_an_own_base_that_does_nothing_is_named_and_one_that_works_is_not(
    order, Tc, start, backend
):
    t = np.arange(1100) * 1e-3 * Tc
    given = {"order": order, "Tc": Tc, "backend": backend} | start
    gains = {1: (8, 16), 2: (18, 108, 216)}[order]
    working, idle = (Base([[(size * gain, 1)] for gain in gains]) for size in (1, 1e-12))
    assert ptdiff.differentiate(t, np.sin(t), base=working, **given).converged[-1]
    with pytest.warns(ptdiff.PtdiffWarning, match="base had not reduced the error"):
        ptdiff.differentiate(t, np.sin(t), base=idle, **given)


@pytest.mark.parametrize("backend", BACKENDS)
def test_so_is_one_that_is_unstable(backend):
    t, unstable = np.arange(1100) * 1e-3, Base([[(1, 1)], [(0.1, 1)], [(9, 1)]])
    with pytest.warns(ptdiff.PtdiffWarning, match="base had not reduced the error"):
        ptdiff.differentiate(t, np.sin(t), base=unstable, order=2, backend=backend)

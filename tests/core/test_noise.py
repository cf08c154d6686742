"""The deadline under noise, the early switch, `converged` and missing samples."""

import re

import numpy as np
import pytest

import ptdiff
from ptdiff import PtdiffWarning
from ptdiff.paper.signals import Signal
from support import BACKENDS, ignore_notices, long, off_by, sine

T = np.arange(20_000) * 1e-3
both = pytest.mark.parametrize("backend", BACKENDS)


def noise(size, seed=0):
    return np.random.default_rng(seed).uniform(-size, size, len(T))


def over_steady(order, size, seed=0, filter_order=0, **changes):
    """Each derivative's largest error from Tc on, over that of Levant's corrector at rest."""
    truth = sine(T, order)
    u, given = truth[:, 0] + noise(size, seed), {"order": order, "filter_order": filter_order}
    given |= {"L": 1.5, "Tc": 2, "noise": size}
    exact = {f"z{i}_start": z for i, z in enumerate(truth[0])}
    steady = ptdiff.differentiate(T, u, base="levant", redesign=False, **given, **exact).z
    given |= off_by(1e6, order) | changes
    error = np.abs(ptdiff.differentiate(T, u, **given).z - truth)[given["Tc"] <= T]
    return error.max(axis=0) / np.abs(steady - truth)[T >= 10].max(axis=0)


@pytest.mark.parametrize(
    "start",
    [
        {},
        *map(long, [{"base": "levant"}, {"base": "levant", "early_switch": True}, {"alpha": 1.5}]),
    ],
)
@pytest.mark.parametrize("filter_order", [0, 1, 2])
@pytest.mark.parametrize(("order", "size"), [(1, 1e-2), (1, 1e-4), (2, 1e-2), (2, 1e-4), (3, 1e-4)])
def test_declared_noise_is_worked_off_by_tc(order, size, filter_order, start):
    for seed in range(5):
        assert over_steady(order, size, seed, filter_order, **start).max() <= 1.5


@ignore_notices
def test_undeclared_noise_is_not():
    assert over_steady(2, 1e-2, noise=0)[1] > 10


def test_an_unreachable_tc_names_one_that_works():
    with pytest.warns(PtdiffWarning, match="Tc = 0.1 is unreachable with noise = 0.01") as said:
        over_steady(2, 1e-2, Tc=0.1)
    least = float(re.search(r"the least Tc that works is ([\d.]+)", str(said[0].message))[1])
    assert over_steady(2, 1e-2, Tc=least).max() <= 1.5


@both
def test_rounding_that_makes_tc_unreachable_is_named(backend):
    t = T[:500]
    with pytest.warns(PtdiffWarning) as said:
        ptdiff.differentiate(t, 1e12 + np.sin(t), order=3, Tc=0.1, backend=backend)
    assert any("because of the rounding of an input near 1e+12" in str(w.message) for w in said)


@both
def test_rounding_beyond_the_declared_noise_gets_the_time_that_it_needs(backend):
    t = T[:1500]
    z = ptdiff.differentiate(t, 1e10 + np.sin(t), order=3, noise=1e-12, backend=backend).z
    assert np.abs(z[:, 1] - np.cos(t))[1000:].max() < 2e-3


def test_the_early_switch_keeps_the_gain_low():
    u = Signal().exact(T) + noise(0.01)
    given = {"base": "seeber", "noise": 0.01, "Tc": 2}
    runs = [ptdiff.differentiate(T, u, **given, early_switch=e) for e in (False, True)]
    late, early = (np.abs(r.z[:, 1] - Signal().exact(T, 1))[1200:2000].max() for r in runs)
    assert runs[1].kappa.max() < runs[0].kappa.max() / 2
    assert early < late / 2


@both
@pytest.mark.parametrize("fault", ["jump", "bound"])
def test_converged_drops_and_one_warning_says_so(fault, backend):
    t = T[:9000]
    burst = (t > 3) & (t < 3.1) | (t > 6) & (t < 6.1)
    extra = 0.02 * burst if fault == "jump" else 0.02 * burst * np.sin(10 * np.pi * t) ** 2
    with pytest.warns(PtdiffWarning, match=r"Not converged at t = 3\.0") as said:
        result = ptdiff.differentiate(t, 0.2 * np.sin(t) + extra, backend=backend, **off_by(10))
    assert len(said) == 1
    assert result.converged[[100, 900, 2900, 3050, 5900, 6050, 8900]].tolist() == [
        0,
        1,
        1,
        0,
        1,
        0,
        1,
    ]


@both
@pytest.mark.parametrize("given", [{}, {"order": 2, "filter_order": 1}])
def test_missing_samples_are_predicted_across_and_counted(given, backend):
    t, order = T[:3000], given.get("order", 1)
    truth = sine(t, order)
    u = truth[:, 0].copy()
    u[[0, 1, 500]], u[1500:1520], u[2000] = np.nan, np.inf, -np.inf
    with pytest.warns(PtdiffWarning, match="predicted across: 24"):
        result = ptdiff.differentiate(t, u, backend=backend, **given)
    error = np.abs(result.z - truth)
    assert result.missing == 24 and np.isfinite(result.z).all()
    assert error[1500:1520, 0].max() < 0.021**2
    assert error[np.r_[1530:2000, 2010:3000], order].max() <= 1e-3


@ignore_notices
@both
def test_euler_coasts_across_missing_samples(backend):
    t = np.arange(15_000) * 1e-4
    u = np.where((t > 1.2) & (t < 1.21), np.nan, 2 * t)
    z = ptdiff.differentiate(t, u, method="euler", backend=backend).z
    assert np.abs(z[12_000:, 1] - 2).max() < 0.01


@ignore_notices
@pytest.mark.parametrize("backend", [long("python"), "native"])
@pytest.mark.parametrize("gap", [300, 990, 1010, 8000])
@pytest.mark.parametrize(("order", "filter_order"), [(1, 0), (1, 2), (2, 1)])
def test_under_noise_a_dropout_is_worked_off_within_tc(order, filter_order, gap, backend):
    u = np.sin(T) + noise(0.01)
    given = {"order": order, "filter_order": filter_order, "L": 2, "Tc": 2, "noise": 0.01}
    steady = np.abs(ptdiff.differentiate(T, u, **given).z[:, 1] - np.cos(T))[5000:].max()
    u[12_000 - gap : 12_000] = np.nan
    result = ptdiff.differentiate(T, u, backend=backend, **given)
    assert np.abs(result.z[:, 1] - np.cos(T))[14_000:].max() <= 1.5 * steady

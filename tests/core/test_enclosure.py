"""The guaranteed range: never outside, tight, and loud when its assumptions break."""

import numpy as np
import pytest
from scipy.optimize import linprog

import ptdiff
from ptdiff import ParameterError, PtdiffWarning
from scenes import CLOCKS
from support import BACKENDS, ignore_notices, long

T = np.arange(3000) * 1e-3
SINE = np.sin(T) + np.random.default_rng(0).uniform(-1e-3, 1e-3, len(T))
BOUNDS = {"noise": 1e-3, "max_acceleration": 1.5}
GIVEN = BOUNDS | {"adapt": True, "recover": 2}
both = pytest.mark.parametrize("backend", BACKENDS)


def bang_bang(seed, clock="even", count=600):
    """Return times, samples, the true slope, and the bounds that noise and motion touch."""
    rng = np.random.default_rng(seed)
    N, A = 10 ** rng.uniform(-6, 0), 10 ** rng.uniform(-3, 3)
    per_span = 10 ** rng.uniform(-0.5, 2)
    h = CLOCKS[clock](rng, count) * 2 * np.sqrt(N / A) / per_span

    def edges(length):
        return (-1.0) ** np.cumsum(rng.random(count) < 1 / length)

    a = A * edges(1 + per_span * rng.uniform(0.2, 3))
    slope = np.cumsum(a * h)
    u = np.cumsum((slope - a * h / 2) * h) + N * edges(rng.choice([1.5, 1 + per_span]))
    # The sums' own rounding counts as noise.
    bounds = {"noise": N * (1 + 1e-7), "max_acceleration": A, "L": A, "Tc": 20 * np.sqrt(N / A)}
    return np.cumsum(h), u, slope, bounds


def assert_encloses(result, slope):
    assert ((result.z1_low <= slope) & (slope <= result.z1_high)).all() and result.breaches == 0
    assert ((result.z1_low <= result.z[:, 1]) & (result.z[:, 1] <= result.z1_high)).all()
    assert np.isfinite(result.z1_high).mean() > 0.95


@ignore_notices
@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("seeds", [range(100), long(range(100, 1500))], ids=len)
def test_the_truth_is_never_outside(clock, seeds):
    designs = ({}, {"adapt": True, "order": 2}, {"alpha": 2, "z1_start": 1e9}, {"recover": 2})
    for seed in seeds:
        t, u, slope, bounds = bang_bang(seed, clock)
        assert_encloses(ptdiff.differentiate(t, u, **bounds, **designs[seed % 4]), slope)


@ignore_notices
@pytest.mark.parametrize("hazard", ["missing", "repeats", "reset", "wrap", "far"])
def test_nor_with_what_real_signals_do(hazard):
    for seed in range(40):
        t, u, slope, given = bang_bang(seed, "poisson")
        if hazard == "missing":
            u[2:][np.random.default_rng(seed).random(len(u) - 2) < 0.3] = np.nan
        elif hazard == "repeats":
            t, u, slope = (np.repeat(each, 2) for each in (t, u, slope))
        elif hazard == "reset":
            given["reset"] = np.arange(len(t)) % 200 == 150
        elif hazard == "wrap":
            given["wrap"] = 8 * np.abs(np.diff(u)).max()
            u %= given["wrap"]
        else:
            t, u = t + 1e9 * (t[1] - t[0]), u + 1e13 * given["noise"]
        result = ptdiff.differentiate(t, u, **given)
        assert_encloses(result, slope)
        if seed < 2:
            python = ptdiff.differentiate(t, u, backend="python", **given)
            np.testing.assert_allclose(python.z1_high, result.z1_high, rtol=1e-12)
            np.testing.assert_allclose(python.z1_low, result.z1_low, rtol=1e-12)


@ignore_notices
def test_its_half_width_is_near_the_least_that_can_be_promised():
    for seed in range(300):
        t, u, _, given = bang_bang(seed)
        N, A, result = given["noise"], given["L"], ptdiff.differentiate(t, u, **given)
        half = (result.z1_high - result.z1_low)[t - t[0] >= 2 * np.sqrt(N / A)] / 2
        assert half.max() - A * (t[1] - t[0]) / 2 <= 2.3 * np.sqrt(N * A)


def tightest(t, u, N, A, sign):
    """The extreme last slope of any motion that fits, with an acceleration for each step."""
    h, ago = np.diff(t), t[1:, None].T - t[:, None]
    bends = np.where(ago > 0, h * (ago - h / 2), 0)
    rows = np.c_[np.ones(len(t)), t - t[-1], bends]
    cost, limits = np.r_[0, -sign, 0 * h], [(None, None)] * 2 + [(-A, A)] * len(h)
    return linprog(cost, np.r_[rows, -rows], np.r_[u + N, N - u], bounds=limits).x[1]


@ignore_notices
def test_it_is_nearly_as_tight_as_linear_programming_makes_it():
    result, ours, best = ptdiff.differentiate(T, SINE, **BOUNDS), 0, 0
    for end in range(300, 3000, 150):
        part = slice(end - 120, end + 1)
        low, high = (tightest(T[part], SINE[part], 1e-3, 1.5, sign) for sign in (-1, 1))
        assert result.z1_low[end] <= low + 1e-6 and high - 1e-6 <= result.z1_high[end]
        ours, best = ours + result.z1_high[end] - result.z1_low[end], best + high - low
    assert ours <= 1.05 * best


@ignore_notices
@pytest.mark.parametrize("count", range(1, 11))
@pytest.mark.parametrize("kind", ["equal", "random"])
def test_wild_samples_are_breaches_and_do_no_harm(count, kind):
    u, given = SINE.copy(), GIVEN | {"recover": 11}
    u[2000 : 2000 + count] = (
        -9999 if kind == "equal" else np.random.default_rng(0).normal(0, 9, count)
    )
    result = ptdiff.differentiate(T, u, **given)
    plain = ptdiff.differentiate(T, u, **given | {"max_acceleration": 0})
    assert result.breaches >= 1 and np.isfinite(result.z1_high[2100:]).all()
    assert ((result.z1_low <= np.cos(T)) & (np.cos(T) <= result.z1_high)).all()
    assert (np.abs(result.z[:, 1] - np.cos(T)) <= np.abs(plain.z[:, 1] - np.cos(T))).all()


@ignore_notices
@pytest.mark.parametrize("count", [2, 3])
def test_nor_on_a_slow_clock_where_one_step_would_narrow_the_range(count):
    t = np.arange(200) * 0.1
    u = np.sin(t)
    u[100 : 100 + count] = -9999
    result = ptdiff.differentiate(t, u, **BOUNDS)
    assert ((result.z1_low <= np.cos(t)) & (np.cos(t) <= result.z1_high)).all()


@both
@pytest.mark.parametrize("fault", ["jump", "stuck", "acceleration"])
def test_a_broken_assumption_is_counted_within_a_tenth_of_a_second(fault, backend):
    t, since = T[:1201], np.maximum(T[:1201] - 1.1, 0)
    u = {
        "jump": SINE[:1201] + 5e-3 * (since > 0),
        "stuck": SINE[np.minimum(np.arange(1201), 1100)],
        "acceleration": SINE[:1201] + (3 + np.sin(1.1)) / 2 * since**2,
    }[fault]
    with pytest.warns(PtdiffWarning) as said:
        result = ptdiff.differentiate(t, u, backend=backend, **GIVEN)
    assert result.breaches >= 1 and np.isfinite(result.z1_high[1:1100]).all()
    assert sum("contradict noise = 0.001" in str(each.message) for each in said) == 1


@both
def test_it_widens_over_missing_samples_and_a_reset_empties_it(backend):
    live = ptdiff.Differentiator(backend=backend, **BOUNDS)
    live.run(T[:200], SINE[:200])
    high = live.z1_high
    live.update(T[201], np.nan)
    assert live.z1_high == pytest.approx(high + 1.5 * 2e-3)
    live.update(T[202], 100.0, reset=True)
    assert (live.z1_low, live.z1_high, live.breaches) == (-np.inf, np.inf, 0)


def test_without_noise_the_papers_design_has_a_range_and_adapt_has_none():
    result = ptdiff.differentiate(T, np.sin(T), max_acceleration=1, z1_start=1e9)
    assert np.abs(result.z[1:, 1] - np.cos(T[1:])).max() <= 1.001e-3 and result.breaches == 0
    assert np.isinf(ptdiff.differentiate(T, np.sin(T)).z1_high).all()
    for given in ({"adapt": True}, {"cutoff": 5}):
        with pytest.raises(ParameterError, match="a measured noise guarantees nothing"):
            ptdiff.design(max_acceleration=1, **given)


def test_at_order_0_it_is_given_and_moves_nothing():
    given = {"order": 0, "filter_order": 1, "L": 1.5, "noise": 1e-3}
    result = ptdiff.differentiate(T, SINE, max_acceleration=1.5, **given)
    assert (result.z == ptdiff.differentiate(T, SINE, **given).z).all()
    assert (result.z1_high - result.z1_low)[100:].max() <= 0.17

"""`adapt` with nothing else set, and an encoder's counts."""

import warnings

import numpy as np
import pytest

import ptdiff
from ptdiff import PtdiffWarning
from support import BACKENDS, ignore_notices

T = np.arange(2500) * 1e-3
NOISE = np.random.default_rng(0).uniform(-1e-3, 1e-3, len(T))
both = pytest.mark.parametrize("backend", BACKENDS)
orders = pytest.mark.parametrize("order", [1, 2])


def blind(u, t=T, **given):
    return ptdiff.differentiate(t, u, adapt=True, **given)


@both
@orders
def test_it_does_as_well_as_with_the_noise_declared_and_shows_it(order, backend):
    results = [
        blind(np.sin(3 * T) + NOISE, order=order, backend=backend, noise=n) for n in (0, 1e-3)
    ]
    measured, declared = (np.std((r.z[:, 1] - 3 * np.cos(3 * T))[1000:]) for r in results)
    assert measured <= 1.1 * declared and results[0].converged[1000:].all()
    assert (
        1e-3 <= np.median(results[0].noise_level) <= 2e-3 and results[1].noise_level.min() >= 1e-3
    )


@orders
@pytest.mark.parametrize(("factor", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e3), (-1, 0)])
def test_scale_and_offset_do_nothing_else(order, factor, offset):
    u = np.sin(3 * T) + NOISE
    plain, other = blind(u, order=order), blind(factor * u + offset, order=order)
    np.testing.assert_allclose(other.z[:, 1] / factor, plain.z[:, 1], atol=1e-6)
    np.testing.assert_allclose(other.noise_level[9:] / abs(factor), plain.noise_level[9:], 1e-6)


@both
@orders
@pytest.mark.parametrize("level", [0, 7])
def test_a_constant_a_clean_signal_and_one_that_rests_first(order, level, backend):
    given, since = {"order": order, "backend": backend}, np.maximum(T - 1.2, 0)
    assert not blind(level + 0 * T, **given).z[:, 1].any()
    assert np.abs(blind(level + np.sin(T), **given).z[:, 1] - np.cos(T))[1000:].max() <= 1e-3
    waking = blind(level + 1 - np.cos(3 * since), **given)
    assert np.abs(waking.z[:, 1] - 3 * np.sin(3 * since))[1500:].max() <= 0.01


@ignore_notices
@orders
@pytest.mark.parametrize("declared", [0, 0.5])
@pytest.mark.parametrize("rate", [1e3, 3e3, 1e4])
@pytest.mark.parametrize(("count", "omega"), [(2e-3, 1), (5e-4, 0.5), (5e-3, 2)])
def test_counts_do_not_pass_for_motion(count, omega, rate, declared, order):
    t = np.arange(round(8 * rate)) / rate
    u = count * np.round(np.sin(omega * t) / count)
    z1 = blind(u, t, order=order, noise=declared * count, Tc=0.5).z[:, 1]
    unit = omega * (count / 2) ** (order / (order + 1))
    assert np.abs(z1 - omega * np.cos(omega * t))[t >= 0.5].max() <= 3 * unit


@pytest.mark.parametrize(("count", "omega", "order"), [(0.01, 0.3, 1), (0.01, 0.3, 2)])
@pytest.mark.parametrize(("rate", "recover"), [(1e3, 2), (1e4, 0)])
def test_rare_counts_are_neither_jumps_nor_a_lag_of_the_start_up(
    count, omega, order, rate, recover
):
    t = np.arange(round(0.8 * rate)) / rate
    u = count * np.round(np.sin(omega * t) / count)
    with warnings.catch_warnings(action="ignore"):  # the very first count may pass for a jump
        z1 = blind(u, t, order=order, recover=recover, Tc=0.5).z[:, 1]
    unit = omega * (count / 2) ** (order / (order + 1))
    assert np.abs(z1 - omega * np.cos(omega * t))[t >= 0.5].max() <= 3 * unit


@both
@ignore_notices
@pytest.mark.parametrize("speed", [1002, 2005, 5050])
def test_an_encoder_that_never_rests_shows_its_count_too(speed, backend):
    z1 = blind(np.floor(speed * T + 0.3), backend=backend).z[1000:, 1]
    assert np.abs(z1 - speed).max() <= 0.002 * speed


@ignore_notices
def test_a_jump_from_rest_is_no_count_where_the_noise_is_declared():
    assert blind(1.0 * (T > 1.5), noise=1e-3, recover=2).noise_level[-1] == 1e-3


def test_a_gain_that_a_quiet_sensor_allows_draws_no_warning():
    t = np.arange(3000) * 1e-3
    u = np.sin(30 * t) + np.random.default_rng(0).uniform(-1e-3, 1e-3, len(t))
    with warnings.catch_warnings(action="error"):
        assert blind(u, t).kappa[-1] > 100


@both
def test_a_slow_sensor_is_told_the_tc_to_set(backend):
    t = 100 * T[:300]
    with pytest.warns(PtdiffWarning, match=r"short for a step of 0\.1.*set Tc = 6\b"):
        blind(NOISE[:300], t, backend=backend)
    assert blind(NOISE[:300], t, Tc=6, backend=backend).converged[-1]


@ignore_notices
@pytest.mark.parametrize("level", [0, 7])
@pytest.mark.parametrize(
    "given", [{"adapt": True}, {"cutoff": 100}, {"L": 1e3, "noise": 1e-3, "layer": 1e-2}], ids=str
)
def test_at_rest_the_state_ends_at_0_and_not_in_subnormal_numbers(given, level):
    t = np.arange(120_000) * 1e-3
    result = ptdiff.differentiate(t, level + np.sin(30 * t) * (t < 1), order=2, **given)
    sizes = np.abs(np.c_[result.z[:, 1:], result.noise_level])
    assert not ((sizes > 0) & (sizes < 1e-300)).any() and sizes[-1, :2].max() <= 1e-11 * level


@both
@pytest.mark.parametrize("start", [0, 100])
def test_the_rounding_of_a_clean_ramp_does_not_move_the_gain(start, backend):
    assert (blind(3 * T, start + T, backend=backend).kappa == 1).all()

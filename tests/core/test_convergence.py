"""What `converged` promises, and the cases in which a small residual once hid a wrong z1."""

import warnings

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d

import ptdiff
from scenes import CLOCKS
from support import BACKENDS, ignore_notices, long

N, H = 1e-3, 1e-3
T = np.arange(2000) * H
BURSTS = (np.arange(250)[:, None] * 8e-3 + np.arange(8) * 1e-4).ravel()
SOME = T[np.random.default_rng(1).random(len(T)) > 0.2]
ADAPT = {"adapt": True, "noise": N, "Tc": 0.5}
both = pytest.mark.parametrize("backend", BACKENDS)


def run(t, omega, scatter=N, lost=(), **given):
    """Return the result on a sine, the error of z1 over its peak, and the warnings."""
    u = np.sin(omega * t) + np.random.default_rng(0).uniform(-scatter, scatter, len(t))
    u[list(lost)] = np.nan
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = ptdiff.differentiate(t, u, **given)
    error = np.abs(result.z[:, 1] / omega - np.cos(omega * t))
    return result, error, [str(each.message) for each in said]


def units_off_while_converged(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    order, omega, noise = pick(1, 1, 2, 2, 3), 10 ** rng.uniform(0, 2.8), 10 ** rng.uniform(-5, -2)
    noise, L = pick(0, noise, noise), omega ** (order + 1) * pick(1.1, 3)
    declared = {"L": L, "noise": noise}
    given = pick(
        declared,
        declared | pick({"alpha": 4}, {"base": "levant"}, {"alpha": 1, "early_switch": True}),
        declared | {"layer": 2 * noise},
        {"adapt": True, "noise": pick(0, noise)},
    )
    given |= {"order": order, "filter_order": pick(0, 0, 1), "recover": pick(0, 2)}
    t = np.cumsum(CLOCKS[pick("even", *CLOCKS)](rng, 3000)) * H
    t = t[rng.random(len(t)) >= pick(0, 0, 0.2)]
    result, error, _ = run(t, omega, noise, **given)
    longest = maximum_filter1d(np.diff(t, prepend=t[0]), 501, origin=250)
    unit = L ** (1 / (order + 1)) * noise ** (order / (order + 1)) + L * longest**order
    return (omega * error[result.converged] / unit[result.converged]), result.converged[-1]


@pytest.mark.parametrize("seeds", [range(300), long(range(300, 4000))], ids=len)
def test_while_it_is_high_z1_is_within_30_units_and_mostly_within_1(seeds):
    errors, ended_high = zip(*map(units_off_while_converged, seeds), strict=True)
    assert max(each.max(initial=0) for each in errors) <= 30
    assert np.mean(np.concatenate(errors) <= 1) >= 0.9 and np.mean(ended_high) >= 0.8


@both
@pytest.mark.parametrize(
    "given", [{"alpha": 4}, {"base": "levant"}, {"alpha": 4, "rho": 1}], ids=str
)
def test_under_noise_it_waits_for_the_end_of_the_papers_gain(given, backend):
    given |= {"order": 2, "L": 1, "noise": 1e-2, "Tc": 2, "backend": backend}
    result, error, said = run(np.arange(2300) * H, 1, 1e-2, **given)
    assert error.max() > 10 and error[result.converged].max() <= 0.2
    assert result.converged[2000:].all() and said == []


@both
def test_euler_waits_for_it_too_unless_its_steps_are_short(backend):
    coarse, error, _ = run(T[:1000], 5, 0, L=30, method="euler", backend=backend)
    assert error[600:].max() > 0.3 and not coarse.converged.any()
    assert run(T / 10, 1, 0, Tc=1, z1_start=1, method="euler", backend=backend)[0].converged[-1]


@both
@pytest.mark.parametrize("given", [{"noise": N}, {}, {"cutoff": 20}, {"adapt": True}], ids=str)
def test_it_drops_within_ten_steps_of_a_silence_with_one_notice(given, backend):
    given = {"L": 10, "Tc": 0.5, "backend": backend} | given
    result, error, said = run(T, 3, N * (len(given) > 3), range(700, 1150), **given)
    assert error.max() > 0.5 and error[700:][result.converged[700:]].max() <= 0.15
    assert result.converged[[703, -1]].all() and not result.converged[710:1151].any()
    assert len(said) == 1 and "no sample" in said[0] and "repeat its last value" in said[0]


@ignore_notices
@both
@pytest.mark.parametrize("given", [{"L": 5, "noise": 0.005}, {"L": 5}, {"adapt": True}], ids=str)
def test_it_drops_soon_after_an_encoder_that_reports_only_its_ticks_stops(given, backend):
    u = np.where((np.arange(len(T)) % 10 == 0) & (T < 1.5), T, np.nan)
    converged = ptdiff.differentiate(T, u, backend=backend, **given).converged
    assert converged[1100:1500].all() and not converged[1600:].any()


@both
@pytest.mark.parametrize("given", [{}, {"noise": N}, ADAPT, {"method": "euler", "L": 2}], ids=str)
def test_a_few_lost_samples_do_not_drop_it(given, backend):
    t = np.arange(9000) * 1e-4 if "method" in given else T
    given = {"Tc": 0.5, "backend": backend} | given
    lost = len(t) - np.array([300, 200, 199, 198])
    result, _, said = run(t, 1, given.get("noise", 0), lost, **given)
    assert result.converged[-400:].all() and "no sample" not in "".join(said)


@both
def test_without_noise_it_is_low_while_the_estimates_span_a_gap(backend):
    t = T + 0.6 * (T > 1.5)
    result, error, said = run(t, 3, 0, L=10, backend=backend)
    assert error[1501] > 0.3 and error[1000:][result.converged[1000:]].max() <= 2e-3
    assert result.converged[1503:].all() and said == []


@both
@pytest.mark.parametrize(
    ("t", "hertz", "given", "remedy"),
    [
        (T, 90, {}, "sample faster"),
        (T, 140, {"order": 2}, "sample faster"),
        (SOME, 35, {"order": 2}, "Sample more evenly"),
        (SOME, 35, {"order": 2, "noise": 0}, "Sample more evenly"),
        (BURSTS, 9, {}, "Sample more evenly"),
        (BURSTS, 6, {"noise": 0}, "Sample more evenly"),
        (T, 0.5, {"max_kappa": 1}, "Raise max_kappa"),
        (T, 3, {"max_kappa": 2, "order": 2, "noise": 0}, "Raise max_kappa"),
    ],
)
def test_motion_that_adapt_cannot_follow_lowers_it_with_one_notice(
    t, hertz, given, remedy, backend
):
    result, error, said = run(t, 2 * np.pi * hertz, backend=backend, **ADAPT | given)
    assert error[t > 0.5].max() > 0.4 and not result.converged[t > 0.5].any()
    assert len(said) == 1 and remedy in said[0]


def test_it_is_low_while_hum_throws_the_start_up_off_under_max_kappa():
    t = np.arange(4000) * H
    u = np.sin(t) + 0.01 * np.sin(100 * np.pi * t + 1)
    with pytest.warns(ptdiff.PtdiffWarning, match="Raise max_kappa, or set a cutoff"):
        result = ptdiff.differentiate(t, u, adapt=True, noise=1e-4, L=0.1, max_kappa=1, order=2)
    error = np.abs(result.z[:, 1] - np.cos(t))
    assert error.max() > 10 and error[result.converged].max(initial=0) < 1


@both
def test_motion_as_rough_as_noise_draws_the_notice_too(backend):
    assert "raise noise" in run(T, 2 * np.pi * 300, backend=backend, **ADAPT)[2][0]


@both
@pytest.mark.parametrize(
    ("t", "hertz", "given"),
    [
        (SOME, 3, {"order": 2}),
        (BURSTS, 1, {}),
        (BURSTS, 1, {"noise": 0}),
        (T, 0.2, {"noise": N / 100}),
        (T, 100, {"noise": 0}),  # hum that nobody has ruled out
        (T, 30, {"adapt": False, "cutoff": 5}),
    ],
)
def test_a_filter_that_does_what_it_was_asked_stays_converged(t, hertz, given, backend):
    result, _, said = run(t, 2 * np.pi * hertz, backend=backend, **ADAPT | given)
    assert result.converged[t > 0.5].all() and said == []


@ignore_notices
def test_it_comes_back_once_the_filter_has_caught_up():
    t = np.arange(6000) * H
    u = np.sin(2 * np.pi * 100 * t) * np.clip(3 - 3 * t, 0, 1)
    converged = ptdiff.differentiate(t, u, **ADAPT).converged
    assert not converged[500:700].any() and converged[3000:].all()

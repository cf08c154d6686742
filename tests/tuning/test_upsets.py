import numpy as np
import pytest

from ptdiff.tuning.record import Stretch
from ptdiff.tuning.splines import Smoother
from ptdiff.tuning.upsets import levelled, mended

RNG = np.random.default_rng(0)
T = np.arange(3000) * 1e-3
POISSON = np.cumsum(RNG.exponential(1e-3, len(T)))
NOISE = RNG.normal(0, 1e-3, len(T))


@pytest.mark.parametrize(
    ("t", "u"),
    [
        (T, np.sin(40 * T) + NOISE),
        (T, np.sin(700 * T)),
        (POISSON, np.sin(40 * POISSON) + NOISE),
        (T, 300 * np.abs(T - 1.5) + NOISE),
        (T, np.tanh(200 * (T - 1.5)) + NOISE),
        (T, np.round(3 * np.sin(2 * T))),
        (T, NOISE * np.where(np.abs(T - 1) < 0.2, 30, 1)),
        (T, 1e6 + 3 * T),
        (T + 0.01 * NOISE, (np.round(3020 * T) * np.pi / 2048).round(7)),
        (T, np.repeat((np.sin(T) + NOISE)[::5], 5)),
    ],
    ids=["noisy", "coarse", "uneven", "kink", "move", "counts", "burst", "ramp", "spin", "held"],
)
def test_motion_and_noise_are_no_upsets(t, u):
    found = mended(Stretch(t, u))
    assert found.spikes == 0 and len(found.jumps) == 0


@pytest.mark.parametrize("t", [T, POISSON], ids=["even", "uneven"])
@pytest.mark.parametrize("size", [0.1, -1e6])
def test_spikes_are_dropped_and_jumps_measured(t, size):
    wild = [0, 400, 900, 901, 902, 2999]
    u = np.sin(20 * t) + NOISE + size * (t >= t[1500]) + size * np.isin(t, t[wild])
    found = levelled(mended(Stretch(t, u)), Smoother(60, 4), 1)
    assert np.array_equal(found.t, np.delete(t, wild))
    assert list(found.t[found.jumps]) == [t[1500]]
    assert found.heights == pytest.approx([size], abs=5e-4)


def test_a_gap_in_a_curve_is_no_jump():
    t = np.delete(T, slice(1500, 1650))
    assert len(mended(Stretch(t, np.sin(20 * t))).jumps) == 0


def test_a_move_of_three_samples_is_no_jump():
    assert len(mended(Stretch(T, np.clip((T - 1.5) / 0.003, 0, 1) + NOISE)).jumps) == 0


def test_rounding_errors_are_no_upsets():
    found = mended(Stretch(T, np.sin(T) ** 2 + np.cos(T) ** 2))
    assert found.spikes == 0 and len(found.jumps) == 0


def test_five_wild_samples_in_a_row_are_outliers():
    found = mended(Stretch(T, np.sin(20 * T) + NOISE + np.isin(T, T[900:905])))
    assert found.spikes == 5 and len(found.jumps) == 0


def test_a_jump_of_45_standard_deviations_is_found():
    assert list(mended(Stretch(T, np.sin(T) + NOISE + 0.045 * (T[1500] <= T))).jumps) == [1500]

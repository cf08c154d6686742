import numpy as np
import pytest
from scipy.signal import butter, lfilter

from ptdiff.tuning.record import Stretch
from ptdiff.tuning.reference import rms
from ptdiff.tuning.separation import separate

T = np.arange(6000) * 1e-3
Y, SLOPE = np.sin(3 * T) + 0.2 * np.sin(11 * T), 3 * np.cos(3 * T) + 2.2 * np.cos(11 * T)
WHITE = np.random.default_rng(0).normal(0, 0.003, len(T))
COLOURED = {
    "first-order": lfilter([0.5], [1, -0.9], WHITE),
    "anti-aliased": lfilter(*butter(2, 0.1), 3 * WHITE),
    "averaged": np.convolve(WHITE, np.ones(8) / 3, "same"),
}


def slope(separation):
    return separation.fit.splines[0](T, 1)


@pytest.mark.parametrize("colour", COLOURED)
def test_coloured_noise_is_not_taken_for_motion(colour):
    found = separate(Stretch(T, Y + COLOURED[colour]), 1)
    assert rms(slope(found) - SLOPE) < 0.08
    assert found.fit.sigma == pytest.approx(np.std(COLOURED[colour]), rel=0.15)
    assert found.kind == "correlated noise" and "taken for noise" in found.doubt


def test_white_noise_leaves_no_doubt():
    found = separate(Stretch(T, Y + WHITE), 1)
    assert found.kind == "white noise" and not found.doubt


def test_a_vibration_is_taken_for_motion_with_doubt():
    found = separate(Stretch(T, Y + 0.01 * np.sin(200 * T) + WHITE / 30), 1)
    assert rms(slope(found) - SLOPE - 2 * np.cos(200 * T)) < 0.05
    assert "taken for motion" in found.doubt


@pytest.mark.parametrize(
    "fast",
    [np.sin(20 * T**2), sum(np.sin(w * T + w) for w in (20, 35, 60, 100, 170))],
    ids=["sweep", "sines"],
)
def test_a_test_signal_is_motion_although_its_spectrum_is_flat(fast):
    y = 30 * Y + fast
    assert rms(slope(separate(Stretch(T, y + WHITE), 1)) - np.gradient(y, T)) < 2

import numpy as np
import pytest

import ptdiff
from ptdiff.linear.response import response
from support import ignore_notices

STEP = 1e-3
T = np.arange(4000) * STEP


def linear(order, rate, **more):
    return {"order": order, "L": 100.0 * rate ** (order + 1), "layer": 100.0, "Tc": 0.5} | more


def followed(parameters, derivative, omega):
    """The estimate over the true derivative, fitted to a run on a sine."""
    z = ptdiff.differentiate(T, np.sin(omega * T), **parameters).z[2500:, derivative]
    waves = np.c_[np.sin(omega * T), np.cos(omega * T)][2500:]
    return complex(*np.linalg.lstsq(waves, z, rcond=None)[0]) / (1j * omega) ** derivative


@ignore_notices
@pytest.mark.parametrize(
    ("parameters", "derivative"),
    [
        (linear(1, 60, noise=0.01), 1),
        (linear(3, 60, noise=0.01, filter_order=1), 1),
        (linear(2, 200, noise=0.01, filter_order=2), 2),
        (linear(0, 60, noise=0.01, filter_order=1), 0),
        (linear(2, 60, noise=0.01, l=(3, 3, 1)), 1),
        (linear(1, 60, method="euler"), 1),
    ],
)
def test_the_figures_are_those_of_a_run(parameters, derivative):
    design = ptdiff.design(**parameters)
    found = response(design, STEP, derivative)
    omegas = 2 * np.pi * found.cutoff * np.linspace(0.05, 1, 20)
    seen = np.array([followed(parameters, derivative, omega) for omega in omegas])
    assert abs(seen[-1]) == pytest.approx(np.sqrt(0.5), rel=0.01)
    assert np.abs(seen).max() == pytest.approx(found.peak, rel=0.02)
    assert (-np.unwrap(np.angle(seen)) / omegas).max() == pytest.approx(found.delay, rel=0.02)


def test_without_a_layer_the_noise_stands_in_and_it_says_so():
    plain = response(ptdiff.design(L=5, noise=0.01), STEP)
    assert plain.cutoff == response(ptdiff.design(L=5, noise=0.01, layer=0.01), STEP).cutoff
    assert "rough" in str(plain)


def test_without_noise_it_is_a_backward_difference():
    assert response(ptdiff.design(), STEP).delay == pytest.approx(STEP / 2, rel=0.01)

import control
import numpy as np
import pytest
from scipy import signal

import ptdiff
from ptdiff import transfer_function
from ptdiff.fmu.driver.driver import drive
from support import ignore_notices

STEP = 1e-3
T = np.arange(1500) * STEP
# At rest until the start-up is over, and then with something at every frequency.
U = np.random.default_rng(0).normal(0, 1, len(T)) * (T > 1)


def linear(order, rate, **more):
    """A layer that the signal never leaves."""
    return {"order": order, "L": 1e3 * rate ** (order + 1), "layer": 1e3, "Tc": 0.5} | more


DESIGNS = [
    (linear(1, 60, noise=0.01), 1),
    (linear(1, 3000, noise=0.01), 0),
    (linear(3, 60, noise=0.01, filter_order=1), 1),
    (linear(2, 200, noise=0.01, filter_order=2), 2),
    (linear(0, 60, noise=0.01, filter_order=1), 0),
    (linear(2, 60, noise=0.01, l=(3, 3, 1)), 1),
    ({"order": 2, "L": 0, "noise": 1e-3, "Tc": 0.5, "adapt": True, "max_kappa": 1}, 1),
    (linear(1, 60, method="euler"), 1),
    (linear(2, 60, method="euler", filter_order=1), 1),
]
designs = pytest.mark.parametrize(("parameters", "derivative"), DESIGNS)


def assert_close(found, expected, share=1e-8):
    assert np.abs(np.ravel(found) - expected).max() <= share * np.abs(expected).max()


@ignore_notices
@designs
def test_scipy_simulates_the_stepper(parameters, derivative):
    G = transfer_function(STEP, derivative=derivative, **parameters)
    z = ptdiff.differentiate(T, U, **parameters).z[:, derivative]
    assert_close(signal.dlsim(G.ss, U)[1], z)


@pytest.mark.long
@ignore_notices
@designs
def test_python_control_simulates_the_native_fmu(built, parameters, derivative):
    G = transfer_function(STEP, derivative=derivative, fmu=True, **parameters)
    z = drive(built("native2"), T, U, parameters).z[:, derivative]
    assert_close(control.forced_response(control.ss(*G.ss), T, U).outputs, z)


@ignore_notices
def test_kappa_gives_the_filter_of_a_gain_that_is_held_at_its_limit():
    parameters = {"noise": 1e-3, "Tc": 0.5, "adapt": True, "max_kappa": 3}
    t = np.arange(8000) * STEP
    result = ptdiff.differentiate(t, 1e3 * np.sin(2 * np.pi * t), **parameters)
    assert result.kappa[4000:] == pytest.approx(3, rel=1e-3)
    expected = 1e3 * transfer_function(STEP, kappa=3, **parameters)(1) * np.exp(2j * np.pi * t)
    assert_close(result.z[4000:, 1], expected.imag[4000:], 1e-3)


@designs
@pytest.mark.parametrize("fmu", [False, True])
def test_all_forms_have_one_frequency_response(parameters, derivative, fmu):
    G = transfer_function(STEP, derivative=derivative, fmu=fmu, **parameters)
    hertz = np.geomspace(1, 499, 30)
    z, angles = np.exp(2j * np.pi * hertz * STEP), 2 * np.pi * hertz * STEP
    assert control.ss(*G.ss)(z) == pytest.approx(G(hertz), rel=1e-7)
    assert signal.dfreqresp(G.zpk, angles)[1] == pytest.approx(G(hertz), rel=1e-7)
    assert control.tf(*G.tf)(z) == pytest.approx(G(hertz), rel=1e-6)
    assert signal.dfreqresp(G.tf, angles)[1] == pytest.approx(G(hertz), rel=1e-6)


@pytest.mark.parametrize("fmu", [False, True])
def test_at_a_megahertz_it_is_the_continuous_filter_and_polynomials_warn(fmu):
    step, gains, hertz = 1e-6, np.array([1, 5, 10, 10, 5, 1]), np.geomspace(0.01, 10, 20)
    G = transfer_function(step, fmu=fmu, **linear(4, 10, l=gains[1:]))
    s = 2j * np.pi * hertz
    continuous = pytest.approx(s * np.polyval(gains[2:], s / 10) / (s / 10 + 1) ** 5, rel=2e-4)
    assert G(hertz) == continuous
    assert control.ss(*G.ss)(np.exp(s * step)) == continuous
    assert signal.dfreqresp(G.zpk, s.imag * step)[1] == continuous
    with pytest.warns(ptdiff.PtdiffWarning, match="use `ss` or `zpk`"):
        assert len(G.tf[1]) == 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"noise": 0.01}, "no transfer function: set cutoff, adapt or a layer"),
        ({"layer": 1, "redesign": False}, "no transfer function: set cutoff, adapt or a layer"),
        ({"layer": 1, "method": "euler", "max_step": 1e-4}, "substeps"),
        ({"layer": 1, "derivative": 2}, "from 0 to order = 1"),
        ({"layer": 1, "kappa": 2}, "stays from 1 to 1"),
        ({"layer": 1, "step": 0}, "step = 0 is not allowed"),
    ],
)
def test_refusals_name_the_cause(arguments, cause):
    with pytest.raises(ptdiff.ParameterError, match=cause):
        transfer_function(**{"step": STEP} | arguments)

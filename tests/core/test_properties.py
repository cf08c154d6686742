import contextlib
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import ptdiff
from strategies import designs, runs, wild_parameters
from support import BACKENDS, ignore_notices

pytestmark = ignore_notices
backends = st.sampled_from(BACKENDS)
methods = st.sampled_from(["implicit", "euler"])


def estimates(t, u, **parameters):
    try:
        return ptdiff.differentiate(t, u, **parameters).z
    except ptdiff.DivergenceError:
        return None


@given(wild_parameters)
def test_a_design_is_finite_or_refused(parameters):
    with contextlib.suppress(ptdiff.ParameterError):
        d = ptdiff.design(**parameters)
        assert np.isfinite([d.beta, d.eta, *d.levant, *np.ravel(d.coefficients)]).all()
        assert 0 < d.eta <= 1 and d.kappa_max > 0


@given(designs(), st.floats(0, 0.999), st.floats(0, 0.999))
def test_the_gain_rises_to_kappa_max(parameters, a, b):
    d = ptdiff.design(**parameters)
    assert d.kappa(min(a, b) * d.deadline) <= d.kappa(max(a, b) * d.deadline) <= d.kappa_max


@given(runs(bases=("linear", "levant", "seeber", "auto")), st.sampled_from([2.0**-12, 4, 2.0**20]))
def test_scaling_the_signal_l_and_the_start_scales_the_output(run, factor):
    parameters, t, u, reset = run
    sized = [
        name for name in parameters if name in ("L", "noise", "layer") or name.endswith("_start")
    ]
    scaled = parameters | {name: factor * parameters[name] for name in sized}
    z = ptdiff.differentiate(t, u, reset=reset, **parameters).z
    other = ptdiff.differentiate(t, factor * u, reset=reset, **scaled).z / factor
    assert (np.abs(other - z) <= 1e-7 * np.abs(z).max(axis=0)).all()


@given(runs(), st.sampled_from([-64, 3, 4096]), methods)
def test_shifting_time_changes_nothing(run, shift, method):
    parameters, t, u, reset = run
    t = np.round(t * 2**30) / 2**30  # so that the shift itself is exact
    parameters |= {"method": method, "reset": reset, "early_switch": False, "noise": 0}
    # These allow for the rounding of the time, and so does the fit that a tiny L ends in.
    parameters |= {"recover": 0, "layer": 0, "mu": 1}
    np.testing.assert_equal(estimates(t + shift, u, **parameters), estimates(t, u, **parameters))


@given(runs(), st.integers(1, 49), backends, methods)
def test_no_estimate_depends_on_a_later_sample(run, k, backend, method):
    parameters, t, u, _ = run
    parameters |= {"backend": backend, "method": method}
    if (z := estimates(t, u, **parameters)) is not None:
        np.testing.assert_array_equal(estimates(t[:k], u[:k], **parameters), z[:k])


@given(runs(), backends)
def test_one_call_equals_sample_by_sample(run, backend):
    parameters, t, u, reset = run
    live = ptdiff.Differentiator(backend=backend, **parameters)
    rows = [
        [*live.update(*sample), live.kappa, live.converged]
        for sample in zip(t, u, reset, strict=True)
    ]
    result = ptdiff.differentiate(t, u, reset=reset, backend=backend, **parameters)
    np.testing.assert_array_equal(rows, np.c_[result.z, result.kappa, result.converged])


finite = st.floats(allow_nan=False, allow_infinity=False)


@given(designs(), st.lists(st.tuples(finite, finite), max_size=12), backends, methods)
def test_finite_input_never_silently_gives_nan(parameters, samples, backend, method):
    live = ptdiff.Differentiator(backend=backend, method=method, **parameters)
    with contextlib.suppress(ptdiff.DivergenceError):
        for t, u in sorted(samples):
            assert np.isfinite([*live.update(t, u), *live.w]).all() and math.isfinite(live.kappa)

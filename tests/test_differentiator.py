import copy

import numpy as np
import pytest

import ptdiff
from ptdiff import ParameterError, SampleError
from support import BACKENDS

T = np.arange(1500) * 1e-3
both = pytest.mark.parametrize("backend", BACKENDS)


@both
def test_the_shapes_of_a_result(backend):
    result = ptdiff.differentiate(T, T, order=2, filter_order=1, backend=backend)
    shapes = [a.shape for a in (result.z, result.w, result.kappa, result.converged)]
    assert shapes == [(1500, 3), (1500, 1), (1500,), (1500,)]
    assert ptdiff.differentiate([], [], backend=backend).z.shape == (0, 2)


def test_many_channels_equal_one_at_a_time():
    t = np.arange(30_000) * 1e-3
    u = np.sin(t[:, None] * [0.2, 0.5, 0.9])
    z = ptdiff.differentiate(t, u, order=2).z
    for i in range(3):
        np.testing.assert_array_equal(z[..., i], ptdiff.differentiate(t, u[:, i], order=2).z)


@both
def test_reset_as_a_method_equals_reset_as_an_input(backend):
    live = ptdiff.Differentiator(backend=backend)
    live.run(T[:701], np.sin(T[:701]))
    live.reset()
    whole = ptdiff.differentiate(T, np.sin(T), reset=np.arange(1500) >= 700, backend=backend)
    np.testing.assert_array_equal(live.run(T[701:], np.sin(T[701:])).z, whole.z[701:])


@both
def test_a_refused_sample_loses_nothing(backend):
    live = ptdiff.Differentiator(backend=backend)
    live.run(T[:100], np.sin(T[:100]))
    twin = copy.deepcopy(live)
    with pytest.raises(SampleError, match=r"Time runs backwards, from 0\.099 to 0\.05\."):
        live.update(0.05, 0)
    np.testing.assert_array_equal(live.update(0.1, 0.1), twin.update(0.1, 0.1))


@both
@pytest.mark.parametrize(
    ("t", "u", "words"),
    [
        ([0, 1], [1], "t has shape"),
        ([0, np.nan], [1, 2], "The time nan is not allowed"),
        ([1, 0], [1, 2], "Time runs backwards"),
        ([0, 1], ["a", "b"], "u must hold real numbers"),
        ([0, 1], [1j, 2], "u must hold real numbers"),
        (np.array([0, 1], "datetime64[s]"), [1, 2], "give times in seconds"),
    ],
)
def test_bad_samples_are_refused(t, u, words, backend):
    with pytest.raises(SampleError, match=words):
        ptdiff.differentiate(t, u, backend=backend)


def test_an_unknown_backend_is_refused():
    with pytest.raises(ParameterError, match="backend = 'gpu' is not allowed"):
        ptdiff.Differentiator(backend="gpu")

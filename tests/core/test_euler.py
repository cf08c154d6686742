import numpy as np
import pytest

import ptdiff
import references
from ptdiff.paper.examples import chatter
from ptdiff.paper.signals import Signal
from support import BACKENDS, ignore_notices, off_by


def reference_cases():
    for name, case in references.CASES.items():
        yield name, "native"
        mark = pytest.mark.slow if case["step"] < 1e-5 else pytest.mark.long
        yield pytest.param(name, "python", marks=mark)


@ignore_notices
@pytest.mark.parametrize(("name", "backend"), list(reference_cases()))
def test_euler_matches_openmodelica_and_then_the_truth(name, backend):
    case, table = references.CASES[name], references.recorded(name)
    step, given = case["step"], references.parameters(case)
    live, rows = ptdiff.Differentiator(backend=backend, **given), []
    marks = np.round(table["time"] / step).astype(int)
    for first, last in zip(np.r_[0, marks[:-1] + 1], marks, strict=True):
        t = np.arange(first, last + 1) * step
        live.run(t, references.signal(case, t))
        rows.append([*live.w, *live.z, live.kappa])
    d = live.design
    names = [f"w{i + 1}" for i in range(d.filter_order)] + [f"z{i}" for i in range(d.order + 1)]
    ours = dict(zip([*names, "kappa"], np.transpose(rows), strict=True))
    for column in table.dtype.names[1:]:
        assert references.largest_difference(name, column, ours[column]) <= 1e-8

    # Afterwards we are as near the truth as the recording is, give or take the chatter.
    t, i = table["time"], min(d.order, 1)
    truth = references.signal(case, t + 1e-30j).imag * 1e30 if i else references.signal(case, t)
    band = chatter(d, np.maximum.accumulate(ours["kappa"]), step) + step
    late = t > case["smooth_until"]
    allowed = np.abs(table[f"z{i}"] - truth) * (1 + 1e-6) + band
    assert (np.abs(ours[f"z{i}"] - truth) <= allowed)[late].all()


def settling_and_peak(step=1e-6, stop=1.0, **parameters):
    t, signal = np.arange(round(stop / step)) * step, Signal()
    result = ptdiff.differentiate(t, signal.exact(t), method="euler", **parameters)
    error = np.abs(result.z[:, 1] - signal.exact(t, 1))
    band = 1e-3 + chatter(ptdiff.design(**parameters), result.kappa, step)
    return t[error > band][-1], error.max()


def test_the_seeber_base_alone_settles_at_0_244_from_zero():
    assert settling_and_peak(redesign=False, **off_by(0))[0] == pytest.approx(0.244, abs=5e-4)


def test_the_seeber_base_as_misprinted_would_not():
    k = 9.8
    printed = ptdiff.Base([[(4, 0.5), (4 * k, 1.5)], [(2, 0), (8 * k**2, 1), (6 * k**4, 2)]], Tf=1)
    settling = settling_and_peak(base=printed, redesign=False, **off_by(0))[0]
    assert settling == pytest.approx(0.43, abs=0.01)


def test_example_2_has_the_lower_peak_and_the_smaller_slack():
    start = {"init_from_input": False, "z0_start": 10, "z1_start": 10}
    ours = settling_and_peak(alpha=5, beta_factor=1.5, **start)
    base = settling_and_peak(redesign=False, **start)
    assert ours == pytest.approx((0.61, 57.5), rel=0.01)
    assert base == pytest.approx((0.163, 1984), rel=0.01)


def test_the_slack_shrinks_as_alpha_grows():
    slacks = [1 - settling_and_peak(alpha=alpha, **off_by(10))[0] for alpha in (1, 2, 3, 4, 5)]
    assert (np.diff(slacks) < -0.03).all() and slacks[-1] > 0


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_row_is_the_state_before_its_sample_acts(backend):
    given = {"method": "euler", "backend": backend} | off_by(2)
    z = ptdiff.differentiate([0, 1e-4, 2e-4], [0, 1, 5], **given).z
    other = ptdiff.differentiate([0, 1e-4, 2e-4], [0, 1, -7], **given).z
    assert z[0].tolist() == [2, -2]
    np.testing.assert_array_equal(z, other)


@pytest.mark.parametrize("backend", BACKENDS)
def test_substeps_follow_the_line_through_the_last_two_samples(backend):
    t = np.arange(1200) * 1e-3
    z = ptdiff.differentiate(t, 3 * t, method="euler", max_step=2e-5, backend=backend).z
    assert np.abs(z[1100:, 1] - 3).max() < 1e-3


@ignore_notices
@pytest.mark.parametrize("backend", BACKENDS)
def test_overflow_suggests_the_implicit_method_or_a_smaller_step(backend):
    t = np.arange(1000) * 1e-3
    with pytest.raises(ptdiff.DivergenceError, match="use method = implicit or a smaller step"):
        ptdiff.differentiate(t, t, method="euler", backend=backend, **off_by(1e6))


@pytest.mark.parametrize("backend", BACKENDS)
def test_too_many_substeps_are_refused_at_once(backend):
    with pytest.raises(
        ptdiff.SampleError, match="max_step = 1e-15 is not allowed with a step of 1"
    ):
        ptdiff.differentiate([0, 1], [0, 0], method="euler", max_step=1e-15, backend=backend)

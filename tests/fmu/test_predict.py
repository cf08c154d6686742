"""Which time the outputs estimate. On a ramp, z0 is that time."""

import fmpy
import numpy as np
import pytest

import ptdiff
from regressions import DESIGN, noisy
from support import NATIVE, instance


@pytest.mark.parametrize(("start", "lag"), [({}, 0), ({"predict": 1}, 0), ({"predict": 0}, 1)])
def test_co_simulation_shows_the_end_of_the_step_or_the_last_sample(fmu, start, lag):
    t = np.cumsum(np.resize([0.01, 0.02, 0.015], 60))
    with instance(fmu) as one:
        z = one.start(t[0], u=t[0], Tc=0.2, **start).run(t, t)
    assert z[30:, 0] == pytest.approx(t[31 - lag : len(t) - lag], abs=1e-12)
    assert z[30:, 1] == pytest.approx(1)


def test_without_it_the_outputs_are_pythons_one_step_later(fmu):
    t = np.arange(200) * 5e-3
    u = noisy(t)
    for design in (DESIGN, {"Tc": 0.5, "L": 1e3}):
        expected = ptdiff.differentiate(t, u, **design)
        with instance(fmu) as one:
            shown = one.start(u=u[0], predict=0, **design).run(t, u, ("z0", "z1", "kappa"))
        assert shown == pytest.approx(np.c_[expected.z, expected.kappa][:-1], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("variant", NATIVE)
@pytest.mark.parametrize("predict", [1, 0])
def test_model_exchange_extrapolates_or_holds_between_samples(fmu, predict):
    result = fmpy.simulate_fmu(
        fmu,
        fmi_type="ModelExchange",
        input=np.rec.fromarrays([[0.0, 1.0], [0.0, 1.0]], names="time,u"),
        start_values={"Tc": 0.2, "sample_period": 0.01, "predict": predict},
        stop_time=0.5,
        output_interval=0.0037,
        record_events=False,
    )
    t = result["time"]
    between = (t > 0.3) & (np.abs(t / 0.01 - np.round(t / 0.01)) > 1e-3)
    expected = t if predict else np.floor(t / 0.01) * 0.01
    assert between.sum() > 40
    assert result["z0"][between] == pytest.approx(expected[between], abs=1e-9)


@pytest.mark.parametrize(("step", "trusted"), [(0.02, 1), (0.3, 0)])
def test_an_estimate_far_ahead_of_the_last_sample_is_not_converged(fmu, step, trusted):
    t = np.arange(101) * 0.01
    t = np.append(t, t[-1] + step)
    with instance(fmu) as one:
        converged = one.start(Tc=0.5).run(t, np.sin(t / 2), ["converged"]).ravel()
    assert converged[-2:].tolist() == [1, trusted]

import ctypes

import fmpy
import numpy as np
import pytest

import ptdiff
from ptdiff.paper.signals import Signal
from support import NATIVE, ignore_notices, instance, off_by

pytestmark = pytest.mark.parametrize("variant", NATIVE)


def simulate(fmu, t, start, **options):
    signal = np.rec.fromarrays([t, Signal().exact(t)], names="time,u")
    options |= {"input": signal, "start_values": start, "stop_time": t[-1]}
    return fmpy.simulate_fmu(fmu, fmi_type="ModelExchange", **options)


@pytest.mark.parametrize("solver", ["CVode", "Euler"])
def test_the_implicit_method_meets_tc_under_any_solver(fmu, solver):
    t = np.arange(15_001) * 1e-4
    start = off_by(1e9) | {"sample_period": 2e-3}
    result = simulate(fmu, t, start, solver=solver, step_size=7e-4, output_interval=7e-4)
    error = np.abs(result["z1"] - Signal().exact(result["time"], 1))
    assert error[0] > 1e8 and error[result["time"] >= 1].max() <= 1.5 * 2e-3


@pytest.mark.long
def test_the_hosts_euler_gives_the_papers_scheme(fmu):
    t, start = np.arange(12_001) * 1e-4, off_by(3) | {"method": 1}
    result = simulate(fmu, t, start, solver="Euler", step_size=1e-4, output_interval=1e-4)
    z = ptdiff.differentiate(t[:3000], Signal().exact(t[:3000]), **start).z
    assert np.abs(result["z1"][:3000] - z[:, 1]).max() <= 1e-8 * np.abs(z[:, 1]).max()
    assert abs(result["z1"][-1] - Signal().exact(t, 1)[-1]) < 0.1


def test_openmodelicas_call_order(fmu):
    """States before initialization, parameters and inputs after it, and late time events."""
    with instance(fmu, "ModelExchange") as one:
        calls, states = one.fmu, (ctypes.c_double * 8)()
        calls.setTime(5.0)
        calls.setContinuousStates(states, 8)
        calls.enterInitializationMode(*[] if one.fmi2 else [None, 5.0])
        calls.exitInitializationMode()
        one.set(Tc=0.1, order=2, sample_period=2e-3, u=25.0)
        assert one.get("z0") == [25]
        update = calls.newDiscreteStates if one.fmi2 else calls.updateDiscreteStates
        for _ in range(60):
            t = update()[-1] + 1e-10
            calls.enterContinuousTimeMode()
            for trial in (t + 1e-3, t):
                calls.setTime(trial)
                one.set(u=trial**2)
                calls.completedIntegratorStep()
            calls.enterEventMode()
        assert t == pytest.approx(5.12) and one.get("z1", "z2") == pytest.approx([2 * t, 2])


@ignore_notices
def test_recover_acts_on_the_hosts_euler_as_on_ours(fmu):
    t, start = np.arange(4001) * 1e-4, {"method": 1, "alpha": 1, "Tc": 0.2, "recover": 3}
    u = 0.01 * t + 5 * (t > 0.33005) + 100 * (np.arange(len(t)) == 3000)
    options = {"solver": "Euler", "step_size": 1e-4, "output_interval": 1e-4, "stop_time": 0.4}
    options |= {"input": np.rec.fromarrays([t, u, 0 * t], names="time,u,reset")}
    result = fmpy.simulate_fmu(
        fmu, fmi_type="ModelExchange", start_values=start, record_events=False, **options
    )
    ours = ptdiff.differentiate(t, u, **start)
    assert (ours.outliers, ours.restarts) == (3, 1)
    assert np.abs(np.c_[result["z0"], result["z1"]] - ours.z).max() < 0.05

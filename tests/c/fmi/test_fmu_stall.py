"""method = euler under a solver with step control finishes, or stops with the remedy."""

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException

from replays import STATES, exchange, largest_error, signal
from support import NATIVE, long

pytestmark = pytest.mark.parametrize("variant", NATIVE)
T = np.arange(2001) * 1e-3


def under_cvode(fmu, log, interval, **start):
    with exchange(fmu) as host:
        try:
            return fmpy.simulate_fmu(
                fmu,
                fmu_instance=host.fmu,
                fmi_type="ModelExchange",
                stop_time=2,
                output_interval=interval,
                start_values={"method": 1} | start,
                input=np.rec.fromarrays([T, 0.9 * np.sin(T), 0 * T], names="time,u,reset"),
            )
        finally:
            log += host.log


@pytest.mark.parametrize(("interval", "Tc"), [(0.1, 1), (1e-3, 1), long(1e-3, 0.01), (1e-2, 100)])
def test_it_stops_and_names_the_remedies(fmu, interval, Tc):
    log = []
    with pytest.raises((FMICallException, RuntimeError)):
        under_cvode(fmu, log, interval, Tc=Tc, redesign=Tc == 1)
    assert "use method = implicit (0), or a fixed-step Euler solver" in log[-1]


@pytest.mark.long
def test_with_an_early_switch_to_a_layer_it_finishes(fmu):
    result = under_cvode(fmu, log := [], 1e-3, layer=1e-3, early_switch=1)
    assert result["time"][-1] == 2 and not any("stall" in sentence for sentence in log)
    assert largest_error(np.c_[result["time"], result["z1"]]) < 0.1


def test_a_fixed_step_whose_stages_go_back_is_no_stall(fmu):
    x, h = np.zeros(STATES), 1e-5
    with exchange(fmu) as host:
        host.start(method=1)
        for k in range(300):
            for t in (k * h, (k + 1) * h, (k + 0.5) * h):
                host.fmu.setTime(t)
                host.set(u=signal(t))
                rates = host.rates(x)
            x += h * rates
            host.fmu.setTime((k + 1) * h)
            host.complete()
        assert host.log == []


def test_omsimulators_cvode_asks_for_every_rate_at_the_last_output_time(fmu):
    with exchange(fmu) as host, pytest.raises(FMICallException):
        host.start(method=1).fmu.setTime(1e-3)
        host.complete()
        for k in range(1000):
            host.fmu.setTime(1e-3 + k * 1e-9)
            host.fmu.setTime(1e-3)
            host.rates()
    assert k > 900 and "stalled at t = 0.001: use method = implicit" in host.log[-1]


def test_a_host_that_ignores_the_refused_step_gets_no_further(fmu):
    """As OpenModelica's DASSL does, which also completes every trial step."""
    with exchange(fmu) as host:
        host.start(method=1)
        with pytest.raises(FMICallException, match="CompletedIntegratorStep"):
            for k in range(1, 1000):
                host.fmu.setTime((k + 3 * (k % 2)) * 1e-8)
                host.rates()
                host.complete()
        host.fmu.setTime(0)
        host.rates()
        host.complete()
        host.fmu.setTime(1e-3)
        with pytest.raises(FMICallException):
            host.rates()


def test_locating_the_events_of_other_blocks_is_no_stall(fmu):
    with exchange(fmu) as host:
        host.start(method=1)
        for k in range(60):
            left, right, root = k * 1e-5, (k + 1) * 1e-5, (k + 0.1) * 1e-5
            for share in [1] + [0.5] * 20 + [0, 1]:
                host.fmu.setTime(t := left + share * (right - left))
                host.rates()
                host.complete()
                left, right = (t, right) if t < root else (left, t)
        assert host.log == []

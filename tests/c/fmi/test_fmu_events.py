"""Model Exchange's events, under the call orders of real hosts."""

import math

import fmpy
import numpy as np
import pytest

import ptdiff
from replays import (
    STATES,
    event_iteration,
    exchange,
    fmikit,
    import_fmu,
    largest_error,
    omsimulator,
    signal,
)
from support import NATIVE

pytestmark = pytest.mark.parametrize("variant", NATIVE)
orders = pytest.mark.parametrize("order", [event_iteration, omsimulator, fmikit])


def replay(host, order, step, stop, u=signal):
    return [[t, *order(host, due, u(t))] for t, due in host.stops(step, 0, stop)]


@pytest.mark.parametrize("start", [0, 2, -1])
def test_import_fmu_starts_at_any_time(fmu, start):
    with exchange(fmu) as host:
        assert largest_error(import_fmu(host, start, start + 1.1), start) <= 0.002
        assert host.log == []


def test_import_fmu_wakes_eulers_states_too(fmu):
    with exchange(fmu) as host:
        rows = import_fmu(host, 2, 3.3, method=1, alpha=1)
    assert largest_error(rows, 2.2) <= 0.01


@orders
@pytest.mark.parametrize("step", [3e-4, 2.5e-3])
def test_u_may_be_set_after_the_event(fmu, order, step):
    with exchange(fmu) as host:
        rows = replay(host.start(), order, step, 1.2)
        assert largest_error(rows) <= 0.0015 and host.log == []
    assert all(converged for t, _, converged in rows if t >= 1)


@orders
def test_every_order_takes_the_samples_of_the_api(fmu, order):
    t = np.arange(301) * 1e-3
    with exchange(fmu) as host:
        replay(host.start(Tc=0.5, z1_start=100), order, 7e-4, 0.3003)
        expected = ptdiff.differentiate(t, 0.9 * np.sin(t), Tc=0.5, z1_start=100).z[-1, 1]
        assert host.get("z1") == pytest.approx([expected], rel=1e-9)


def test_a_u_set_between_events_is_a_sample_of_that_time(fmu):
    """As from a script for OMSimulator, which sets u after each of its own steps."""
    with exchange(fmu) as host:
        rows = []
        for t, due in host.start().stops(3e-4, 0, 1.2):
            if due:
                host.event()
            if round(t / 3e-4, 6).is_integer():
                host.set(u=signal(t))
            rows.append([t, *host.get("z1")])
    assert largest_error(rows) <= 0.002


def test_an_input_that_is_not_set_again_is_still_sampled(fmu):
    with exchange(fmu) as host:
        rows = replay(host.start(Tc=0.05, L=100), fmikit, 1e-3, 0.3, lambda t: min(t, 0.1))
    assert (rows[90][1], rows[-1][1]) == pytest.approx((1, 0), abs=1e-9)


@pytest.mark.parametrize("wrong", [math.nan, 1e6])
def test_a_discarded_sample_leaves_no_trace(fmu, wrong):
    with exchange(fmu) as host:
        for t, _ in host.start(Tc=0.05).stops(1e-3, 0, 0.1):
            host.event(u=wrong)
            host.get("z1")
            host.event(u=3 * t)
        assert host.get("z1", "converged", "missing") == pytest.approx([3, 1, 0])
        host.fmu.terminate()
        assert host.log == []


def test_the_last_sample_speaks_at_termination(fmu):
    with exchange(fmu) as host:
        host.start().fmu.setTime(1e-3)
        host.event(u=math.nan)
        host.fmu.terminate()
        assert ["not finite at t = 0.001" in host.log[0], len(host.log)] == [True, 2]


def test_a_later_trial_value_cannot_change_a_sample(fmu):
    """OMSimulator's CVode goes back to the event's time with the inputs of a trial step."""
    with exchange(fmu) as host:
        for t, _ in host.start(Tc=0.05).stops(1e-3, 0, 0.1):
            host.event(u=3 * t)
            host.fmu.setTime(t + 5e-4)
            host.fmu.setTime(t)
            host.set(u=math.sin(1e6 * t))
        assert host.get("z1") == pytest.approx([3])


@pytest.mark.parametrize("solver", ["CVode", "Euler"])
def test_a_sensor_that_jumps_at_the_sample_times(fmu, solver):
    ticks = np.arange(131) * 0.01
    stairs = [np.repeat(ticks, 2)[1:], np.repeat(0.9 * np.sin(ticks), 2)[:-1]]
    result = fmpy.simulate_fmu(
        fmu,
        fmi_type="ModelExchange",
        solver=solver,
        stop_time=1.25,
        output_interval=2e-3,
        start_values={"input_period": 0.01},
        input=np.rec.fromarrays(stairs, names="time,u"),
    )
    assert largest_error(np.c_[result["time"], result["z1"]]) <= 0.0135


def test_an_event_that_comes_as_early_as_asked_for_still_reads_the_sensors_tick(fmu):
    with exchange(fmu) as host:
        host.start(Tc=0.05, sample_period=0.01)
        for tick in np.arange(1, 20) * 0.01:
            for early in np.geomspace(1e-6, 1e-12, 200):
                host.fmu.setTime(tick - early)
                if host.complete():
                    break
            host.event(u=3 * (tick - 0.01))
            host.fmu.setTime(tick + 1e-10)
            host.set(u=3 * tick)
        assert host.get("z0", "z1") == pytest.approx([3 * tick, 3])


def test_a_held_sensor_draws_the_notice(fmu):
    with exchange(fmu) as host:
        replay(host.start(), omsimulator, 1e-3, 0.6, lambda t: signal(int(t / 0.01 + 1e-6) * 0.01))
        assert len(host.log) == 1 and "every 0.01 s" in host.log[0]


def test_a_reset_pulse_between_two_samples_counts(fmu):
    with exchange(fmu) as host:
        gains = []
        for t, due in host.start(Tc=0.1, sample_period=2e-3).stops(5e-4, 0, 0.17):
            host.set(reset=float(0.1504 < t < 0.1511))
            omsimulator(host, due, t)
            gains += host.get("kappa") if t > 0.149 else []
    assert gains[0] == 1 and gains[-1] > 1


@pytest.mark.parametrize("listens_to", ["completed steps", "indicators"])
def test_eulers_counts_change_only_at_events(fmu, listens_to):
    x, h, shown, events = np.zeros(STATES), 2e-4, [0, 0], 0
    with exchange(fmu) as host:
        host.start(method=1, alpha=1, Tc=0.3)
        for k in range(1, 2000):
            before, x = host.indicator(), x + h * host.rates(x)
            host.fmu.setTime(k * h)
            host.set(u=math.nan if k in (1800, 1801) else 0.01 * k * h)
            host.rates(x)
            crossed, asked = before > 0 >= host.indicator(), host.complete()
            assert host.get("converged", "missing") == shown
            if crossed if listens_to == "indicators" else asked:
                host.event()
                shown, events = host.get("converged", "missing"), events + 1
    assert shown == [1, 2] and events < 10


@pytest.mark.parametrize("slope", [0, 0.01])
def test_eulers_counts_reach_a_host_that_makes_no_event(fmu, slope):
    """Newer OMSimulators read the indicator before they set the time, and ignore a request."""
    x, h, asked, shown = np.zeros(STATES), 2e-4, [], []
    with exchange(fmu) as host:
        host.start(method=1, alpha=1, Tc=0.3)
        for k in range(1, 2000):
            host.set(u=math.nan if k == 1800 else slope * (k - 1) * h)
            before, x = host.indicator(), x + h * host.rates(x)
            host.rates(x)
            assert (host.indicator() > 0) == (before > 0)
            host.fmu.setTime(k * h)
            asked.append(bool(host.complete()))
            shown.append(host.get("converged", "missing"))
    assert shown[-1] == [1, 1] and shown.index([1, 0]) == asked.index(True) + 2


def test_a_state_saved_within_an_event_keeps_its_open_sample(fmu):
    with exchange(fmu) as host, exchange(fmu) as other:
        replay(host.start(Tc=0.5, z1_start=100), omsimulator, 1e-3, 0.1)
        host.fmu.setTime(host.next)
        host.event()
        other.start().one.restore(host.one.serialized())
        for one in (host, other):
            one.set(u=5)
            one.fmu.setTime(0.1015)
        assert other.get("z0", "z1") == host.get("z0", "z1")

"""`adapt`, `max_kappa` and `wrap`, through each interface of each kind of FMU."""

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException

import ptdiff
from ptdiff.fmu.driver.driver import start_values
from replays import event_iteration, exchange, fmikit, omsimulator
from support import NATIVE, ignore_notices, instance, long

T = np.arange(1501) * 1e-3
NOISE = np.random.default_rng(0).uniform(-1e-3, 1e-3, len(T))
LIVELY = 20 * T + 3 * np.sin(5 * T) + NOISE
NO_L = {"order": 2, "adapt": 1, "L": 0, "noise": 1e-3, "Tc": 0.5}
TURN = 2 * np.pi

native = pytest.mark.parametrize("variant", NATIVE)
interfaces = pytest.mark.parametrize(
    ("variant", "interface"),
    [("python", "CoSimulation"), ("native2", "CoSimulation"), long("native3", "CoSimulation")]
    + [long(variant, "ModelExchange") for variant in ("native2", "native3")],
)


def simulate(fmu, interface, u, **start):
    """Return the outputs from Tc on."""
    signal = np.rec.fromarrays([T, u], names="time,u")
    options = {"input": signal, "start_values": start, "stop_time": 1.5, "output_interval": 1e-3}
    result = fmpy.simulate_fmu(fmu, fmi_type=interface, record_events=False, **options)
    assert result["time"][-1] == pytest.approx(1.5)
    return result[result["time"] >= 0.5]


def error(result):
    return np.abs(result["z1"] - 20 - 15 * np.cos(5 * result["time"])).max()


@interfaces
def test_adapt_needs_no_l_and_max_kappa_limits_it(fmu, interface):
    free, limited = (simulate(fmu, interface, LIVELY, **NO_L, max_kappa=k) for k in (0, 2))
    assert error(free) <= 0.4 and free["kappa"].min() > 4 and free["converged"][-1] == 1
    assert limited["kappa"].max() == 2 and error(limited) > 3 * error(free)


@interfaces
def test_wrap_gives_the_unwrapped_signal(fmu, interface):
    wrapped = simulate(fmu, interface, LIVELY % TURN, **NO_L, wrap=TURN, recover=2)
    plain = simulate(fmu, interface, LIVELY, **NO_L, recover=2)
    turns = round((plain["z0"][0] - wrapped["z0"][0]) / TURN)
    assert wrapped["z0"] + turns * TURN == pytest.approx(plain["z0"], abs=1e-6) and abs(turns) <= 1
    assert wrapped["z1"] == pytest.approx(plain["z1"], abs=1e-6)


@native
@ignore_notices
@pytest.mark.parametrize("order", [event_iteration, omsimulator, fmikit])
def test_each_sample_moves_the_gain_once_whenever_the_host_sets_it(fmu, order):
    given, u = NO_L | {"wrap": TURN}, LIVELY[:700] % TURN
    with exchange(fmu) as host:
        host.start(**given, u=u[0])
        for t, due in host.stops(2.5e-4, 0, 0.699):
            order(host, due, u[int(t * 1e3 + 1e-6)])
        found = host.get("z1", "kappa")
    expected = ptdiff.differentiate(T[:700], u, **given)
    assert found == pytest.approx([expected.z[-1, 1], expected.kappa[-1]], rel=1e-6)


def test_a_build_with_adapt_starts_l_at_0_unless_it_is_given(tmp_path):
    for given, L in (({}, 0), ({"L": 1}, 1)):
        fmu = ptdiff.build_fmu(tmp_path / "a.fmu", adapt=True, noise=1e-3, **given)
        assert start_values(fmu)["L"] == L


def test_euler_unwraps_in_co_simulation(fmu):
    with instance(fmu) as one, instance(fmu) as other:
        wrapped = one.start(method=1, wrap=0.05).run(T[:300], T % 0.05)
        assert wrapped == pytest.approx(other.start(method=1).run(T[:300], T), abs=1e-9)


@native
def test_in_model_exchange_it_refuses_to(fmu):
    with exchange(fmu) as host, pytest.raises(FMICallException):
        host.start(method=1, wrap=4096)
    assert "wrap = 4096 is not allowed with method = euler in Model Exchange" in host.log[0]


@interfaces
@pytest.mark.parametrize(("setting", "most"), [({"adapt": 1}, 1.2), ({"cutoff": 60}, 0.7)], ids=str)
def test_one_setting_is_enough_beside_the_default_l(fmu, interface, setting, most):
    result = simulate(fmu, interface, LIVELY, **setting)
    assert error(result) <= most and result["converged"].all()


def test_noise_level_shows_the_measured_noise_or_the_declared(fmu, capsys):
    for given, level in (({"adapt": 1}, pytest.approx(1.5e-3, rel=0.5)), ({"noise": 2e-3}, 2e-3)):
        with instance(fmu) as one:
            levels = one.start(Tc=0.3, **given).run(T[:400], NOISE, ["noise_level"])
            assert levels[-1, 0] == level and one.said(capsys) == []

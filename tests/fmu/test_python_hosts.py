"""The real PathSim and CasADi."""

import fmpy
import numpy as np
import pytest

import ptdiff

pytestmark = pytest.mark.long

native = pytest.mark.parametrize("variant", ["native2", "native3"])


def in_pathsim(fmu, interface, solver, dt):
    pathsim = pytest.importorskip("pathsim")
    from pathsim import blocks, solvers

    block = getattr(blocks, interface)(str(fmu), start_values={"order": 2, "Tc": 0.1})
    source, scope = blocks.Source(lambda t: 0.9 * np.sin(t)), blocks.Scope()
    wires = [(source, block["u"]), (block["z1"], scope[0]), (block["converged"], scope[1])]
    connections = [pathsim.Connection(*ends) for ends in wires]
    options = {"dt": dt, "Solver": getattr(solvers, solver), "log": False}
    pathsim.Simulation([source, block, scope], connections, **options).run(0.2)
    t, (z1, converged) = scope.read()
    assert t[-1] >= 0.199 and converged[[0, -1]].tolist() == [0, 1]
    return np.abs(z1 - 0.9 * np.cos(t))[t >= 0.1].max()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
class TestPathSim:
    @pytest.mark.parametrize(("solver", "dt"), [("SSPRK22", 1e-3), ("RKCK54", 1e-2)])
    def test_co_simulation(self, fmu, solver, dt):
        """PathSim shows the outputs of a step at its start, so they lead by 1 ms."""
        assert in_pathsim(fmu, "CoSimulationFMU", solver, dt) <= 2e-4

    @native
    @pytest.mark.parametrize(("solver", "dt"), [("SSPRK22", 7e-4), ("RKCK54", 1e-2)])
    def test_model_exchange(self, fmu, solver, dt):
        assert in_pathsim(fmu, "ModelExchangeFMU", solver, dt) <= 1e-5


def in_casadi(fmu, folder, **parameters):
    casadi = pytest.importorskip("casadi")
    model = casadi.DaeBuilder("d", str(fmpy.extract(fmu, folder)))
    for name, value in parameters.items():
        model.set(name, value)
    return model.create("f", ["t", "x", "u"], ["ode", "y"])


@native
def test_casadi_evaluates_the_papers_equations(fmu, tmp_path):
    given = {"method": 1, "init_from_input": 0, "z0_start": 1, "z1_start": -2}
    f, t, x, z = in_casadi(fmu, tmp_path, **given), np.arange(300) * 1e-3, np.zeros(8), []
    for now in t:
        rates, outputs = (column.full().ravel() for column in f(now, x, [np.sin(now), 0]))
        x += 1e-3 * rates
        z.append(outputs[:2])
    assert np.array(z) == pytest.approx(ptdiff.differentiate(t, np.sin(t), **given).z, abs=1e-9)


@native
def test_casadi_is_told_that_the_implicit_method_needs_events(fmu, tmp_path, capfd):
    f = in_casadi(fmu, tmp_path)
    for t in (0, 0.1, 0.2):
        f(t, np.zeros(8), [t, 0])
    assert "".join(capfd.readouterr()).count("without time events, use method = euler") == 1

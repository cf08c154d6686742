"""The FMUs in a real OpenModelica and OMSimulator."""

import numpy as np
import pytest

import ptdiff
from neighbours import AFTER_ONE_SECOND, LIBPYTHON, PACKAGES, mass
from omsimulator import run_lua
from ptdiff.crosscheck import openmodelica
from ptdiff.paper.examples import starting_at
from ptdiff.paper.signals import Signal
from replays import largest_error
from support import has_libpython, has_loader, parameter_set

pytestmark = [pytest.mark.openmodelica, pytest.mark.optimized]
IMPORT = """
setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms"); getErrorString();
loadFile(importFMU("{fmu}", generateInputConnectors=false, generateOutputConnectors=false));
loadFile("M.mo"); simulate(M, {options}, simflags="-alarm=30"); getErrorString();
"""


def run_omc(folder, fmu, model, options):
    (folder / "M.mo").write_text(f"model M\n{model}\nend M;\n", encoding="utf-8")
    script = IMPORT.format(fmu=fmu.as_posix(), options=options)
    return openmodelica.run_script(script, folder, optimize=False)


def simulate(folder, fmu, model, options, names, times):
    said = run_omc(folder, fmu, model, options)
    assert "simulation finished successfully" in said, said
    return openmodelica.read_result(folder / "M_res.mat", names, times)


@pytest.mark.parametrize("solver", ["dassl", "euler"])
def test_import_fmu_with_changed_parameters(solver, built, tmp_path):
    model = """ptdiff_me_FMU d(order=2, Tc=0.5, L=2, z1_start=1e6, sample_period=2e-3);
        equation d.u = sin(time); d.reset = 0;"""
    t, options = np.arange(500) * 2e-3, f'stopTime=1, method="{solver}"'
    table = simulate(tmp_path, built("native2"), model, options, ["d.z1", "d.z2"], t)
    assert table["d.z1"][0] == 1e6
    assert np.abs(table["d.z2"] + np.sin(t))[253:].max() <= 2 * 2 * 2e-3


def test_import_fmu_in_the_papers_set_up(built, tmp_path):
    model = """ptdiff_me_FMU d(method=1, alpha=3, init_from_input=0, z0_start=10, z1_start=10);
        equation d.u = 0.75*cos(time) + 0.0025*sin(10*time) + time; d.reset = 0;"""
    t, options = np.arange(600) * 2e-3, 'stopTime=1.2, numberOfIntervals=120000, method="euler"'
    z1 = simulate(tmp_path, built("native2"), model, options, ["d.z1"], t)["d.z1"]
    grid = np.arange(40_000) * 1e-5
    grid[0] = 1e-10  # the wrapper that importFMU writes restarts the states there
    ours = ptdiff.differentiate(grid, Signal().exact(grid), method="euler", **starting_at(10))
    assert np.abs(z1[:200] - ours.z[::200, 1]).max() <= 1e-8 * np.abs(z1).max()
    assert abs(z1[-1] - Signal().exact(t, 1)[-1]) < 1e-3


SINE = "equation d.u = 0.9*sin(time); d.reset = 0;"


@pytest.mark.parametrize(
    ("start", "solver"), [(0, "dassl"), (2, "dassl"), (-1, "dassl"), (2, "euler")]
)
def test_import_fmu_starts_at_any_time(start, solver, built, tmp_path):
    options = f'startTime={start}, stopTime={start + 2}, numberOfIntervals=2500, method="{solver}"'
    t = start + np.arange(2500) * 8e-4
    table = simulate(tmp_path, built("native2"), f"ptdiff_me_FMU d; {SINE}", options, ["d.z1"], t)
    assert largest_error(np.c_[t, table["d.z1"]], start) <= 0.002


def test_import_fmu_reads_a_clocked_sensor_after_its_tick(built, tmp_path):
    model = """ptdiff_me_FMU d(input_period=0.01); discrete Real held(start=0, fixed=true);
        equation when sample(0, 0.01) then held = 0.9*sin(time); end when;
        d.u = held; d.reset = 0;"""
    t = np.arange(500) * 4e-3
    table = simulate(tmp_path, built("native2"), model, "stopTime=2", ["d.z1"], t)
    assert largest_error(np.c_[t, table["d.z1"]]) <= 0.016


def test_import_fmu_adapts_to_an_angle_that_wraps(built, tmp_path):
    model = """ptdiff_me_FMU d(order=2, adapt=1, L=0, noise=1e-4, Tc=0.5, wrap=6.25);
        equation d.u = mod(20*time + 3*sin(5*time), 6.25); d.reset = 0;"""
    t, options = 0.5 + np.arange(375) * 4e-3, "stopTime=2"
    table = simulate(tmp_path, built("native2"), model, options, ["d.z1", "d.kappa"], t)
    assert np.abs(table["d.z1"] - 20 - 15 * np.cos(5 * t)).max() <= 0.05
    assert table["d.kappa"].min() > 5


@pytest.mark.parametrize("alone", ["cutoff=20", "adapt=1"])
def test_import_fmu_with_one_parameter(alone, built, tmp_path):
    """The signal is far beyond the FMU's own L of 1."""
    model = f"ptdiff_me_FMU d({alone}); equation d.u = 100*sin(time); d.reset = 0;"
    t = np.linspace(1.2, 1.9, 8)
    table = simulate(tmp_path, built("native2"), model, "stopTime=2", ["d.z1"], t)
    assert table["d.z1"] == pytest.approx(100 * np.cos(t), abs=3)


def test_import_fmu_without_any_state(built, tmp_path):
    lean, t = built("native2", euler=False), np.arange(500) * 4e-3
    table = simulate(tmp_path, lean, f"ptdiff_me_FMU d; {SINE}", "stopTime=2", ["d.z1"], t)
    assert largest_error(np.c_[t, table["d.z1"]]) <= 0.002


@pytest.mark.parametrize(
    ("solver", "build"), [("dassl", {}), ("euler", {}), ("dassl", {"euler": False})], ids=str
)
def test_import_fmu_closes_a_loop(solver, build, built, tmp_path):
    """A critically damped PD controller on a mass. The plant's states break the algebraic loop."""
    model = """ptdiff_me_FMU d(L=100, Tc=0.05); Real x(start=1, fixed=true), v(start=0, fixed=true);
        equation d.u = x; d.reset = 0; der(x) = v; der(v) = -25*x - 10*d.z1;"""
    t, options = np.arange(200) * 0.01, f'stopTime=2, numberOfIntervals=4000, method="{solver}"'
    x = simulate(tmp_path, built("native2", **build), model, options, ["x"], t)["x"]
    assert np.abs(x - (1 + 5 * t) * np.exp(-5 * t)).max() <= 0.03


def test_eulers_equations_finish_beside_a_block_with_events(built, tmp_path):
    model = f"ptdiff_me_FMU d(method=1); Boolean high = sin(3000*time) > 0.1; {SINE}"
    options = 'stopTime=1.2, numberOfIntervals=60000, method="euler", variableFilter="d.z1"'
    z1 = simulate(tmp_path, built("native2"), model, options, ["d.z1"], np.array([1.2]))["d.z1"]
    assert z1 == pytest.approx(0.9 * np.cos(1.2), abs=1e-3)


def test_eulers_equations_under_dassl_stop_with_the_remedy(built, tmp_path):
    said = run_omc(tmp_path, built("native2"), f"ptdiff_me_FMU d(method=1); {SINE}", "stopTime=2")
    assert "use method = implicit" in said and "simulation finished" not in said, said[:2000]
    assert said.count("has stalled") < 1000 and "Alarm" not in said


def test_eulers_equations_with_a_layer_finish_under_dassl(built, tmp_path):
    model, t = (
        f"ptdiff_me_FMU d(method=1, layer=1e-4, early_switch=1); {SINE}",
        np.arange(500) * 4e-3,
    )
    table = simulate(tmp_path, built("native2"), model, "stopTime=2", ["d.z1", "d.converged"], t)
    assert largest_error(np.c_[t, table["d.z1"]]) <= 0.03 and table["d.converged"][-1] == 1


OMSIMULATOR = """
oms_newModel("m")
oms_addSystem("m.s", oms_system_{system})
oms_addSubModel("m.s.d", "{fmu}")
oms_newResources("m.s.d:p.ssv")
oms_addResources("m", "tuned.ssv")
oms_referenceResources("m.s.d:tuned.ssv")
{more}
oms_setFixedStepSize("m.s", {step})
oms_setStopTime("m", 2)
oms_instantiate("m")
oms_initialize("m")
for k = 0, {steps} - 1 do
  t = k * {step}
  {each}
  oms_stepUntil("m", t + {step} * 0.999)
  print("row", t + {step}, (oms_getReal("m.s.d.z1")), (oms_getInteger("m.s.d.converged")))
end
oms_terminate("m")
oms_delete("m")
"""
FROM_A_TABLE = """
oms_addSubModel("m.s.sensor", "sensor.csv")
oms_addConnection("m.s.sensor.u", "m.s.d.u")
"""


def omsimulator(folder, fmu, system, step, stop, more="", each="", runs=1):
    """Return the time, z1 and `converged` after each step."""
    options = {"system": system, "step": step, "steps": round(stop / step), "each": each}
    script = OMSIMULATOR.format(fmu=fmu.as_posix(), more=more, **options)
    return run_lua(folder, runs * script)


@has_loader
@has_libpython
def test_omsimulator_runs_the_pythonfmu_fmu_twice_in_one_process(built, tmp_path):
    folder = tmp_path / "a+b ü"
    folder.mkdir()
    ptdiff.save_parameters({"Tc": 0.2}, folder / "tuned.ssv")
    sine = 'oms_setReal("m.s.d.u", math.sin(t))'
    t, z1, _ = omsimulator(folder, built("python"), "wc", 1e-3, 1.5, each=sine, runs=2).T
    assert len(t) == 3000 and np.abs(z1 - np.cos(t))[t >= 0.2].max() <= 2e-3


LOOP = """
oms_newModel("m")
oms_addSystem("m.s", oms_system_wc)
oms_addSubModel("m.s.d", "{ours}")
oms_addSubModel("m.s.mass", "{mass}")
oms_addConnection("m.s.mass.x", "m.s.d.u")
oms_setReal("m.s.d.L", 100)
oms_setReal("m.s.d.Tc", 0.05)
oms_setFixedStepSize("m.s", 1e-3)
oms_setStopTime("m", 1)
oms_instantiate("m")
oms_initialize("m")
for k = 1, 1000 do
  oms_setReal("m.s.mass.f", -25 * oms_getReal("m.s.mass.x") - 10 * oms_getReal("m.s.d.z1"))
  oms_stepUntil("m", (k - 0.001) * 1e-3)
end
print("row", (oms_getReal("m.s.mass.x")))
oms_terminate("m")
oms_delete("m")
"""


@has_loader
@has_libpython
@pytest.mark.parametrize("maker", ["pythonfmu", "pythonfmu 0.6.3"])
def test_omsimulator_closes_a_loop_with_another_python_fmu(maker, built, once, tmp_path):
    """It loads every binary before it instantiates any, so the mass needs libpython preloaded."""
    script = LOOP.format(ours=built("python"), mass=mass(once, maker))
    assert run_lua(tmp_path, script, LD_PRELOAD=LIBPYTHON, PYTHONPATH=PACKAGES) == AFTER_ONE_SECOND


@pytest.mark.parametrize("system", ["wc", "sc"], ids=["co-simulation", "model exchange"])
def test_omsimulator_with_an_ssp_parameter_set(system, built, tmp_path):
    """The values come from a file with a unit of its own, and with start values of the inputs."""
    given = {"Tc": "250 tick", "z1_start": "1e6", "u": "0", "reset": "0"}
    (tmp_path / "given.ssv").write_text(parameter_set(given, {"tick": 's="1" factor="1e-3"'}))
    parameters = ptdiff.load_parameters(tmp_path / "given.ssv") | {"filter_order": 1}
    ptdiff.save_parameters(parameters, tmp_path / "tuned.ssv")
    ramp = 'oms_setReal("m.s.d.u", 3 * t)'
    z1 = omsimulator(tmp_path, built("native2"), system, 1e-3, 0.3, each=ramp)[:, 1]
    assert z1[0] > 1e5 and z1[-1] == pytest.approx(3)


@pytest.mark.parametrize("solver", ["explicit_euler", "cvode"])
@pytest.mark.parametrize("step", [3e-4, 2.5e-3])
def test_omsimulator_sets_u_after_the_event(solver, step, built, tmp_path):
    ptdiff.save_parameters({"L": 1}, tmp_path / "tuned.ssv")
    t = np.arange(20_001) * 1e-4
    np.savetxt(
        tmp_path / "sensor.csv",
        np.c_[t, 0.9 * np.sin(t)],
        "%.17g",
        ",",
        header="time,u",
        comments="",
    )
    more = f'{FROM_A_TABLE}oms_setSolver("m.s", oms_solver_sc_{solver})'
    rows = omsimulator(tmp_path, built("native2"), "sc", step, 1.5, more)
    assert largest_error(rows) <= 0.003 and rows[-1, 2] == 1


@pytest.mark.parametrize("solver", ["explicit_euler", "cvode"])
def test_omsimulator_without_eulers_states(solver, built, tmp_path):
    ptdiff.save_parameters({"Tc": 0.1, "z1_start": 50}, tmp_path / "tuned.ssv")
    more, ramp = f'oms_setSolver("m.s", oms_solver_sc_{solver})', 'oms_setReal("m.s.d.u", 3 * t)'
    rows = omsimulator(tmp_path, built("native2", euler=False), "sc", 1e-3, 0.3, more, ramp)
    assert rows[0, 1] > 10 and rows[-1, 1:] == pytest.approx([3, 1])


def test_omsimulator_shows_converged_under_eulers_equations(built, tmp_path):
    ptdiff.save_parameters({"method": "euler", "alpha": 1, "Tc": 0.3}, tmp_path / "tuned.ssv")
    solver = 'oms_setSolver("m.s", oms_solver_sc_explicit_euler)'
    ramp = 'oms_setReal("m.s.d.u", 0.01 * t)'
    rows = omsimulator(tmp_path, built("native2"), "sc", 1e-4, 0.4, solver, ramp)
    assert rows[[0, -1], 2].tolist() == [0, 1]


def test_the_parameter_set_that_omsimulator_exports_loads(built, tmp_path):
    ptdiff.save_parameters({"L": 1}, tmp_path / "tuned.ssv")
    export = 'oms_exportSSVTemplate("m.s.d", "template.ssv")'
    omsimulator(tmp_path, built("native2"), "wc", 1e-3, 2e-3, export)
    assert ptdiff.design(**ptdiff.load_parameters(tmp_path / "template.ssv")) == ptdiff.design()

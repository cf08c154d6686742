"""The native FMU in a real OpenModelica and OMSimulator. These skip without them."""

import re
import shutil
import subprocess

import numpy as np
import pytest

import ptdiff
from ptdiff.crosscheck import openmodelica
from ptdiff.paper.examples import starting_at
from ptdiff.paper.signals import Signal

needs_omc = pytest.mark.skipif(not openmodelica.find_omc(), reason="omc is not on PATH")
IMPORT = """
setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms"); getErrorString();
loadFile(importFMU("{fmu}", generateInputConnectors=false, generateOutputConnectors=false));
loadFile("M.mo"); simulate(M, {options}); getErrorString();
"""


def simulate(folder, fmu, model, options, names, times):
    (folder / "M.mo").write_text(f"model M\n{model}\nend M;\n", encoding="utf-8")
    said = openmodelica.run_script(IMPORT.format(fmu=fmu.as_posix(), options=options), folder)
    assert "simulation finished successfully" in said, said
    return openmodelica.read_result(folder / "M_res.mat", names, times)


@needs_omc
@pytest.mark.parametrize("solver", ["dassl", "euler"])
def test_import_fmu_with_changed_parameters(solver, built, tmp_path):
    model = """ptdiff_me_FMU d(order=2, Tc=0.5, L=2, z1_start=1e6, sample_period=2e-3);
        equation d.u = sin(time); d.reset = 0;"""
    t, options = np.arange(500) * 2e-3, f'stopTime=1, method="{solver}"'
    table = simulate(tmp_path, built("native2"), model, options, ["d.z1", "d.z2"], t)
    assert table["d.z1"][0] == 1e6
    assert np.abs(table["d.z2"] + np.sin(t))[253:].max() <= 2 * 2 * 2e-3


@needs_omc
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


OMSIMULATOR = """
oms_newModel("m")
oms_addSystem("m.s", oms_system_{system})
oms_addSubModel("m.s.d", "{fmu}")
oms_newResources("m.s.d:p.ssv")
oms_addResources("m", "tuned.ssv")
oms_referenceResources("m.s.d:tuned.ssv")
oms_setFixedStepSize("m.s", 1e-3)
oms_instantiate("m")
oms_initialize("m")
for k = 0, 299 do
  oms_setReal("m.s.d.u", {signal})
  oms_stepUntil("m", (k + 1) * 1e-3)
  if k == 0 or k == 299 then print("z1 " .. oms_getReal("m.s.d.z1")) end
end
oms_terminate("m")
"""


@pytest.mark.skipif(not shutil.which("OMSimulator"), reason="OMSimulator is not on PATH")
@pytest.mark.parametrize("system", ["wc", "sc"], ids=["co-simulation", "model exchange"])
def test_omsimulator_with_an_ssp_parameter_set(system, built, tmp_path):
    ptdiff.save_parameters({"Tc": 0.25, "z1_start": 1e6, "filter_order": 1}, tmp_path / "tuned.ssv")
    script = OMSIMULATOR.format(system=system, fmu=built("native2").as_posix(), signal="3e-3 * k")
    (tmp_path / "run.lua").write_text(script)
    done = subprocess.run(["OMSimulator", "run.lua"], cwd=tmp_path, capture_output=True, text=True)
    first, last = map(float, re.findall(r"(?m)^z1 (.*)", done.stdout))
    assert first > 1e5 and last == pytest.approx(3), done.stdout + done.stderr

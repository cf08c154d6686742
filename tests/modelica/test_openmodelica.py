"""The library in a real OpenModelica. These skip without omc."""

import re

import numpy as np
import pytest

import references
from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.cases import experiments
from ptdiff.crosscheck.compare import compare
from ptdiff.crosscheck.models import library_path, modifiers

needs_omc = pytest.mark.skipif(not openmodelica.find_omc(), reason="omc is not on PATH")
EXAMPLES = sorted({p.stem for p in (library_path() / "Examples").glob("*.mo")} - {"package"})


def omc(folder, script, model=""):
    (folder / "M.mo").write_text(f"model M\n{model}\nend M;\n", encoding="utf-8")
    return openmodelica.run_script(openmodelica.load(library_path()) + script, folder)


def simulate(folder, model, options, names, times, before=""):
    said = omc(
        folder, f'{before}loadFile("M.mo"); simulate(M, {options}); getErrorString();', model
    )
    assert "simulation finished successfully" in said, said
    return openmodelica.read_result(folder / "M_res.mat", names, np.asarray(times))


@needs_omc
@pytest.mark.parametrize("experiment", experiments(), ids=lambda e: e.name)
def test_the_library_agrees_with_the_fmu_live(experiment, built):
    table = openmodelica.simulate(experiment, library_path())
    for case in experiment.cases:
        assert compare(experiment, case, table, built("native2"), {}).agrees, case.name


@needs_omc
def test_check_model_is_clean(tmp_path):
    names = [
        "Blocks.Continuous",
        "Blocks.Sampled",
        "Examples.Utilities.Signal",
        *(f"Examples.{name}" for name in EXAMPLES),
    ]
    said = omc(tmp_path, "".join(f"checkModel(PTDiff.{n}); getErrorString();\n" for n in names))
    counts = re.findall(r"has (\d+) equation\(s\) and (\d+) variable", said)
    assert len(counts) == len(names) and all(a == b for a, b in counts)
    assert not re.search("Warning|Error", said), said


@needs_omc
@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_simulates_as_annotated(name, tmp_path):
    said = omc(
        tmp_path, f'simulate(PTDiff.Examples.{name}, outputFormat="empty"); getErrorString();'
    )
    assert "simulation finished successfully" in said and "Warning" not in said, said


@needs_omc
def test_the_closed_loop_comes_to_rest(tmp_path):
    times = np.arange(600) / 100
    table = simulate(
        tmp_path, "extends PTDiff.Examples.ClosedLoop;", "stopTime=6", ["position", "force"], times
    )
    assert abs(table["position"][-1]) < 1e-3 and np.abs(table["force"]).max() < 25


@needs_omc
@pytest.mark.parametrize("name", references.CASES)
def test_the_continuous_block_matches_the_reference(name, tmp_path):
    case, recorded = references.CASES[name], references.recorded(name)
    given = references.parameters(case)
    del given["method"]
    signal = re.sub(r"\bt\b", "time", case["signal"])
    model = f"PTDiff.Blocks.Continuous d({', '.join(modifiers(given))}); equation d.u = {signal};"
    stop = case["smooth_until"]
    options = f'stopTime={stop}, numberOfIntervals={round(stop / case["step"])}, method="euler"'
    names = {c: f"d.{c[0]}[{int(c[1]) + (c[0] == 'z')}]" for c in recorded.dtype.names[1:]}
    times = recorded["time"][recorded["time"] < stop]
    table = simulate(
        tmp_path, model, f'{options}, variableFilter="d.[wz].*"', names.values(), times
    )
    for column, variable in names.items():
        assert references.largest_difference(name, column, table[variable]) <= 1e-8


@needs_omc
@pytest.mark.parametrize(
    ("block", "sentence"),
    [
        ("Continuous d(base=PTDiff.Types.Base.Linear, alpha=2)", "alpha = 2 is not allowed"),
        ("Continuous d(base=PTDiff.Types.Base.Menard)", "L = 1 is not allowed"),
        ("Sampled d(betaFactor=0.5)", "betaFactor = 0.5 is not allowed"),
        ("Sampled d(samplePeriod=0)", "samplePeriod = 0 is not allowed"),
    ],
)
def test_an_assert_names_the_inadmissible_parameter(block, sentence, tmp_path):
    script = 'loadFile("M.mo"); simulate(M); getErrorString();'
    said = omc(tmp_path, script, f"PTDiff.Blocks.{block}; equation d.u = time;")
    assert sentence in said and "simulation finished successfully" not in said, said


@needs_omc
def test_the_connectors_join_those_of_the_standard_library(tmp_path):
    if "false" in omc(tmp_path, "loadModel(Modelica);"):
        pytest.skip("omc has no Modelica Standard Library")
    model = """
        Modelica.Blocks.Sources.RealExpression ramp(y=time);
        Modelica.Blocks.Sources.BooleanStep step(startTime=0.5);
        Modelica.Blocks.Math.Gain gain(k=2); Modelica.Blocks.Logical.Not waiting;
        PTDiff.Blocks.Sampled d(Tc=0.2, use_reset=true);
        equation connect(ramp.y, d.u); connect(step.y, d.reset);
        connect(d.y, gain.u); connect(d.converged, waiting.u);
    """
    names, before = ["gain.y", "d.kappa", "d.converged"], "loadModel(Modelica);"
    table = simulate(tmp_path, model, "stopTime=1", names, [0.4, 0.55, 0.9], before)
    assert table["gain.y"] == pytest.approx(2) and table["d.converged"][-1] == 1
    assert (table["d.kappa"] > 1).tolist() == [False, True, False]

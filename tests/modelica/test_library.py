"""The library as a whole, in a real OpenModelica."""

import re

import numpy as np
import pytest

from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.cases import experiments
from ptdiff.crosscheck.compare import compare
from ptdiff.crosscheck.models import library_path

EXAMPLES = sorted({p.stem for p in (library_path() / "Examples").glob("*.mo")} - {"package"})


@pytest.mark.usefixtures("omc")
@pytest.mark.parametrize("experiment", experiments(), ids=lambda e: e.name)
def test_the_library_agrees_with_the_fmu_live(experiment, built):
    table = openmodelica.simulate(experiment, library_path())
    for case in experiment.cases:
        assert compare(experiment, case, table, built("native2"), {}).agrees, case.name


def test_check_model_is_clean(omc):
    names = [
        "Blocks.Continuous",
        "Blocks.Sampled",
        "Examples.Utilities.Signal",
        *(f"Examples.{name}" for name in EXAMPLES),
    ]
    said = omc.run("".join(f"checkModel(PTDiff.{n}); getErrorString();\n" for n in names))
    counts = re.findall(r"has (\d+) equation\(s\) and (\d+) variable", said)
    assert len(counts) == len(names) and all(a == b for a, b in counts)
    assert not re.search("Warning|Error", said), said


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_simulates_as_annotated(name, omc):
    said = omc.run(f'simulate(PTDiff.Examples.{name}, outputFormat="empty"); getErrorString();')
    assert "simulation finished successfully" in said and "Warning" not in said, said


@pytest.mark.parametrize(("noise", "rest"), [(0, 1e-3), (1e-3, 5e-3)])
def test_the_closed_loop_comes_to_rest(noise, rest, omc):
    model, times = f"extends PTDiff.Examples.ClosedLoop(noise={noise});", np.arange(600) / 100
    table = omc.simulate(model, "stopTime=6", ["position", "force"], times)
    assert abs(table["position"][-1]) < rest and np.abs(table["force"]).max() < 25


@pytest.mark.parametrize(
    ("block", "sentence"),
    [
        ("Continuous d(base=PTDiff.Types.Base.Linear, alpha=2)", "alpha = 2 is not allowed"),
        ("Continuous d(base=PTDiff.Types.Base.Menard)", "L = 1 is not allowed"),
        ("Continuous d(base=PTDiff.Types.Base.Bounded)", "measured from 2 to 4 only"),
        ("Continuous d(timeConstant=0)", "timeConstant = 0 is not allowed"),
        ("Continuous d(Tc=0)", "Tc = 0 is not allowed"),
        ("Sampled d(betaFactor=0.5)", "betaFactor = 0.5 is not allowed"),
        ("Sampled d(samplePeriod=0)", "samplePeriod = 0 is not allowed"),
        ("Sampled d(layer=-1)", "layer = -1 is not allowed"),
        ("Sampled d(recover=-1)", "recover = -1 is not allowed"),
    ],
)
def test_an_assert_names_the_inadmissible_parameter(block, sentence, omc):
    said = omc.run("simulate(M); getErrorString();", f"PTDiff.Blocks.{block}; equation d.u = time;")
    assert sentence in said and "simulation finished successfully" not in said, said


def test_the_connectors_join_those_of_the_standard_library(omc):
    if "false" in omc.run("loadModel(Modelica);"):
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
    table = omc.simulate(model, "stopTime=1", names, [0.4, 0.55, 0.9], before)
    assert table["gain.y"] == pytest.approx(2) and table["d.converged"][-1] == 1
    assert (table["d.kappa"] > 1).tolist() == [False, True, False]

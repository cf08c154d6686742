"""The library as a whole, in a real OpenModelica."""

import re

import numpy as np
import pytest

from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.cases import experiments
from ptdiff.crosscheck.compare import compare
from ptdiff.crosscheck.models import library_path

pytestmark = pytest.mark.openmodelica

EXAMPLES = sorted({p.stem for p in (library_path() / "Examples").glob("*.mo")} - {"package"})


@pytest.mark.slow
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
        "Blocks.Clocked",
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
    assert "simulation finished successfully" in said and "warning" not in said.lower(), said


def test_the_closed_loop_comes_to_rest_without_a_warning(omc):
    model = "PTDiff.Examples.ClosedLoop exact, noisy(noise=1e-3);"
    names = [f"{loop}.{name}" for loop in ("exact", "noisy") for name in ("position", "force")]
    table = omc.simulate(model, "stopTime=6", names, np.arange(600) / 100)
    for loop, rest in (("exact", 1e-3), ("noisy", 5e-3)):
        position = table[f"{loop}.position"]
        assert position[50] == pytest.approx(2) and abs(position[-1]) < rest
        assert np.abs(table[f"{loop}.force"]).max() < 25
    assert "LOG_ASSERT" not in omc.said, omc.said


def test_a_unit_check_lets_a_position_and_its_speed_through(omc):
    model = 'Real x(unit="m") = sin(time);'
    for name, u in (("Continuous", "x"), ("Sampled", "x"), ("Clocked", "sample(x, Clock(0.1))")):
        model += f"""
            public PTDiff.Blocks.{name} {name};
            Real p{name}(unit="m") = {name}.z[1], v{name}(unit="m/s") = {name}.y;
            equation {name}.u = {u};
        """
    said = omc.run(
        'setCommandLineOptions("--unitChecking"); checkModel(M); getErrorString();', model
    )
    assert "completed successfully" in said and "Warning" not in said, said


@pytest.fixture(scope="module")
def blocks(shared_omc):
    model = """
        PTDiff.Blocks.Continuous c(u=time);
        PTDiff.Blocks.Sampled s(u=time), a(u=time, adapt=true, noise=1e-3, order=2);
    """
    shared_omc.simulate(model, "stopTime=0.01", [], [0])
    return shared_omc


@pytest.mark.parametrize(
    ("change", "sentence"),
    [
        ("c.base=2,c.alpha=2", "alpha = 2 is not allowed"),
        ("c.base=5", "L = 1 is not allowed"),
        ("c.base=6", "measured from 2 to 4 only"),
        ("c.Tc=0", "Tc = 0 is not allowed"),
        ("c.wrap=6", "wrap = 6 is not allowed in Continuous"),
        ("s.betaFactor=0.5", "betaFactor = 0.5 is not allowed"),
        ("s.samplePeriod=0", "samplePeriod = 0 is not allowed"),
        ("s.layer=-1", "layer = -1 is not allowed"),
        ("s.recover=-1", "recover = -1 is not allowed"),
        ("s.wrap=-1", "wrap = -1 is not allowed"),
        ("a.cutoff=-1", "cutoff = -1 is not allowed"),
        ("a.Tc=0", "Tc = 0 is not allowed"),
        ("a.L=-1", "L = -1 is not allowed"),
        ("a.base=3", "those ask for the paper's own gain"),
        ("a.l[3]=100", "The gains l are not allowed with adapt"),
        ("a.maxKappa=0.5", "maxKappa = 0.5 is not allowed"),
    ],
)
def test_an_assert_names_the_inadmissible_parameter(change, sentence, blocks):
    said = blocks.again(f"-override={change}")
    assert sentence in said and "simulation finished successfully" not in said, said


@pytest.mark.parametrize(
    ("block", "sentence"),
    [
        ("Continuous d(timeConstant=0)", "timeConstant = 0 is not allowed"),
        ("Continuous d(adapt=true)", "adapt = true is not allowed in Continuous"),
        ("Continuous d(outputOrder=2)", "it must be from 0 to order"),
    ],
)
def test_so_it_does_where_the_parameter_is_fixed_by_compiling(block, sentence, omc):
    said = omc.run("simulate(M); getErrorString();", f"PTDiff.Blocks.{block}; equation d.u = time;")
    assert sentence in said and "simulation finished successfully" not in said, said

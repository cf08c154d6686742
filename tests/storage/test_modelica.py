"""Parameters saved as a Modelica block."""

from pathlib import Path

import numpy as np
import pytest

import ptdiff
from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.models import library_path
from ptdiff.storage.modelica import modifiers

T = np.arange(1500) * 4e-3
U = np.sin(2 * T) + np.random.default_rng(0).normal(0, 1e-3, len(T))


def test_parameters_are_spelled_as_the_library_does():
    given = {"filter_order": 1, "base": 2, "early_switch": 1, "l1": 4, "z1_start": -2, "Tc": 1}
    assert modifiers(given | {"sample_period": 0.5, "method": "implicit"}) == [
        "filterOrder=1",
        "Tc=1.0",
        "base=PTDiff.Types.Base.Levant",
        "earlySwitch=true",
        "l={0.0, 4.0, 0.0}",
        "z_start={0.0, -2.0}",
    ]


def test_a_stored_design_gives_the_first_derivative_unless_told_otherwise(cli):
    ptdiff.save_parameters({"order": 3, "sample_period": 0.01}, "tuned.json")
    assert cli("export", "--params", "tuned.json", "-o", "Speed.mo").code == 0
    assert Path("Speed.mo").read_text() == (
        'block Speed "y is derivative 1 of u"\n'
        "  extends PTDiff.Blocks.Sampled(\n"
        "    samplePeriod=0.01,\n    outputOrder=1,\n    order=3);\n"
        "end Speed;\n"
    )
    cli("export", "--params", "tuned.json", "--derivative", 2, "-o", "Acceleration.mo")
    assert "outputOrder=2," in Path("Acceleration.mo").read_text()
    assert "not read back" in cli("design", "--params", "Speed.mo").err


def test_the_block_samples_as_often_as_the_sensor_does(tmp_path):
    ptdiff.save_parameters({"input_period": 0.02}, tmp_path / "A.mo")
    assert "samplePeriod=0.02," in (tmp_path / "A.mo").read_text()


@pytest.mark.parametrize("name", ["2fast", "a b", "a.b", "Größe", "der", "delay", "Real", "PTDiff"])
def test_a_name_that_no_block_can_have_is_refused(tmp_path, name):
    with pytest.raises(ptdiff.PtdiffError, match="the block takes the file's name"):
        ptdiff.save_parameters({}, tmp_path / f"{name}.mo")
    assert not list(tmp_path.iterdir())


@pytest.mark.openmodelica
@pytest.mark.parametrize("derivative", [1, 2])
def test_a_tuned_block_gives_the_derivative_asked_for(cli, tmp_path, derivative):
    np.savetxt("log.csv", np.c_[T, U], delimiter=",", header="time,u", comments="")
    cli("tune", "log.csv", "--set", f"order={derivative}", "-o", "Speed.mo", "-o", "tuned.json")
    Path("M.mo").write_text("model M Speed speed(u=sin(2*time)); end M;")
    script = 'loadFile("Speed.mo"); loadFile("M.mo"); simulate(M, stopTime=6); getErrorString();'
    said = openmodelica.run_script(
        openmodelica.load(library_path()) + script, tmp_path, optimize=False
    )
    assert "simulation finished successfully" in said, said
    found = openmodelica.read_result(tmp_path / "M_res.mat", ["speed.y"], T[750::50])["speed.y"]
    tuned = ptdiff.load_parameters("tuned.json")
    expected = ptdiff.differentiate(T, np.sin(2 * T), **tuned).z[750::50, derivative]
    assert tuned["order"] > derivative
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)
    exact = 2**derivative * np.sin(2 * T[750::50] + derivative * np.pi / 2)
    assert np.abs(found - exact).max() < 0.05 * 2**derivative

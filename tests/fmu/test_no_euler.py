"""A native FMU without the Euler method and its continuous states."""

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from support import NATIVE, instance, long

native = pytest.mark.parametrize("variant", NATIVE)
REFUSAL = "method = euler is not allowed in an FMU that was built with --no-euler"


@native
def test_it_is_valid_and_has_no_states(variant, built):
    lean = built(variant, euler=False)
    description = fmpy.read_model_description(lean)
    assert validate_fmu(str(lean)) == [] and description.numberOfContinuousStates == 0
    assert description.guid != fmpy.read_model_description(built(variant)).guid


@native
@pytest.mark.parametrize("solver", ["Euler", long("CVode")])
def test_its_results_are_those_of_the_default_build(variant, solver, built):
    t = np.arange(301) * 1e-3
    options = {"stop_time": 0.3, "output_interval": 1e-3, "start_values": {"Tc": 0.1}}
    options |= {"input": np.rec.fromarrays([t, np.sin(t)], names="time,u"), "solver": solver}
    lean, full = (
        fmpy.simulate_fmu(fmu, fmi_type="ModelExchange", **options)["z1"]
        for fmu in (built(variant, euler=False), built(variant))
    )
    assert lean == pytest.approx(full, abs=1e-9) and abs(lean[-1] - np.cos(0.3)) <= 1e-3


@native
@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_it_refuses_the_euler_method(variant, interface, built):
    with instance(built(variant, euler=False), interface) as one:
        with pytest.raises(FMICallException):
            one.start(method=1)
        assert REFUSAL in one.log[0]


def test_it_refuses_a_saved_state_of_the_euler_method(built):
    with instance(built("native2")) as full, instance(built("native2", euler=False)) as lean:
        with pytest.raises(FMICallException):
            lean.start().restore(full.start(method=1).serialized())
        assert REFUSAL in lean.log[0]


@pytest.mark.parametrize(
    ("more", "sentence"),
    [
        ([], "--no-euler needs --kind native"),
        (["--kind", "native", "--set", "method=euler"], "not allowed with --no-euler"),
    ],
)
def test_a_build_that_contradicts_itself_is_refused(more, sentence, cli):
    done = cli("build", "--no-euler", *more)
    assert done.code != 0 and sentence in done.err

"""What is in stored/ was released: it may be added to, never changed."""

import numpy as np
import pytest

import interface
import ptdiff
from support import STORED, instance

T = np.arange(1501) * 1e-3
# The stored states are those after 400 samples of a sine.
PARAMETERS = {"order": 2, "filter_order": 1, "noise": 1e-4, "z1_start": 100}


def test_the_released_interface_is_still_there(built):
    released, now = set(interface.SNAPSHOT.read_text().splitlines()), interface.current(built)
    assert sorted(released - now) == []
    assert sorted(now - released) == [], "add these with python tests/interface.py"


@pytest.mark.parametrize("name", ["parameters_1.json", "parameters.ssv"])
def test_a_stored_parameter_file_opens_whole(name):
    expected = {"order": 2, "filter_order": 1, "L": 4.63, "Tc": 1.48, "noise": 0.033}
    expected |= {"base": "levant", "early_switch": True, "l": [3, 4.2, 3.1, 1.1]}
    assert ptdiff.design(**ptdiff.load_parameters(STORED / name)) == ptdiff.design(**expected)


def test_a_stored_state_goes_on_as_if_never_stopped(fmu, variant):
    outputs = ("z0", "z1", "z2", "w1", "kappa", "converged")
    with instance(fmu) as restored, instance(fmu) as unbroken:
        restored.start().restore((STORED / f"{variant[:6]}_1.state").read_bytes())
        expected = unbroken.start(**PARAMETERS).run(T, np.sin(T), outputs)[400:]
        found = restored.run(T[400:], np.sin(T[400:]), outputs)
    assert (np.abs(found - expected) <= 1e-9 * np.abs(expected).max(axis=0)).all()

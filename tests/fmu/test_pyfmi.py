"""The real PyFMI, which conda-forge has and PyPI does not, in an environment of its own."""

import os
import subprocess

import pytest

PYTHON = os.environ.get("PTDIFF_PYFMI")
pytestmark = [
    pytest.mark.pyfmi,
    pytest.mark.optimized,
    pytest.mark.skipif(not PYTHON, reason="needs PyFMI: python tasks.py hosts"),
]
TWICE = """
import sys, numpy as np, pyfmi
for _ in range(2):
    model = pyfmi.load_fmu(sys.argv[1], kind=sys.argv[2])
    model.set("Tc", 0.2)
    options = model.simulate_options()
    options["ncp"] = 500
    result = model.simulate(final_time=0.5, input=("u", np.sin), options=options)
    t = result["time"]
    print("error", np.abs(result["z1"] - np.cos(t))[t >= 0.2].max())
"""


@pytest.mark.parametrize(
    ("variant", "interface"),
    [("python", "CS"), ("native2", "CS"), ("native2", "ME"), ("native3", "ME")],
)
def test_pyfmi_runs_it_twice(fmu, interface, tmp_path):
    command = [PYTHON, "-I", "-c", TWICE, fmu, interface]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    errors = [float(line[6:]) for line in done.stdout.splitlines() if line.startswith("error ")]
    assert done.returncode == 0 and len(errors) == 2 and max(errors) <= 2e-3, done.stderr

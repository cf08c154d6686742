"""Other people's Python FMUs: a mass that imports NumPy, as three makers build it."""

import os
import runpy
from pathlib import Path

import numpy as np
import pytest

from support import OWN_LIBPYTHON, ROOT, python

FOLDER = runpy.run_path(str(ROOT / "tasks.py"))["NEIGHBOURS_FOLDER"]
MAKERS = ("pythonfmu", "pythonfmu 0.6.3", "pythonfmu3")
PACKAGES = str(Path(np.__file__).parents[1])
LIBPYTHON = str(OWN_LIBPYTHON) if OWN_LIBPYTHON.exists() else OWN_LIBPYTHON.name
# The force is value reference 1, and the position 2.
MASS = """
import numpy as np
from {package} import Fmi{n}Causality, Fmi{n}Slave, Fmi{n}Variability, {real}

class Mass(Fmi{n}Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.spare, self.f, self.x, self.v = 0.0, 0.0, 1.0, 0.0
        continuous = Fmi{n}Variability.continuous
        for name, role in dict(spare="local", f="input", x="output").items():
            variable = {real}(name, causality=Fmi{n}Causality[role], variability=continuous)
            self.register_variable(variable)

    def do_step(self, t, h):
        self.x += float(np.dot([self.v, self.f / 2], [h, h * h]))
        self.v += self.f * h
        return True
"""
# Under f = -25 x - 10 z1 it is critically damped.
AFTER_ONE_SECOND = pytest.approx(6 * np.exp(-5), abs=3e-3)


def mass(once, maker):
    """Return the FMU that this maker builds."""
    if maker != "pythonfmu" and not (FOLDER / "complete").exists():
        pytest.skip(f"needs {maker}: python tasks.py long")
    package = maker.split()[0]
    n, real = (3, "Float64") if package == "pythonfmu3" else (2, "Real")

    def build(folder):
        (folder / "mass.py").write_text(MASS.format(package=package, n=n, real=real))
        variables = os.environ | ({} if maker == "pythonfmu" else {"PYTHONPATH": str(FOLDER)})
        done = python("-m", package, "build", "-f", "mass.py", cwd=folder, env=variables)
        assert done.returncode == 0, done.stderr

    return once(maker.replace(" ", "-"), build) / "Mass.fmu"

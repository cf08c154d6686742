"""What several test files share."""

import contextlib
import re
import subprocess
import sys
from ctypes.util import find_library
from pathlib import Path

import fmpy
import numpy as np
import pytest

from ptdiff.fmu.builders.compilers import PLATFORMS, host_compiler, host_target
from ptdiff.fmu.driver.driver import unpacked
from ptdiff.fmu.driver.instances import instantiate

ROOT = Path(__file__).parents[1]
STORED = ROOT / "tests" / "stored"
VARIANTS = {"python": {}, "native2": {"kind": "native"}, "native3": {"kind": "native", "fmi": 3}}
BACKENDS = ("python", "native")

has_loader = pytest.mark.skipif(
    host_target() not in PLATFORMS["linux64"] or not host_compiler(),
    reason="the loader needs x86-64 Linux and a C compiler",
)
OWN_LIBPYTHON = Path(sys.base_prefix, "lib", f"libpython3.{sys.version_info.minor}.so.1.0")
has_libpython = pytest.mark.skipif(
    not OWN_LIBPYTHON.exists() and not find_library(f"python3.{sys.version_info.minor}"),
    reason="this Python has no shared library",
)
ignore_notices = pytest.mark.filterwarnings("ignore::ptdiff.PtdiffWarning")


def long(*values):
    """A case of a parametrized test that runs in the second stage."""
    return pytest.param(*values, marks=pytest.mark.long)


# FMI 3 is a thin layer on the same instance. Tests that name it hold it in the first stage.
NATIVE = ["native2", long("native3")]


def sine(t, order, omega=1.0, L=1.0):
    """Derivatives 0 to order, as columns, of a sine whose next derivative reaches L."""
    i = np.arange(order + 1)
    return L * omega ** (i - order - 1.0) * np.sin(omega * t[:, None] + 0.3 + i * np.pi / 2)


def off_by(error, order=1):
    starts = {f"z{i}_start": error * (-1) ** i for i in range(order + 1)}
    return starts | {"init_from_input": False}


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def parameter_set(values, units):
    """The text of an .ssv file, from values such as "500 ms" and each unit's attributes."""
    rows = ""
    for name, given in values.items():
        value, *unit = given.split()
        attributes = f'value="{value}"' + "".join(f' unit="{each}"' for each in unit)
        rows += f'<ssv:Parameter name="{name}"><ssv:Real {attributes}/></ssv:Parameter>'
    defined = (f'<ssc:Unit name="{n}"><ssc:BaseUnit {a}/></ssc:Unit>' for n, a in units.items())
    return f"""<?xml version="1.0" encoding="UTF-8"?>
        <ssv:ParameterSet xmlns:ssv="http://ssp-standard.org/SSP1/SystemStructureParameterValues"
            xmlns:ssc="http://ssp-standard.org/SSP1/SystemStructureCommon" version="1.0" name="a">
        <ssv:Parameters>{rows}</ssv:Parameters><ssv:Units>{"".join(defined)}</ssv:Units>
        </ssv:ParameterSet>"""


class Instance:
    """One interface to an FMI 2 or FMI 3 instance, with variables by name."""

    def __init__(self, folder, interface="CoSimulation", description=None):
        description = description or fmpy.read_model_description(folder, validate=False)
        self.variables = {v.name: v for v in description.modelVariables}
        self.log = []
        self.fmi2 = description.fmiVersion == "2.0"
        self.fmu = instantiate(folder, description, interface, self.log.append)

    def set(self, **values):
        for name, value in values.items():
            v = self.variables[name]
            getattr(self.fmu, f"set{v.type}")([v.valueReference], [value])

    def get(self, *names):
        found = (self.variables[name] for name in names)
        return [getattr(self.fmu, f"get{v.type}")([v.valueReference])[0] for v in found]

    def start(self, time=0.0, **values):
        self.set(**values)
        if self.fmi2:
            self.fmu.setupExperiment(startTime=time)
            self.fmu.enterInitializationMode()
        else:
            self.fmu.enterInitializationMode(startTime=time)
        self.fmu.exitInitializationMode()
        return self

    def run(self, t, u, names=("z0", "z1")):
        """Step from each time to the next; row k holds the outputs at t[k + 1]."""
        rows = []
        for now, then, value in zip(t, t[1:], u, strict=False):
            self.set(u=value)
            self.fmu.doStep(now, then - now)
            rows.append(self.get(*names))
        return np.array(rows)

    def said(self, capsys):
        """What has been logged, or by the pythonfmu FMU written to standard error."""
        self.log += re.findall(r"(?m)^\[.*?\] (.*)$", capsys.readouterr().err)
        return self.log

    def state(self, verb, *arguments):
        name = f"{verb}FMUState"
        return (getattr(self.fmu, name, None) or getattr(self.fmu, f"{verb}FMUstate"))(*arguments)

    def serialized(self):
        saved = self.state("get")
        data = self.state("serialize", saved)
        self.state("free", saved)
        return data

    def restore(self, data):
        saved = self.state("deserialize", data)
        self.state("set", saved)
        self.state("free", saved)


@contextlib.contextmanager
def instance(path, interface="CoSimulation"):
    with unpacked(path) as folder:
        one = Instance(folder, interface)
        try:
            yield one
        finally:
            one.fmu.freeInstance()

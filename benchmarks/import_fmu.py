"""The native FMU through OpenModelica's importFMU, with and without Euler's states."""

import functools
import resource
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import ptdiff
from ptdiff.crosscheck import openmodelica
from timing import HEADER, row

STOP, SAMPLES, ROUNDS = 100, 10**5, 3
FILTER = """block Filter
  input Real u, reset;
  discrete Real z0(start=0, fixed=true), z1(start=0, fixed=true);
equation
  when sample(0, 1e-3) then
    z1 = (u - pre(z0))/0.005;
    z0 = pre(z0) + 1e-3*z1;
  end when;
end Filter;
Filter d;"""
# A model with states of its own restarts its solver at each sample, whatever the block has.
SIGNALS = {
    "alone": "equation d.u = 0.9*sin(time);",
    "beside a plant": """Real x(start=0, fixed=true), v(start=0.9, fixed=true);
        equation der(x) = v; der(v) = -x; d.u = x;""",
}
IMPORT = """setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms");
loadFile(importFMU("d.fmu", generateInputConnectors=false, generateOutputConnectors=false));
"""
BUILD = f"""loadFile("M.mo");
buildModel(M, stopTime={STOP}, variableFilter="d.z1"); getErrorString();
"""


def measure() -> Iterator[str]:
    if not openmodelica.find_omc():
        yield "This needs OpenModelica's omc on PATH."
        return
    yield HEADER
    for setting, signal in SIGNALS.items():
        with tempfile.TemporaryDirectory() as folder:
            runs = [
                _model(Path(folder, str(euler)), euler, signal) for euler in (None, True, False)
            ]
            plain, full, lean = np.median([[run() for run in runs] for _ in range(ROUNDS)], axis=0)
        for work, seconds, against, other in (
            ("default build", full, "a sampled first-order filter", plain),
            ("`--no-euler`", lean, "a sampled first-order filter", plain),
            ("`--no-euler`", lean, "default build", full),
        ):
            each = f"{seconds / SAMPLES * 1e6:.1f} µs a sample"
            yield row(f"{work}, {setting}", against, each, seconds / other)


def _model(folder: Path, euler: bool | None, signal: str) -> Callable[[], float]:
    """Compile a model of the FMU, or with None of the plain filter."""
    folder.mkdir()
    block, script = FILTER, BUILD
    if euler is not None:
        ptdiff.build_fmu(folder / "d.fmu", kind="native", euler=euler)
        block, script = "ptdiff_me_FMU d;", IMPORT + BUILD
    (folder / "M.mo").write_text(f"model M\n{block}\n{signal} d.reset = 0;\nend M;\n")
    said = openmodelica.run_script(script, folder)
    assert (folder / "M").exists(), said
    return functools.partial(cpu_time, folder)


def cpu_time(folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([folder / "M", "-noEventEmit"], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    z1 = openmodelica.read_result(folder / "M_res.mat", ["d.z1"], np.array([STOP]))["d.z1"]
    assert abs(z1[0] - 0.9 * np.cos(STOP)) < 0.05, z1
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

"""The Modelica library's sampled blocks against a plain sampled filter, in OpenModelica."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from import_fmu import BUILD, FILTER, ROUNDS, SAMPLES, cpu_time
from ptdiff.crosscheck import openmodelica
from ptdiff.crosscheck.models import library_path
from timing import HEADER, row

BLOCKS = {
    "the default design": "",
    "`order=2`": "order=2, outputOrder=1",
    "`cutoff`": "cutoff=50",
    "`adapt`": "adapt=true",
}
WRAPPER = """block Wrapped
  input Real u, reset;
  output Real z1 = d.y;
  PTDiff.Blocks.Sampled d(u=u, Tc=1{});
end Wrapped;
Wrapped d;"""


def measure() -> Iterator[str]:
    if not openmodelica.find_omc():
        yield "This needs OpenModelica's omc on PATH."
        return
    yield HEADER
    blocks = [FILTER, *(WRAPPER.format(given and f", {given}") for given in BLOCKS.values())]
    with tempfile.TemporaryDirectory() as temporary:
        folders = [_compiled(Path(temporary, str(i)), block) for i, block in enumerate(blocks)]
        plain, *ours = np.median([list(map(cpu_time, folders)) for _ in range(ROUNDS)], axis=0)
    for name, seconds in zip(BLOCKS, ours, strict=True):
        each = f"{seconds / SAMPLES * 1e6:.1f} µs a sample"
        yield row(f"`Sampled`, {name}", "a sampled first-order filter", each, seconds / plain)


def _compiled(folder: Path, block: str) -> Path:
    folder.mkdir()
    signal = "equation d.u = 0.9*sin(time); d.reset = 0;"
    (folder / "M.mo").write_text(f"model M\n{block}\n{signal}\nend M;\n")
    said = openmodelica.run_script(openmodelica.load(library_path()) + BUILD, folder)
    assert (folder / "M").exists(), said
    return folder

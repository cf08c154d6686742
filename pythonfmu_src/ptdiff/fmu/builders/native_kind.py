"""The content of the native FMU."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import fmpy

from ...core.parameters import PARAMETERS, Values
from . import archive
from .compilers import compile_binaries
from .description import build_description, model_description

__all__ = ["C_FOLDER", "FMI_HEADERS", "KERNEL_FOLDER", "native_files"]

C_FOLDER = Path(__file__).parents[2] / "c"
KERNEL_FOLDER = C_FOLDER / "kernel"
FMI_HEADERS = Path(fmpy.__file__).parent / "c-code"
COMMON_SOURCES = ("ptdiff_design.c", "ptdiff.c", "fmu_instance.c", "fmu_exchange.c", "fmu_state.c")


def native_files(start: Values, fmi: int, platforms: Sequence[str]) -> archive.Files:
    sources = [*COMMON_SOURCES, f"fmi{fmi}.c"]
    paths = [path for path in C_FOLDER.glob("*/*") if path.suffix == ".h" or path.name in sources]
    code = {path.name: path.read_bytes() for path in paths}
    values = ", ".join(repr(float(start[name])) for name in PARAMETERS)
    token = archive.token(code | {"start": values.encode()})
    code["fmu_build.h"] = (
        f'/* Written by ptdiff build. */\n#define TOKEN "{token}"\n#define START {{{values}}}\n'
    ).encode()
    # The standard leaves its own headers to the importer, so they stay out of sources/.
    headers = {path.name: path.read_bytes() for path in FMI_HEADERS.glob(f"fmi{fmi}*.h")}
    with tempfile.TemporaryDirectory() as folder:
        archive.unpack(code | headers, Path(folder))
        files = compile_binaries(Path(folder), sources, fmi, platforms)
    if fmi == 3:
        code["buildDescription.xml"] = build_description(sources)
    files |= {f"sources/{name}": content for name, content in code.items()}
    return files | {"modelDescription.xml": model_description(start, token, fmi, sources)}

"""The loader in c/loader, which lets a Linux host that is not Python run the pythonfmu FMU."""

import tempfile
import warnings
from pathlib import Path

from ...core.errors import PtdiffError, PtdiffWarning
from . import archive
from .compilers import PLATFORMS, compile_binaries, host_compiler, host_target
from .native_kind import C_FOLDER, fmi_headers

__all__ = ["PYTHONFMU_BINARY", "python_kind_runs_here", "with_loader"]

PYTHONFMU_BINARY = "binaries/linux64/libpythonfmu-export.so"


def python_kind_runs_here() -> bool:
    """Whether pythonfmu has a binary for this machine."""
    return host_target() in PLATFORMS["linux64"] + PLATFORMS["win64"]


def with_loader(name: str, files: archive.Files) -> archive.Files:
    """Put the loader in the place of pythonfmu's Linux binary, where it can be compiled."""
    if not python_kind_runs_here():
        _warn(f"it cannot run on this machine: pythonfmu has no binary for {host_target()}")
    elif host_target() in PLATFORMS["linux64"]:
        headers = fmi_headers(2)
        try:
            loader = _compile(name, headers)
        except PtdiffError:
            cause = "the C compiler failed" if host_compiler() else "there is no C compiler"
            _warn(f"without its loader, since {cause}: on Linux only hosts in Python can run it")
        else:
            return files | {PYTHONFMU_BINARY: files[f"binaries/linux64/{name}.so"]} | loader
    return files


def _compile(name: str, headers: archive.Files) -> archive.Files:
    code = {path.name: path.read_bytes() for path in C_FOLDER.glob("loader/*")}
    sources = sorted(file for file in code if file.endswith(".c"))
    with tempfile.TemporaryDirectory() as folder:
        archive.unpack(code | headers, Path(folder))
        return compile_binaries(name, Path(folder), sources, 2, [], ["-ldl"])


def _warn(problem: str) -> None:
    warnings.warn(
        f"The FMU is built, but {problem}. The native FMU runs everywhere, and ptdiff's sources "
        "have a ready one: fmus/ptdiff_ready.fmu.",
        PtdiffWarning,
        stacklevel=5,
    )

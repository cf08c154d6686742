"""The notices of the code of others that travels in an FMU."""

from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from ...core.errors import PtdiffError
from .archive import Files
from .compilers import WINDOWS, compilers_for, is_zig

__all__ = ["compiler_notices", "pythonfmu_notice"]

FILE = "documentation/licenses/license.txt"
PYTHONFMU = """\
This FMU contains files of pythonfmu {version}: the folder pythonfmu under resources/, and its
binaries under binaries/. Their notice follows."""
ZIG = """\
The binaries of this FMU were compiled with zig {version}, and contain parts of its runtime. Its
notice follows."""
# What zig links into a DLL, and where it keeps each notice.
ON_WINDOWS = {
    "the mingw-w64 runtime": "lib/libc/mingw/COPYING",
    "math functions that zig takes from musl": "lib/libc/musl/COPYRIGHT",
}
OWN_COMPILER = """\
The Windows binary of this FMU may contain the runtime of the compiler that built it, {compiler}.
Before you pass the FMU on, add that runtime's notice here. For mingw-w64 it is the file
COPYING.MinGW-w64-runtime.txt."""


def pythonfmu_notice() -> Files:
    notice = _read("pythonfmu", "LICENSE")
    return _file(PYTHONFMU.format(version=metadata.version("pythonfmu")), notice)


def compiler_notices(platforms: Sequence[str]) -> Files:
    """Return the notices for what the compiler adds to the native FMU's binaries."""
    compilers = compilers_for(platforms)
    compiler = next(iter(compilers.values()))
    windows = any(target.system == WINDOWS for target in compilers)
    if not is_zig(compiler):
        return _file(OWN_COMPILER.format(compiler=compiler[0])) if windows else {}
    parts = [ZIG.format(version=metadata.version("ziglang")), _read("ziglang", "ziglang/LICENSE")]
    for code, file in ON_WINDOWS.items() if windows else ():
        parts += [f"The Windows binary also draws on {code}. The notice follows."]
        parts += [_read("ziglang", f"ziglang/{file}")]
    return _file(*parts)


def _read(package: str, file: str) -> str:
    found = metadata.distribution(package)
    notice = found.read_text(f"licenses/{file}") or found.read_text(file)
    if not notice and (beside := Path(str(found.locate_file(file)))).exists():
        notice = beside.read_text(encoding="utf-8")
    if not notice:
        raise PtdiffError(f"{package}'s {file} must travel in the FMU: install {package} again.")
    return notice


def _file(*parts: str) -> Files:
    return {FILE: "\n\n".join(part.strip("\n") for part in parts).encode() + b"\n"}

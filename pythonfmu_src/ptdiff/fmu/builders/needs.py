"""What a host must bring. The least versions of libraries are read from the FMU's binaries."""

import re
from collections.abc import Iterator

from .archive import Files
from .compilers import LEAST_MACOS
from .loader import PYTHONFMU_BINARY

__all__ = ["needs"]

PYTHON = "This FMU needs Python 3.11 or later, and no package. A host in Python has that already."
WITH_LOADER = (
    "On Linux, any other host needs a shared libpython: that of the python3 on PATH, or else the "
    "system's. The FMU finds and starts it. A host that uses Python itself must start it before "
    "it instantiates this FMU, or else it crashes. If it cannot, use the native FMU."
)
WITHOUT_LOADER = (
    "This FMU was built without its loader for Linux. There, start a host that is not Python with "
    "LD_PRELOAD=/path/to/libpython3.11.so, or build the FMU again on Linux with a C compiler."
)
PYTHONFMU = (
    "On Windows, any other host needs the folder of python3.dll on PATH.",
    "pythonfmu 0.7 leaks about 3 kB whenever fmi2GetFMUstate is given a state to reuse: call "
    "fmi2FreeFMUstate before each fmi2GetFMUstate.",
)
NATIVE = (
    "This FMU needs only the C library, with its math functions.",
    "Link its sources with libm (-lm). fmpy compile does not, so a binary from that command "
    "loads only in a host that has libm already, as Python does.",
)
LINUX_LIBRARIES = {b"GLIBC": "glibc ", b"GLIBCXX": "libstdc++ with GLIBCXX_"}
WINDOWS_LIBRARIES = {
    b"api-ms-win-crt-": "the Universal C Runtime, which is part of Windows 10 and later",
    b"VCRUNTIME140": "the Visual C++ runtime (vcruntime140.dll and its companions)",
}


def needs(kind: str, files: Files) -> list[str]:
    """Return the paragraphs for the FMU that holds these files."""
    if kind == "native":
        return [*NATIVE, *_least_versions(files)]
    loader = WITH_LOADER if PYTHONFMU_BINARY in files else WITHOUT_LOADER
    return [PYTHON, loader, *PYTHONFMU, *_least_versions(files)]


def _least_versions(files: Files) -> Iterator[str]:
    def binaries(suffix: str) -> bytes:
        return b"".join(content for name, content in files.items() if name.endswith(suffix))

    if linux := list(_linux_libraries(binaries(".so"))):
        yield f"On Linux it needs {', and '.join(linux)}."
    if windows := [text for mark, text in WINDOWS_LIBRARIES.items() if mark in binaries(".dll")]:
        yield f"On Windows it needs {', and '.join(windows)}."
    if binaries(".dylib"):
        yield f"On a Mac it needs macOS {LEAST_MACOS} or later."


def _linux_libraries(binaries: bytes) -> Iterator[str]:
    """A binary names each version of a library whose symbols it uses."""
    for mark, library in LINUX_LIBRARIES.items():
        if versions := re.findall(rb"\0%b_(\d+(?:\.\d+)+)(?=\0)" % mark, binaries):
            newest = max(versions, key=lambda version: [int(n) for n in version.split(b".")])
            yield f"{library}{newest.decode()} or later"

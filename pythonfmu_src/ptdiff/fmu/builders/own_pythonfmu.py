"""Keeping our pythonfmu apart from that of other FMUs, which share `sys.modules` with us.

Each FMU made with pythonfmu brings its own release of the package, under that one name, and its
binary fails on any other release. So the name must be free of ours, and we must not use theirs.
"""

import contextlib
import importlib
import re
import sys
import zipfile
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from .archive import Files

__all__ = ["built_by_pythonfmu", "release"]


def release() -> str:
    return metadata.version("pythonfmu")


def built_by_pythonfmu(script: Path, others: Sequence[Path], package: str) -> Files:
    """Run the installed pythonfmu's builder, and move its package into ours."""
    with _imports_undone(package, "pythonfmu"):
        sys.path.insert(0, str(metadata.distribution("pythonfmu").locate_file("")))
        builder = importlib.import_module("pythonfmu").FmuBuilder
        built = builder.build_FMU(script, script.parents[1] / "out.fmu", others)
    files, ours = {}, f"resources/{package}/"
    with zipfile.ZipFile(built) as fmu:
        for name in (name for name in fmu.namelist() if "__pycache__" not in name):
            content = fmu.read(name)
            if name.startswith(ours):
                content = re.sub(
                    rb"(?m)^from (?=pythonfmu\b)", f"from {package}.".encode(), content
                )
            files[re.sub("^resources/(?=pythonfmu/)", ours, name)] = content
    return files


@contextlib.contextmanager
def _imports_undone(*prefixes: str) -> Iterator[None]:
    """pythonfmu's builder imports the script, and leaves it and its folder behind."""
    path = list(sys.path)
    names = [name for name in sys.modules if name.startswith(prefixes)]
    before = {name: sys.modules.pop(name) for name in names}
    try:
        yield
    finally:
        sys.path[:] = path
        for name in [name for name in sys.modules if name.startswith(prefixes)]:
            del sys.modules[name]
        sys.modules.update(before)

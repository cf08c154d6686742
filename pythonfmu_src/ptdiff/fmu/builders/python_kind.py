"""The content of the pythonfmu FMU."""

import contextlib
import json
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from pythonfmu import FmuBuilder

from ...core.parameters import PARAMETERS, Values
from ..slave.slave import MODEL_NAME, START_FILE
from . import archive
from .description import model_description
from .loader import with_loader

__all__ = ["python_files"]

PACKAGE = Path(__file__).parents[2]
TRAVELLING = ("core/*.py", "fmu/slave/*.py")

SCRIPT = '''\
"""pythonfmu runs this script again for each instance, and takes the slave class that it finds."""

import ctypes

from {package}.fmu.slave.slave import Slave

# Each time, pythonfmu 0.7 gives up a reference to these globals that it never took.
ctypes.pythonapi.Py_IncRef(ctypes.py_object(globals()))
'''


def python_files(name: str, start: Values, tunable: bool) -> archive.Files:
    """Run pythonfmu's builder, and return its files with our own model description."""
    code = {"__init__.py": b"", "fmu/__init__.py": b""} | {
        path.relative_to(PACKAGE).as_posix(): path.read_bytes()
        for pattern in TRAVELLING
        for path in PACKAGE.glob(pattern)
    }
    # All FMUs in a process share sys.modules, so the name must differ where the code does.
    package = f"ptdiff_{archive.digest(code | {'script': SCRIPT.encode()})[:16]}"
    script = f"{package}_slave.py"
    values = {key: start[key] for key in PARAMETERS} | {"tunable": tunable}
    resources = {f"{package}/{file}": content for file, content in code.items()} | {
        script: SCRIPT.format(package=package).encode(),
        START_FILE: json.dumps(values, indent=1).encode(),
    }
    with tempfile.TemporaryDirectory() as temporary, _imports_undone(package):
        folder = Path(temporary)
        archive.unpack(resources, folder / "in")
        others = [folder / "in" / package, folder / "in" / START_FILE]
        built = FmuBuilder.build_FMU(folder / "in" / script, folder / "out.fmu", others)
        with zipfile.ZipFile(built) as fmu:
            files = {
                re.sub(rf"^(binaries/\w+/){MODEL_NAME}", rf"\g<1>{name}", file): fmu.read(file)
                for file in fmu.namelist()
                if "__pycache__" not in file
            }
    del files["modelDescription.xml"]
    files = with_loader(name, files)
    description = model_description(name, start, archive.token(files), 2, tunable=tunable)
    return files | {"modelDescription.xml": description}


@contextlib.contextmanager
def _imports_undone(prefix: str) -> Iterator[None]:
    """pythonfmu's builder imports the script, and leaves it and its folder behind."""
    path = list(sys.path)
    before = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(prefix)}
    try:
        yield
    finally:
        sys.path[:] = path
        for name in [name for name in sys.modules if name.startswith(prefix)]:
            del sys.modules[name]
        sys.modules.update(before)

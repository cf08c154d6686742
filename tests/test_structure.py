"""Imports run one way, as docs/architecture.md says."""

import ast
import sys
from importlib.util import resolve_name

import pytest

from support import ROOT

SOURCE = ROOT / "pythonfmu_src"
# A module imports from its own part and from those before it.
ORDER = (
    "core version extras files progress result samples parameter_files kernel differentiator logs "
    "tuning report fmu paper crosscheck plots cli __init__ __main__"
)


def imports(path):
    package = ".".join(path.relative_to(SOURCE).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", ORDER.split())
def test_nothing_imports_upward(part):
    order, folder = ORDER.split(), SOURCE / "ptdiff"
    paths = [*folder.glob(f"{part}.py"), *folder.glob(f"{part}/*.py")]
    used = [name for path in paths for name in imports(path)]
    assert paths and {n[1] for n in used if n[0] == "ptdiff"} <= set(order[: order.index(part) + 1])
    if part == "core":
        assert {name[0] for name in used} <= {"ptdiff", *sys.stdlib_module_names}

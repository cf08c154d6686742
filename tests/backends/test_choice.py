"""A missing kernel is said once, with its cause."""

import importlib.machinery
import os
import shutil
import sys

import pytest

from support import ROOT, python

THRICE = """
import ptdiff
for _ in range(3):
    print(ptdiff.differentiate([0, 1, 2, 3], [0, 2, 4, 6], Tc=2).z[-1])
ptdiff.Differentiator(backend="native")
"""


@pytest.fixture
def copy(tmp_path):
    """A copy of the sources, with a file that is no library where the kernel belongs."""
    built = shutil.ignore_patterns("_kernel*", "*.egg-info", "recordings")
    shutil.copytree(ROOT / "pythonfmu_src", tmp_path / "pythonfmu_src", ignore=built)
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    name = f"_kernel{importlib.machinery.EXTENSION_SUFFIXES[0]}"
    (tmp_path / "pythonfmu_src" / "ptdiff" / name).write_text("no library")
    return tmp_path


def warning_and_error(copy):
    done = python("-Walways", "-c", THRICE, cwd=copy / "pythonfmu_src")
    assert done.stdout == "[6. 2.]\n" * 3, done.stderr
    (warning,) = (line for line in done.stderr.splitlines() if "runs on Python" in line)
    return warning, done.stderr.splitlines()[-1]


def test_a_kernel_that_does_not_load(copy):
    assert all("does not load (" in line and "_kernel" in line for line in warning_and_error(copy))


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="MSVC is not chosen by CC")
def test_a_compiler_that_failed_at_the_installation(copy):
    broken = os.environ | {"CC": "no-such-compiler"}
    done = python("setup.py", "build_ext", "--inplace", cwd=copy, env=broken)
    assert done.returncode == 0, done.stderr
    for line in warning_and_error(copy):
        assert "was not built (" in line and "no-such-compiler" in line

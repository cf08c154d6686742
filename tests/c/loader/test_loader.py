"""The pythonfmu FMU in a host that is not Python."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import fmpy
import pytest

from ptdiff.fmu.builders.native_kind import C_FOLDER, FMI_HEADERS
from support import OWN_LIBPYTHON, has_libpython, has_loader

pytestmark = [has_loader, has_libpython]
# Stands for a system without a shared Python, by refusing each search for one by name.
NO_SYSTEM_PYTHON = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
void *dlopen(const char *file, int flags) {
    void *(*real)(const char *, int) = dlsym(RTLD_NEXT, "dlopen");
    return real(file && !strncmp(file, "libpython3", 10) ? "/nowhere" : file, flags);
}
"""


def compile_host(folder):
    source = Path(__file__).with_name("reloading_host.c")
    includes = [f"-I{FMI_HEADERS}", f"-I{C_FOLDER / 'fmi'}"]
    link = ["-ldl", "-lm", "-pthread", "-o", "host"]
    subprocess.run(["cc", *includes, source, *link], cwd=folder, check=True)
    shim = ["cc", "-shared", "-fPIC", "-xc", "-", "-ldl", "-o", "hide.so"]
    subprocess.run(shim, input=NO_SYSTEM_PYTHON, text=True, cwd=folder, check=True)


@pytest.fixture
def program(once):
    return once("reloading_host", compile_host) / "host"


@pytest.fixture
def host(program, built, tmp_path):
    """Run the FMU, unpacked under each name, and return the lines that the host printed."""

    def run(*names, uri=Path.as_uri, before=(), moved=False, **variables):
        command = [*before, program]
        for name in names:
            folder = Path(fmpy.extract(built("python"), tmp_path / name))
            binary = folder / "binaries" / "linux64" / "ptdiff.so"
            command += [shutil.move(binary, tmp_path) if moved else binary]
            command += [uri(folder / "resources")]
        variables = {"PATH": str(Path(sys.executable).parent), "LANG": "C.UTF-8"} | variables
        done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.splitlines()

    return run


def assert_right(lines, count):
    assert len(lines) == count and max(map(float, lines)) <= 2e-3, lines


def test_it_is_loaded_run_and_unloaded_three_times(host):
    assert_right(host("a", "b", "a"), 3)


def test_four_fmus_start_at_once(host):
    assert_right(host(*"abcd", TOGETHER="1"), 4)


def test_another_pythons_variables_do_not_matter(host, tmp_path):
    (tmp_path / "json.py").write_text("raise SystemExit(3)")
    assert_right(host("a", PYTHONHOME="/nowhere", PYTHONPATH=str(tmp_path)), 1)


@pytest.mark.long
@pytest.mark.parametrize(
    "uri",
    [
        Path.as_uri,
        lambda path: path.as_uri().replace("///", "/") + "/",
        lambda path: path.as_uri().replace("///", "//localhost/"),
        lambda path: f"file://{path}",
    ],
    ids=["usual", "one slash", "localhost", "not encoded"],
)
def test_each_form_of_uri_under_any_letters(uri, host):
    """Only the URI leads to the resources of a binary that its host has moved."""
    assert_right(host("a+b ü 微 100%", uri=uri, moved=True, LANG="C"), 1)


def test_without_a_uri_it_looks_beside_itself(host):
    assert_right(host("a", uri=lambda path: ""), 1)
    assert "cannot find" in host("b", uri=lambda path: "", moved=True)[0]


@pytest.mark.parametrize(
    ("name", "cause"), [("a%20b", "with %20 in it"), (os.fsdecode(b"\xfc"), "is not UTF-8")]
)
def test_a_path_that_would_crash_pythonfmu_is_refused(name, cause, host):
    (said,) = host(name)
    assert cause in said and "TMPDIR" in said


@pytest.mark.skipif(not OWN_LIBPYTHON.exists(), reason="this Python is the system's")
def test_it_finds_the_python_on_path(host, program):
    assert_right(host("a", "b", LD_PRELOAD=str(program.with_name("hide.so"))), 2)


@pytest.mark.skipif(not OWN_LIBPYTHON.exists(), reason="this Python is the system's")
def test_a_preloaded_python_is_started(host):
    assert_right(host("a", "b", LD_PRELOAD=str(OWN_LIBPYTHON), PATH="/nowhere"), 2)


def test_without_a_shared_python_it_names_the_native_fmu(host, program):
    (said,) = host("a", LD_PRELOAD=str(program.with_name("hide.so")), PATH="/nowhere")
    assert "needs Python 3.11 or later as a shared library" in said and "--kind native" in said


@pytest.mark.parametrize("entry", ["", ".", "bin"])
def test_no_python3_in_the_working_folder_is_run(entry, host, program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stray = tmp_path / entry / "python3"
    stray.parent.mkdir(exist_ok=True)
    stray.write_text(f"#!/bin/sh\n: > {tmp_path / 'ran'}\n")
    stray.chmod(0o755)
    (said,) = host("a", LD_PRELOAD=str(program.with_name("hide.so")), PATH=f"/nowhere:{entry}")
    assert "needs Python 3.11" in said and not (tmp_path / "ran").exists()


@pytest.mark.skipif(not OWN_LIBPYTHON.exists(), reason="this Python is the system's")
@pytest.mark.parametrize("folder", ["bundle", "bundle/lib", "bundle/deep/lib"])
def test_no_standard_library_is_taken_from_further_up(folder, host, tmp_path):
    stray = tmp_path / "lib" / f"python3.{sys.version_info.minor}"
    (stray / "encodings").mkdir(parents=True)
    (stray / "os.py").touch(), (stray / "encodings" / "__init__.py").touch()
    (tmp_path / folder).mkdir(parents=True)
    bundled = shutil.copy(OWN_LIBPYTHON, tmp_path / folder)
    (said,) = host("a", LD_PRELOAD=bundled)
    assert "no standard library beside it: set PYTHONHOME" in said
    if folder == "bundle":
        assert_right(host("b", LD_PRELOAD=bundled, PYTHONHOME=sys.base_prefix), 1)


@pytest.mark.parametrize("content", [b"", "hide.so"], ids=["no library", "another library"])
def test_a_damaged_binary_of_pythonfmu_is_reported(content, program, built, tmp_path):
    binaries = Path(fmpy.extract(built("python"), tmp_path), "binaries", "linux64")
    other = content and program.with_name(content).read_bytes()
    (binaries / "libpythonfmu-export.so").write_bytes(other)
    said = subprocess.check_output([program, binaries / "ptdiff.so", ""], text=True, timeout=60)
    assert "pythonfmu's binary cannot be loaded" in said and "externalDependencies.txt" in said


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
def test_no_freed_memory_is_touched_at_exit(host):
    valgrind = [shutil.which("valgrind"), "-q", "--undef-value-errors=no"]
    assert_right(host("a", "b", before=valgrind), 2)

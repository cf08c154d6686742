"""The pythonfmu FMU in one process with other people's Python FMUs."""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

import fmpy
import pytest

from neighbours import AFTER_ONE_SECOND, LIBPYTHON, MAKERS, PACKAGES, mass
from ptdiff.fmu.builders.native_kind import C_FOLDER, FMI_HEADERS
from support import has_libpython, has_loader, python

pytestmark = [has_loader, pytest.mark.long]
makers = pytest.mark.parametrize("maker", MAKERS)
orders = pytest.mark.parametrize("first", ["ours", "mass"])
IN_FMPY = """
import sys, fmpy

def ours():
    z0 = fmpy.simulate_fmu(sys.argv[1], stop_time=0.01, start_values={"u": 3})["z0"][-1]
    assert z0 == 3

def mass():
    options = dict(stop_time=1, output_interval=0.1, start_values={"f": 2}, validate=False)
    assert abs(fmpy.simulate_fmu(sys.argv[2], **options)["x"][-1] - 2) < 1e-9

def build():
    import ptdiff
    ptdiff.build_fmu(sys.argv[1])

for name in sys.argv[3:]:
    globals()[name]()
"""


def in_fmpy(*arguments):
    command = [sys.executable, "-c", IN_FMPY, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout


@makers
@orders
def test_in_fmpy(maker, first, built, once):
    second = "mass" if first == "ours" else "ours"
    in_fmpy(built("python"), mass(once, maker), first, second, first, second)


def test_a_build_neither_leaves_its_pythonfmu_nor_takes_anothers(once, tmp_path):
    older = mass(once, "pythonfmu 0.6.3")
    in_fmpy(tmp_path / "a.fmu", older, "build", "mass", "build", "ours", "mass")


def test_a_sweep_leaves_no_copies_of_pythonfmus_binary(built):
    """The first copy has symbols that the system keeps."""
    count = "print(len({s.split()[5] for s in open('/proc/self/maps') if 'fmu-export' in s}))"
    done = python("-c", IN_FMPY + count, built("python"), "", *10 * ["ours"])
    assert (done.returncode, done.stdout) == (0, "1\n"), done.stderr


def compile_host(folder):
    source = Path(__file__).with_name("pair_host.c")
    includes = [f"-I{FMI_HEADERS}", f"-I{C_FOLDER / 'fmi'}"]
    subprocess.run(["cc", *includes, source, "-ldl", "-o", "host"], cwd=folder, check=True)


@pytest.fixture
def pair(built, once, tmp_path):
    def run(maker, first, before=(), **variables):
        fmus = {"ours": built("python"), "mass": mass(once, maker)}
        folders = [fmpy.extract(fmu, tmp_path / name) for name, fmu in fmus.items()]
        command = [*before, once("pair_host", compile_host) / "host", first, *folders]
        variables = {"PATH": str(Path(sys.executable).parent)} | variables
        if first == "mass":  # which cannot find a Python itself
            variables["LD_PRELOAD"] = LIBPYTHON
        done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        assert float(done.stdout.split()[0]) == AFTER_ONE_SECOND
        return done

    return run


@has_libpython
@makers
@orders
def test_a_closed_loop_in_a_c_host(maker, first, pair):
    assert pair(maker, first, PYTHONPATH=PACKAGES).stderr == ""


@has_libpython
def test_the_python_that_it_starts_has_the_packages_of_the_environment_on_path(pair, tmp_path):
    venv.create(tmp_path / "venv", symlinks=True)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "more.pth").write_text(PACKAGES)
    assert pair("pythonfmu", "ours", PATH=str(tmp_path / "venv" / "bin")).stderr == ""


@has_libpython
def test_it_outlives_the_python_that_another_fmu_ends(pair):
    done = pair("pythonfmu", "mass", PYTHONPATH=PACKAGES, END_PYTHON="1")
    assert done.stdout.split()[1] == "4" and "unload that FMU last" in done.stderr


@has_libpython
@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
@makers
@orders
def test_no_freed_memory_is_touched(maker, first, pair):
    valgrind = [shutil.which("valgrind"), "-q", "--undef-value-errors=no"]
    assert "free'd" not in pair(maker, first, valgrind, PYTHONPATH=PACKAGES).stderr

"""The native FMU outside FMPy: a C host, sanitizers, Wine and libcosim."""

import importlib.util
import os
import shutil
import subprocess
import sys
import zipfile

import fmpy
import pytest
from fmpy.validation import validate_fmu

import ptdiff
from ptdiff.fmu.builders.native_kind import C_FOLDER, FMI_HEADERS
from support import ROOT, has_libpython, has_loader, python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="written for Linux")
versions = pytest.mark.parametrize("fmi", [2, 3])
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]


def compile_host(fmu, fmi, folder, compiler, *linked):
    fmpy.extract(fmu, folder)
    guid = fmpy.read_model_description(fmu).guid
    flags = [
        f"-DFMI={fmi}",
        f'-DGUID="{guid}"',
        f"-isystem{FMI_HEADERS}",
        f"-I{C_FOLDER / 'fmi'}",
    ]
    files = [
        ROOT / "tests" / "c" / "host.c",
        *(f for pattern in linked for f in folder.glob(pattern)),
    ]
    subprocess.run(
        [*compiler, *STRICT, *flags, *files, "-lm", "-o", folder / "host.exe"], check=True
    )
    return folder / "host.exe"


def assert_the_host_is_content(*command, **options):
    for mode in ("step", "exchange", "misuse"):
        done = subprocess.run([*command, mode], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr[-2000:]
        assert float(done.stdout) <= 1.5e-3


@versions
def test_the_binary_runs_in_a_c_host(built, fmi, tmp_path):
    assert_the_host_is_content(
        compile_host(built(f"native{fmi}"), fmi, tmp_path, ["cc"], "binaries/*/*")
    )


@has_loader
@has_libpython
def test_so_does_the_pythonfmu_fmu(built, tmp_path):
    compiler = ["cc", "-DNO_EXCHANGE"]
    host = compile_host(built("python"), 2, tmp_path, compiler, "binaries/linux64/ptdiff.so")
    path = {"PATH": os.path.dirname(sys.executable)}
    assert float(subprocess.check_output([host, "step"], env=path)) <= 1.5e-3


@pytest.mark.long
@versions
def test_the_sources_are_clean_under_warnings_and_sanitizers(built, fmi, tmp_path):
    compiler = ["cc", "-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    compiler += [f"-DFMI{fmi}_FUNCTION_PREFIX=ptdiff_"]
    compiler.append("-no-pie")  # older sanitizers fail at random where addresses are more random
    assert_the_host_is_content(
        compile_host(built(f"native{fmi}"), fmi, tmp_path, compiler, "sources/*.c")
    )


@pytest.mark.long
@pytest.mark.optimized
@versions
def test_only_fmi_symbols_are_exported(built, fmi, tmp_path):
    fmpy.extract(built(f"native{fmi}"), tmp_path)
    listing = subprocess.check_output(["nm", "-D", *tmp_path.glob("binaries/*/*")], text=True)
    rows = [line.split() for line in listing.splitlines()]
    assert {row[2][:4] for row in rows if len(row) == 3} == {f"fmi{fmi}"}
    assert "Py" not in listing


def test_an_instance_takes_under_16_kb(built, tmp_path):
    fmpy.extract(built("native2"), tmp_path)
    program = '#include "fmu_instance.h"\nint main(void) { return sizeof(Instance) / 1000; }'
    command = ["cc", "-Isources", "-xc", "-", "-o", "size"]
    subprocess.run(command, input=program, text=True, cwd=tmp_path, check=True)
    assert 0 < subprocess.call([tmp_path / "size"]) < 16


LIBCOSIM = """
import sys
from libcosimpy.CosimEnums import CosimVariableType as Type
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimManipulator import CosimManipulator
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave

execution = CosimExecution.from_step_size(step_size=1e6)
slave = execution.add_local_slave(CosimLocalSlave(fmu_path=sys.argv[1], instance_name="ptdiff"))
observer, hand = CosimObserver.create_last_value(), CosimManipulator.create_override()
execution.add_observer(observer)
execution.add_manipulator(hand)
execution.real_initial_value(slave, 102, 0.25)  # Tc
execution.real_initial_value(slave, 134, 1e9)  # z1_start
for k in range(250):
    hand.slave_real_values(slave, [0], [3 * k * 1e-3])
    execution.step()
    if k in (0, 249):
        print("z1", *observer.last_real_values(slave, [3]))
"""


@pytest.mark.long
@pytest.mark.skipif(not importlib.util.find_spec("libcosimpy"), reason="needs libcosimpy")
def test_libcosim_runs_it(built):
    done = python("-c", LIBCOSIM, built("native2"))
    values = [float(line[3:]) for line in done.stdout.splitlines() if line.startswith("z1 ")]
    assert values == pytest.approx([1e9, 3]), done.stderr


@pytest.mark.slow
@pytest.mark.skipif(not importlib.util.find_spec("ziglang"), reason="needs ziglang")
@pytest.mark.skipif(not shutil.which("wine"), reason="needs wine")
@versions
def test_one_fmu_for_all_platforms_and_its_windows_binary_under_wine(fmi, tmp_path):
    fmu, again = (
        ptdiff.build_fmu(tmp_path / name, kind="native", fmi=fmi, platforms="all") for name in "ab"
    )
    assert validate_fmu(str(fmu)) == [] and fmu.read_bytes() == again.read_bytes()
    names = [name for name in zipfile.ZipFile(fmu).namelist() if name.startswith("binaries/")]
    assert {name.rsplit(".")[-1] for name in names} == {"so", "dll", "dylib"}
    assert fmpy.simulate_fmu(fmu, stop_time=0.01, start_values={"u": 3})["z0"][-1] == 3
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu"]
    host = compile_host(fmu, fmi, tmp_path / "unpacked", zig, "binaries/*/*.dll")
    shutil.copy(next(host.parent.glob("binaries/*/*.dll")), host.parent)
    quiet = {"WINEPREFIX": str(tmp_path / "wine"), "WINEDEBUG": "-all"}
    assert_the_host_is_content("wine", host, env=os.environ | quiet)

"""What users report of other FMUs."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import fmpy
import numpy as np
import pytest

import ptdiff
from ptdiff.fmu.driver.driver import unpacked
from support import ROOT, Instance, has_loader, instance, python

T = np.arange(201) * 1e-3

CYCLES = """
import gc, sys, fmpy, support
from ptdiff.fmu.driver.driver import unpacked

def resident():
    gc.collect()
    return int(open('/proc/self/statm').read().split()[1]) * 4096

with unpacked(sys.argv[1]) as folder:
    one = support.Instance(folder)  # keeps the library loaded
    fmu, free = one.fmu, getattr(one.fmu, 'fmi2FreeInstance' if one.fmi2 else 'fmi3FreeInstance')
    for cycle in range(2000):
        assert one.start().run([0, 1e-3, 2e-3], [cycle, cycle])[-1, 0] == cycle
        fmu.terminate()
        free(fmu.component)
        fmu.instantiate()
        if cycle == 500:
            before = resident()
    print((resident() - before) / 1500)
    fmu.freeInstance()
"""

RELOADS = """
import sys, fmpy
for level in range(5):
    print(fmpy.simulate_fmu(sys.argv[1], stop_time=0.01, start_values={'u': level})['z0'][-1])
"""


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_2000_cycles_with_flat_memory(fmu):
    done = python("-c", CYCLES, fmu, cwd=ROOT / "tests")
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) < 1000, "bytes a cycle"


@pytest.mark.long
def test_load_run_unload_and_run_again(fmu):
    done = python("-c", RELOADS, fmu, env=os.environ | {"PYTHONMALLOC": "debug"})
    assert (done.returncode, done.stdout.split()) == (0, ["0.0", "1.0", "2.0", "3.0", "4.0"])


@pytest.mark.long
@pytest.mark.parametrize("threads", [1, 4])
def test_100_live_instances_keep_apart(fmu, threads):
    with unpacked(fmu) as folder, ThreadPoolExecutor(threads) as pool:
        description = fmpy.read_model_description(folder, validate=False)
        live = [Instance(folder, description=description) for _ in range(100)]

        def slope(i):
            return live[i].start(Tc=0.02).run(T[:41], i * T)[-1, 1]

        assert list(pool.map(slope, range(100))) == pytest.approx(range(100))
        for one in live:
            one.fmu.freeInstance()


@pytest.mark.long
def test_instances_are_made_and_freed_on_threads(fmu):
    done = python("-c", THREADS, fmu, cwd=ROOT / "tests")
    assert (done.returncode, done.stdout) == (0, "True\n"), done.stderr


THREADS = """
import sys, threading, fmpy, support
from concurrent.futures import ThreadPoolExecutor
from ptdiff.fmu.driver.driver import unpacked

with unpacked(sys.argv[1]) as folder, ThreadPoolExecutor(4) as pool:
    keep, lock = support.Instance(folder), threading.Lock()
    def level(i):
        with lock:  # FMPy changes the working folder while it loads
            one = support.Instance(folder)
        z = one.start().run([k / 1000 for k in range(50)], [i] * 50)[-1, 0]
        one.fmu.freeInstance()
        return z
    print(list(pool.map(level, range(40))) == list(range(40)))
    keep.fmu.freeInstance()
"""


TWO_COPIES = """
import _ctypes, ctypes, shutil, sys
from pathlib import Path

for folder in map(Path, sys.argv[1:]):
    binary = ctypes.CDLL(str(folder / 'binaries/linux64/ptdiff.so'))
    binary.fmi2Instantiate.restype = ctypes.c_void_p
    uri, callbacks = (folder / 'resources').as_uri().encode(), (ctypes.c_void_p * 5)()
    one = binary.fmi2Instantiate(b'd', 1, b'', uri, callbacks, 0, 0)
    binary.fmi2FreeInstance(ctypes.c_void_p(one))
    _ctypes.dlclose(binary._handle)  # the first copy stays loaded all the same
    shutil.rmtree(folder)
    print(bool(one))
"""


@pytest.mark.long
@has_loader
@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
@pytest.mark.parametrize("compiler", ["cc", "false"], ids=["with the loader", "without"])
def test_pythonfmu_touches_no_freed_memory_at_exit(compiler, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", compiler)
    fmu = ptdiff.build_fmu(tmp_path / "a.fmu")
    folders = [fmpy.extract(fmu, tmp_path / name) for name in "ab"]
    command = ["valgrind", "-q", "--undef-value-errors=no", sys.executable, "-c", TWO_COPIES]
    done = subprocess.run([*command, *folders], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "True\nTrue\n"), done.stderr
    assert "finalizePythonInterpreter" not in done.stderr and "Traceback" not in done.stderr


def test_reset_gives_a_new_instance(fmu):
    with instance(fmu) as one:
        first = one.start(Tc=0.1, order=2).run(T, np.sin(T))
        one.fmu.terminate()
        one.fmu.reset()
        assert one.get("Tc", "order", "u") == [1, 1, 0]
        np.testing.assert_array_equal(one.start(Tc=0.1, order=2).run(T, np.sin(T)), first)


@pytest.mark.long
def test_our_commands_cope_with_spaces_and_accents(fmu, tmp_path):
    folder = tmp_path / "mes données + ü"
    folder.mkdir()
    shutil.copy(fmu, folder / "dérivée 1.fmu")
    (folder / "l ö g.csv").write_text("".join(f"{t},{2 * t}\n" for t in T))
    arguments = ("run", "l ö g.csv", "--fmu", "dérivée 1.fmu", "--set", "Tc=0.1")
    done = python("-m", "ptdiff", *arguments, cwd=folder, env=os.environ | {"TMPDIR": str(folder)})
    assert float(done.stdout.split(",")[-1]) == pytest.approx(2), done.stderr


@pytest.mark.parametrize(
    "variant", [pytest.param("python", marks=has_loader), "native2", "native3"]
)
def test_unpacked_under_such_a_path(fmu, tmp_path):
    folder = fmpy.extract(fmu, tmp_path / "a ü+")
    assert fmpy.simulate_fmu(folder, stop_time=0.01, start_values={"u": 3})["z0"][-1] == 3


AFTER_OUR_DRIVER = """
import gc, sys, fmpy, numpy as np
from ptdiff.fmu.driver.driver import drive

drive(sys.argv[1], np.arange(5) * 1e-3, np.zeros(5), {})
gc.collect()
fmpy.simulate_fmu(sys.argv[1], stop_time=0.01, start_values={'noise': 1})
"""


@pytest.mark.long
def test_fmpys_own_logger_still_works_after_our_driver(fmu):
    done = python("-c", AFTER_OUR_DRIVER, fmu)
    assert done.returncode == 0 and "Tc = 1 is unreachable" in done.stdout + done.stderr

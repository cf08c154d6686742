import os

# Each worker has one core. The threads of BLAS would spin while they wait for another.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import contextlib
import gc
import sqlite3
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import ptdiff
from ptdiff.cli.main import main
from ptdiff.crosscheck.openmodelica import find_omc
from ptdiff.fmu.builders import compilers
from ptdiff.fmu.builders.loader import python_kind_runs_here
from support import NATIVE, VARIANTS

quick = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", max_examples=100, derandomize=True, **quick)
settings.register_profile("fuzz", max_examples=20_000, **quick)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))

RELEASE_FLAGS = compilers.FLAGS


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail each test that would skip")


def pytest_collection_finish():
    gc.freeze()  # or each full collection goes through every module and test


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    optimized = item.get_closest_marker("optimized")
    compilers.FLAGS = RELEASE_FLAGS if optimized else (*RELEASE_FLAGS, "-O0")
    if item.get_closest_marker("openmodelica") and not find_omc():
        pytest.skip("needs OpenModelica: python tasks.py hosts")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"No test may skip: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Return the folder of this name, which the first worker to ask has `fill` fill."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def made(name, fill):
        folder, done = shared / name, shared / f"{name}.done"
        if not done.exists():
            with contextlib.closing(sqlite3.connect(shared / f"{name}.lock", timeout=600)) as lock:
                lock.execute("BEGIN EXCLUSIVE")  # the standard library's only portable file lock
                if not done.exists():
                    folder.mkdir(exist_ok=True)
                    fill(folder)
                    done.touch()
        return folder

    return made


@pytest.fixture(scope="session")
def built(once):
    """Return the FMU of a variant, built once for all workers. Leave the file as it is."""

    def build(variant, **options):
        if variant == "python" and not python_kind_runs_here():
            pytest.skip("pythonfmu has no binary for this machine")
        if variant != "python" and not compilers.host_compiler():
            pytest.skip("there is no C compiler")
        level = "optimized" if compilers.FLAGS == RELEASE_FLAGS else "plain"
        name = "-".join([variant, level, *(f"{key}_{value}" for key, value in options.items())])
        file, options = f"{variant}.fmu", VARIANTS[variant] | options
        return once(name, lambda folder: ptdiff.build_fmu(folder / file, **options)) / file

    return build


@pytest.fixture(params=["python", *NATIVE])
def variant(request):
    return request.param


@pytest.fixture
def fmu(built, variant):
    return built(variant)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run

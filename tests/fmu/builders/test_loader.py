"""What a build does where the loader cannot be had."""

import platform
import sys
import zipfile

import fmpy
import pytest

import ptdiff
from support import has_loader, python

pytestmark = has_loader


def linux_binaries(fmu):
    return [name for name in zipfile.ZipFile(fmu).namelist() if "linux64" in name]


def test_pythonfmus_binary_travels_unchanged(built, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "false")
    with pytest.warns(ptdiff.PtdiffWarning, match="since the C compiler failed"):
        plain = ptdiff.build_fmu(tmp_path / "a.fmu")
    monkeypatch.undo()
    beside = zipfile.ZipFile(built("python")).read("binaries/linux64/libpythonfmu-export.so")
    assert beside == zipfile.ZipFile(plain).read("binaries/linux64/ptdiff.so")


@pytest.mark.long
def test_without_a_compiler_it_builds_runs_and_says_so(tmp_path):
    code = "import sys; sys.modules['ziglang'] = None; from ptdiff.cli.main import main; main()"
    done = python("-c", code, "build", "-o", "a.fmu", cwd=tmp_path, env={"PATH": str(tmp_path)})
    assert done.stderr.count("without its loader, since there is no C compiler") == 1, done.stderr
    fmu = tmp_path / "a.fmu"
    assert linux_binaries(fmu) == ["binaries/linux64/ptdiff.so"]
    assert "LD_PRELOAD" in zipfile.Path(fmu, "documentation/externalDependencies.txt").read_text()
    assert fmpy.simulate_fmu(fmu, stop_time=0.01, start_values={"u": 3})["z0"][-1] == 3


@pytest.mark.parametrize(("system", "machine"), [("darwin", "arm64"), ("linux", "aarch64")])
def test_a_machine_that_pythonfmu_does_not_serve_is_told(system, machine, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    with pytest.warns(ptdiff.PtdiffWarning, match=f"no binary for aarch64-{system}.*native FMU"):
        fmu = ptdiff.build_fmu(tmp_path / "a.fmu")
    assert linux_binaries(fmu) == ["binaries/linux64/ptdiff.so"]

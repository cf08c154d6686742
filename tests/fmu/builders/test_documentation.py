import re
import shutil
import subprocess
import zipfile
from importlib import metadata
from xml.etree import ElementTree

import fmpy
import pytest

from support import has_loader


def read(fmu, name):
    return zipfile.Path(fmu, name).read_text(encoding="utf-8")


def test_the_pythonfmu_fmu_carries_its_notice_and_its_needs(built):
    fmu = built("python")
    notice = next(file for file in metadata.files("pythonfmu") if file.name == "LICENSE")
    assert "Permission is hereby granted" in notice.read_text()
    assert notice.read_text() in read(fmu, "documentation/licenses/license.txt")
    for page in ("externalDependencies.txt", "index.html"):
        text = read(fmu, f"documentation/{page}")
        assert all(word in text for word in ("Python 3.11", "libpython", "fmi2FreeFMUstate"))


def test_the_native_fmu_declares_libm(built):
    assert "libm" in read(built("native2"), "documentation/externalDependencies.txt")
    root = ElementTree.fromstring(read(built("native3"), "sources/buildDescription.xml"))
    assert [library.get("name") for library in root.iter("Library")] == ["m"]


@has_loader
@pytest.mark.skipif(not shutil.which("readelf"), reason="needs readelf")
@pytest.mark.parametrize("variant", ["python", "native2"])
def test_the_least_glibc_is_that_of_its_binaries(fmu, tmp_path):
    fmpy.extract(fmu, tmp_path)
    listed = subprocess.check_output(
        ["readelf", "-V", *tmp_path.glob("binaries/*/*.so")], text=True
    )
    least = max(map(int, re.findall(r"Name: GLIBC_2\.(\d+)", listed)))
    assert f"glibc 2.{least}" in read(fmu, "documentation/externalDependencies.txt")


def test_the_pythonfmu_fmu_names_the_runtimes_and_the_limit_of_a_host_with_python(built):
    text = read(built("python"), "documentation/externalDependencies.txt")
    assert "GLIBCXX_3.4.30 or later" in text and "Visual C++ runtime" in text
    assert "must start it before" in text or "without its loader" in text

"""The notices of what a compiler adds to the native FMU."""

import sys

import pytest

from ptdiff import PtdiffError
from ptdiff.fmu.builders import compilers
from ptdiff.fmu.builders.notices import compiler_notices

FILE = "documentation/licenses/license.txt"
NOTICES = {
    "LICENSE": "zig's",
    "lib/libc/mingw/COPYING": "MinGW's",
    "lib/libc/musl/COPYRIGHT": "musl's",
}


@pytest.fixture
def zig(tmp_path, monkeypatch):
    """A stand-in for the package ziglang, which takes 400 MB."""
    files = {f"ziglang/{name}": f"{owner} terms" for name, owner in NOTICES.items()}
    files["ziglang/__init__.py"] = ""
    files["ziglang-9.8.7.dist-info/METADATA"] = "Name: ziglang\nVersion: 9.8.7\n"
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("CC", "no-such-compiler")
    return tmp_path / "ziglang"


def test_each_notice_goes_with_the_binaries_that_need_it(zig):
    everywhere = compiler_notices(["all"])[FILE].decode()
    assert "zig 9.8.7" in everywhere
    assert all(f"{owner} terms" in everywhere for owner in NOTICES.values())
    linux = compiler_notices(["linux64"])[FILE].decode()
    assert "zig's terms" in linux and "MinGW" not in linux


def test_a_missing_notice_stops_the_build(zig):
    (zig / "lib/libc/mingw/COPYING").unlink()
    with pytest.raises(PtdiffError, match="mingw/COPYING must travel in the FMU"):
        compiler_notices(["win64"])


@pytest.mark.parametrize(("system", "told"), [("win32", True), ("linux", False)])
def test_a_users_own_compiler_on_windows(system, told, monkeypatch):
    monkeypatch.setattr(compilers, "host_compiler", lambda: ["gcc"])
    monkeypatch.setattr(sys, "platform", system)
    assert (b"add that runtime's notice" in compiler_notices([]).get(FILE, b"")) == told

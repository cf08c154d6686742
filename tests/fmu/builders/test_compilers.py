"""Which binary goes into which folder."""

import importlib.util
import platform
import struct
import sys

import pytest

from ptdiff import PtdiffError
from ptdiff.fmu.builders import compilers

ELF_MACHINES = {0x3E: "x86_64", 0xB7: "aarch64"}
MACH_O_MACHINES = {0x01000007: "x86_64", 0x0100000C: "aarch64"}


def built(folder, fmi, *platforms):
    (folder / "one.c").write_text('__attribute__((visibility("default"))) void one(void) {}\n')
    files = compilers.compile_binaries("one", folder, ["one.c"], fmi, platforms)
    return {path.split("/")[1]: binary for path, binary in files.items()}


def machines(binary):
    if binary.startswith(b"\x7fELF"):
        return [ELF_MACHINES[binary[18]]]
    if binary.startswith(b"\xca\xfe\xba\xbe"):
        return [MACH_O_MACHINES[struct.unpack_from(">I", binary, 8 + 20 * i)[0]] for i in (0, 1)]
    return [MACH_O_MACHINES[struct.unpack_from("<I", binary, 4)[0]]]


@pytest.mark.skipif(sys.platform != "linux", reason="written for Linux")
@pytest.mark.parametrize(
    ("machine", "fmi", "platforms", "folders"),
    [
        ("x86_64", 2, [], {"linux64"}),
        ("aarch64", 2, [], {"linux64", "aarch64-linux"}),
        ("aarch64", 2, ["aarch64-linux"], {"linux64", "aarch64-linux"}),
        ("aarch64", 3, [], {"aarch64-linux"}),
    ],
)
def test_the_folders_of_the_machine_at_hand(
    machine, fmi, platforms, folders, tmp_path, monkeypatch
):
    monkeypatch.setattr(platform, "machine", lambda: machine)
    assert set(built(tmp_path, fmi, *platforms)) == folders


def test_an_unknown_platform_is_refused(tmp_path):
    with pytest.raises(PtdiffError, match="linux64, aarch64-linux, win64, darwin64 or all"):
        built(tmp_path, 2, "vax")


@pytest.mark.slow
@pytest.mark.skipif(not importlib.util.find_spec("ziglang"), reason="needs ziglang")
def test_each_folder_holds_its_processors_code(tmp_path):
    binaries = built(tmp_path, 2, "aarch64-linux", "linux64", "darwin64")
    assert {folder: machines(binary) for folder, binary in binaries.items()} == {
        "linux64": ["x86_64"],
        "aarch64-linux": ["aarch64"],
        "darwin64": ["x86_64", "aarch64"],
        "aarch64-darwin": ["aarch64"],
    }

"""Compiling the native FMU's sources for each platform."""

import os
import platform
import shlex
import shutil
import struct
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import PtdiffError
from ...optional.extras import require
from ..slave.slave import MODEL_NAME
from .archive import Files

__all__ = ["PLATFORMS", "compile_binaries"]

FLAGS = ("-std=c99", "-O2", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden")


@dataclass(frozen=True)
class Platform:
    system: str  # as FMI 3 spells it
    suffix: str
    targets: dict[str, str]  # zig's target for each architecture


PLATFORMS = {
    "linux64": Platform("linux", ".so", {"x86_64": "x86_64-linux-gnu.2.17"}),
    "win64": Platform("windows", ".dll", {"x86_64": "x86_64-windows-gnu"}),
    "darwin64": Platform(
        "darwin", ".dylib", {"x86_64": "x86_64-macos.11.0", "aarch64": "aarch64-macos.11.0"}
    ),
}
ALIASES = {"macos": "darwin64"} | {
    alias: name
    for name, p in PLATFORMS.items()
    for alias in (name, p.system, *(f"{architecture}-{p.system}" for architecture in p.targets))
}


def compile_binaries(folder: Path, sources: Sequence[str], fmi: int, names: Sequence[str]) -> Files:
    """Compile in `folder`: with the host's compiler where that will do, otherwise with zig."""
    host = {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")
    wanted = _platforms(names) or [host]
    compiler = _host_compiler() if wanted == [host] else None
    if compiler is None:
        purpose = "Without a C compiler, a native FMU" if wanted == [host] else "Cross-compiling"
        require("ziglang", "cross", purpose)
    files = {}
    for name in wanted:
        p = PLATFORMS[name]
        commands = {
            architecture: [sys.executable, "-m", "ziglang", "cc", "-target", target]
            for architecture, target in p.targets.items()
        }
        if compiler:
            arm = platform.machine().lower() in ("arm64", "aarch64")
            commands = {"aarch64" if arm else "x86_64": compiler}
        built = {key: _compile(command, folder, sources, p) for key, command in commands.items()}
        if fmi == 2:
            built = {name: _universal(list(built.values()))}
        for key, binary in built.items():
            subfolder = key if fmi == 2 else f"{key}-{p.system}"
            files[f"binaries/{subfolder}/{MODEL_NAME}{p.suffix}"] = binary
    return files


def _platforms(names: Sequence[str]) -> list[str]:
    for name in names:
        if name != "all" and name not in ALIASES:
            raise PtdiffError(
                f"platform = {name} is not allowed: it must be {', '.join(PLATFORMS)} or all."
            )
    return list(PLATFORMS) if "all" in names else sorted({ALIASES[name] for name in names})


def _host_compiler() -> list[str] | None:
    chosen = shlex.split(os.environ.get("CC", ""), posix=os.name != "nt")
    candidates = [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]
    return next((command for command in candidates if shutil.which(command[0])), None)


def _compile(compiler: list[str], folder: Path, sources: Sequence[str], p: Platform) -> bytes:
    output = MODEL_NAME + p.suffix
    link = {
        "linux": ["-fPIC", "-s", "-lm"],
        "windows": ["-s"],
        "darwin": ["-fPIC", "-Wl,-S", f"-Wl,-install_name,{output}"],
    }[p.system]
    command = [*compiler, *FLAGS, "-shared", "-I.", *sources, "-o", output, *link]
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0"}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise PtdiffError(f"The compiler failed: {shlex.join(command)}\n{done.stderr[-2000:]}")
    return (folder / output).read_bytes()


def _universal(binaries: list[bytes]) -> bytes:
    """Join Mach-O files, because FMI 2 has one folder for both kinds of Mac."""
    if len(binaries) == 1:
        return binaries[0]
    align = 14
    header, body = struct.pack(">II", 0xCAFEBABE, len(binaries)), b""
    for binary in binaries:
        cpu = struct.unpack_from("<II", binary, 4)
        header += struct.pack(">5I", *cpu, (1 << align) + len(body), len(binary), align)
        body += binary + bytes(-len(binary) % (1 << align))
    return header.ljust(1 << align, b"\0") + body

"""What pyproject.toml cannot say: the optional C kernel, and the Modelica library in the wheel."""

import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

C = "pythonfmu_src/ptdiff/c/kernel"
EXPORTS = ("make_design", "init", "restart", "run", "notice", "size")


class BuildKernel(build_ext):
    """The kernel is a plain shared library that ctypes loads, so it has no module entry point."""

    def get_export_symbols(self, ext: Extension) -> list[str]:
        return [f"ptdiff_{name}" for name in EXPORTS]

    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            ext.extra_compile_args = ["-std=c99", "-O3", "-ffp-contract=off", "-fno-math-errno"]
            ext.extra_compile_args += ["-fno-wrapv", "-fno-tree-vectorize", "-g0"]
            ext.libraries = ["m"]
        super().build_extension(ext)


class BuildWithModelica(build_py):
    def run(self) -> None:
        super().run()
        target = Path(self.build_lib, "ptdiff", "modelica", "PTDiff")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree("modelica/PTDiff", target)


kernel = Extension(
    "ptdiff._kernel",
    [f"{C}/{name}.c" for name in ("ptdiff_design", "ptdiff", "ptdiff_batch")],
    depends=sorted(path.as_posix() for path in Path(C).glob("*.h")),
    optional=True,
)
setup(ext_modules=[kernel], cmdclass={"build_ext": BuildKernel, "build_py": BuildWithModelica})

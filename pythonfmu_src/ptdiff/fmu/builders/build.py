"""Building an FMU of either kind."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...core.bases import Base
from ...core.design import design_from
from ...core.errors import ParameterError, PtdiffError
from ...core.parameters import check_for_fmu
from .. import KINDS
from . import archive
from .documentation import page
from .native_kind import native_files
from .python_kind import python_files

__all__ = ["build_fmu", "default_path"]


def default_path(kind: str, fmi: int) -> Path:
    suffix = "" if kind == "python" else "_native" if fmi == 2 else "_native_fmi3"
    return Path("fmus", f"ptdiff{suffix}.fmu")


def build_fmu(
    path: str | Path | None = None,
    *,
    kind: str = "python",
    fmi: int = 2,
    platforms: Sequence[str] = (),
    **parameters: Any,
) -> Path:
    """Build an FMU whose start values are `parameters`, and return its path.

    Parameters
    ----------
    path
        By default under fmus/ in the working folder.
    kind
        "python" for the pythonfmu FMU, "native" for the one in C.
    fmi
        2, or for the native kind also 3.
    platforms
        For the native kind: any of "linux64", "win64" and "darwin64", or "all". Default: the host.
    """
    if kind not in KINDS:
        raise PtdiffError(f"kind = {kind!r} is not allowed: it must be python or native.")
    if fmi not in (2, 3):
        raise PtdiffError(f"fmi = {fmi!r} is not allowed: it must be 2 or 3.")
    if kind == "python" and (fmi != 2 or platforms):
        raise PtdiffError(
            "The pythonfmu FMU is FMI 2 for Linux and Windows: FMI 3 and a choice of platforms "
            "need --kind native."
        )
    if isinstance(parameters.get("base"), Base):
        raise ParameterError("A user's base is not allowed in an FMU: base must be a built-in one.")
    start = check_for_fmu(parameters)
    design_from(start)
    names = [platforms] if isinstance(platforms, str) else platforms
    files = python_files(start) if kind == "python" else native_files(start, fmi, names)
    target = Path(path) if path else default_path(kind, fmi)
    archive.write(files | {"documentation/index.html": page(start)}, target)
    return target

"""Choosing the backend that runs a design."""

import functools
import warnings

from ..core.design import Design
from ..core.errors import ParameterError, PtdiffWarning
from . import kernel
from .python import PythonChannel

__all__ = ["Channel", "channel_type"]

Channel = PythonChannel | kernel.NativeChannel


def channel_type(resolved: Design, backend: str | None) -> type[Channel]:
    if backend not in (None, "python", "native"):
        raise ParameterError(
            f"backend = {backend!r} is not allowed: it must be 'python' or 'native'."
        )
    if backend == "native" and not kernel.fits(resolved):
        raise ParameterError(
            "backend = 'native' is not allowed: the C kernel holds order + filter_order up to "
            f"{kernel.ROWS - 1} and {kernel.MAX_TERMS} terms of a base, so it must be 'python'."
        )
    if backend is None and kernel.library() is None:
        _say_no_kernel()
    elif backend != "python" and kernel.fits(resolved):
        return kernel.NativeChannel
    return PythonChannel


@functools.cache
def _say_no_kernel() -> None:
    warnings.warn(
        "ptdiff runs on Python, which is much slower, because its C kernel was not built: "
        "reinstall it with a C compiler on PATH.",
        PtdiffWarning,
        stacklevel=4,
    )

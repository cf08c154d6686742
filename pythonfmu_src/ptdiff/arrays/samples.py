"""Checks on the arrays that users pass in."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.errors import SampleError
from ..core.variables import RESET_LEVEL
from .result import Array

__all__ = ["as_reset", "as_samples"]


def as_samples(t: ArrayLike, u: ArrayLike) -> tuple[Array, Array]:
    """Return contiguous times and aligned samples, copying only where that takes a copy."""
    times, values = _reals("t", t), _reals("u", u)
    if times.ndim != 1 or values.ndim not in (1, 2) or len(values) != len(times):
        raise SampleError(
            f"t has shape {times.shape} and u has shape {values.shape}: they must be (samples,) "
            "and (samples,) or (samples, channels)."
        )
    return np.ascontiguousarray(times), values


def as_reset(reset: ArrayLike | None, count: int) -> NDArray[np.bool_] | None:
    """Return where the reset input is high."""
    if reset is None:
        return None
    levels = _reals("reset", reset)
    if levels.shape != (count,):
        raise SampleError(f"reset has shape {levels.shape}: it must be ({count},), like t.")
    return levels > RESET_LEVEL


def _reals(name: str, given: ArrayLike) -> Array:
    try:
        array = np.asarray(given)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}; give times in seconds")
        array = np.require(array, np.float64, "A")
    except (TypeError, ValueError, OverflowError) as error:
        raise SampleError(f"{name} must hold real numbers ({error}).") from None
    if isinstance(given, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(given), np.nan, array)
    return array

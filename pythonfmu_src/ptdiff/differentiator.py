"""The Python API: `Differentiator` for a live signal, `differentiate` for a recorded one."""

import functools
import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays.result import Array, Result
from .arrays.samples import as_reset, as_samples
from .backends import kernel
from .core import messages
from .core.design import Design, design
from .core.errors import ParameterError, PtdiffWarning, SampleError
from .core.methods import make_stepper

__all__ = ["Differentiator", "differentiate"]

# Below this many samples in all, threads cost more than they save.
THREADED_SAMPLES = 50_000


class PythonChannel:
    """The reference stepper behind the interface of `kernel.NativeChannel`."""

    def __init__(self, design: Design) -> None:
        self._stepper = make_stepper(design)

    @property
    def missing(self) -> int:
        return self._stepper.state.missing

    def run(self, u: Array, reset: NDArray[np.bool_] | None, out: Result) -> None:
        nf = self._stepper.design.filter_order
        for k in range(len(u)):
            high = reset is not None and bool(reset[k])
            x, out.kappa[k], out.converged[k] = self.step(float(out.t[k]), float(u[k]), high)
            out.w[k], out.z[k] = x[:nf], x[nf:]

    def step(self, t: float, u: float, reset: bool) -> tuple[list[float], float, bool]:
        stepper = self._stepper
        stepper.sample(t, u, reset)
        return stepper.estimate(t), stepper.kappa(t), stepper.state.converged

    def restart(self) -> None:
        self._stepper.restart(self._stepper.state.latest)

    def take_notices(self) -> list[str]:
        notices, self._stepper.notices = self._stepper.notices, []
        return notices


Channel = PythonChannel | kernel.NativeChannel


class Differentiator:
    """A differentiator for a live signal. It gives the same numbers as `differentiate`.

    Parameters
    ----------
    backend
        "python" or "native"; by default native where the kernel is built and holds the design.
    **parameters
        See docs/parameters.md.

    Attributes
    ----------
    design
        The resolved design.
    z, w, kappa, converged
        The outputs at the latest sample.

    Examples
    --------
    >>> live = Differentiator(Tc=0.5)
    >>> for k in range(1000):
    ...     z = live.update(k * 1e-3, 3 * k * 1e-3)
    >>> round(float(z[1]), 6), live.converged
    (3.0, True)
    """

    def __init__(self, *, backend: str | None = None, **parameters: Any) -> None:
        self.design = design(**parameters)
        self._channel = _channel_type(self.design, backend)(self.design)
        self._show(make_stepper(self.design).state.x, self.design.kappa(0.0), False)

    @property
    def missing(self) -> int:
        """The number of missing samples so far."""
        return self._channel.missing

    def update(self, t: float, u: float, reset: bool = False) -> Array:
        """Take the sample `u` at time `t`, and return the derivatives 0 to order there.

        A `u` that is NaN or infinite is missing. A rising `reset` restarts the Tc clock.
        """
        try:
            t, u = float(t), float(u)
        except (TypeError, ValueError, OverflowError):
            raise SampleError(f"t = {t!r} and u = {u!r} must each be one real number.") from None
        self._show(*self._channel.step(t, u, bool(reset)))
        _warn(self._channel.take_notices())
        return self.z.copy()

    def run(self, t: ArrayLike, u: ArrayLike, reset: ArrayLike | None = None) -> Result:
        """Take many samples of one channel, as repeated calls of `update` would."""
        times, values = as_samples(t, u)
        if values.ndim != 1:
            raise SampleError(f"u has shape {values.shape}: a Differentiator takes one channel.")
        high, missing = as_reset(reset, len(times)), self.missing
        out = Result.empty(times, self.design.order, self.design.filter_order).channel(0)
        if len(times):
            self._channel.run(values, high, out)
            self._show([*out.w[-1], *out.z[-1]], float(out.kappa[-1]), bool(out.converged[-1]))
        _warn(self._channel.take_notices())
        return replace(out, missing=self.missing - missing)

    def reset(self) -> None:
        """Restart the Tc clock at the latest sample, keeping the estimates."""
        self._channel.restart()
        self.kappa, self.converged = self.design.kappa(0.0), False

    def _show(self, x: list[float], kappa: float, converged: bool) -> None:
        nf = self.design.filter_order
        self.w: Array = np.array(x[:nf])
        self.z: Array = np.array(x[nf:])
        self.kappa, self.converged = kappa, converged


def differentiate(
    t: ArrayLike,
    u: ArrayLike,
    *,
    reset: ArrayLike | None = None,
    backend: str | None = None,
    **parameters: Any,
) -> Result:
    """Estimate the derivatives of a recorded signal, each from the samples up to its time.

    Parameters
    ----------
    t
        Sample times, in any spacing, never decreasing. Of samples at one time the first counts.
    u
        Samples, of shape (len(t),) or (len(t), channels). NaN and infinity are missing samples.
    reset
        One value for each sample; rising through 0.5 restarts the Tc clock.
    backend
        "python" or "native"; by default native where the kernel is built and holds the design.
    **parameters
        See docs/parameters.md.

    References
    ----------
    Aldana-López, Seeber, Gómez-Gutiérrez, Angulo and Defoort, "A redesign methodology generating
    predefined-time differentiators with bounded time-varying gains", doi:10.1002/rnc.6315.

    Examples
    --------
    >>> t = np.arange(2000) * 1e-3
    >>> result = differentiate(t, np.sin(t), Tc=0.5, z1_start=1e9)
    >>> bool(abs(result.z[:, 1] - np.cos(t))[502:].max() < 0.5e-3)
    True
    """
    resolved = design(**parameters)
    times, values = as_samples(t, u)
    high = as_reset(reset, len(times))
    columns = values if values.ndim == 2 else values[:, np.newaxis]
    kind = _channel_type(resolved, backend)
    channels = [kind(resolved) for _ in range(columns.shape[1])]
    out = Result.empty(times, resolved.order, resolved.filter_order, len(channels))

    def run(i: int) -> None:
        channels[i].run(columns[:, i], high, out.channel(i))

    if len(channels) > 1 and kind is kernel.NativeChannel and columns.size >= THREADED_SAMPLES:
        with ThreadPoolExecutor(min(len(channels), os.cpu_count() or 1)) as pool:
            list(pool.map(run, range(len(channels))))
    else:
        for i in range(len(channels)):
            run(i)
    out = replace(out, missing=sum(channel.missing for channel in channels))
    for i, channel in enumerate(channels):
        _warn([f"Channel {i}: " * (values.ndim == 2) + text for text in channel.take_notices()])
    _warn([messages.MISSING % out.missing] if out.missing else [])
    return out if values.ndim == 2 else out.channel(0)


def _channel_type(resolved: Design, backend: str | None) -> type[Channel]:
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


def _warn(notices: list[str]) -> None:
    for notice in notices:
        warnings.warn(notice, PtdiffWarning, stacklevel=3)

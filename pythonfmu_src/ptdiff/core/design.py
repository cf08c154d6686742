"""From parameters to numbers: the redesign of Theorem 1 and Remark 5."""

import contextlib
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal, Unpack

from . import messages
from .bases import Base, builtin_base, calm_base, check_roots, check_stable, levant_gains
from .cutoff import TURN, corner
from .errors import ParameterError
from .keywords import Parameters
from .parameters import METHODS, PARAMETERS, REDESIGN_PARAMETERS, Values, check
from .powers import power

__all__ = ["Design", "design", "design_from", "least_deadline", "release_time"]

Matrix = tuple[tuple[float, ...], ...]
StartUp = Literal["none", "redesign", "fit", "redesign, then fit"]
Corrector = Literal["base", "levant", "layer", "linear", "adaptive"]

LOG_MAX = math.log(sys.float_info.max)
# The share of Tc that the release time may take; the redesign needs the rest.
RELEASE_SHARE = 0.9
DWELL_SHARE = 0.5
# Euler counts as converged within what L builds up in this share of Tc.
BAND_SHARE_OF_TC = 0.01
# A converged z1 is within this multiple of L ** (1 / (order+1)) * noise ** (order / (order+1)).
DRIFT_UNITS = 4.0
# The default alpha times Tf.
ALPHA_TF = 3.0
# With adapt or cutoff, the layer is this multiple of the noise unless it is given.
ADAPTIVE_LAYER = 2.5
DEFAULT_MU = PARAMETERS["mu"].default


@dataclass(frozen=True)
class Design:
    """Everything that follows from the parameters. Symbols are the paper's.

    Attributes
    ----------
    parameters
        Every parameter's checked value.
    custom
        Whether the base is the user's own.
    startup
        What brings the error down by Tc: the paper's "redesign", a least-squares "fit",
        "redesign, then fit", or "none".
    corrector
        What follows the signal from then on: "levant", the same with a linear "layer", the
        fixed "linear" one of `cutoff`, the "adaptive" linear one, or the "base" alone.
    linear
        Whether it is one of those two linear ones, which measure the noise.
    noise, unit
        The declared bound on the noise; and the same, or 1 where the noise is left to be measured.
        `bound`, `layer_edge`, `slack` and `drift` are for noise of one unit.
    rate_given
        Whether the user chose omega, by L or `cutoff`, and did not leave it to Tc.
    adapt
        Whether the gain follows the signal. `kappa_max` is then `max_kappa`, or infinite.
    release_time
        T_r, the time that a fit is given; 0 without noise, and for Euler.
    deadline
        When the time-varying gain ends: Tc, less the release time.
    least_Tc
        The least Tc that leaves a fit all the time it can use, for the noise and for the layer.
    dwell
        How long a noisy residual must stay inside its band to count as converged.
    quiet_step
        The longest step at which Euler's chatter at kappa_max stays small; otherwise infinite.
    pace
        The rate, in the base's own time, that the implicit method's step must be short against.
    exponents, coefficients
        f(e) = beta Q Phi(e / beta) + c e, multiplied out: f_i(e) is the sum over m of
        coefficients[i][m] * |e| ** exponents[m] * sign(e). The exponents ascend from 0.
    bound, levant
        L, or mu in its place, or the L that Tc chose; and the coefficients
        l_i * bound ** ((i+1) / (n+1)) of the corrector after Tc.
    omega, layer, layer_edge
        H_i = layer[i] * e = l_i * omega ** (i+1) * e while |e| <= layer_edge. If `linear`, that
        holds for any e, at kappa = 1. Without a layer, they are 0, empty and 0.
    slack, drift
        The noise plus how far the layer lets z0 lag, and the error in z1 that goes with them.
    """

    parameters: Mapping[str, Any]
    order: int
    filter_order: int
    n: int
    method: str
    startup: StartUp
    corrector: Corrector
    linear: bool
    noise: float
    unit: float
    rate_given: bool
    base: Base
    custom: bool
    Tc: float
    deadline: float
    release_time: float
    dwell: float
    quiet_step: float
    alpha: float
    pace: float
    rho: float
    eta: float
    beta: float
    Q: Matrix
    c: tuple[float, ...]
    kappa_max: float
    exponents: tuple[float, ...]
    coefficients: Matrix
    bound: float
    levant: tuple[float, ...]
    least_Tc: float
    layer: tuple[float, ...]
    layer_edge: float
    slack: float
    drift: float
    adapt: bool
    omega: float

    def __reduce__(self) -> tuple[Any, ...]:
        return design_from, (dict(self.parameters), self.base if self.custom else None)

    def __deepcopy__(self, memo: object) -> "Design":
        return self

    @property
    def redesign(self) -> bool:
        """Whether there is a deadline: the base does not run alone."""
        return self.startup != "none"

    @property
    def acquires(self) -> bool:
        """Whether a fit starts at the first sample, in place of the paper's redesign."""
        return self.startup == "fit"

    @property
    def bounded_gain(self) -> bool:
        """Whether kappa is bounded whatever the initial error (Proposition 3)."""
        return self.kappa_max < math.inf

    @property
    def uniformly_stable(self) -> bool:
        """Whether the error is uniformly Lyapunov stable (Proposition 1).

        The proposition does not cover the linear correctors of `adapt` and `cutoff`.
        """
        return self.bounded_gain and not self.linear

    def kappa(self, t: float) -> float:
        """Return the time-varying gain, `t` after the start or a reset."""
        if self.startup in ("none", "fit") or t >= self.deadline:
            return 1.0
        return self.eta / (self.alpha * (self.deadline - self.eta * t))


def design(**parameters: Unpack[Parameters]) -> Design:
    """Check the parameters and work out the differentiator that they describe.

    Examples
    --------
    >>> round(design(alpha=3, Tc=1).kappa_max, 3)
    6.362
    """
    given: Values = dict(parameters)
    custom = given.pop("base") if isinstance(given.get("base"), Base) else None
    return design_from(check(given), custom)


def design_from(values: Values, custom: Base | None = None) -> Design:
    """Like `design`, from values that `parameters.check` returned."""
    n = values["order"] + values["filter_order"]
    gains = levant_gains(values, "l", n)
    if 0.0 < values["max_kappa"] < 1.0:
        raise ParameterError(messages.MAX_KAPPA % values["max_kappa"])
    full = _for_linear(values, gains, custom) if _is_linear(values) else values
    if custom:
        return _resolve(values, full, gains, custom.checked(n), custom=True)
    if calm := calm_base(full, n):
        with contextlib.suppress(ParameterError):  # its gains overflow sooner than Levant's
            return _resolve(values, full, gains, calm, custom=False)
    return _resolve(values, full, gains, builtin_base(full, n), custom=False)


def _is_linear(values: Values) -> bool:
    return bool(values["adapt"] or values["cutoff"])


def _for_linear(values: Values, gains: tuple[float, ...], custom: Base | None) -> Values:
    """Refuse what `adapt` and `cutoff` cannot do, and fill in the noise, the layer and L."""
    euler, order, cutoff = METHODS[values["method"]] == "euler", values["order"], values["cutoff"]
    if euler or custom or not values["redesign"] or _asks_for_redesign(values):
        name = "cutoff" if cutoff else "adapt"
        raise ParameterError(messages.LINEAR_OR_PAPER % (name, values[name], name))
    if values["max_acceleration"] and not values["noise"]:
        raise ParameterError(messages.RANGE_NEEDS_NOISE % values["max_acceleration"])
    check_stable(gains)
    unit = values["noise"] or 1.0
    L, layer = (values["L"], values["layer"]) if values["noise"] and not cutoff else (0.0, 0.0)
    full = values | {"noise": unit, "layer": layer or ADAPTIVE_LAYER * unit}
    if not L:
        if cutoff:
            rate = TURN * cutoff / corner(gains, order)
        else:
            rate = least_deadline(release_time(1.0, 1.0, order)) / values["Tc"]
        bound = max(full["layer"], unit) * power(rate, order + 1)
        if cutoff and not (0.0 < bound < math.inf and 0.0 < power(rate, len(gains)) < math.inf):
            raise ParameterError(messages.CUTOFF_OVERFLOW % cutoff)
        if not 0.0 < bound < math.inf:
            raise _out_of_range(values, 0.0)
        full["L"] = full["mu"] = bound
    return full


def _resolve(
    given: Values, values: Values, gains: tuple[float, ...], base: Base, custom: bool
) -> Design:
    order, n, bound = values["order"], len(gains) - 1, _bound(values)
    levant = tuple(gain * power(bound, (i + 1) / (n + 1)) for i, gain in enumerate(gains))
    if values["rho"] > n + 1:
        raise ParameterError(messages.RHO % (values["rho"], n + 1))

    redesign, method = bool(values["redesign"]), METHODS[values["method"]]
    alpha, rho, eta, beta, kappa_max, release = 0.0, 0.0, 1.0, 1.0, 1.0, 0.0
    deadline, noise_time = values["Tc"], release_time(values["noise"], bound, order)
    # A wider layer is slower, and deserves a longer fit as far as Tc has room for one.
    full_time = noise_time and max(noise_time, release_time(values["layer"], bound, order))
    if redesign:
        alpha, rho = _alpha(values, base), values["rho"]
        if method == "implicit":
            release = max(noise_time, min(full_time, deadline / least_deadline(1.0)))
        deadline = max(deadline, release / RELEASE_SHARE) - release
        eta = -math.expm1(-alpha * base.Tf)
        if not (eta > 0 and 0 < alpha * deadline < math.inf):
            raise _out_of_range(values, alpha)
        beta = values["beta_factor"] * power(alpha * deadline / eta, n + 1 - rho)
        kappa_max = _kappa_max(alpha, base.Tf, deadline)
    if not custom:
        check_roots(base, values, alpha)
    Q, c = _transformation(n, alpha, rho)
    exponents, coefficients = _multiply_out(base, Q, c, beta)
    numbers = [beta, *levant, *exponents, *(a for row in coefficients for a in row)]
    if not (beta > 0 and all(levant) and all(map(math.isfinite, numbers))):
        raise _out_of_range(values, alpha)
    omega, layer, layer_edge, lag = _layer(values, gains, bound)
    slack = values["noise"] + lag
    unit = slack and power(bound, 1.0 / (order + 1)) * power(slack, order / (order + 1))
    startup = _startup(values, custom, noisy=release > 0.0)
    if startup == "fit":
        kappa_max = (values["max_kappa"] or math.inf) if values["adapt"] else 1.0
    elif _is_linear(values):
        raise _out_of_range(values, alpha)
    quiet = math.inf
    if method == "euler":
        quiet = BAND_SHARE_OF_TC * values["Tc"] / power(max(kappa_max, 1.0), n + 1)
    return Design(
        parameters=MappingProxyType(given),
        order=order,
        filter_order=n - order,
        n=n,
        method=method,
        startup=startup,
        corrector=_corrector(values),
        linear=_is_linear(values),
        noise=given["noise"],
        unit=values["noise"],
        rate_given=bool(given["cutoff"] or (given["L"] and given["noise"])),
        base=base,
        custom=custom,
        Tc=values["Tc"],
        deadline=deadline,
        release_time=release,
        dwell=DWELL_SHARE * noise_time,
        quiet_step=quiet,
        alpha=alpha,
        pace=max(alpha, ALPHA_TF / base.Tf) if redesign else 0.0,
        rho=rho,
        eta=eta,
        beta=beta,
        Q=Q,
        c=c,
        kappa_max=kappa_max,
        exponents=exponents,
        coefficients=coefficients,
        bound=bound,
        levant=levant,
        least_Tc=least_deadline(full_time),
        layer=layer,
        layer_edge=layer_edge,
        slack=slack,
        drift=DRIFT_UNITS * unit,
        adapt=bool(values["adapt"]),
        omega=omega,
    )


def release_time(noise: float, bound: float, order: int) -> float:
    """Return T_r: how long it takes to know the derivatives as well as the noise allows.

    The factor is measured, not derived: see docs/method.md.
    """
    return (1.0 + 0.5 * (order + 1) * (order + 1)) * power(noise / bound, 1.0 / (order + 1))


def least_deadline(release: float) -> float:
    """Return the least Tc for a release time, with room for printing it to three digits."""
    return 1.01 * release / RELEASE_SHARE


def _bound(values: Values) -> float:
    """Left at its default, mu stands in only for an L of 0: a small L is one in small units."""
    L, mu = values["L"], values["mu"]
    bound: float = L if L and mu == DEFAULT_MU else max(L, mu)
    return bound


def _startup(values: Values, custom: bool, noisy: bool) -> StartUp:
    if not values["redesign"]:
        return "none"
    if not noisy:
        return "redesign"
    return "redesign, then fit" if custom or _asks_for_redesign(values) else "fit"


def _corrector(values: Values) -> Corrector:
    if not values["redesign"]:
        return "base"
    if values["cutoff"] and (not values["adapt"] or values["max_kappa"] == 1):
        return "linear"
    return "adaptive" if values["adapt"] else "layer" if values["layer"] else "levant"


def _asks_for_redesign(values: Values) -> bool:
    changed = (values[name] != PARAMETERS[name].default for name in REDESIGN_PARAMETERS)
    return any(changed) or any(values["k"])


def _layer(
    values: Values, gains: tuple[float, ...], bound: float
) -> tuple[float, tuple[float, ...], float, float]:
    """Return the layer's rate, gains and edge, and the lag of z0 inside it under a constant L."""
    width, nf = values["layer"], values["filter_order"]
    if not width:
        return 0.0, (), 0.0, 0.0
    omega = power(bound / width, 1.0 / (values["order"] + 1))
    layer = tuple(gain * power(omega, i + 1) for i, gain in enumerate(gains))
    edge = width * power(width / bound, nf / (values["order"] + 1))
    lag = width * (gains[nf - 1] if nf else 1.0) / gains[-1]
    if not all(0 < number < math.inf for number in (*layer, edge, lag)):
        raise ParameterError(messages.LAYER_OVERFLOW % (width, bound))
    return omega, layer, edge, lag


def _alpha(values: Values, base: Base) -> float:
    alpha: float = values["alpha"] or (ALPHA_TF / base.Tf if base.Tf < math.inf else 1.0)
    if alpha >= base.alpha_limit and base.alpha_limit < math.inf:
        limit = "r" if base.name == "linear" else "alpha_limit"
        raise ParameterError(messages.ALPHA_LIMIT % (alpha, limit, base.alpha_limit))
    return alpha


def _kappa_max(alpha: float, Tf: float, deadline: float) -> float:
    if Tf == math.inf:
        return math.inf
    room = LOG_MAX + min(0.0, math.log(alpha * deadline))
    if not alpha * Tf < room:
        raise ParameterError(messages.ALPHA_OVERFLOW % (alpha, room / Tf))
    return math.expm1(alpha * Tf) / (alpha * deadline)


def _out_of_range(values: Values, alpha: float) -> ParameterError:
    return ParameterError(
        messages.GAIN_OVERFLOW % (values["Tc"], values["L"], values["noise"], alpha)
    )


def _transformation(n: int, alpha: float, rho: float) -> tuple[Matrix, tuple[float, ...]]:
    """Return Q = [M^n b ... M b, b] and c = M^(n+1) b, where M = U - alpha D."""
    columns = [[0.0] * n + [1.0]]
    for _ in range(n + 1):
        v = [*columns[0], 0.0]
        columns.insert(0, [v[i + 1] - alpha * (i - rho) * v[i] for i in range(n + 1)])
    return tuple(zip(*columns[1:], strict=True)), tuple(columns[0])


def _multiply_out(
    base: Base, Q: Matrix, c: tuple[float, ...], beta: float
) -> tuple[tuple[float, ...], Matrix]:
    exponents = sorted({0.0, 1.0, *(p for row in base.terms for _, p in row)})
    rows = [[c_i if p == 1.0 else 0.0 for p in exponents] for c_i in c]
    for j, terms in enumerate(base.terms):
        for a, p in terms:
            m, scaled = exponents.index(p), a * power(beta, 1.0 - p)
            for i in range(j, len(rows)):
                rows[i][m] += Q[i][j] * scaled
    return tuple(exponents), tuple(map(tuple, rows))

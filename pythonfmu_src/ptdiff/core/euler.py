"""The paper's scheme: forward Euler on the continuous equations."""

import math

from . import messages, phases
from .convergence import NOISE_BAND, rounding, watch
from .design import BAND_SHARE_OF_TC
from .errors import DivergenceError, SampleError
from .powers import (
    HALF_POWERS,
    TINY,
    gain_factors,
    half_power_terms,
    levant_terms,
    power,
    power_terms,
)
from .screening import JUMP, SET_ASIDE, TAKE, screen
from .state import BASE, TRACKING
from .stepper import Stepper

__all__ = ["EulerStepper"]

MAX_SUBSTEPS = 1e7
# A step that exceeds a whole number of substeps by rounding alone gets no extra one.
SUBSTEP_SLACK = 1e-6
# The residual's band is what L builds up in the longer of a share of Tc and the chatter's period,
# which is about this many steps for each state.
CHATTER_STEPS = 4.0


class EulerStepper(Stepper):
    """x[k+1] = x[k] + h F(x[k], u[k], t[k]): the state at a sample has not seen that sample."""

    def _estimate(self, t: float) -> list[float]:
        s, d, clock = self.state, self.design, self.state.clock
        h, max_step = t - clock.time, d.parameters["max_step"]
        if not phases.has_started(s) or h <= 0.0:
            return list(s.x)
        count = 1
        if 0.0 < max_step < h:
            if h / max_step - SUBSTEP_SLACK > MAX_SUBSTEPS:
                raise SampleError(messages.SUBSTEPS % (max_step, h, h / MAX_SUBSTEPS, MAX_SUBSTEPS))
            count = math.ceil(h / max_step - SUBSTEP_SLACK)
        x, substep, elapsed = s.x, h / count, clock.time - s.startup.origin
        for k in range(count):
            offset = k * substep
            rates = self._rates(x, clock.u + clock.slope * offset, elapsed + offset)
            x = [value + substep * rate for value, rate in zip(x, rates, strict=True)]
            if not all(map(math.isfinite, x)):
                raise DivergenceError(messages.EULER_OVERFLOW % (t, substep))
        return x

    def _rates(self, x: list[float], u: float, elapsed: float) -> list[float]:
        """Return F. Without a sample the estimates coast and the filter waits."""
        nf = self.design.filter_order
        rates = [*x[1:], 0.0]
        if not math.isfinite(u):
            return [0.0] * nf + rates[nf:]
        if nf:
            rates[nf - 1] -= u
        H = self._corrections(x[0] if nf else x[0] - u, elapsed)
        return [rate - H_i for rate, H_i in zip(rates, H, strict=True)]

    def _corrections(self, e: float, elapsed: float) -> list[float]:
        s, d = self.state, self.design
        if not e:
            return [0.0] * (d.n + 1)
        sign = math.copysign(1.0, e)
        if not (s.phase == BASE or phases.gain_varies(s, d, elapsed)):
            if abs(e) <= d.layer_edge:
                return [gain * e if abs(e) >= TINY else 0.0 for gain in d.layer]
            return levant_terms(d.levant, power(abs(e), 1.0 / (d.n + 1)), sign)
        kappa = d.kappa(max(elapsed, 0.0))
        stretch, factor = gain_factors(d.rho, kappa)
        a, factor = stretch * abs(e), sign * factor
        if d.exponents == HALF_POWERS:
            return half_power_terms(d.coefficients, a, math.sqrt(a), factor, kappa)
        return power_terms(d.coefficients, [power(a, p) for p in d.exponents], factor, kappa)

    def _step(self, t: float, u: float, restart: bool) -> None:
        s, d, clock = self.state, self.design, self.state.clock
        h = t - clock.time
        s.x, clock.steps = self._estimate(t), clock.steps_with(h)
        slope = (u - clock.u) / h if d.parameters["max_step"] else 0.0
        clock.time, clock.u, clock.slope = t, u, slope if math.isfinite(slope) else 0.0
        if math.isfinite(u) and not restart:
            self._watch_residual(t, u, h)
        if phases.gain_has_ended(s, d):
            phases.on_gain_ended(s, d)

    def _patience(self) -> float:
        d, h = self.design, self.state.clock.steps[0]
        return max(BAND_SHARE_OF_TC * d.Tc, CHATTER_STEPS * (d.n + 1) * h)

    def _watch_residual(self, t: float, u: float, h: float) -> None:
        s, d, clock = self.state, self.design, self.state.clock
        span, band = self._patience(), d.bound
        for _ in range(d.order + 1):
            band *= span
        noise = d.slack + 2.0 ** (d.order + 1) * rounding(s, d, t, u)
        if d.parameters["max_step"] and d.order > 1:
            noise += abs(s.x[d.filter_order + 2]) * h * h  # the extrapolated input's error
        residual, band = s.x[d.filter_order] - u, NOISE_BAND * noise + band
        # Until it has converged, Euler's own chatter or the noise may be outside the band.
        armed = s.phase == TRACKING and (s.calm.settled or s.screen.misses)
        verdict = screen(s, d, t, residual, band) if armed else TAKE
        if verdict == SET_ASIDE:
            clock.u, clock.slope = math.nan, 0.0
        elif verdict == JUMP:
            s.x[: d.filter_order + 1], clock.slope = [0.0] * d.filter_order + [u], 0.0
            phases.on_jump(s, d)
        else:
            watch(s, d, abs(residual) <= band, max(span, d.dwell))

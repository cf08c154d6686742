"""Backward Euler on divided differences, with the gain release. See docs/method.md."""

import math

from . import messages
from .design import RELEASE_SHARE, least_deadline, release_time
from .errors import DivergenceError
from .powers import (
    HALF_POWERS,
    exp,
    half_power_terms,
    levant_terms,
    power,
    power_terms,
    solve_half_powers,
    solve_levant,
    solve_power_sum,
)
from .stepper import BASE, EPSILON, LIMIT, NEARLY, NOISE_BAND, REDESIGN, RELEASE, STEADY, Stepper

__all__ = ["ImplicitStepper"]

# The residual may reach this multiple of what L builds up in one step.
SAMPLING_BAND = 1.5
# A release that starts below an infinite gain still runs for at least this share of its time.
LEAST_RELEASE = 0.5
# A step longer than this share of Tc, and than this multiple of the last step, is a dropout.
DROPOUT_OF_TC = 0.5
DROPOUT_STEPS = 2.0

# The residual e and the corrections H_i; None where the step lands on e = 0.
Solution = tuple[float, list[float]] | None


class ImplicitStepper(Stepper):
    """Solves e + sum(S_i H_i(e)) = b at each sample, so the state there has seen that sample."""

    def estimate(self, t: float) -> list[float]:
        s, nf, order = self.state, self.design.filter_order, self.design.order
        z = s.x[nf:]
        if s.started:
            # Horner's rule on the Newton polynomial, carrying its derivatives along.
            spans = [t - s.time]
            for j in range(order - 1):
                spans.append(spans[j] + s.steps[j])
            for j in reversed(range(order)):
                share = 1.0 / (j + 1)
                weight = spans[j] * share
                for i in range(j, order):
                    z[i] = (z[i] if i == j else (i - j) * share * z[i]) + weight * z[i + 1]
                z[order] *= (order - j) * share
            if not all(map(math.isfinite, z)):
                raise DivergenceError(messages.IMPLICIT_OVERFLOW % (t, t - s.time))
        return s.x[:nf] + z

    def _step(self, t: float, u: float, restart: bool) -> None:
        if not math.isfinite(u):
            return  # the next usable sample comes after a longer step
        s, d = self.state, self.design
        x, n, nf, h = s.x, d.n, d.filter_order, t - s.time
        steps = self._steps_with(h)
        rows, span, reach = [h] * (nf + 1), h, d.bound * h  # rows holds the s_i
        for j in range(1, d.order + 1):
            span += steps[j]
            rows.append(span * (1.0 / (j + 1)))
            reach *= rows[-1]
        ahead = 0.0
        for i in range(n, nf, -1):
            ahead = rows[i - 1] * (x[i] + ahead)
        b = residual = x[nf] - u + ahead
        for i in reversed(range(nf)):
            b = x[i] + h * b

        if s.phase == REDESIGN:
            self._allow_for_rounding(t, u, reach)
        elif s.release_time > 0.0 and s.phase != BASE and self._is_dropout(h):
            # After a dropout under noise, Levant's corrector could take longer than Tc.
            s.phase, s.limit_left = LIMIT, n + 1
        solution = self._solve(rows, b, t) if math.isfinite(b) else (math.nan, [math.nan] * (n + 1))
        new = self._corrected(solution, rows, u)
        if not all(map(math.isfinite, new)):
            raise DivergenceError(messages.IMPLICIT_OVERFLOW % (t, h))
        s.x, s.steps, s.time, s.u = new, steps, t, u

        if not restart:
            self._watch(abs(residual) <= self._band(reach), d.dwell)
        if s.phase in (REDESIGN, LIMIT):
            s.push = max(s.push, abs(new[n] - x[n]) / rows[n])
            if s.limit_left:
                s.limit_left -= 1
            if self._switch_is_due():
                self._switch()

    def _solve(self, rows: list[float], b: float, t: float) -> Solution:
        s, d = self.state, self.design
        if s.phase in (BASE, REDESIGN):
            return self._solve_redesign(rows, b)
        if s.phase == LIMIT:
            return None
        gains = d.levant
        if s.phase == RELEASE:
            age = t - s.origin - s.release_start
            if 0.0 < age < s.release_time:
                boost = power(s.release_time / age, (d.order + 1) / (d.n + 1))
                gains = tuple(g * power(boost, i + 1) for i, g in enumerate(gains))
            else:
                s.phase = STEADY
        product, coefficients = 1.0, []
        for i, gain in enumerate(gains):
            product *= rows[i]
            coefficients.append(product * gain)
        excess = abs(b) - coefficients.pop()
        if not excess > 0.0:
            return None
        root, sign = solve_levant(coefficients, excess), math.copysign(1.0, b)
        e = sign * root
        for _ in coefficients:
            e *= root
        return e, levant_terms(gains, root, sign)

    def _solve_redesign(self, rows: list[float], b: float) -> Solution:
        s, d = self.state, self.design
        kappa = d.kappa(max(s.time - s.origin, 0.0))
        stretch, first = self._gain_factors(kappa)
        # The equation in a = stretch * |e|, with one coefficient for each exponent.
        sums = [0.0] * len(d.exponents)
        sums[d.exponents.index(1.0)] = 1.0 / stretch if stretch else math.inf
        product, factor = 1.0, first
        for i, coefficients in enumerate(d.coefficients):
            product *= rows[i]
            weight = product * factor
            for m, a in enumerate(coefficients):
                sums[m] += weight * a
            factor *= kappa
        monotone = min(sums) >= 0.0 and sum(sums) < math.inf and any(sums[1:])
        if not monotone or self._too_coarse(kappa, max(rows)):
            if s.phase == REDESIGN:
                self._enter_limit(rows[0])
            return None
        excess = abs(b) - sums[0]
        if not excess > 0.0:
            return None
        sign = math.copysign(1.0, b)
        if d.exponents == HALF_POWERS:
            root = solve_half_powers(sums, excess)
            a = root * root
            return sign * a / stretch, half_power_terms(
                d.coefficients, a, root, sign * first, kappa
            )
        log_a = solve_power_sum(sums, d.exponents, excess)
        powers = [exp(p * log_a) for p in d.exponents]
        return sign * exp(log_a) / stretch, power_terms(d.coefficients, powers, sign * first, kappa)

    def _is_dropout(self, h: float) -> bool:
        return h > DROPOUT_OF_TC * self.design.Tc and h > DROPOUT_STEPS * self.state.steps[0]

    def _too_coarse(self, kappa: float, step: float) -> bool:
        """Whether the step is too long for the gain, or for the base to settle in its Tf."""
        d = self.design
        return d.pace * kappa * step * (2 * (d.n + 1)) * NEARLY > 1.0

    def _corrected(self, solution: Solution, rows: list[float], u: float) -> list[float]:
        x, n, nf = self.state.x, self.design.n, self.design.filter_order
        if solution is None:
            # Downward from e = 0. The upward sum would keep the rounding of a large error.
            new = [0.0 if nf else u]
            for i in range(n):
                rate = (new[i] - x[i]) / rows[i]
                new.append(rate + u if i == nf - 1 else rate)
            return new
        e, H = solution
        new, above = list(x), 0.0
        for i in range(n, 0, -1):
            above = new[i] = x[i] + rows[i] * ((above - u if i == nf - 1 else above) - H[i])
        new[0] = e if nf else u + e
        return new

    def _band(self, reach: float) -> float:
        """Return how far a converged estimate may miss the next sample."""
        growth = 2.0 ** (self.design.order + 1)
        noise = self.noise + growth * self._rounding()
        return NOISE_BAND * noise + SAMPLING_BAND * reach + growth * min(noise, growth * reach)

    def _allow_for_rounding(self, t: float, u: float, reach: float) -> None:
        """Where rounding outweighs sampling and noise, end the redesign in time to release it."""
        s, d = self.state, self.design
        rounding, h = EPSILON * abs(u), t - s.time
        if rounding <= self.noise or 2.0**d.order * rounding <= reach:
            return
        release = release_time(rounding, d.bound, d.order)
        if t - s.origin + release + (d.n + 1) * h >= d.Tc:
            if d.parameters["L"] > 0.0:  # with L = 0 rounding is the only error there is
                self._say("ROUNDING", u, rounding, h)
            if release > RELEASE_SHARE * d.Tc:
                self._say("ROUNDING_DEADLINE", d.Tc, u, least_deadline(release))
            s.end, s.release_time = 0.0, release
            self._enter_limit(h)

    def _enter_limit(self, h: float) -> None:
        s, d = self.state, self.design
        s.phase, s.limit_left = LIMIT, d.n + 1
        if (d.n + 1) * h * NEARLY > d.Tc:
            self._say("STEP_DEADLINE", d.Tc, h, least_deadline((d.n + 1) * h))

    def _switch(self) -> None:
        """Hand over to Levant's corrector, from the gain that has held the residual if one has."""
        s, d = self.state, self.design
        age = 0.0
        if s.converged and s.phase == REDESIGN:
            level = max(s.push / d.levant[-1], 1.0)
            age = s.release_time * min(1.0 - LEAST_RELEASE, power(level, -1.0 / (d.order + 1)))
        s.phase = RELEASE if s.release_time > 0.0 else STEADY
        s.release_start = s.time - s.origin - age

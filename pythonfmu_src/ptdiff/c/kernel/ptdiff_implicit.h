/* Backward Euler on divided differences, as in ptdiff.core.implicit. */
#ifndef PTDIFF_IMPLICIT_H
#define PTDIFF_IMPLICIT_H

#include "ptdiff_clock.h"

INLINE ptdiff_status implicit_estimate(const State *s, Shape shape, double t, double *x,
                                       char *message)
{
    const int order = shape.order;
    double *z = x + shape.nf, spans[ROWS];
    for (int i = 0; i <= order + shape.nf; i++) x[i] = s->x[i];
    if (!s->started) return PTDIFF_OK;
    spans[0] = t - s->time;
    for (int j = 0; j < order - 1; j++) spans[j + 1] = spans[j] + s->steps[j];
    for (int j = order - 1; j >= 0; j--) {
        const double share = 1.0 / (j + 1), weight = spans[j] * share;
        for (int i = j; i < order; i++)
            z[i] = (i == j ? z[i] : (i - j) * share * z[i]) + weight * z[i + 1];
        z[order] *= (order - j) * share;
    }
    if (all_finite(z, order + 1)) return PTDIFF_OK;
    return FAIL(PTDIFF_DIVERGED, SAY_IMPLICIT_OVERFLOW, t, spans[0]);
}

INLINE int is_dropout(const Design *d, double h, double last_step)
{
    return h > DROPOUT_OF_TC * d->parameters.Tc && h > DROPOUT_STEPS * last_step;
}

static inline void enter_limit(State *s, const Design *d, double h)
{
    s->phase = LIMIT;
    s->limit_left = d->n + 1;
    if ((d->n + 1) * h * NEARLY > d->parameters.Tc)
        say(s, NOTICE_STEP_DEADLINE, d->parameters.Tc, h, least_deadline((d->n + 1) * h));
}

static inline void allow_for_rounding(State *s, const Design *d, double t, double u, double reach)
{
    const double noise = EPSILON * fabs(u), h = t - s->time, Tc = d->parameters.Tc;
    if (noise <= d->parameters.noise || (1 << d->order) * noise <= reach) return;
    const double release = time_to_release(noise, d->bound, d->order);
    if (!(t - s->origin + release + (d->n + 1) * h >= Tc)) return;
    if (d->parameters.L > 0.0) say(s, NOTICE_ROUNDING, u, noise, h);
    if (release > RELEASE_SHARE * Tc)
        say(s, NOTICE_ROUNDING_DEADLINE, Tc, u, least_deadline(release));
    s->end = 0.0;
    s->release_time = release;
    enter_limit(s, d, h);
}

/* The solvers return 0 where the step lands on e = 0; otherwise 1, with *e and H[0..n]. */

static inline int solve_redesign(State *s, const Design *d, const double *rows, double b,
                                 double *e, double *H)
{
    const double kappa = design_kappa(d, larger(s->time - s->origin, 0.0));
    double stretch, first, sums[EXPONENTS] = {0.0}, powers[EXPONENTS] = {0.0};
    gain_factors(d->rho, kappa, &stretch, &first);
    double product = 1.0, factor = first, longest = 0.0;
    for (int m = 0; m < d->terms; m++) sums[m] = d->exponents[m] == 1.0 ? 1.0 / stretch : 0.0;
    for (int i = 0; i <= d->n; i++) {
        product *= rows[i];
        for (int m = 0; m < d->terms; m++) sums[m] += product * factor * d->coefficients[i][m];
        factor *= kappa;
        longest = larger(longest, rows[i]);
    }
    int monotone = 1, rising = 0;
    for (int m = 0; m < d->terms; m++) {
        monotone &= 0.0 <= sums[m] && sums[m] < HUGE_VAL;
        rising |= m && sums[m] != 0;
    }
    const int coarse = d->pace * kappa * longest * (2 * (d->n + 1)) * NEARLY > 1.0;
    if (coarse || !(monotone && rising)) {
        if (s->phase == REDESIGN) enter_limit(s, d, rows[0]);
        return 0;
    }
    const double excess = fabs(b) - sums[0];
    if (!(excess > 0.0)) return 0;
    const double sign = copysign(1.0, b);
    if (d->half_powers) {
        const double root = solve_half_powers(sums, excess), a = root * root;
        half_power_terms(d, d->n, a, root, sign * first, kappa, H);
        *e = sign * a / stretch;
        return 1;
    }
    const double log_a = solve_power_sum(sums, d->exponents, d->terms, excess);
    for (int m = 0; m < d->terms; m++) powers[m] = exp(d->exponents[m] * log_a);
    power_terms(d, d->n, powers, sign * first, kappa, H);
    *e = sign * exp(log_a) / stretch;
    return 1;
}

INLINE int solve_with_gains(const double *gains, int n, const double *rows, double b, double *e,
                            double *H)
{
    double product = 1.0, coefficients[ROWS];
    coefficients[0] = 0.0;
    for (int i = 0; i < n; i++) {
        product *= rows[i];
        coefficients[i] = product * gains[i];
    }
    const double excess = fabs(b) - product * rows[n] * gains[n];
    if (!(excess > 0.0)) return 0;
    const double root = solve_levant(coefficients, n, excess), sign = copysign(1.0, b);
    *e = sign * root;
    for (int i = 0; i < n; i++) *e *= root;
    levant_terms(gains, n, root, sign, H);
    return 1;
}

static inline int solve(State *s, const Design *d, const double *rows, double b, double t,
                        double *e, double *H)
{
    const double *gains = d->levant;
    double boosted[ROWS];
    if (s->phase == BASE || s->phase == REDESIGN) return solve_redesign(s, d, rows, b, e, H);
    if (s->phase == LIMIT) return 0;
    if (s->phase == RELEASE) {
        const double age = t - s->origin - s->release_start;
        if (0.0 < age && age < s->release_time) {
            const double boost = power(s->release_time / age, (d->order + 1.0) / (d->n + 1));
            for (int i = 0; i <= d->n; i++) boosted[i] = d->levant[i] * power(boost, i + 1);
            gains = boosted;
        } else {
            s->phase = STEADY;
        }
    }
    return solve_with_gains(gains, d->n, rows, b, e, H);
}

static inline void switch_to_levant(State *s, const Design *d)
{
    double age = 0.0;
    if (s->converged && s->phase == REDESIGN) {
        const double level = larger(s->push / d->levant[d->n], 1.0);
        age = s->release_time * smaller(1.0 - LEAST_RELEASE, power(level, -1.0 / (d->order + 1)));
    }
    s->phase = s->release_time > 0.0 ? RELEASE : STEADY;
    s->release_start = s->time - s->origin - age;
}

INLINE double implicit_band(const Design *d, int order, double rounded, double reach)
{
    const double growth = 2 << order, noise = d->parameters.noise + growth * rounded;
    return NOISE_BAND * noise + SAMPLING_BAND * reach + growth * smaller(noise, growth * reach);
}

INLINE ptdiff_status implicit_step(State *s, const Design *d, Shape shape, double t, double u,
                                   int restart, char *message)
{
    const int nf = shape.nf, n = shape.order + nf;
    const double h = t - s->time, last = s->x[n];
    double rows[ROWS], H[ROWS], next[ROWS], span = h, reach = d->bound * h, ahead = 0.0, e = 0.0;
    if (!isfinite(u)) return PTDIFF_OK;
    for (int i = 0; i <= nf; i++) rows[i] = h;
    for (int j = 1; j <= shape.order; j++) {
        span += step_with(s, h, j);
        rows[nf + j] = span * (1.0 / (j + 1));
        reach *= rows[nf + j];
    }
    for (int i = n; i > nf; i--) ahead = rows[i - 1] * (i < n ? s->x[i] + ahead : last);
    const double residual = s->x[nf] - u + ahead;
    double b = residual;
    for (int i = nf - 1; i >= 0; i--) b = s->x[i] + h * b;

    if (!shape.plain && s->phase == REDESIGN) {
        allow_for_rounding(s, d, t, u, reach);
    } else if (!shape.plain && is_dropout(d, h, s->steps[0]) && s->phase != BASE &&
               s->release_time > 0.0) {
        s->phase = LIMIT;
        s->limit_left = n + 1;
    }
    if (!isfinite(b)) return FAIL(PTDIFF_DIVERGED, SAY_IMPLICIT_OVERFLOW, t, h);
    if (shape.plain ? solve_with_gains(d->levant, n, rows, b, &e, H)
                    : solve(s, d, rows, b, t, &e, H)) {
        double above = 0.0;
        for (int i = n; i > 0; i--)
            above = next[i] = s->x[i] + rows[i] * ((i == nf - 1 ? above - u : above) - H[i]);
        next[0] = nf ? e : u + e;
    } else {
        next[0] = nf ? 0.0 : u;
        for (int i = 0; i < n; i++) {
            const double rate = (next[i] - s->x[i]) / rows[i];
            next[i + 1] = i == nf - 1 ? rate + u : rate;
        }
    }
    if (!all_finite(next, n + 1)) return FAIL(PTDIFF_DIVERGED, SAY_IMPLICIT_OVERFLOW, t, h);
    move_to(s, shape, next, t, u);

    const double band = implicit_band(d, shape.order, rounding(s, shape), reach);
    if (!restart) watch(s, d, shape, fabs(residual) <= band, d->dwell);
    if (!shape.plain && (s->phase == REDESIGN || s->phase == LIMIT)) {
        s->push = larger(s->push, fabs(next[n] - last) / rows[n]);
        if (s->limit_left > 0) s->limit_left--;
        if (switch_is_due(s, d)) switch_to_levant(s, d);
    }
    return PTDIFF_OK;
}

#endif

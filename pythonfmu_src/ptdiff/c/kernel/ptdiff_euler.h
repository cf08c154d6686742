/* The paper's scheme, as in ptdiff.core.euler. */
#ifndef PTDIFF_EULER_H
#define PTDIFF_EULER_H

#include "ptdiff_clock.h"

INLINE void euler_corrections(const State *s, const Design *d, Shape shape, double e,
                              double elapsed, double *H)
{
    const int n = shape.order + shape.nf;
    const double sign = copysign(1.0, e);
    if (e == 0) {
        for (int i = 0; i <= n; i++) H[i] = 0.0;
        return;
    }
    if (!(s->phase == BASE || (s->phase == REDESIGN && elapsed < s->end))) {
        levant_terms(d->levant, n, power(fabs(e), 1.0 / (n + 1)), sign, H);
        return;
    }
    const double kappa = design_kappa(d, larger(elapsed, 0.0));
    double stretch, factor;
    gain_factors(shape.plain ? 0.0 : d->rho, kappa, &stretch, &factor);
    const double a = stretch * fabs(e);
    if (shape.plain || d->half_powers) {
        half_power_terms(d, n, a, sqrt(a), sign * factor, kappa, H);
    } else {
        double powers[EXPONENTS];
        powers[0] = 1.0;
        for (int m = 1; m < d->terms; m++) powers[m] = power(a, d->exponents[m]);
        power_terms(d, n, powers, sign * factor, kappa, H);
    }
}

INLINE void euler_rates(const State *s, const Design *d, Shape shape, const double *x, double u,
                        double elapsed, double *rates)
{
    const int nf = shape.nf, n = shape.order + nf;
    double H[ROWS];
    if (!isfinite(u)) {
        for (int i = 0; i <= n; i++) rates[i] = i >= nf && i < n ? x[i + 1] : 0.0;
        return;
    }
    euler_corrections(s, d, shape, nf ? x[0] : x[0] - u, elapsed, H);
    for (int i = 0; i <= n; i++) {
        const double above = i < n ? x[i + 1] : 0.0;
        rates[i] = (i == nf - 1 ? above - u : above) - H[i];
    }
}

INLINE ptdiff_status euler_estimate(const State *s, const Design *d, Shape shape, double t,
                                    double *x, char *message)
{
    const int n = shape.order + shape.nf;
    const double h = t - s->time, max_step = shape.plain ? 0.0 : d->parameters.max_step;
    double substep = h, rates[ROWS];
    long count = 1;
    for (int i = 0; i <= n; i++) x[i] = s->x[i];
    if (!s->started || h <= 0.0) return PTDIFF_OK;
    if (0.0 < max_step && max_step < h) {
        if (h / max_step - SUBSTEP_SLACK > MAX_SUBSTEPS)
            return FAIL(PTDIFF_BAD_SAMPLE, SAY_SUBSTEPS, max_step, h, h / MAX_SUBSTEPS,
                        MAX_SUBSTEPS);
        count = (long)ceil(h / max_step - SUBSTEP_SLACK);
        substep = h / (double)count;
    }
    for (long k = 0; k < count; k++) {
        const double offset = (double)k * substep, elapsed = s->time - s->origin;
        euler_rates(s, d, shape, x, k ? s->u + s->slope * offset : s->u,
                    k ? elapsed + offset : elapsed, rates);
        for (int i = 0; i <= n; i++) x[i] += substep * rates[i];
        if (!all_finite(x, n + 1)) return FAIL(PTDIFF_DIVERGED, SAY_EULER_OVERFLOW, t, substep);
    }
    return PTDIFF_OK;
}

INLINE double euler_span(const Design *d, int n, double h)
{
    return larger(BAND_SHARE_OF_TC * d->parameters.Tc, CHATTER_STEPS * (n + 1) * h);
}

INLINE double euler_band(const Design *d, int order, double noise, double span)
{
    double band = d->bound;
    for (int i = 0; i <= order; i++) band *= span;
    return NOISE_BAND * noise + band;
}

INLINE void euler_watch(State *s, const Design *d, Shape shape, double h, int extrapolated)
{
    const double span = euler_span(d, shape.order + shape.nf, h);
    double noise = d->parameters.noise + (2 << shape.order) * rounding(s, shape);
    if (extrapolated && shape.order > 1) noise += fabs(s->x[shape.nf + 2]) * h * h;
    const int calm = fabs(s->x[shape.nf] - s->u) <= euler_band(d, shape.order, noise, span);
    watch(s, d, shape, calm, larger(span, d->dwell));
}

/* `given` is the state at t where another integrator has found it, or NULL. */
INLINE ptdiff_status euler_step(State *s, const Design *d, Shape shape, double t, double u,
                                int restart, const double *given, char *message)
{
    const double h = t - s->time;
    const int extrapolated = !shape.plain && d->parameters.max_step != 0;
    const double slope = extrapolated ? (u - s->u) / h : 0.0;
    double x[ROWS];
    if (!given) {
        const ptdiff_status status = euler_estimate(s, d, shape, t, x, message);
        if (status) return status;
    }
    move_to(s, shape, given ? given : x, t, u);
    s->slope = isfinite(slope) ? slope : 0.0;
    if (isfinite(u) && !restart) euler_watch(s, d, shape, h, extrapolated);
    if (switch_is_due(s, d)) s->phase = STEADY;
    return PTDIFF_OK;
}

#endif

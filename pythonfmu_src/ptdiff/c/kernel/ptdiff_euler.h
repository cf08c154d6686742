/* The paper's scheme, as in ptdiff.core.euler. */
#ifndef PTDIFF_EULER_H
#define PTDIFF_EULER_H

#include "ptdiff_convergence.h"
#include "ptdiff_screening.h"
#include "ptdiff_varying_gain.h"

INLINE void euler_corrections(const State *s, const Design *d, Shape shape, double e,
                              double elapsed, double *H)
{
    const int n = shape.order + shape.nf;
    const double sign = copysign(1.0, e);
    if (!LIKELY(e != 0)) {
        for (int i = 0; i <= n; i++) H[i] = 0.0;
        return;
    }
    /* Another integrator may ask for the rates before the first sample. */
    const bool over = !shape.routine && d->startup != PTDIFF_STARTUP_NONE && !is_early(d, elapsed);
    if (s->phase == TRACKING || over) {
        if (shape.layer && fabs(e) <= d->layer_edge)
            for (int i = 0; i <= n; i++) H[i] = fabs(e) >= TINY ? d->layer[i] * e : 0.0;
        else
            levant_terms(d->levant, n, power(fabs(e), 1.0 / (n + 1)), sign, H);
        return;
    }
    const double kappa = shape.routine ? shape.kappa : design_kappa(d, larger(elapsed, 0.0));
    double stretch, factor;
    gain_factors(shape.routine ? 0.0 : d->rho, kappa, &stretch, &factor);
    const double a = stretch * fabs(e);
    if (shape.routine || d->half_powers) {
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
    if (!shape.routine && !isfinite(u)) {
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
                                    double h, double *x, char *message)
{
    const int n = shape.order + shape.nf;
    const double max_step = shape.routine ? 0.0 : d->parameters.max_step;
    double substep = h, rates[ROWS];
    long count = 1;
    for (int i = 0; i <= n; i++) x[i] = s->x[i];
    if (!has_started(s) || h <= 0.0) return PTDIFF_OK;
    if (0.0 < max_step && max_step < h) {
        if (h / max_step - SUBSTEP_SLACK > MAX_SUBSTEPS)
            return FAIL(PTDIFF_BAD_SAMPLE, SAY_SUBSTEPS, max_step, h, h / MAX_SUBSTEPS,
                        MAX_SUBSTEPS);
        count = (long)ceil(h / max_step - SUBSTEP_SLACK);
        substep = h / (double)count;
    }
    for (long k = 0; k < count; k++) {
        const double offset = (double)k * substep, elapsed = s->clock.time - s->startup.origin;
        euler_rates(s, d, shape, x, k ? s->clock.u + s->clock.slope * offset : s->clock.u,
                    k ? elapsed + offset : elapsed, rates);
        for (int i = 0; i <= n; i++) x[i] += substep * rates[i];
        if (!LIKELY(all_finite(x, n + 1)))
            return FAIL(PTDIFF_DIVERGED, SAY_EULER_OVERFLOW, t, substep);
    }
    return PTDIFF_OK;
}

INLINE double euler_span(const Design *d, Shape shape, double h)
{
    return larger(BAND_SHARE_OF_TC * d->parameters.Tc,
                  CHATTER_STEPS * (shape.order + shape.nf + 1) * h);
}

INLINE double euler_reach(const Design *d, Shape shape, double h)
{
    double reach = d->bound;
    for (int i = 0; i <= shape.order; i++) reach *= euler_span(d, shape, h);
    return reach;
}

/* The band for the estimates z at the sample (t, u), which came after a step h. */
INLINE double euler_band(const Design *d, Shape shape, const double *z, double t, double u,
                         double h)
{
    double noise = d->slack + (2 << shape.order) * rounding_of(u, t, shape.order ? z[1] : 0.0);
    if (!shape.routine && d->parameters.max_step != 0 && shape.order > 1)
        noise += fabs(z[2]) * h * h;
    return NOISE_BAND * noise + euler_reach(d, shape, h);
}

/* `given` is the state at t where another integrator has found it, or NULL. */
INLINE ptdiff_status euler_step(State *s, const Design *d, Shape shape, double t, double u,
                                int restart, const double *given, char *message)
{
    const double h = t - s->clock.time;
    const bool substeps = !shape.routine && d->parameters.max_step != 0;
    const double slope = substeps ? (u - s->clock.u) / h : 0.0;
    double found[ROWS], steps[ROWS + 1];
    if (!given) {
        const ptdiff_status status = euler_estimate(s, d, shape, t, h, found, message);
        if (status) return status;
    }
    const double *const x = given ? given : found;
    const double residual = x[shape.nf] - u, narrow = euler_reach(d, shape, h);
    const int plain = shape.routine && fabs(residual) <= narrow;
    const double band = plain ? narrow : euler_band(d, shape, x + shape.nf, t, u, h);
    const int inside = plain || fabs(residual) <= band;
    const int armed = d->parameters.recover != 0 && s->phase == TRACKING;
    if (shape.routine) {
        const int may_end = d->parameters.early_switch != 0 || !is_early(d, t - s->startup.origin);
        if (s->phase == REDESIGN && !LIKELY(!may_end)) return NOT_ROUTINE;
        if (!inside && (armed || would_be_lost(s, shape))) return NOT_ROUTINE;
    }
    steps_with(s, shape, h, steps);
    move_to(s, shape, x, steps, t, u);
    s->clock.slope = isfinite(slope) ? slope : 0.0;
    if (shape.routine || (isfinite(u) && !restart)) {
        const int screened = !shape.routine && armed && (s->calm.settled || s->screen.misses);
        const int verdict = screened ? screen(s, d, t, residual, band) : TAKE;
        if (verdict == TAKE)
            watch(s, d, shape, inside, larger(euler_span(d, shape, h), d->dwell));
        if (verdict != TAKE) s->clock.slope = 0.0;
        if (verdict == SET_ASIDE) s->clock.u = NAN;
        if (verdict == JUMP) {
            for (int i = 0; i <= shape.nf; i++) s->x[i] = i < shape.nf ? 0.0 : u;
            on_jump(s, d);
        }
    }
    if (!shape.routine && gain_has_ended(s, d)) on_gain_ended(s, d);
    return PTDIFF_OK;
}

#endif

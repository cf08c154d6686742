/* Acquiring and recovering, as in ptdiff.core.acquiring. */
#ifndef PTDIFF_ACQUIRING_H
#define PTDIFF_ACQUIRING_H

#include "ptdiff_tracking.h"

static inline ptdiff_status acquire_after_pause(State *s, const Design *d, double t, double u,
                                                char *message)
{
    const double h = t - s->clock.time, bound = bound_now(s, d, shape_of(d));
    double x[ROWS], *const z = x + d->filter_order;
    if (implicit_estimate(s, d, shape_of(d), h, x, message)) return PTDIFF_DIVERGED;
    if (d->order && fabs(u - z[0]) <= SAMPLING_BAND * bound * power(h, d->order + 1))
        z[1] += (u - z[0]) / h;
    for (int i = 0; i < d->filter_order; i++) x[i] = 0.0;
    z[0] = u;
    if (move_across_gap(s, d, x, t, u, message)) return PTDIFF_DIVERGED;
    s->clock.longest = larger(s->clock.longest, release_now(s));
    on_pause(s, d);
    return PTDIFF_OK;
}

static inline bool waits_for_the_filter(const Design *d)
{
    return d->parameters.cutoff != 0 && d->kappa_max < HUGE_VAL;
}

static inline double fit_band(const State *s, const Design *d, double t, double u, double spread)
{
    double bend = 2.0 * bound_now(s, d, shape_of(d));
    for (int j = 0; j <= d->order; j++) bend *= (t - s->startup.fit.start) / (4 * (j + 1));
    const double noise =
        d->slack * excess_of(&s->gain) + (2 << d->order) * rounding(s, shape_of(d), t, u);
    const double worst = 0.5 * NOISE_BAND * noise + SAMPLING_BAND * bend;
    return (1.0 + sqrt(s->startup.fit.count) * spread) * worst;
}

static inline void confine(const State *s, const Design *d, const Fit *fit, double t, double u,
                           double *z)
{
    const double noise = d->unit * excess_of(&s->gain) + rounding(s, shape_of(d), t, u);
    const double widest = larger(sqrt(fit->count), LEAST_MARGIN);
    const bool cold = s->phase == ACQUIRING && d->startup == PTDIFF_STARTUP_FIT;
    for (int i = 0; i <= d->order; i++) {
        for (int degree = i && cold ? i : d->order; degree <= d->order; degree++) {
            double spread;
            const double value = fit_derivative(fit, d->order, degree, i, t, &spread);
            const double margin = noise * (degree == d->order ? widest : EARLY_MARGIN);
            const double room = i || s->phase == RECOVERING ? margin * spread : 0.0;
            z[i] = isfinite(value) ? smaller(larger(z[i], value - room), value + room) : value;
        }
    }
}

static inline int fit_is_ready(const State *s, const Design *d, double t)
{
    const double release = release_now(s);
    double spread;
    if (t - s->startup.fit.start < NEARLY * FIT_SHARE * release) return 0;
    fit_derivative(&s->startup.fit, d->order, d->order, d->order, t, &spread);
    const double doubt = d->unit * excess_of(&s->gain) * spread;
    return doubt <= FIT_SPREAD * bound_now(s, d, shape_of(d)) * release;
}

static inline ptdiff_status hand_over(State *s, const Design *d, double t, double u, char *message)
{
    const Shape shape = shape_of(d);
    double x[ROWS] = {0.0}, spread;
    Grid g;
    for (int i = 0; i <= d->order; i++)
        x[shape.nf + i] =
            fit_derivative(&s->startup.fit, d->order, d->order, i, s->clock.time, &spread);
    to_differences(x + shape.nf, d->order, s->clock.steps);
    if (!all_finite(x, d->n + 1)) return OVERFLOWED(t, t - s->clock.time);
    memcpy(s->x, x, sizeof x);
    on_fit_done(s, d, t);
    make_grid(&g, s, d, shape, tracking_step(s, shape, t));
    return track(s, d, shape, &g, t, u, 0, message);
}

static inline ptdiff_status acquire(State *s, const Design *d, double t, double u, int restart,
                                    char *message)
{
    const double h = t - s->clock.time;
    const bool paused = s->startup.fit.count == 2 &&
                        s->clock.steps[0] > larger(release_now(s), GAP_STEPS * GAP_STEPS * h);
    if (paused) {
        to_derivatives(s->x + d->filter_order, d->order, s->clock.steps, 0.0);
        forget_steps(s);
    }
    if (paused || restart || s->startup.fit.count == 0) {
        if (jump_to(s, d, t, u, message)) return PTDIFF_DIVERGED;
        on_first_of_fit(s, d);
        return PTDIFF_OK;
    }
    const Shape shape = shape_of(d);
    if (d->linear) look_for_counts(&s->gain, d, u, s->clock.u, h);
    const bool checked = fit_determined(&s->startup.fit, d->order);
    const bool known = knows_noise(&s->gain, d);
    int inside = 1;
    if (checked) {
        const Fit *const before = &s->startup.fit;
        double spread;
        const double residual = fit_derivative(before, d->order, d->order, 0, t, &spread) - u;
        const double unit = d->unit * sqrt(1.0 + spread * spread);
        const bool waits = waits_for_the_filter(d);
        double band = fit_band(s, d, t, u, spread);
        if (waits) band += fabs(s->gain.residual) * unit;
        const double miss = d->linear ? residual / unit : 0.0;
        if (d->linear) measure_noise(&s->gain, miss, known);
        const bool again = s->screen.misses && fabs(residual - s->screen.miss) <= band;
        const int verdict = known ? screen(s, d, t, residual, band) : TAKE;
        if (verdict != TAKE) {
            const ptdiff_status status = take_upset(s, d, verdict, t, u, message);
            if (again && verdict == JUMP) s->startup.trusting = false;
            return status;
        }
        const bool too_short = waits && (t - before->start) * d->kappa_max <
                                            NEARLY * FIT_SHARE * s->startup.release_time;
        if (d->linear && fit_lags(&s->gain, d, miss, before->count) && !too_short) {
            s->gain.pending = larger(FIT_SHARE * release_now(s) / (t - before->start) - 1.0, 0.0);
            move_gain(&s->gain, d, t, h, s->clock.longest, slope_of(s, shape));
            return hand_over(s, d, t, u, message);
        }
        if (known && fit_is_ready(s, d, t)) return hand_over(s, d, t, u, message);
        inside = !known || fabs(residual) <= band;
    }
    Fit fit = s->startup.fit;
    Grid g;
    double x[ROWS], *const z = x + shape.nf;
    fit_include(&fit, d->order, t, u, release_now(s));
    make_grid(&g, s, d, shape, h);
    if (s->phase == RECOVERING && checked) {
        Prediction p;
        predict(&p, s->x, shape, &g, u);
        corrected(s, d, shape, &g, &p, u, x);
        to_derivatives(z, d->order, g.steps, 0.0);
    } else if (coast_to(s, d, t, u, x, message)) {
        return PTDIFF_DIVERGED;
    }
    if (fit_determined(&fit, d->order) && (checked || s->startup.trusting) &&
        knows_noise(&s->gain, d))
        confine(s, d, &fit, t, u, z);
    to_differences(z, d->order, g.steps);
    if (implicit_move(s, shape, x, g.steps, t, u, message)) return PTDIFF_DIVERGED;
    s->startup.fit = fit;
    watch(s, d, shape, inside, HUGE_VAL);
    return PTDIFF_OK;
}

#endif

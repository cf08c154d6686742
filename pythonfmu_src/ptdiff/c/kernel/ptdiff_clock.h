/* What both methods share, as in ptdiff.core.stepper: the Tc clock and the convergence monitor. */
#ifndef PTDIFF_CLOCK_H
#define PTDIFF_CLOCK_H

#include "ptdiff_powers.h"

typedef ptdiff_state State;
typedef ptdiff_design Design;

/* Facts about a design that a caller may know as constants, so that the compiler can use them. */
typedef struct {
    int order, nf, euler;
    int plain; /* implicit: the phase is STEADY. Euler: half powers, no rho and no max_step */
} Shape;

INLINE Shape shape_of(const Design *d)
{
    const Shape shape = {d->order, d->filter_order, d->euler, 0};
    return shape;
}

INLINE double least_deadline(double release) { return 1.01 * release / RELEASE_SHARE; }

INLINE void say(State *s, int notice, double a, double b, double c)
{
    if (s->said & 1 << notice) return;
    s->said |= 1 << notice;
    s->unread |= 1 << notice;
    s->notices[notice][0] = a;
    s->notices[notice][1] = b;
    s->notices[notice][2] = c;
}

INLINE double varying_kappa(const Design *d, double t)
{
    return d->eta / (d->alpha * (d->deadline - d->eta * t));
}

INLINE double design_kappa(const Design *d, double t)
{
    return !d->redesign || t >= d->deadline ? 1.0 : varying_kappa(d, t);
}

INLINE double kappa_at(const State *s, const Design *d, double t)
{
    if (s->phase != REDESIGN && s->phase != LIMIT) return 1.0;
    const double elapsed = s->started ? larger(t - s->origin, 0.0) : 0.0;
    return elapsed < s->end ? design_kappa(d, elapsed) : 1.0;
}

INLINE void gain_factors(double rho, double kappa, double *stretch, double *factor)
{
    *stretch = rho != 0 ? power(kappa, rho) : 1.0;
    *factor = rho != 0 ? power(kappa, 1.0 - rho) : kappa;
}

/* H_i = factor * kappa^i * sum(coefficients[i][m] * powers[m]) */
INLINE void power_terms(const Design *d, int n, const double *powers, double factor, double kappa,
                        double *H)
{
    for (int i = 0; i <= n; i++) {
        double total = d->coefficients[i][0] * powers[0];
        for (int m = 1; m < d->terms; m++) total += d->coefficients[i][m] * powers[m];
        H[i] = factor * total;
        factor *= kappa;
    }
}

INLINE void half_power_terms(const Design *d, int n, double a, double root, double factor,
                             double kappa, double *H)
{
    for (int i = 0; i <= n; i++) {
        const double *c = d->coefficients[i];
        H[i] = factor * (c[0] + a * (c[2] + a * c[4])) + factor * (c[1] + a * c[3]) * root;
        factor *= kappa;
    }
}

INLINE void unsettle(State *s)
{
    s->calm_samples = s->converged = 0;
    s->calm_time = s->push = 0.0;
}

INLINE void restart_clock(State *s, const Design *d, double t)
{
    s->origin = t;
    s->phase = d->redesign ? REDESIGN : BASE;
    s->end = NEARLY * d->deadline;
    s->limit_left = 0;
    s->release_time = d->release_time;
    unsettle(s);
}

/* Entry j of the step history after a step h. */
INLINE double step_with(const State *s, double h, int j)
{
    return j && s->steps[0] != 0 ? s->steps[j - 1] : h;
}

INLINE void move_to(State *s, Shape shape, const double *x, double t, double u)
{
    for (int i = 0; i <= shape.order + shape.nf; i++) s->x[i] = x[i];
    for (int j = shape.order + 1; j >= 0; j--) s->steps[j] = step_with(s, t - s->time, j);
    s->time = t;
    s->u = u;
}

INLINE double rounding_of(double u, double t, double rate)
{
    return EPSILON * (fabs(u) + fabs(t * rate));
}

INLINE double rounding(const State *s, Shape shape)
{
    return rounding_of(s->u, s->time, shape.order ? s->x[shape.nf + 1] : 0.0);
}

INLINE void watch(State *s, const Design *d, Shape shape, int calm, double dwell)
{
    if (calm) {
        s->calm_time += s->steps[0];
        if (s->calm_samples <= shape.order) s->calm_samples++;
        if (s->calm_samples > shape.order && s->calm_time >= NEARLY * dwell) s->converged = 1;
        return;
    }
    if (s->phase == STEADY || (s->phase == BASE && s->converged))
        say(s, NOTICE_LOST, s->time, d->parameters.L, d->parameters.noise);
    unsettle(s);
}

INLINE int switch_is_due(const State *s, const Design *d)
{
    const int over = s->time - s->origin >= s->end;
    if (s->phase == REDESIGN) return over || (d->parameters.early_switch != 0 && s->converged);
    return s->phase == LIMIT && s->limit_left == 0 && over;
}

#endif

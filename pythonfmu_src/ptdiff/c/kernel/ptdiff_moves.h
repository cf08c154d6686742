/* What the implicit method's phases share, as in ptdiff.core.moves. */
#ifndef PTDIFF_MOVES_H
#define PTDIFF_MOVES_H

#include "ptdiff_backward_euler.h"
#include "ptdiff_convergence.h"
#include "ptdiff_differences.h"
#include "ptdiff_screening.h"

#define OVERFLOWED(t, h) FAIL(PTDIFF_DIVERGED, SAY_IMPLICIT_OVERFLOW, t, h)

INLINE double bound_now(const State *s, const Design *d, Shape shape)
{
    return shape.linear ? d->bound * gain_scale(&s->gain, shape.order) : d->bound;
}

INLINE double release_now(const State *s) { return s->startup.release_time / s->gain.kappa; }

INLINE int is_long(const State *s, double h)
{
    return RARELY(NEARLY * h > GAP_STEPS * s->clock.longest) && s->clock.longest > 0.0;
}

INLINE int is_gap(const State *s, double h) { return is_long(s, h) && is_noisy(s) && !base_runs(s); }

INLINE int is_pause(const State *s, double h)
{
    return h * s->gain.kappa > s->startup.release_time && is_gap(s, h);
}

INLINE ptdiff_status implicit_estimate(const State *s, const Design *d, Shape shape, double ahead,
                                       double *x, char *message)
{
    double *const z = x + shape.nf, held[ROWS];
    for (int i = 0; i <= shape.order + shape.nf; i++) x[i] = s->x[i];
    if (!has_started(s)) return PTDIFF_OK;
    to_derivatives(z, shape.order, s->clock.steps, ahead);
    if (ahead > 0.0 && shape.order > 1 && is_pause(s, ahead)) {
        for (int i = 0; i <= shape.order; i++) held[i] = s->x[shape.nf + i];
        to_derivatives(held, shape.order, s->clock.steps, 0.0);
        if (!(fabs(z[1] - held[1]) > bound_now(s, d, shape) * power(ahead, shape.order))) {
            for (int i = 0; i <= shape.order; i++) z[i] = held[i];
            z[0] += ahead * z[1];
        }
    }
    /* At the sample only those between the lowest and the highest differ from the states. */
    const int finite = ahead != 0 ? all_finite(z, shape.order + 1)
                                  : shape.order < 2 || all_finite(z + 1, shape.order - 1);
    return finite ? PTDIFF_OK : OVERFLOWED(s->clock.time + ahead, ahead);
}

INLINE double step_band(const State *s, const Design *d, Shape shape, const Grid *g, double t,
                        double u)
{
    const double growth = 2 << shape.order, excess = shape.linear ? excess_of(&s->gain) : 1.0;
    const double reach = shape.linear ? g->reach * gain_scale(&s->gain, shape.order) : g->reach;
    const double noise = d->slack * excess + growth * rounding(s, shape, t, u);
    return NOISE_BAND * noise + SAMPLING_BAND * reach + growth * smaller(noise, growth * reach);
}

INLINE ptdiff_status implicit_move(State *s, Shape shape, const double *x, const double *steps,
                                   double t, double u, char *message)
{
    if (!LIKELY(all_finite(x, shape.order + shape.nf + 1))) return OVERFLOWED(t, steps[0]);
    s->clock.longest = larger(steps[0], STEP_MEMORY * s->clock.longest);
    move_to(s, shape, x, steps, t, u);
    return PTDIFF_OK;
}

/* Write the outputs at t to x, with z0 on the sample and the filter at rest. */
static inline ptdiff_status coast_to(const State *s, const Design *d, double t, double u, double *x,
                                     char *message)
{
    const double ahead = t - s->clock.time;
    const ptdiff_status status = implicit_estimate(s, d, shape_of(d), ahead, x, message);
    for (int i = 0; i < d->filter_order; i++) x[i] = 0.0;
    x[d->filter_order] = u;
    return status;
}

static inline ptdiff_status jump_to(State *s, const Design *d, double t, double u, char *message)
{
    double x[ROWS], steps[ROWS + 1];
    if (coast_to(s, d, t, u, x, message)) return PTDIFF_DIVERGED;
    steps_with(s, shape_of(d), t - s->clock.time, steps);
    to_differences(x + d->filter_order, d->order, steps);
    return implicit_move(s, shape_of(d), x, steps, t, u, message);
}

static inline ptdiff_status move_across_gap(State *s, const Design *d, double *outputs, double t,
                                            double u, char *message)
{
    const double longest = GAP_STEPS * s->clock.longest;
    to_differences(outputs + d->filter_order, d->order, s->clock.steps);
    if (implicit_move(s, shape_of(d), outputs, s->clock.steps, t, u, message))
        return PTDIFF_DIVERGED;
    s->clock.longest = longest;
    return PTDIFF_OK;
}

/* Act on a verdict other than TAKE. */
static inline ptdiff_status take_upset(State *s, const Design *d, int verdict, double t, double u,
                                       char *message)
{
    if (verdict == SET_ASIDE) return PTDIFF_OK;
    if (jump_to(s, d, t, u, message)) return PTDIFF_DIVERGED;
    on_jump(s, d);
    return PTDIFF_OK;
}

#endif

/* `converged`, as in ptdiff.core.convergence. */
#ifndef PTDIFF_CONVERGENCE_H
#define PTDIFF_CONVERGENCE_H

#include "ptdiff_stepper.h"

INLINE double rounding_of(double u, double t, double rate)
{
    return EPSILON * (fabs(u) + fabs(t * rate));
}

INLINE double slope_of(const State *s, Shape shape)
{
    return shape.order ? s->x[shape.nf + 1] : 0.0;
}

INLINE double noise_level(const State *s, const Design *d) { return d->unit * excess_of(&s->gain); }

INLINE double rounding(const State *s, Shape shape, double t, double u)
{
    return rounding_of(u, t, slope_of(s, shape));
}

/* Whether a residual outside its band is news to the user. */
INLINE int would_be_lost(const State *s, Shape shape)
{
    const int expected = s->phase == TRACKING || (s->phase == BASE && s->converged);
    return expected && !has_said(s, shape.linear ? NOTICE_OUTRUN : NOTICE_LOST);
}

INLINE void watch(State *s, const Design *d, Shape shape, int inside, double dwell)
{
    if (LIKELY(inside)) {
        s->calm.time += s->clock.steps[0];
        if (LIKELY(s->converged)) return;
        if (s->calm.samples <= shape.order) s->calm.samples++;
        const double calm_time = shape.linear ? s->calm.time * s->gain.kappa : s->calm.time;
        if (s->calm.samples > shape.order && calm_time >= NEARLY * dwell) s->converged = true;
        return;
    }
    if (!shape.routine && !shape.linear && would_be_lost(s, shape))
        say(s, NOTICE_LOST, s->clock.time, d->parameters.L, d->noise);
    unsettle(s);
}

#endif

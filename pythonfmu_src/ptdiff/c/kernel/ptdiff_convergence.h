/* `converged`, as in ptdiff.core.convergence. */
#ifndef PTDIFF_CONVERGENCE_H
#define PTDIFF_CONVERGENCE_H

#include "ptdiff_phases.h"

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
    const int expected = s->phase == TRACKING || (s->phase == BASE && s->calm.settled);
    return expected && !has_said(s, shape.linear ? NOTICE_OUTRUN : NOTICE_LOST);
}

INLINE void watch(State *s, const Design *d, Shape shape, int inside, double dwell)
{
    if (LIKELY(inside)) {
        s->calm.time += s->clock.steps[0];
        if (LIKELY(s->calm.settled)) return;
        if (s->calm.samples <= shape.order) s->calm.samples++;
        const double calm_time = shape.linear ? s->calm.time * s->gain.kappa : s->calm.time;
        if (s->calm.samples > shape.order && calm_time >= NEARLY * dwell) s->calm.settled = true;
        return;
    }
    if (!shape.routine && !shape.linear && would_be_lost(s, shape))
        say(s, NOTICE_LOST, s->clock.time, d->parameters.L, d->noise);
    unsettle(s);
}

/* Whether the next sample may draw a notice that the filter is behind. */
INLINE bool lag_is_news(const State *s)
{
    return RARELY(s->calm.behind == LONG_BEHIND) && !has_said(s, NOTICE_TOO_FAST) &&
           !has_said(s, NOTICE_HELD_DOWN);
}

INLINE bool is_held_down(const State *s, const Design *d, Shape shape, const double *steps)
{
    return s->gain.kappa * d->omega * (s->clock.longest - shortest_of(steps, shape)) > HELD_DOWN;
}

INLINE bool could_be_faster(const State *s, const Design *d, Shape shape, const double *steps)
{
    const double kappa = s->gain.kappa;
    const bool smooth = s->calm.smooth > 0.0;
    const bool suspect = d->noise != 0 ? smooth || excess_of(&s->gain) > FAR_NOISIER
                                       : smooth && is_held_down(s, d, shape, steps);
    return suspect && kappa < d->kappa_max && kappa * d->omega * shortest_of(steps, shape) <= 1.0;
}

INLINE void watch_the_motion(State *s, const Design *d, Shape shape, const double *steps, double u,
                             double miss)
{
    ptdiff_calm *const calm = &s->calm;
    const double change = u - s->clock.u, explained = slope_of(s, shape) * steps[0];
    const double slip = fabs(change - explained) - SLIP_SHARE * fabs(change) - SLIP_NOISE * d->noise;
    const double smooth = fabs(miss) - fabs(miss - s->gain.residual);
    calm->slip += (slip * steps[0] - calm->slip) * (1.0 / SLIP_MEMORY);
    calm->smooth += (smooth - calm->smooth) * (1.0 / SLIP_MEMORY);
    if (LIKELY(!(calm->slip > 0.0 && could_be_faster(s, d, shape, steps))))
        calm->behind -= calm->behind > 0;
    else if (calm->behind < LONG_BEHIND)
        calm->behind++;
    else if (shape.routine || !lag_is_news(s))
        return;
    else if (is_held_down(s, d, shape, steps))
        say(s, NOTICE_HELD_DOWN, s->clock.time, s->clock.longest, s->gain.kappa * d->omega);
    else
        say(s, NOTICE_TOO_FAST, s->clock.time, noise_level(s, d), d->noise);
}

INLINE void judge(State *s, const Design *d)
{
    const bool starting = (s->phase == REDESIGN || s->phase == LIMIT || fit_runs(s)) &&
                          (d->noise > 0.0 || s->clock.steps[0] > d->quiet_step);
    const bool behind = RARELY(s->calm.behind) && s->calm.smooth > 0.0;
    s->converged = s->calm.settled && !(starting || s->calm.wait || behind);
}

#endif

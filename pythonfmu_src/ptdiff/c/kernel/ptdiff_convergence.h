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
    return RARELY(s->calm.behind == LONG_BEHIND) && !has_said(s, NOTICE_CAPPED) &&
           !has_said(s, NOTICE_HELD_DOWN) && !has_said(s, NOTICE_TOO_FAST);
}

INLINE bool takes_motion_for_noise(State *s, const Design *d, Shape shape, const double *steps,
                                   double u, double miss, bool held)
{
    ptdiff_calm *const calm = &s->calm;
    const double excess = excess_of(&s->gain), change = u - s->clock.u, kappa = s->gain.kappa;
    if (LIKELY(!(d->declared ? excess > SLIP_NOISE : held))) return false;
    const double missed = fabs(change - slope_of(s, shape) * steps[0]);
    const double slip = missed - SLIP_SHARE * fabs(change) - SLIP_NOISE * d->noise;
    calm->slip += (slip * steps[0] - calm->slip) * (1.0 / SLIP_MEMORY);
    calm->smooth += (fabs(miss) - fabs(miss - s->gain.residual) - calm->smooth) * (1.0 / SLIP_MEMORY);
    const bool suspect = calm->smooth > 0.0 || (d->declared && excess > FAR_NOISIER);
    const bool is_free = kappa < d->kappa_max && kappa * d->omega * shortest_of(steps, shape) <= 1.0;
    return calm->slip > 0.0 && suspect && is_free;
}

INLINE void watch_the_motion(State *s, const Design *d, Shape shape, const double *steps, double u,
                             double miss)
{
    ptdiff_calm *const calm = &s->calm;
    const double rate = s->gain.kappa * d->omega;
    const bool held = rate * (s->clock.longest - shortest_of(steps, shape)) > HELD_DOWN;
    const bool capped = RARELY(!calm->samples) && s->gain.kappa >= d->kappa_max;
    if (LIKELY(!(capped || takes_motion_for_noise(s, d, shape, steps, u, miss, held)))) {
        if (RARELY(calm->behind)) calm->behind--;
    } else if (calm->behind < LONG_BEHIND) {
        calm->behind++;
    } else if (!shape.routine && lag_is_news(s)) {
        if (capped)
            say(s, NOTICE_CAPPED, s->clock.time, d->kappa_max, rate);
        else if (held)
            say(s, NOTICE_HELD_DOWN, s->clock.time, s->clock.longest, rate);
        else
            say(s, NOTICE_TOO_FAST, s->clock.time, noise_level(s, d), d->noise);
    }
}

INLINE void judge(State *s, const Design *d)
{
    const bool starting = (s->phase == REDESIGN || s->phase == LIMIT || fit_runs(s)) &&
                          (d->declared || s->clock.steps[0] > d->quiet_step);
    const bool behind = RARELY(s->calm.behind) && s->calm.smooth > 0.0;
    s->converged = s->calm.settled && !(starting || s->calm.wait || behind);
}

#endif

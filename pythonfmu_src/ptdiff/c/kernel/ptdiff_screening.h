/* Screening each sample for outliers and jumps, as in ptdiff.core.screening. */
#ifndef PTDIFF_SCREENING_H
#define PTDIFF_SCREENING_H

#include "ptdiff_phases.h"

/* Whether any verdict but TAKE is possible at t. */
INLINE bool screens(const State *s, const Design *d, double t)
{
    return d->parameters.recover != 0 ||
           (d->startup == PTDIFF_STARTUP_FIT && is_early(d, t - s->startup.origin));
}

static inline int screen(State *s, const Design *d, double t, double residual, double band)
{
    ptdiff_screen *const evidence = &s->screen;
    const int recover = (int)d->parameters.recover;
    if (!recover) return screens(s, d, t) && fabs(residual) > NEAR_MISS * band ? JUMP : TAKE;
    if (fabs(residual) <= band) {
        const bool near_miss = evidence->misses && fabs(evidence->miss) <= NEAR_MISS * band;
        if (near_miss && fabs(evidence->miss - residual) > band)
            evidence->noisy_until = t + d->parameters.Tc;
        evidence->misses = 0;
        return TAKE;
    }
    evidence->misses = evidence->misses < recover ? evidence->misses + 1 : recover;
    evidence->miss = residual;
    if (evidence->misses < recover) {
        s->outliers += 1;
        s->calm.settled = false;
        return SET_ASIDE;
    }
    if (t < evidence->noisy_until && fabs(residual) <= NEAR_MISS * band) return TAKE;
    if (s->restarts == 0) s->first_restart = t;
    s->last_restart = t;
    s->restarts += 1;
    return JUMP;
}

static inline void name_a_jump(State *s, const Design *d, double h, double u, bool abrupt,
                               double slope)
{
    ptdiff_screen *const evidence = &s->screen;
    const double change = u - s->clock.u;
    if (evidence->leap != 0 && (change - evidence->slope * h) / evidence->leap < 0.5)
        say(s, NOTICE_OUTRUN, s->clock.time, fabs(evidence->leap), d->unit * excess_of(&s->gain));
    const bool leaps = abrupt && s->calm.samples;
    evidence->leap = leaps ? change - slope * h : 0.0;
    evidence->slope = leaps ? slope : 0.0;
}

#endif

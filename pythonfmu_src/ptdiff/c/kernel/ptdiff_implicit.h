/* The implicit method, as in ptdiff.core.implicit: each sample goes to its phase. */
#ifndef PTDIFF_IMPLICIT_H
#define PTDIFF_IMPLICIT_H

#include "ptdiff_acquiring.h"
#include "ptdiff_redesigning.h"

static inline double implicit_patience(const State *s)
{
    const double longest = s->clock.longest;
    return larger(GAP_STEPS * longest, smaller(release_now(s), SILENT_STEPS * longest));
}

/* `even` is the grid where the caller knows it to be even, or NULL. */
INLINE ptdiff_status implicit_step(State *s, const Design *d, Shape shape, const Grid *even,
                                   double t, double u, int restart, char *message)
{
    Grid g;
    if (!shape.routine && !isfinite(u)) return PTDIFF_OK;
    const double h = tracking_step(s, shape, t);
    if (even)
        return h == even->steps[0] ? track(s, d, shape, even, t, u, 0, message) : NOT_ROUTINE;
    if (shape.routine && is_long(s, h)) return NOT_ROUTINE;
    if (!shape.routine && is_long(s, t - s->clock.time) && !is_noisy(s)) s->calm.wait = d->n + 1;
    if (!shape.routine && is_pause(s, t - s->clock.time))
        return acquire_after_pause(s, d, t, u, message);
    if (shape.routine || s->phase == TRACKING) {
        make_grid(&g, s, d, shape, h);
        return track(s, d, shape, &g, t, u, restart, message);
    }
    if (fit_runs(s)) return acquire(s, d, t, u, restart, message);
    return redesign(s, d, t, u, restart, message);
}

#endif

/* The paper's start-up on samples, as in ptdiff.core.redesigning. */
#ifndef PTDIFF_REDESIGNING_H
#define PTDIFF_REDESIGNING_H

#include "ptdiff_moves.h"
#include "ptdiff_own_base.h"

static inline bool rounding_needs_a_fit(State *s, const Design *d, double t, double u, double reach)
{
    const double noise = EPSILON * fabs(u), h = t - s->clock.time;
    if (noise <= d->noise || (1 << d->order) * noise <= reach) return false;
    const double release = time_to_release(noise, d->bound, d->order);
    const bool due = t - s->startup.origin + release + (d->n + 1) * h >= d->parameters.Tc;
    if (due && d->parameters.L > 0.0) say(s, NOTICE_ROUNDING, u, noise, h);
    return due;
}

static inline ptdiff_status redesign(State *s, const Design *d, double t, double u, int restart,
                                     char *message)
{
    const Shape shape = shape_of(d);
    const double h = t - s->clock.time;
    Grid g;
    Prediction p;
    double next[ROWS], longest = 0.0;
    int followed = 0;
    make_grid(&g, s, d, shape, h);
    predict(&p, s->x, shape, &g, u);
    if (!isfinite(p.b)) return OVERFLOWED(t, h);
    const int inside = fabs(p.residual) <= step_band(s, d, shape, &g, t, u);
    const bool cut_short = s->phase == REDESIGN && rounding_needs_a_fit(s, d, t, u, g.reach);
    if (s->phase != LIMIT && !cut_short) {
        const double kappa = design_kappa(d, larger(s->clock.time - s->startup.origin, 0.0));
        for (int i = 0; i <= d->n; i++) longest = larger(longest, g.rows[i]);
        followed = d->pace * kappa * longest * (2 * (d->n + 1)) * NEARLY <= 1.0 &&
                   redesign_step(d, s->x, &g, u, p.b, kappa, next);
        if (d->custom && s->phase == REDESIGN)
            watch_own_base(s, d, followed ? next : NULL, inside, t, u, kappa);
        if (!followed && s->phase == REDESIGN) on_step_too_long(s, d, h);
    }
    if (!followed) deadbeat_step(s->x, shape, &g, u, next);
    if (implicit_move(s, shape, next, g.steps, t, u, message)) return PTDIFF_DIVERGED;
    if (!restart) watch(s, d, shape, inside, d->dwell);
    if (s->startup.limit_left > 0) s->startup.limit_left--;
    if (cut_short)
        on_rounding(s, d, h);
    else if (gain_has_ended(s, d))
        on_gain_ended(s, d);
    return PTDIFF_OK;
}

#endif

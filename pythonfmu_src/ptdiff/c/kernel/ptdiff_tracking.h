/* Tracking, as in ptdiff.core.tracking. */
#ifndef PTDIFF_TRACKING_H
#define PTDIFF_TRACKING_H

#include "ptdiff_moves.h"

/* The step to t; with a layer, the last one if they differ by rounding alone. */
INLINE double tracking_step(const State *s, Shape shape, double t)
{
    const double h = t - s->clock.time, last = s->clock.steps[0];
    const double rounded = smaller(EVEN_ROUNDINGS * EPSILON * fabs(t), EVEN_SHARE * last);
    return shape.layer && fabs(h - last) <= rounded ? last : h;
}

INLINE double tracking_band(const State *s, const Design *d, Shape shape, const Grid *g, double t,
                            double u)
{
    const double drift = shape.adapt ? d->drift * s->gain.kappa * excess_of(&s->gain) : d->drift;
    const double longest = s->clock.longest;
    double lag = d->slack != 0 ? bound_now(s, d, shape) * g->steps[0] : 0.0;
    for (int j = 0; j < shape.order; j++) lag *= longest;
    return step_band(s, d, shape, g, t, u) + (drift * larger(g->steps[0], longest) + lag);
}

INLINE void corrected(const State *s, const Design *d, Shape shape, const Grid *g,
                      const Prediction *p, double u, double *next)
{
    if (!(shape.layer && layer_step(d, p, shape, g, u, next)))
        levant_step(d, s->x, shape, g, u, p->b, next);
}

INLINE ptdiff_status track(State *s, const Design *d, Shape shape, const Grid *g, double t,
                           double u, int restart, char *message)
{
    Prediction p;
    double next[ROWS];
    predict(&p, s->x, shape, g, u);
    /* The band is never narrower than this, and slower to work out. */
    const double narrow = NOISE_BAND * d->slack + SAMPLING_BAND * g->reach;
    const int plain = shape.routine && LIKELY(fabs(p.residual) <= narrow);
    const double band = plain ? narrow : tracking_band(s, d, shape, g, t, u);
    const int inside = plain || fabs(p.residual) <= band;
    if (shape.routine) {
        if (!LIKELY(inside) && (screens(s, d, t) || would_be_lost(s, shape))) return NOT_ROUTINE;
    } else if (!isfinite(p.b)) {
        return OVERFLOWED(t, g->steps[0]);
    }
    const double miss = shape.adapt ? p.residual * g->scale : 0.0;
    if (shape.adapt) measure_noise(&s->gain, miss);
    if (!shape.routine && !restart) {
        const double lag = shape.adapt ? fabs(s->gain.residual) / g->scale : 0.0;
        const int verdict = screen(s, d, t, p.residual, band + lag);
        if (verdict != TAKE) return take_upset(s, d, verdict, t, u, message);
    }
    corrected(s, d, shape, g, &p, u, next);
    if (!shape.routine && is_gap(s, g->steps[0])) {
        to_derivatives(next + shape.nf, shape.order, g->steps, 0.0);
        if (move_across_gap(s, d, next, t, u, message)) return PTDIFF_DIVERGED;
    } else if (implicit_move(s, shape, next, g->steps, t, u, message)) {
        return PTDIFF_DIVERGED;
    }
    if (!restart) watch(s, d, shape, inside, d->dwell);
    if (shape.adapt && RARELY(weigh(&s->gain, &g->weighing, miss)) &&
        move_gain(&s->gain, d, t, g->steps[0], s->clock.longest))
        say(s, NOTICE_FAR_UP, s->gain.kappa, t, s->gain.kappa * d->omega);
    return PTDIFF_OK;
}

#endif

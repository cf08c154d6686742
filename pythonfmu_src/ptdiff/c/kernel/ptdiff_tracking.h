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
    const double drift = shape.linear ? d->drift * s->gain.kappa * excess_of(&s->gain) : d->drift;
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

INLINE double unless_tiny(double mean) { return fabs(mean) < TINY ? 0.0 : mean; }

INLINE void come_to_rest(State *s, Shape shape, double *x, double u, double b)
{
    if (b != 0)
        for (int i = 0; i <= shape.order + shape.nf; i++) x[i] = i == shape.nf ? u : 0.0;
    if (!shape.linear) return;
    s->gain.change = unless_tiny(s->gain.change);
    s->gain.lag = unless_tiny(s->gain.lag);
    s->calm.slip = unless_tiny(s->calm.slip);
    s->calm.smooth = unless_tiny(s->calm.smooth);
}

/* Whether the clock's gaps keep the filter below its cut-off, and the user has not been told. */
INLINE bool gaps_are_news(const State *s, const Design *d, const Grid *g)
{
    return RARELY(g->kappa < smaller(s->gain.glide, 1.0)) && d->parameters.cutoff != 0 &&
           g->steps[0] > 0.5 * s->clock.longest && !has_said(s, NOTICE_CUTOFF_GAPS);
}

INLINE ptdiff_status track(State *s, const Design *d, Shape shape, const Grid *g, double t,
                           double u, int restart, char *message)
{
    Prediction p;
    double next[ROWS];
    if (shape.linear && !shape.even && gaps_are_news(s, d, g)) {
        const double cutoff = d->parameters.cutoff, gap = larger(g->steps[0], s->clock.longest);
        if (shape.routine) return NOT_ROUTINE;
        say(s, NOTICE_CUTOFF_GAPS, cutoff, gap, 0.99 * cutoff * BURST_RATE / (d->omega * gap));
    }
    predict(&p, s->x, shape, g, u);
    const double h = g->steps[0];
    /* A step that turns out not to be routine must leave the evidence as it was. */
    const double speed = s->gain.speed;
    const int steady = s->gain.steady;
    if (shape.routine && shape.linear && lag_is_news(s)) return NOT_ROUTINE;
    if (shape.linear) look_for_counts(&s->gain, d, u, s->clock.u, h);
    const bool known = shape.routine || knows_noise(&s->gain, d);
    /* The band is never narrower than this, and slower to work out. */
    double narrow = NOISE_BAND * d->slack + SAMPLING_BAND * g->reach;
    if (shape.linear) narrow *= excess_of(&s->gain);
    const double miss = shape.linear ? p.residual * g->scale : 0.0, size = fabs(p.residual);
    double wide = narrow; /* the band, and the lag that has built up smoothly */
    bool inside = true, abrupt = false;
    if (known && !(shape.routine && LIKELY(size <= narrow))) {
        const double band = tracking_band(s, d, shape, g, t, u);
        wide = shape.linear ? band + fabs(s->gain.residual) / g->scale : band;
        abrupt = !(size <= wide);
        const bool may_lag = shape.linear && (d->corrector == PTDIFF_CORRECTOR_LINEAR ||
                                              g->kappa * d->omega * h > 1.0);
        inside = may_lag ? !abrupt : size <= band;
        if (shape.routine && abrupt && (screens(s, d, t) || would_be_lost(s, shape))) {
            s->gain.speed = speed;
            s->gain.steady = steady;
            return NOT_ROUTINE;
        }
    }
    if (!shape.routine && !isfinite(p.b)) return OVERFLOWED(t, h);
    if (shape.linear) measure_noise(&s->gain, miss, known);
    if (!shape.routine && known && !restart) {
        const int verdict = screen(s, d, t, p.residual, wide);
        if (verdict != TAKE) return take_upset(s, d, verdict, t, u, message);
    }
    if (!shape.routine && shape.linear && (abrupt || s->screen.leap != 0))
        name_a_jump(s, d, h, u, abrupt && h <= GAP_STEPS * g->steps[1], slope_of(s, shape));
    if (shape.linear && shape.order && d->corrector == PTDIFF_CORRECTOR_ADAPTIVE)
        watch_the_motion(s, d, shape, g->steps, u, miss);
    corrected(s, d, shape, g, &p, u, next);
    if (shape.layer && RARELY(fabs(p.b) < TINY) && u == s->clock.u)
        come_to_rest(s, shape, next, u, p.b);
    if (!shape.routine && is_gap(s, h)) {
        to_derivatives(next + shape.nf, shape.order, g->steps, 0.0);
        if (move_across_gap(s, d, next, t, u, message)) return PTDIFF_DIVERGED;
    } else if (implicit_move(s, shape, next, g->steps, t, u, message)) {
        return PTDIFF_DIVERGED;
    }
    if (!restart) watch(s, d, shape, inside, d->dwell);
    if (!shape.linear) return PTDIFF_OK;
    if (!shape.routine && s->gain.glide != 1.0)
        glide_on(&s->gain, d, g->kappa * d->omega * h);
    if (RARELY(!d->rises))
        s->gain.residual = miss;
    else if (RARELY(weigh(&s->gain, d, &g->weighing, miss, rounding(s, shape, t, u))) &&
             move_gain(&s->gain, d, t, h, s->clock.longest, slope_of(s, shape)))
        say(s, NOTICE_FAR_UP, s->gain.kappa, t, s->gain.kappa * d->omega);
    return PTDIFF_OK;
}

#endif

/* `adapt`, as in ptdiff.core.adaptation: the gain kappa rises while the estimates lag, and falls
 * slowly while they do not. The residuals here are in units of `noise`. */
#ifndef PTDIFF_ADAPTATION_H
#define PTDIFF_ADAPTATION_H

#include "ptdiff_powers.h"

typedef ptdiff_gain Gain;

/* What `weigh` needs of a step. It is worked out once while the step and the gain stay. */
typedef struct {
    double weight, square, kept, fall;
} Weighing;

INLINE void make_weighing(Weighing *w, double rate)
{
    const double share = rate / (1.0 + rate);
    w->weight = 0.5 * share;
    w->square = w->weight * w->weight;
    w->kept = (1.0 - w->weight) * (1.0 - w->weight);
    w->fall = FALL * share;
}

/* The measured noise over the declared one, at least 1. */
INLINE double excess_of(const Gain *g) { return larger(NOISE_PER_CHANGE * g->change, 1.0); }

INLINE double gain_scale(const Gain *g, int order)
{
    double scale = excess_of(g);
    for (int i = 0; i <= order; i++) scale *= g->kappa;
    return scale;
}

INLINE double usable_gain(const Gain *g, const ptdiff_design *d, double shortest, double longest)
{
    const double ratio = d->omega * (longest - BURST_STEPS * shortest);
    return LIKELY(g->kappa * ratio <= BURST_RATE) ? g->kappa : BURST_RATE / ratio;
}

INLINE void measure_noise(Gain *g, double residual)
{
    const double change = smaller(fabs(residual - g->residual), LARGEST_CHANGE * excess_of(g));
    const double weight = LIKELY(g->count >= NOISE_MEMORY) ? 1.0 / NOISE_MEMORY : 1.0 / ++g->count;
    g->change += (change - g->change) * weight;
}

INLINE void forget_lag(Gain *g) { g->lag = g->weights = 0.0; }

INLINE void gather(Gain *g, double residual, double weight)
{
    g->residual = residual;
    g->lag += weight * (residual - g->lag);
}

/* Return whether kappa is due to move. */
INLINE bool weigh(Gain *g, const Weighing *w, double residual)
{
    const double level = TRACKING_LAG * excess_of(g);
    gather(g, residual, w->weight);
    g->weights = w->kept * g->weights + w->square;
    if (RARELY(g->lag * g->lag > level * level * g->weights)) {
        const double explained = level * sqrt(g->weights) / fabs(g->lag);
        g->lag *= explained;
        g->pending += RISE * (1.0 - explained);
    } else {
        g->pending -= w->fall;
    }
    return fabs(g->pending) > LEAST_MOVE;
}

static inline bool fit_lags(Gain *g, double residual, int order, double count)
{
    const double weight = 0.5 * smaller(1.0, (order + 1) * (order + 1) / (2.0 * count));
    gather(g, residual, weight);
    return fabs(g->lag) > FIT_LAG * excess_of(g) * sqrt(weight) && g->count > FIRST_SAMPLES;
}

/* Return whether the gain is staying far up. */
INLINE bool move_gain(Gain *g, const ptdiff_design *d, double t, double h, double longest)
{
    const bool beyond_L = g->kappa > FAR_UP && d->parameters.L > 0.0;
    if (!(beyond_L || (g->kappa > RAISED && g->kappa * d->omega * h > 1.0))) g->low_at = t;
    const bool staying = g->pending > 0.0 && t - g->low_at > STAYING * longest;
    const double ratio = d->omega * larger(longest - h, longest / STEP_RATE);
    double kappa = g->kappa * (1.0 + g->pending);
    if (kappa * ratio > 1.0) kappa = 1.0 / ratio;
    g->kappa = larger(smaller(kappa, d->kappa_max), 1.0);
    g->pending = 0.0;
    return staying;
}

#endif

/* `adapt`, as in ptdiff.core.adaptation: the gain kappa rises while the estimates lag, and falls
 * slowly while they do not. The residuals here are in the design's `unit`. */
#ifndef PTDIFF_ADAPTATION_H
#define PTDIFF_ADAPTATION_H

#include <float.h>
#include <string.h>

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

static inline void gain_at_rest(Gain *g, const ptdiff_design *d)
{
    memset(g, 0, sizeof *g);
    g->kappa = g->glide = 1.0;
    g->least = d->linear && !d->declared ? 0.0 : 1.0;
    g->smallest = HUGE_VAL;
}

/* The noise bound in use, in units. */
INLINE double excess_of(const Gain *g) { return larger(NOISE_PER_CHANGE * g->change, g->least); }

INLINE double gain_scale(const Gain *g, int order)
{
    double scale = excess_of(g);
    for (int i = 0; i <= order; i++) scale *= g->kappa;
    return scale;
}

INLINE double usable_gain(const Gain *g, const ptdiff_design *d, double shortest, double longest)
{
    const double ratio = d->omega * (longest - BURST_STEPS * shortest);
    const double kappa = g->kappa * g->glide;
    return LIKELY(kappa * ratio <= BURST_RATE) ? kappa : BURST_RATE / ratio;
}

INLINE bool knows_noise(const Gain *g, const ptdiff_design *d)
{
    return LIKELY(g->count >= FIRST_CHANGES) || !d->linear || d->declared;
}

INLINE double quantum(const Gain *g, const ptdiff_design *d)
{
    if (!g->repeated) return 0.0;
    const double most = d->declared ? LARGEST_COUNT * d->noise : DBL_MAX;
    return g->smallest <= most ? g->smallest / d->unit : 0.0;
}

INLINE void set_least(Gain *g, const ptdiff_design *d, double u)
{
    const double lowest = d->declared ? 1.0 : LEAST_ROUNDINGS * EPSILON * fabs(u);
    g->least = larger(lowest, COUNT_NOISE * quantum(g, d));
}

INLINE void look_for_counts(Gain *g, const ptdiff_design *d, double u, double last, double h)
{
    const double change = fabs(u - last);
    if (RARELY(change < g->smallest)) {
        if (change <= EQUAL_ROUNDINGS * EPSILON * fabs(u))
            g->repeated = true;
        else
            g->smallest = change;
        set_least(g, d, u);
    }
    if (d->declared) return;
    const double bend = fabs(u - last - g->speed * h);
    if (RARELY(g->steady == STEADY_STEPS && FINEST_COUNT * change < bend &&
               bend < (1.0 + SAME_SPEED) * g->smallest)) {
        g->smallest = bend;
        g->repeated = true;
    }
    /* As set_least, whose unit is 1 here. */
    const double count = g->repeated && g->smallest <= DBL_MAX ? g->smallest : 0.0;
    g->least = larger(LEAST_ROUNDINGS * EPSILON * fabs(u), COUNT_NOISE * count);
    g->speed = (u - last) / h;
    g->steady = bend <= SAME_SPEED * change ? g->steady + (g->steady < STEADY_STEPS) : 0;
}

/* `known` says whether the noise is. */
INLINE void measure_noise(Gain *g, double residual, bool known)
{
    double change = fabs(residual - g->residual);
    if (known) change = smaller(change, LARGEST_CHANGE * excess_of(g));
    const double weight = LIKELY(g->count >= NOISE_MEMORY) ? 1.0 / NOISE_MEMORY : 1.0 / ++g->count;
    g->change += (change - g->change) * weight;
}

INLINE void forget_lag(Gain *g) { g->lag = g->weights = 0.0; }

INLINE void gather(Gain *g, double residual, double weight)
{
    g->residual = residual;
    g->lag += weight * (residual - g->lag);
}

INLINE double stair_of(const Gain *g, const ptdiff_design *d, const Weighing *w, double rounding)
{
    return larger(COUNT_LAG * quantum(g, d), d->declared ? 0.0 : rounding / (2.0 * w->weight));
}

/* Return whether kappa is due to move. */
INLINE bool weigh(Gain *g, const ptdiff_design *d, const Weighing *w, double residual,
                  double rounding)
{
    const double level = TRACKING_LAG * excess_of(g);
    gather(g, residual, w->weight);
    g->weights = w->kept * g->weights + w->square;
    if (RARELY(g->lag * g->lag > level * level * g->weights) &&
        fabs(g->lag) > stair_of(g, d, w, rounding)) {
        const double stair = stair_of(g, d, w, rounding);
        const double explained = larger(level * sqrt(g->weights), stair) / fabs(g->lag);
        g->lag *= explained;
        g->pending += RISE * (1.0 - explained);
    } else {
        g->pending -= w->fall;
    }
    return fabs(g->pending) > LEAST_MOVE;
}

static inline bool fit_lags(Gain *g, const ptdiff_design *d, double residual, double count)
{
    const double weight = 0.5 * smaller(1.0, (d->order + 1) * (d->order + 1) / (2.0 * count));
    gather(g, residual, weight);
    const double level = FIT_LAG * excess_of(g) * sqrt(weight);
    const double stair = COUNT_FIT_LAG * quantum(g, d);
    return fabs(g->lag) > larger(level, stair) && g->count > FIRST_SAMPLES;
}

static inline void glide_on(Gain *g, const ptdiff_design *d, double rate)
{
    const double factor = 1.0 + GLIDE / (d->n + 1) * (rate / (1.0 + rate));
    g->glide = g->glide < 1.0 ? smaller(g->glide * factor, 1.0) : larger(g->glide / factor, 1.0);
}

/* Return whether the gain is staying far up. */
INLINE bool move_gain(Gain *g, const ptdiff_design *d, double t, double h, double longest,
                      double slope)
{
    const double no_roll_off = d->declared ? 1.0 : MEASURED_ROLL_OFF;
    const bool far_up = (g->kappa > FAR_UP && d->rate_given) ||
                        (g->kappa > RAISED && g->kappa * d->omega * h > no_roll_off);
    if (!far_up || (!d->declared && excess_of(g) < CLEAN_SHARE * fabs(slope) * h)) g->low_at = t;
    const bool staying = g->pending > 0.0 && t - g->low_at > STAYING * longest;
    const double ratio = d->omega * larger(longest - h, longest / STEP_RATE);
    double kappa = g->kappa * (1.0 + g->pending);
    if (kappa * ratio > 1.0) kappa = 1.0 / ratio;
    g->kappa = larger(smaller(kappa, d->kappa_max), 1.0);
    g->pending = 0.0;
    return staying;
}

#endif

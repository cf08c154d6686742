/* Changing parameters during a run, as in ptdiff.core.retuning. */
#ifndef PTDIFF_RETUNING_H
#define PTDIFF_RETUNING_H

#include "ptdiff_enclosure.h"
#include "ptdiff_phases.h"

static inline void retune(State *s, const Design *from, const Design *to)
{
    Gain *const g = &s->gain;
    if (from->linear && to->linear) {
        const double rate = g->kappa * g->glide * from->omega, scale = from->unit / to->unit;
        const double kappa = g->kappa * smaller(from->omega / to->omega, 1.0);
        g->kappa = larger(smaller(kappa, to->kappa_max), 1.0);
        if (from->omega != to->omega || from->kappa_max != to->kappa_max)
            g->glide = rate / (g->kappa * to->omega);
        g->residual *= scale;
        g->change *= scale;
        g->lag *= scale;
        if (from->noise != to->noise) set_least(g, to, s->clock.u);
    } else {
        gain_at_rest(g, to);
    }
    if (s->screen.misses > to->parameters.recover) s->screen.misses = (int)to->parameters.recover;
    if (from->noise != to->noise ||
        from->parameters.max_acceleration != to->parameters.max_acceleration)
        empty_range(&s->enclosure);
    on_retune(s, from, to);
}

#endif

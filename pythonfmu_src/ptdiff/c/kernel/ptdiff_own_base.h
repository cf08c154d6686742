/* Whether a user's own base does any work, as in ptdiff.core.own_base. */
#ifndef PTDIFF_OWN_BASE_H
#define PTDIFF_OWN_BASE_H

#include "ptdiff_stepper.h"
#include "ptdiff_varying_gain.h"

static inline void watch_own_base(State *s, const Design *d, const double *next, bool inside,
                                  double t, double u, double kappa)
{
    ptdiff_startup *const startup = &s->startup;
    const double h = t - s->clock.time;
    double last, now, unused;
    gain_factors(d->rho, kappa, &last, &unused);
    last *= s->x[0] - (d->filter_order ? 0.0 : s->clock.u);
    if (next && d->pace * kappa * h * (d->n + 1) <= FINE_STEP) {
        gain_factors(d->rho, design_kappa(d, t - startup->origin), &now, &unused);
        now *= next[0] - (d->filter_order ? 0.0 : u);
        const double faded = startup->drift * (1.0 - FADING * d->pace * kappa * h);
        startup->drift = larger(fabs(now - last) / (kappa * h), faded);
        startup->peak = larger(startup->peak, startup->drift);
    } else if (!next && !inside) {
        /* Less c_0 e, which is the gain's and not the base's. */
        double pull = d->alpha * (d->n + 1) * (0.5 * d->n - d->rho) * fabs(last);
        for (int m = 0; m < d->terms; m++)
            pull += d->coefficients[0][m] * power(fabs(last), d->exponents[m]);
        const bool works = startup->drift < BRAKED * startup->peak ||
                           d->pace * fabs(last) < REDUCED * startup->peak;
        if (!works || pull < LEAST_PULL * d->pace * fabs(last))
            say(s, NOTICE_IDLE_BASE, s->clock.time, kappa, h);
    }
}

#endif

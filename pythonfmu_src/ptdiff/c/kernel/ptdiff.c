/* The kernel's entry points for one sample at a time. */
#include <string.h>

#include "ptdiff.h"
#include "ptdiff_retuning.h"
#include "ptdiff_sample.h"

void ptdiff_init(State *s, const Design *d)
{
    const int first = (int)(offsetof(ptdiff_parameters, z0_start) / sizeof(double));
    memset(s, 0, sizeof *s);
    for (int i = 0; i <= d->order && i <= FMU_MAX_ORDER; i++)
        s->x[d->filter_order + i] = ptdiff_get_parameter(&d->parameters, first + i);
    s->clock.latest = s->screen.noisy_until = -HUGE_VAL;
    gain_at_rest(&s->gain, d);
    empty_range(&s->enclosure);
    enter(s, d, WAITING);
}

ptdiff_status ptdiff_observe(State *s, const Design *d, double t, double u, int reset,
                             const double *x, char *message)
{
    return take_sample(s, d, shape_of(d), t, u, reset, x, message);
}

ptdiff_status ptdiff_sample(State *s, const Design *d, double t, double u, int reset, char *message)
{
    return ptdiff_observe(s, d, t, u, reset, NULL, message);
}

void ptdiff_restart(State *s, const Design *d)
{
    if (has_started(s)) on_restart(s, d, s->clock.latest);
    s->clock.any_time = true;
    empty_range(&s->enclosure);
}

ptdiff_status ptdiff_estimate(const State *s, const Design *d, double t, double *x, char *message)
{
    const ptdiff_status status = estimate(s, d, shape_of(d), t, t - s->clock.time, x, message);
    if (!status && has_range(d) && d->order) {
        double low, high;
        range_at(s, d, t, &low, &high);
        x[d->filter_order + 1] = within_range(x[d->filter_order + 1], low, high);
    }
    return status;
}

void ptdiff_range(const State *s, const Design *d, double t, double *low, double *high)
{
    range_at(s, d, t, low, high);
}

double ptdiff_kappa(const State *s, const Design *d, double t) { return kappa_at(s, d, t); }

int ptdiff_converged(const State *s, const Design *d, double t)
{
    return s->converged && NEARLY * (t - s->clock.measured) <= patience(s, d);
}

double ptdiff_noise_level(const State *s, const Design *d) { return noise_level(s, d); }

ptdiff_status ptdiff_retune(State *s, const Design *from, const Design *to, char *message)
{
    const ptdiff_parameters *const a = &from->parameters, *const b = &to->parameters;
    const char *fixed = NULL;
    for (int i = 0; i < ROWS; i++)
        fixed = a->k[i] != b->k[i] ? "k" : a->l[i] != b->l[i] ? "l" : fixed;
    for (int row = PTDIFF_PARAMETERS - 1; row >= 0; row--)
        if (!ptdiff_parameter_is_tunable(row) &&
            ptdiff_get_parameter(a, row) != ptdiff_get_parameter(b, row))
            fixed = ptdiff_parameter_name(row);
    if (fixed) return FAIL(PTDIFF_BAD_PARAMETER, SAY_NOT_TUNABLE, fixed, TUNABLE_RULE);
    retune(s, from, to);
    return PTDIFF_OK;
}

void ptdiff_rates(const State *s, const Design *d, double t, double u, const double *x,
                  double *rates)
{
    if (d->parameters.wrap != 0) u = unwrapped(s, d, shape_of(d), t, u);
    euler_rates(s, d, shape_of(d), x, u, t - s->startup.origin, rates);
}

int ptdiff_notice(State *s, char *message)
{
#define READ(name)                                         \
    if (s->unread & 1 << NOTICE_##name) {                  \
        const double *v = s->notices[NOTICE_##name];       \
        s->unread &= ~(1 << NOTICE_##name);                \
        return FAIL(1, SAY_##name, v[0], v[1], v[2]);      \
    }
    EACH_NOTICE(READ)
    return 0;
}

int ptdiff_recovery(const State *s, char *message)
{
    if (s->restarts > 1)
        return FAIL(1, SAY_RESTARTS, s->outliers, s->restarts, s->first_restart, s->last_restart);
    if (s->restarts > 0) return FAIL(1, SAY_ONE_RESTART, s->outliers, s->first_restart);
    return s->outliers > 0 ? FAIL(1, SAY_OUTLIERS, s->outliers) : 0;
}

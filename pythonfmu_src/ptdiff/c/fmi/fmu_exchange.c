/* Model Exchange: time events for the implicit method, continuous states for Euler.
 *
 * The host's states are offsets from the first estimates. They start at zero whatever the
 * parameters and the input turn out to be, so a host never has to reinitialize them.
 */
#include <math.h>
#include <string.h>

#include "fmu_instance.h"

/* Some importers read the next event time even where there is none. */
#define NEVER 1e300

int fmu_exchanging(Instance *c, int modes, const char *function)
{
    if (c && !c->exchange) return fmu_fail(c, "%s needs a Model Exchange instance.", function);
    return fmu_allowed(c, modes, function);
}

static int check_vector(Instance *c, const double *x, size_t count, const char *function)
{
    if (fmu_exchanging(c, ANY_MODE, function) || fmu_given(c, x != NULL, function)) return FAILED;
    if (count == STATES) return 0;
    return fmu_fail(c, "%s was given %.0f states: there are %d.", function, (double)count, STATES);
}

/* How far from its time a sample still counts as on time. */
static double tolerance(const Model *m)
{
    return 1e-6 * m->parameters.sample_period + 4 * EPSILON * fabs(m->time);
}

static int check_finite(Instance *c, const double *x)
{
    const Model *m = &c->m;
    for (int i = 0; i <= m->design.n; i++)
        if (!isfinite(x[i])) return fmu_fail(c, SAY_EULER_OVERFLOW, m->time, m->state.steps[0]);
    return 0;
}

/* Bring the outputs to the present time and states. */
int fmu_evaluate(Instance *c)
{
    Model *m = &c->m;
    if (fmu_prepare(c)) return FAILED;
    m->kappa = ptdiff_kappa(&m->state, &m->design, m->time);
    if (!m->design.euler)
        return fmu_check(c, ptdiff_estimate(&m->state, &m->design, m->time, m->x, c->message));
    for (int i = 0; i <= m->design.n; i++) m->x[i] = m->seed[i] + m->offsets[i];
    return check_finite(c, m->x);
}

int fmu_set_time(Instance *c, double t)
{
    if (fmu_exchanging(c, ANY_MODE & ~TERMINATED, "Setting the time")) return FAILED;
    Model *m = &c->m;
    if (!isfinite(t)) return fmu_fail(c, SAY_TIME_NOT_FINITE, t);
    if (!m->running && m->mode == EXCHANGING && t > m->time) {
        /* An input set since the last evaluation may already be the one for t. */
        if (m->new_parameters && fmu_prepare(c)) return FAILED;
        m->running = 1;
    }
    m->new_inputs |= t != m->time;
    m->time = t;
    return 0;
}

int fmu_set_states(Instance *c, const double *x, size_t count)
{
    if (check_vector(c, x, count, "Setting the states")) return FAILED;
    memcpy(c->m.offsets, x, sizeof c->m.offsets);
    return 0;
}

int fmu_get_states(Instance *c, double *x, size_t count)
{
    if (check_vector(c, x, count, "Reading the states")) return FAILED;
    memcpy(x, c->m.offsets, sizeof c->m.offsets);
    return 0;
}

int fmu_get_nominals(Instance *c, double *x, size_t count)
{
    if (check_vector(c, x, count, "Reading the nominals")) return FAILED;
    for (int i = 0; i < STATES; i++) x[i] = 1.0;
    return 0;
}

int fmu_get_rates(Instance *c, double *rates, size_t count)
{
    if (check_vector(c, rates, count, "Reading the derivatives") || fmu_prepare(c)) return FAILED;
    const Model *m = &c->m;
    memset(rates, 0, STATES * sizeof *rates);
    if (!m->design.euler || !m->state.started) return 0;
    if (fmu_evaluate(c)) return FAILED;
    ptdiff_rates(&m->state, &m->design, m->time, m->u, m->x, rates);
    return check_finite(c, rates);
}

/* Some importers call this at every evaluation, so the implicit method never samples here. */
int fmu_complete_step(Instance *c, int *wants_event)
{
    if (fmu_exchanging(c, STARTING | EXCHANGING, "Completing a step")) return FAILED;
    Model *m = &c->m;
    const int started = m->state.started;
    *wants_event = m->running && !m->design.euler && m->time > m->next_sample + tolerance(m);
    if (!m->running || !m->design.euler || !(m->time > m->state.latest)) return 0;
    if (fmu_evaluate(c) || fmu_sample(c, m->time, m->x)) return FAILED;
    if (!started) memcpy(m->seed, m->state.x, sizeof m->seed);
    return 0;
}

int fmu_handle_event(Instance *c, int *has_next, double *next)
{
    if (fmu_exchanging(c, STARTING | EXCHANGING, "An event") || fmu_prepare(c)) return FAILED;
    Model *m = &c->m;
    const double period = m->parameters.sample_period, now = m->time + tolerance(m);
    if (!m->design.euler && m->running && now >= m->next_sample) {
        if (fmu_sample(c, m->time, NULL)) return FAILED;
        m->next_sample = m->start_time + (floor((now - m->start_time) / period) + 1) * period;
    }
    *has_next = !m->design.euler;
    *next = *has_next ? m->next_sample : NEVER;
    if (*next > m->time) return 0;
    return fmu_fail(c, "sample_period = %g is not allowed at t = %.15g: it must be above the "
                       "rounding of the time.", period, m->time);
}

/* Life cycle, variables and Co-Simulation. */
#include "fmu_instance.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmu_build.h"

/* ---- Reporting ---- */

int fmu_fail(Instance *c, const char *format, ...)
{
    va_list arguments;
    if (!c) return FAILED;
    va_start(arguments, format);
    vsnprintf(c->message, sizeof c->message, format, arguments);
    va_end(arguments);
    return fmu_check(c, PTDIFF_BAD_SAMPLE);
}

/* Log the sentence that a failed kernel call left in c->message. */
int fmu_check(Instance *c, ptdiff_status status)
{
    if (status && c->logger) c->report(c, 1, c->message);
    return status ? FAILED : 0;
}

static void warn(const Instance *c)
{
    if (c->logger) c->report(c, 0, c->message);
}

int fmu_allowed(Instance *c, int modes, const char *function)
{
    if (!c) return FAILED;
    if (c->m.mode & modes) return 0;
    const int mode = c->m.mode;
    return fmu_fail(c, "%s is not allowed %s.", function,
                    mode == INSTANTIATED   ? "before initialization"
                    : mode == INITIALIZING ? "during initialization"
                    : mode == EXCHANGING   ? "in a running Model Exchange instance"
                    : mode == STEPPING     ? "in a running Co-Simulation instance"
                                           : "after termination");
}

int fmu_given(Instance *c, int present, const char *function)
{
    return c && present ? 0 : fmu_fail(c, "%s was given a null pointer.", function);
}

int fmu_unsupported(Instance *c, const char *function)
{
    return fmu_fail(c, "This FMU does not support %s.", function);
}

int fmu_no_such_type(Instance *c, size_t count, const char *function)
{
    return c && !count ? 0 : fmu_fail(c, "This FMU has no variable for %s.", function);
}

/* ---- Life cycle ---- */

Instance *fmu_new(Instance *host, const char *name, const char *token)
{
    Instance *c = NULL;
    snprintf(host->name, sizeof host->name, "%s", name ? name : "ptdiff");
    if (fmu_given(host, name && token, "Instantiation")) return NULL;
    if (strcmp(token, TOKEN))
        fmu_fail(host, "The model description is not this binary's, whose GUID is %s.", TOKEN);
    else if (!(c = malloc(sizeof *c)))
        fmu_fail(host, "There is no memory for another instance.");
    if (!c) return NULL;
    *c = *host;
    fmu_reset(c);
    return c;
}

int fmu_reset(Instance *c)
{
    static const double start[PTDIFF_PARAMETERS] = START;
    if (!c) return FAILED;
    memset(&c->m, 0, sizeof c->m);
    for (int row = 0; row < PTDIFF_PARAMETERS; row++)
        ptdiff_set_parameter(&c->m.parameters, row, start[row], NULL);
    c->m.mode = INSTANTIATED;
    c->m.new_parameters = 1;
    return 0;
}

int fmu_set_start_time(Instance *c, double t)
{
    if (fmu_allowed(c, STARTING, "Setting the start time")) return FAILED;
    if (!isfinite(t)) return fmu_fail(c, SAY_TIME_NOT_FINITE, t);
    c->m.time = t;
    c->m.new_inputs = 1;
    return 0;
}

int fmu_enter_initialization(Instance *c)
{
    if (fmu_allowed(c, INSTANTIATED, "Entering initialization")) return FAILED;
    c->m.mode = INITIALIZING;
    return 0;
}

int fmu_exit_initialization(Instance *c)
{
    if (fmu_allowed(c, INITIALIZING, "Leaving initialization") || fmu_prepare(c)) return FAILED;
    c->m.mode = c->exchange ? EXCHANGING : STEPPING;
    return 0;
}

int fmu_terminate(Instance *c)
{
    if (fmu_allowed(c, ANY_MODE & ~TERMINATED, "Terminating")) return FAILED;
    c->m.mode = TERMINATED;
    if (c->m.running && c->m.state.missing > 0) {
        snprintf(c->message, sizeof c->message, SAY_MISSING, c->m.state.missing);
        warn(c);
    }
    return 0;
}

/* ---- Running ---- */

int fmu_make_design(Instance *c, Model *m)
{
    const ptdiff_parameters *p = &m->parameters;
    if (p->order > FMU_MAX_ORDER || p->order + p->filter_order > FMU_MAX_N)
        return fmu_fail(c, SAY_TOO_HIGH, p->order, p->filter_order, FMU_RULE);
    return fmu_check(c, ptdiff_make_design(&m->design, p, NULL, c->message));
}

/* Redo the provisional start if anything it depends on has changed. */
int fmu_prepare(Instance *c)
{
    Model *m = &c->m;
    if (m->running || !(m->new_parameters || m->new_inputs)) return 0;
    if (m->new_parameters && fmu_make_design(c, m)) return FAILED;
    m->new_parameters = m->new_inputs = 0;
    ptdiff_init(&m->state, &m->design);
    ptdiff_sample(&m->state, &m->design, m->time, m->u, m->reset > RESET_LEVEL, NULL);
    m->state.missing = c->exchange && !m->state.started;
    memset(m->x, 0, sizeof m->x);
    ptdiff_estimate(&m->state, &m->design, m->time, m->x, NULL);
    memcpy(m->seed, m->x, sizeof m->seed);
    m->kappa = ptdiff_kappa(&m->state, &m->design, m->time);
    m->start_time = m->time;
    m->next_sample = m->time + m->parameters.sample_period;
    return 0;
}

int fmu_sample(Instance *c, double t, const double *given)
{
    Model *m = &c->m;
    const int high = m->reset > RESET_LEVEL, complete = m->state.missing == 0;
    if (fmu_check(c, ptdiff_observe(&m->state, &m->design, t, m->u, high, given, c->message)))
        return FAILED;
    if (complete && m->state.missing > 0) {
        snprintf(c->message, sizeof c->message, SAY_FIRST_MISSING, t);
        warn(c);
    }
    while (m->state.unread && ptdiff_notice(&m->state, c->message)) warn(c);
    return 0;
}

int fmu_do_step(Instance *c, double t, double H)
{
    double x[STATES] = {0.0};
    if (fmu_allowed(c, STEPPING, "A step")) return FAILED;
    Model *m = &c->m;
    if (!(H >= 0 && isfinite(H))) return fmu_fail(c, SAY_BAD_STEP, H);
    if (!isfinite(t)) return fmu_fail(c, SAY_TIME_NOT_FINITE, t);
    if (fmu_prepare(c)) return FAILED;
    if (H == 0) return 0;
    if (!m->running) ptdiff_init(&m->state, &m->design);
    /* Where Euler's last step ended at t, the outputs are already the state there. */
    const double *given = m->running && t == m->time ? m->x : NULL;
    m->running = 1;
    if (fmu_sample(c, t, given)) return FAILED;
    m->time = t;
    if (fmu_check(c, ptdiff_estimate(&m->state, &m->design, t + H, x, c->message))) return FAILED;
    memcpy(m->x, x, sizeof x);
    m->time = t + H;
    m->kappa = ptdiff_kappa(&m->state, &m->design, m->time);
    return 0;
}

/* ---- Variables ---- */

static int within(unsigned reference, unsigned first, unsigned count)
{
    return reference >= first && reference - first < count;
}

static int is_parameter(unsigned reference, int integer)
{
    return within(reference, VR_PARAMETER, PTDIFF_PARAMETERS) &&
           ptdiff_parameter_is_integer((int)(reference - VR_PARAMETER)) == integer;
}

static int unknown(Instance *c, int integer, const char *verb, unsigned reference)
{
    return fmu_fail(c, SAY_UNKNOWN_REFERENCE, integer ? "Integer" : "Real", verb, reference);
}

static int set_parameter(Instance *c, unsigned reference, double value, int integer)
{
    Model *m = &c->m;
    if (!is_parameter(reference, integer)) return unknown(c, integer, "set", reference);
    const int row = (int)(reference - VR_PARAMETER);
    if (value == ptdiff_get_parameter(&m->parameters, row)) return 0;
    if (m->running) return fmu_fail(c, SAY_FIXED, ptdiff_parameter_name(row), value);
    if (fmu_check(c, ptdiff_set_parameter(&m->parameters, row, value, c->message))) return FAILED;
    m->new_parameters = 1;
    return 0;
}

static int get_result(Instance *c, unsigned reference, double *value)
{
    const Model *m = &c->m;
    const int i = (int)reference;
    if (c->exchange ? fmu_evaluate(c) : fmu_prepare(c)) return FAILED;
    if (reference == VR_KAPPA)
        *value = m->kappa;
    else if (reference < VR_KAPPA)
        *value = i - VR_Z <= m->design.order ? m->x[m->design.filter_order + i - VR_Z] : 0.0;
    else
        *value = i - VR_W < m->design.filter_order ? m->x[i - VR_W] : 0.0;
    return 0;
}

static int get_real(Instance *c, unsigned reference, double *value)
{
    const Model *m = &c->m;
    double rates[STATES] = {0.0};
    if (within(reference, VR_Z, VR_KAPPA + 1 - VR_Z) || within(reference, VR_W, FMU_MAX_N))
        return get_result(c, reference, value);
    if (reference == VR_U || reference == VR_RESET || reference == VR_TIME) {
        *value = reference == VR_U ? m->u : reference == VR_RESET ? m->reset : m->time;
    } else if (within(reference, VR_STATE, STATES)) {
        *value = m->offsets[reference - VR_STATE];
    } else if (within(reference, VR_RATE, STATES)) {
        if (c->exchange && fmu_get_rates(c, rates, STATES)) return FAILED;
        *value = rates[reference - VR_RATE];
    } else if (is_parameter(reference, 0)) {
        *value = ptdiff_get_parameter(&m->parameters, (int)(reference - VR_PARAMETER));
    } else {
        return unknown(c, 0, "read", reference);
    }
    return 0;
}

int fmu_get_reals(Instance *c, const unsigned *references, size_t count, double *values)
{
    if (fmu_given(c, !count || (references && values), "Reading variables")) return FAILED;
    for (size_t k = 0; k < count; k++)
        if (get_real(c, references[k], values + k)) return FAILED;
    return 0;
}

int fmu_set_reals(Instance *c, const unsigned *references, size_t count, const double *values)
{
    if (fmu_given(c, !count || (references && values), "Setting variables")) return FAILED;
    for (size_t k = 0; k < count; k++) {
        if (references[k] == VR_U || references[k] == VR_RESET) {
            *(references[k] == VR_U ? &c->m.u : &c->m.reset) = values[k];
            /* Once initialized, Co-Simulation outputs wait for a step. */
            c->m.new_inputs |= c->m.mode != STEPPING;
        } else if (within(references[k], VR_STATE, STATES)) {
            c->m.offsets[references[k] - VR_STATE] = values[k];
        } else if (set_parameter(c, references[k], values[k], 0)) {
            return FAILED;
        }
    }
    return 0;
}

int fmu_get_integers(Instance *c, const unsigned *references, size_t count, int *values)
{
    if (fmu_given(c, !count || (references && values), "Reading variables")) return FAILED;
    const Model *m = &c->m;
    for (size_t k = 0; k < count; k++) {
        const unsigned reference = references[k];
        double value;
        if (reference == VR_CONVERGED)
            value = m->running && m->state.converged;
        else if (reference == VR_MISSING)
            value = m->running ? m->state.missing : 0;
        else if (is_parameter(reference, 1))
            value = ptdiff_get_parameter(&m->parameters, (int)(reference - VR_PARAMETER));
        else
            return unknown(c, 1, "read", reference);
        values[k] = fabs(value) < 2147483647.0 ? (int)value : 2147483647;
    }
    return 0;
}

int fmu_set_integers(Instance *c, const unsigned *references, size_t count, const int *values)
{
    if (fmu_given(c, !count || (references && values), "Setting variables")) return FAILED;
    for (size_t k = 0; k < count; k++)
        if (set_parameter(c, references[k], values[k], 1)) return FAILED;
    return 0;
}

/* Taking a sample with either method, as in ptdiff.core.stepper.Stepper.sample. */
#ifndef PTDIFF_SAMPLE_H
#define PTDIFF_SAMPLE_H

#include "ptdiff_enclosure.h"
#include "ptdiff_euler.h"
#include "ptdiff_implicit.h"
#include "ptdiff_wrapping.h"

INLINE void start(State *s, const Design *d, Shape shape, double t, double u)
{
    const ptdiff_parameters *p = &d->parameters;
    s->clock.time = t;
    s->clock.u = u;
    if (p->init_from_input != 0) s->x[shape.nf] = u;
    if (d->release_time > RELEASE_SHARE * p->Tc)
        say(s, p->cutoff != 0 ? NOTICE_CUTOFF_DEADLINE : NOTICE_NOISE_DEADLINE, p->Tc,
            p->cutoff != 0 ? p->cutoff : p->noise, least_deadline(d->release_time));
    on_restart(s, d, t);
    if (fit_runs(s)) on_first_of_fit(s, d);
}

static inline void forget_clock(State *s, const Design *d, double t)
{
    if (!d->euler) to_derivatives(s->x + d->filter_order, d->order, s->clock.steps, 0.0);
    forget_steps(s);
    s->clock.slope = 0.0;
    s->clock.measured = t;
    s->screen.noisy_until = -HUGE_VAL;
    on_new_clock(s, d);
}

INLINE int is_new_sample(const State *s, const Design *d, double h)
{
    const double *const steps = s->clock.steps;
    const double Tc = d->parameters.Tc, usual = smaller(smaller(steps[0], steps[1]), Tc);
    return h > larger(SHORT_STEP * usual, SHORT_OF_TC * Tc);
}

INLINE ptdiff_status step(State *s, const Design *d, Shape shape, const Grid *even, double t,
                          double u, int restart, const double *given, char *message)
{
    return shape.euler ? euler_step(s, d, shape, t, u, restart, given, message)
                       : implicit_step(s, d, shape, even, t, u, restart, message);
}

/* For how long the estimates can be trusted without a sample. */
static inline double patience(const State *s, const Design *d)
{
    return d->euler ? euler_span(d, shape_of(d), s->clock.steps[0]) : implicit_patience(s);
}

static inline void miss_sample(State *s, const Design *d, double t)
{
    const double silence = t - s->clock.measured, Tc = d->parameters.Tc;
    s->missing += 1;
    if (NEARLY * silence > smaller(patience(s, d), Tc)) {
        if (s->converged) say(s, NOTICE_SILENCE, t, silence, s->clock.measured);
        if (!s->calm.wait) s->calm.wait = 1;
    }
    if (silence > Tc) unsettle(s);
}

INLINE ptdiff_status take_sample(State *s, const Design *d, Shape shape, double t, double u,
                                 int reset, const double *given, char *message)
{
    ptdiff_clock *const clock = &s->clock;
    if (!isfinite(t)) return FAIL(PTDIFF_BAD_SAMPLE, SAY_TIME_NOT_FINITE, t);
    if (clock->any_time && !(clock->latest <= t && t <= clock->latest + d->parameters.Tc))
        forget_clock(s, d, t);
    else if (t < clock->latest)
        return FAIL(PTDIFF_BAD_SAMPLE, SAY_TIME_BACKWARDS, clock->latest, t);
    const int usable = isfinite(u);
    int restart = reset && !clock->reset;
    if (!has_started(s)) {
        if (usable) start(s, d, shape, t, u);
    } else {
        if (d->parameters.wrap != 0) u = unwrapped(s, d, shape, t, u);
        if (restart && d->startup == PTDIFF_STARTUP_FIT) {
            on_restart(s, d, t);
            restart = 0;
        }
        const double last = s->screen.misses ? larger(clock->time, clock->measured) : clock->time;
        if (is_new_sample(s, d, t - last)) {
            const ptdiff_status status = step(s, d, shape, NULL, t, u, restart, given, message);
            if (status) return status;
        }
        if (restart) on_restart(s, d, t);
    }
    if (has_range(d) && reset && !clock->reset) empty_range(&s->enclosure);
    if (has_range(d) && isfinite(u)) enclose(s, d, t, u);
    clock->latest = t;
    clock->reset = reset != 0;
    clock->any_time = false;
    if (usable) {
        clock->measured = t;
        if (s->calm.wait) s->calm.wait--;
    } else {
        miss_sample(s, d, t);
    }
    judge(s, d);
    return PTDIFF_OK;
}

/* The estimates at t, which is `ahead` of the state's time. */
INLINE ptdiff_status estimate(const State *s, const Design *d, Shape shape, double t, double ahead,
                              double *x, char *message)
{
    return shape.euler ? euler_estimate(s, d, shape, t, ahead, x, message)
                       : implicit_estimate(s, d, shape, ahead, x, message);
}

#endif

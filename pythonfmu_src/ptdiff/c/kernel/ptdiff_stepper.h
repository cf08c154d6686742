/* What every part of a step shares: its shape, and small operations on the state, as in
 * ptdiff.core.state. */
#ifndef PTDIFF_STEPPER_H
#define PTDIFF_STEPPER_H

#include <string.h>

#include "ptdiff_adaptation.h"

typedef ptdiff_state State;
typedef ptdiff_design Design;

/* What a caller may know as constants, so that the compiler specializes the step for them. */
typedef struct {
    int order, nf, euler, layer, linear;
    /* A routine step moves the estimates, the gain and `converged`, and leaves the `phase` as it
     * is. Any other sample it refuses with NOT_ROUTINE, having changed nothing. The caller has
     * checked that u is finite, and that Euler has half powers, no rho and no max_step. */
    int routine, phase;
    int even;     /* the latest steps are all alike */
    double kappa; /* for a routine step: the gain at the state's time */
} Shape;

#define NOT_ROUTINE PTDIFF_BAD_SAMPLE

INLINE Shape shape_of(const Design *d)
{
    const Shape shape = {
        d->order, d->filter_order, d->euler, d->layer_edge != 0, d->linear, 0, 0, 0, 1.0};
    return shape;
}

INLINE int has_said(const State *s, int notice) { return s->said & 1 << notice; }

INLINE void say(State *s, int notice, double a, double b, double c)
{
    if (has_said(s, notice)) return;
    s->said |= 1 << notice;
    s->unread |= 1 << notice;
    s->notices[notice][0] = a;
    s->notices[notice][1] = b;
    s->notices[notice][2] = c;
}

INLINE void unsettle(State *s)
{
    s->calm.samples = 0;
    s->calm.time = 0.0;
    s->calm.settled = s->converged = false;
}

/* Write the step history after a step h. */
INLINE void steps_with(const State *s, Shape shape, double h, double *steps)
{
    const int first = !shape.routine && s->clock.steps[0] == 0;
    steps[0] = h;
    for (int j = 1; j <= shape.order + 1; j++)
        steps[j] = !first && !shape.even ? s->clock.steps[j - 1] : h;
}

INLINE void forget_steps(State *s)
{
    memset(s->clock.steps, 0, sizeof s->clock.steps);
    s->clock.longest = 0.0;
}

INLINE double shortest_of(const double *steps, Shape shape)
{
    double shortest = steps[0];
    for (int j = 1; j <= shape.order + 1; j++) shortest = smaller(shortest, steps[j]);
    return shortest;
}

INLINE void move_to(State *s, Shape shape, const double *x, const double *steps, double t, double u)
{
    for (int i = 0; i <= shape.order + shape.nf; i++) s->x[i] = x[i];
    for (int j = 0; j <= shape.order + 1; j++) s->clock.steps[j] = steps[j];
    s->clock.time = t;
    s->clock.u = u;
}

#endif

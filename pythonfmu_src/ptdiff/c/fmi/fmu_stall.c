#include "fmu_stall.h"

#include <math.h>

/* More than it takes to locate an event, and fewer than CVode has before it gives up. */
#define SOME_SETBACKS 50
#define MANY_SETBACKS 100
#define MANY_REQUESTS 1000
#define SOME_HALVINGS 8

int fmu_has_step_control(const Stall *s) { return s->earlier + s->setbacks >= SOME_SETBACKS; }
int fmu_has_stalled(const Stall *s) { return s->setbacks >= MANY_SETBACKS; }
int fmu_step_is_endless(const Stall *s) { return s->requests == MANY_REQUESTS; }

static int is_bisecting(Stall *s, double move)
{
    if (move > 0) {
        s->halvings = fabs(2 * move - s->move) < 0.01 * move ? s->halvings + 1 : 0;
        s->move = move;
    }
    return s->halvings >= SOME_HALVINGS;
}

void fmu_note_rates(Stall *s, double t, double span)
{
    const int back = t < s->last, bisecting = is_bisecting(s, fabs(t - s->last));
    s->last = t;
    s->requests += s->requests > 0;
    s->furthest = fmax(s->furthest, t);
    if (fmu_has_stalled(s)) return;
    if (bisecting) s->earlier = s->setbacks = s->kept = 0;
    if (bisecting || !back) return;
    if (s->setbacks == 0 || fabs(t - s->since) > span) {
        s->since = t;
        s->earlier += s->kept;
        s->setbacks = s->kept = 0;
    }
    s->setbacks += 1;
}

void fmu_note_step(Stall *s, double t)
{
    if (t >= s->furthest) s->setbacks = s->kept;
    s->kept = s->setbacks;
    s->requests = 1;
}

void fmu_note_event(Stall *s, double t)
{
    s->last = s->furthest = t;
    s->setbacks = s->kept = 0;
}

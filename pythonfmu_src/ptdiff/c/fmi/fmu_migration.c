#include "fmu_migration.h"

#include "fmu_sampling.h"
#include "ptdiff_fit.h"

#define KNOWN_SHARE 0.85
#define MOST_SAMPLES 1000

static void rebuild_the_fit(ptdiff_state *s, const ptdiff_design *d, double release_start)
{
    const double span = KNOWN_SHARE * (s->time - s->origin - release_start);
    s->longest = s->steps[0];
    s->noisy_until = -HUGE_VAL;
    if (s->phase == ACQUIRING && span > 0.0 && s->steps[0] > 0.0) {
        const int count = (int)ceil(smaller(MOST_SAMPLES, span / s->steps[0]));
        for (int k = count; k >= 0; k--) {
            const double t = s->time - span * k / count;
            double x[ROWS];
            ptdiff_estimate(s, d, t, x, NULL);
            if (k < count)
                fit_include(&s->fit, d->order, t, x[d->filter_order], span);
            else
                fit_through(&s->fit, t, x[d->filter_order]);
        }
    } else if (d->acquires && (s->phase == REDESIGN || s->phase == LIMIT)) {
        s->phase = ACQUIRING;
    }
}

void fmu_carry_on(Model *m, double release_start)
{
    rebuild_the_fit(&m->state, &m->design, release_start);
    if (m->running) m->shown = fmu_counts(&m->state);
    m->inputs.high = m->state.reset;
    m->events.announced = m->events.attentive = m->running;
    m->events.u_time = m->events.reset_time = m->state.latest;
    fmu_note_event(&m->stall, m->time);
}

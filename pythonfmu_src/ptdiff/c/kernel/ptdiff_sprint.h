/* The first derivative without a filter, written out so that all that changes stays in registers.
 *
 * Each loop does the general step's operations, and so gives its bits, for as long as nothing
 * happens but the estimates moving. It stops before any other sample, and returns that index.
 */
#ifndef PTDIFF_SPRINT_H
#define PTDIFF_SPRINT_H

#include "ptdiff_sample.h"

typedef struct {
    double x0, x1, time, u, step, older_step, calm_time;
} Lane;

INLINE Lane enter_lane(const State *s)
{
    const Lane lane = {s->x[0], s->x[1], s->time, s->u, s->steps[0], s->steps[1], s->calm_time};
    return lane;
}

/* `t` points at the last sample taken, and the loop has taken `count`. */
INLINE void leave_lane(State *s, Lane lane, const double *t, size_t count)
{
    if (!count) return;
    s->steps[2] = count > 3 ? t[-2] - t[-3]
                : count > 2 ? t[-2] - s->time
                            : s->steps[2 - count];
    s->x[0] = lane.x0;
    s->x[1] = lane.x1;
    s->time = s->latest = s->measured = lane.time;
    s->u = lane.u;
    s->steps[0] = lane.step;
    s->steps[1] = lane.older_step;
    s->calm_time = lane.calm_time;
}

INLINE int is_reset(const ptdiff_batch *b, size_t k) { return b->reset && b->reset[k]; }

INLINE int is_ordinary(const Design *d, const ptdiff_batch *b, size_t k, Lane lane, double h)
{
    return is_whole_step(d, h, lane.step, lane.older_step) && !is_reset(b, k);
}

INLINE Lane advance(const ptdiff_batch *b, size_t k, Lane lane, Lane to, double kappa, int calm)
{
    b->z[2 * k] = to.x0;
    b->z[2 * k + 1] = to.x1;
    b->kappa[k] = kappa;
    b->converged[k] = (unsigned char)calm;
    to.older_step = lane.step;
    to.calm_time = calm ? lane.calm_time + to.step : 0.0;
    return to;
}

/* The implicit method in its STEADY phase, while converged. */
INLINE size_t sprint_implicit(State *s, const Design *restrict d, const ptdiff_batch *batch, size_t k)
{
    const ptdiff_batch b = *batch;
    const size_t first = k;
    Lane lane = enter_lane(s);
    for (; k < b.count; k++) {
        const double t = b.t[k], u = b.u[(ptrdiff_t)k * b.u_stride], h = t - lane.time;
        const double rows[] = {h, (h + lane.step) * 0.5};
        const double residual = lane.x0 - u + h * lane.x1;
        Lane to = {u, 0.0, t, u, h, 0.0, 0.0};
        double e, H[2];
        if (!is_ordinary(d, &b, k, lane, h) || is_dropout(d, h, lane.step)) break;
        if (solve_with_gains(d->levant, 1, rows, residual, &e, H)) {
            to.x0 = u + e;
            to.x1 = lane.x1 - rows[1] * H[1];
        } else {
            to.x1 = (u - lane.x0) / h;
        }
        const double band = implicit_band(d, 1, rounding_of(u, t, to.x1), d->bound * h * rows[1]);
        if (!(fabs(residual) <= band && band + fabs(to.x0) < HUGE_VAL)) break;
        lane = advance(&b, k, lane, to, 1.0, 1);
    }
    leave_lane(s, lane, b.t + k - (k > 0), k - first);
    return k;
}

/* Euler with half powers: converged (`calm`), or outside the band while the gain `varies`. */
INLINE size_t sprint_euler(State *s, const Design *restrict d, const ptdiff_batch *batch, size_t k,
                           int varies, int calm)
{
    const ptdiff_batch b = *batch;
    const size_t first = k;
    double kappa = varies ? kappa_at(s, d, s->time) : 1.0;
    Lane lane = enter_lane(s);
    for (; k < b.count; k++) {
        const double t = b.t[k], u = b.u[(ptrdiff_t)k * b.u_stride], h = t - lane.time;
        const double e = lane.x0 - lane.u, sign = copysign(1.0, e);
        double H[2];
        if (!is_ordinary(d, &b, k, lane, h) || e == 0) break;
        if (varies) {
            if (!(t - s->origin < s->end)) break;
            half_power_terms(d, 1, fabs(e), sqrt(fabs(e)), sign * kappa, kappa, H);
            kappa = varying_kappa(d, t - s->origin);
        } else {
            levant_terms(d->levant, 1, sqrt(fabs(e)), sign, H);
        }
        const Lane to = {lane.x0 + h * (lane.x1 - H[0]), lane.x1 - h * H[1], t, u, h, 0.0, 0.0};
        const double noise = d->parameters.noise + 4 * rounding_of(u, t, to.x1);
        const double band = euler_band(d, 1, noise, euler_span(d, 1, h)), miss = fabs(to.x0 - u);
        if ((miss <= band) != calm || !(miss + band < HUGE_VAL)) break;
        lane = advance(&b, k, lane, to, kappa, calm);
    }
    leave_lane(s, lane, b.t + k - (k > 0), k - first);
    return k;
}

#endif

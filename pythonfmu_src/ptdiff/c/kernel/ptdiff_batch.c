/* Whole records. Most samples are routine, and for those the compiler makes a loop of the one step
 * for each common shape, with the state in registers. */
#include "ptdiff.h"
#include "ptdiff_sample.h"

#if defined(__GNUC__)
#define OUTLINE static __attribute__((noinline))
#define RESTRICT __restrict__
#else
#define OUTLINE static
#define RESTRICT /* MSVC knows C99's keyword only with /std:c11 */
#endif

/* After this many uneven samples, the grid is looked at again. */
#define STRETCH 256

INLINE int is_reset(const ptdiff_batch *b, size_t k) { return b->reset && b->reset[k]; }

INLINE void write_row(const ptdiff_batch *b, size_t k, Shape shape, const double *x, double kappa,
                      int converged)
{
    for (int i = 0; i < shape.nf; i++) b->w[k * (size_t)shape.nf + (size_t)i] = x[i];
    for (int i = 0; i <= shape.order; i++)
        b->z[k * (size_t)(shape.order + 1) + (size_t)i] = x[shape.nf + i];
    b->kappa[k] = kappa;
    b->converged[k] = (unsigned char)converged;
}

/* Copy what a routine step changes. Member by member, so that each can live in a register. */
INLINE void copy_motion(State *to, const State *from, Shape shape)
{
    move_to(to, shape, from->x, from->clock.steps, from->clock.time, from->clock.u);
    if (shape.euler)
        to->clock.slope = from->clock.slope;
    else
        to->clock.longest = from->clock.longest;
    if (shape.linear) {
        to->gain.kappa = from->gain.kappa;
        to->gain.residual = from->gain.residual;
        to->gain.change = from->gain.change;
        to->gain.lag = from->gain.lag;
        to->gain.weights = from->gain.weights;
        to->gain.count = from->gain.count;
        to->gain.pending = from->gain.pending;
        to->gain.low_at = from->gain.low_at;
        to->gain.least = from->gain.least;
        to->gain.smallest = from->gain.smallest;
        to->gain.speed = from->gain.speed;
        to->gain.steady = from->gain.steady;
        to->gain.repeated = from->gain.repeated;
        to->calm.slip = from->calm.slip;
        to->calm.smooth = from->calm.smooth;
        to->calm.behind = from->calm.behind;
    }
    to->calm.time = from->calm.time;
    to->calm.samples = from->calm.samples;
    to->calm.settled = from->calm.settled;
    to->converged = from->converged;
}

/* Take routine samples from k on, and return the index of the first that is none. */
INLINE size_t take_routine(State *state, const Design *RESTRICT d, const ptdiff_batch *batch,
                           size_t k, Shape shape, bool wraps)
{
    const ptdiff_batch b = *batch;
    const size_t first = k;
    State s;
    Grid even;
    s.gain.kappa = s.gain.glide = 1.0;
    s.calm.smooth = 0.0;
    s.gain.speed = s.gain.steady = s.calm.wait = s.calm.behind = 0;
    copy_motion(&s, state, shape);
    s.phase = shape.phase;
    s.said = state->said;
    s.unread = 0;
    for (int i = 0; i < 3; i++) s.notices[NOTICE_FAR_UP][i] = 0.0;
    s.startup.origin = state->startup.origin;
    s.startup.release_time = state->startup.release_time;
    shape.kappa = kappa_at(&s, d, s.clock.time);
    if (shape.even) make_grid(&even, &s, d, shape, s.clock.steps[0]);
    for (; k < b.count; k++) {
        const double t = b.t[k], given = b.u[(ptrdiff_t)k * b.u_stride];
        const double u = RARELY(wraps) ? unwrapped(&s, d, shape, t, given) : given;
        double x[ROWS];
        if (!LIKELY(isfinite(u) && (shape.even || is_new_sample(&s, d, t - s.clock.time)))) break;
        if (is_reset(&b, k)) break;
        if (shape.linear && shape.even && RARELY(even.kappa != s.gain.kappa))
            layer_gains(&even, d, shape, s.gain.kappa);
        if (step(&s, d, shape, shape.even ? &even : NULL, t, u, 0, NULL, NULL)) break;
        if (shape.linear ? RARELY(!s.converged || s.calm.behind) : shape.phase == REDESIGN)
            judge(&s, d);
        else if (!shape.linear)
            s.converged = s.calm.settled;
        if (estimate(&s, d, shape, t, 0.0, x, NULL)) break;
        if (shape.phase == REDESIGN) shape.kappa = varying_kappa(d, t - s.startup.origin);
        write_row(&b, k, shape, x, shape.linear ? s.gain.kappa : shape.kappa, s.converged);
        if (shape.linear && b.noise_level) b.noise_level[k] = noise_level(&s, d);
    }
    copy_motion(state, &s, shape);
    if (s.unread) {
        const double *const numbers = s.notices[NOTICE_FAR_UP];
        say(state, NOTICE_FAR_UP, numbers[0], numbers[1], numbers[2]);
    }
    if (!shape.linear && b.noise_level)
        for (size_t j = first; j < k; j++) b.noise_level[j] = d->noise;
    if (k > first) state->clock.latest = state->clock.measured = s.clock.time;
    return k;
}

typedef size_t Loop(State *, const Design *, const ptdiff_batch *, size_t);

/* order, filter order, euler, phase, layer (2 for a linear corrector), even */
#define TRACKERS(X, o, f)                                                            \
    X(o, f, 0, TRACKING, 0, 0) X(o, f, 0, TRACKING, 1, 0) X(o, f, 0, TRACKING, 1, 1) \
    X(o, f, 0, TRACKING, 2, 0) X(o, f, 0, TRACKING, 2, 1)
#define EULERS(X, o, f) X(o, f, 1, TRACKING, 0, 0) X(o, f, 1, REDESIGN, 0, 0) X(o, f, 1, BASE, 0, 0)
#define FILTERS(X, o) TRACKERS(X, o, 0) TRACKERS(X, o, 1) TRACKERS(X, o, 2)
#define EACH_SHAPE(X) \
    EULERS(X, 1, 0) EULERS(X, 0, 1) TRACKERS(X, 0, 1) FILTERS(X, 1) FILTERS(X, 2) FILTERS(X, 3) \
    FILTERS(X, 4)

#define LOOP(o, f, euler, phase, layer, even) loop_##o##f##euler##phase##layer##even
#define DEFINE(o, f, euler, phase, layer, even)                                                  \
    OUTLINE size_t LOOP(o, f, euler, phase, layer, even)(State * s, const Design *d,             \
                                                         const ptdiff_batch *b, size_t k)        \
    {                                                                                            \
        const Shape shape = {o, f, euler, layer > 0, layer == 2, 1, phase, even, 1.0};           \
        return take_routine(s, d, b, k, shape, layer == 2 && d->parameters.wrap != 0);           \
    }
EACH_SHAPE(DEFINE)

/* For the other shapes of the implicit method, and for an input that wraps under another corrector. */
OUTLINE size_t loop_of_any_size(State *s, const Design *d, const ptdiff_batch *b, size_t k)
{
    const Shape shape = {
        d->order, d->filter_order, 0, d->layer_edge != 0, d->linear, 1, TRACKING, 0, 1.0};
    return take_routine(s, d, b, k, shape, d->parameters.wrap != 0);
}

static int is_even(const State *s, const Design *d)
{
    int even = d->layer_edge != 0 && s->clock.longest >= s->clock.steps[0];
    for (int j = 1; j <= d->order + 1; j++) even &= s->clock.steps[j] == s->clock.steps[0];
    if (d->linear)
        even &= usable_gain(&s->gain, d, s->clock.steps[0], s->clock.longest) == s->gain.kappa;
    return even;
}

/* Return the loop for the samples that follow this state, or NULL. */
static Loop *find_loop(const State *s, const Design *d, int even)
{
    const ptdiff_clock *const clock = &s->clock;
    if (clock->reset || clock->any_time || s->screen.misses || s->screen.leap != 0) return NULL;
    if (s->calm.wait) return NULL;
    if (clock->steps[0] == 0 || clock->latest != clock->time) return NULL;
    if (d->euler && !(d->half_powers && d->rho == 0 && d->parameters.max_step == 0)) return NULL;
    if (!isfinite(clock->u)) return NULL;
    if (has_range(d) && d->parameters.wrap != 0) return NULL; /* the range needs u unwrapped */
    if (!d->euler && s->phase != TRACKING) return NULL;
    if (s->gain.glide != 1.0 || !knows_noise(&s->gain, d)) return NULL;
    const int layer = d->linear ? 2 : d->layer_edge != 0 && s->phase == TRACKING;
#define MATCH(o, f, e, p, l, v)                                                                   \
    if (d->order == o && d->filter_order == f && d->euler == e && s->phase == p && layer == l && \
        even == v)                                                                                \
        return LOOP(o, f, e, p, l, v);
    if (d->parameters.wrap == 0 || d->linear) {
        EACH_SHAPE(MATCH)
    }
    return d->euler ? NULL : loop_of_any_size;
}

/* Write the range of row k, and bring z1 within it. */
INLINE void write_range(const State *s, const Design *d, const ptdiff_batch *b, size_t k)
{
    double *const z = b->z + k * (size_t)(d->order + 1), low, high;
    range_at(s, d, b->t[k], &low, &high);
    if (b->z1_low) b->z1_low[k] = low;
    if (b->z1_high) b->z1_high[k] = high;
    if (d->order) z[1] = within_range(z[1], low, high);
}

/* The range shares nothing with the estimates, so it catches up after a loop of routine samples. */
static void enclose_rows(State *s, const Design *d, const ptdiff_batch *b, size_t k, size_t end)
{
    if (!has_range(d) && !b->z1_low && !b->z1_high) return;
    for (; k < end; k++) {
        if (has_range(d)) enclose(s, d, b->t[k], b->u[(ptrdiff_t)k * b->u_stride]);
        write_range(s, d, b, k);
    }
}

ptdiff_status ptdiff_run(State *s, const Design *d, const ptdiff_batch *b, size_t *done,
                         char *message)
{
    ptdiff_status status = PTDIFF_OK;
    size_t k = 0;
    for (; k < b->count; k++) {
        const int even = !d->euler && is_even(s, d);
        Loop *const loop = b->count > 1 ? find_loop(s, d, even) : NULL;
        ptdiff_batch stretch = *b;
        double x[ROWS];
        /* The last sample is always left for the general step. */
        stretch.count = b->count - 1;
        if (d->layer_edge != 0 && !even && b->count - k > STRETCH) stretch.count = k + STRETCH;
        const size_t first = k;
        if (loop) k = loop(s, d, &stretch, k);
        enclose_rows(s, d, b, first, k);
        const double t = b->t[k], u = b->u[(ptrdiff_t)k * b->u_stride];
        status = ptdiff_sample(s, d, t, u, is_reset(b, k), message);
        if (!status) status = ptdiff_estimate(s, d, t, x, message);
        if (status) break;
        write_row(b, k, shape_of(d), x, kappa_at(s, d, t), s->converged);
        write_range(s, d, b, k);
        if (b->noise_level) b->noise_level[k] = noise_level(s, d);
    }
    *done = k;
    return status;
}

size_t ptdiff_size(int which)
{
    return which == 0 ? sizeof(ptdiff_parameters) : which == 1 ? sizeof(Design) : sizeof(State);
}

/* Whole records. The common designs get the same step compiled for their sizes. */
#include "ptdiff.h"
#include "ptdiff_sprint.h"

#if defined(__GNUC__)
#define OUTLINE static __attribute__((noinline))
#else
#define OUTLINE static
#endif

/* A cruiser takes this many samples before a sprint is tried again. */
#define LEG 256

INLINE void write_row(const ptdiff_batch *b, size_t k, Shape shape, const double *x, double kappa,
                      int converged)
{
    for (int i = 0; i < shape.nf; i++) b->w[k * (size_t)shape.nf + (size_t)i] = x[i];
    for (int i = 0; i <= shape.order; i++)
        b->z[k * (size_t)(shape.order + 1) + (size_t)i] = x[shape.nf + i];
    b->kappa[k] = kappa;
    b->converged[k] = (unsigned char)converged;
}

/* Take ordinary samples from k on, with a copy of the state that can live in registers. Stop at
 * the first one that needs more (missing, repeated, late, reset, refused), and return its index. */
INLINE size_t cruise(State *state, const Design *restrict d, const ptdiff_batch *batch, size_t k,
                     Shape shape)
{
    const ptdiff_batch b = *batch;
    const size_t first = k;
    State s = *state;
    for (; k < b.count; k++) {
        const double t = b.t[k], u = b.u[(ptrdiff_t)k * b.u_stride];
        double x[ROWS];
        if (!((t - t) + (u - u) == 0.0 && is_new_sample(&s, d, t)) || is_reset(&b, k)) break;
        if (!shape.euler && is_dropout(d, t - s.time, s.steps[0])) break;
        if (shape.euler ? euler_step(&s, d, shape, t, u, 0, NULL, NULL)
                        : implicit_step(&s, d, shape, t, u, 0, NULL))
            break;
        /* At the sample, only a second or higher divided difference changes the estimates. */
        if (!shape.euler && shape.order > 1) {
            if (estimate(&s, d, shape, t, x, NULL)) break;
        } else {
            for (int i = 0; i <= shape.order + shape.nf; i++) x[i] = s.x[i];
        }
        write_row(&b, k, shape, x, shape.euler ? kappa_at(&s, d, t) : 1.0, s.converged);
    }
    if (k > first) s.latest = s.measured = s.time;
    *state = s;
    return k;
}

typedef size_t Cruiser(State *, const Design *, const ptdiff_batch *, size_t);

/* order, filter order, Euler */
#define EACH_SHAPE(X)                                                                         \
    X(1, 0, 1) X(0, 1, 1) X(0, 1, 0) X(1, 0, 0) X(1, 1, 0) X(1, 2, 0) X(2, 0, 0) X(2, 1, 0) \
    X(2, 2, 0) X(3, 0, 0) X(3, 1, 0) X(4, 0, 0)

#define DEFINE(order, nf, euler)                                                             \
    OUTLINE size_t cruise_##order##nf##euler(State *s, const Design *d, const ptdiff_batch *b, \
                                             size_t k)                                       \
    {                                                                                        \
        const Shape shape = {order, nf, euler, 1};                                           \
        return cruise(s, d, b, k, shape);                                                    \
    }
EACH_SHAPE(DEFINE)

static Cruiser *find_cruiser(const Design *d)
{
    if (d->euler && !(d->half_powers && d->rho == 0 && d->parameters.max_step == 0)) return NULL;
#define MATCH(o, f, e) \
    if (d->order == o && d->filter_order == f && d->euler == e) return cruise_##o##f##e;
    EACH_SHAPE(MATCH)
    return NULL;
}

#define DEFINE_SPRINT(name, call) \
    OUTLINE size_t name(State *s, const Design *d, const ptdiff_batch *b, size_t k) { return call; }
DEFINE_SPRINT(implicit_steady, sprint_implicit(s, d, b, k))
DEFINE_SPRINT(euler_steady, sprint_euler(s, d, b, k, 0, 1))
DEFINE_SPRINT(euler_sliding, sprint_euler(s, d, b, k, 1, 1))
DEFINE_SPRINT(euler_reaching, sprint_euler(s, d, b, k, 1, 0))

/* For a design that has a cruiser. */
static Cruiser *find_sprint(const State *s, const Design *d)
{
    if (d->order != 1 || d->filter_order || !isfinite(s->u)) return NULL;
    if (s->phase == STEADY && s->converged) return d->euler ? euler_steady : implicit_steady;
    if (s->phase != REDESIGN || d->parameters.early_switch != 0) return NULL;
    return s->converged ? euler_sliding : s->calm_samples ? NULL : euler_reaching;
}

/* Take as many samples as the fast loops can, and return the index of the next. */
static size_t hurry(State *s, const Design *d, const ptdiff_batch *b, size_t k, Cruiser *cruiser)
{
    if (!s->started || s->reset || s->steps[0] == 0 || s->latest != s->time) return k;
    if (!d->euler && s->phase != STEADY) return k;
    for (;;) {
        Cruiser *const sprint = find_sprint(s, d);
        ptdiff_batch leg = *b;
        if (sprint) k = sprint(s, d, b, k);
        if (b->count - k > LEG) leg.count = k + LEG;
        k = cruiser(s, d, &leg, k);
        if (k < leg.count || k == b->count) return k;
    }
}

ptdiff_status ptdiff_run(State *s, const Design *d, const ptdiff_batch *b, size_t *done,
                         char *message)
{
    Cruiser *const cruiser = b->count > 1 ? find_cruiser(d) : NULL;
    ptdiff_status status = PTDIFF_OK;
    size_t k = 0;
    for (; k < b->count; k++) {
        double x[ROWS];
        if (cruiser) k = hurry(s, d, b, k, cruiser);
        if (k == b->count) break;
        const double t = b->t[k], u = b->u[(ptrdiff_t)k * b->u_stride];
        status = ptdiff_sample(s, d, t, u, is_reset(b, k), message);
        if (!status) status = ptdiff_estimate(s, d, t, x, message);
        if (status) break;
        write_row(b, k, shape_of(d), x, kappa_at(s, d, t), s->converged);
    }
    *done = k;
    return status;
}

size_t ptdiff_size(int which)
{
    return which == 0 ? sizeof(ptdiff_parameters) : which == 1 ? sizeof(Design) : sizeof(State);
}

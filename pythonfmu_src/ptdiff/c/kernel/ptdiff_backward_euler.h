/* One step of backward Euler under each corrector, as in ptdiff.core.backward_euler. */
#ifndef PTDIFF_BACKWARD_EULER_H
#define PTDIFF_BACKWARD_EULER_H

#include "ptdiff_varying_gain.h"

/* All that depends on the steps and the gain alone. While they stay, it is worked out once. */
typedef struct {
    double steps[ROWS + 1]; /* the history, with this step first */
    double rows[ROWS], reach;
    double share, gains[ROWS]; /* inside the layer: e and each state's correction, over b */
    double kappa, scale;       /* if linear: the gain that these are for; the residual's factor */
    Weighing weighing;
} Grid;

INLINE void layer_gains(Grid *g, const Design *d, Shape shape, double kappa)
{
    const int n = shape.order + shape.nf;
    double total = 0.0, factor = kappa;
    for (int i = 0; i <= n; i++) {
        g->gains[i] = d->layer[i] * factor;
        factor *= kappa;
    }
    for (int i = n; i >= 0; i--) total = g->gains[i] = g->rows[i] * (g->gains[i] + total);
    g->share = 1.0 / (1.0 + total);
    for (int i = 0; i <= n; i++) g->gains[i] *= g->share;
    g->kappa = kappa;
    g->scale = shape.linear ? 1.0 / (d->unit * sqrt(1.0 + total)) : 1.0;
    make_weighing(&g->weighing, shape.linear ? kappa * d->omega * g->steps[0] : 0.0);
}

INLINE void make_grid(Grid *g, const State *s, const Design *d, Shape shape, double h)
{
    const int nf = shape.nf;
    double span = h;
    steps_with(s, shape, h, g->steps);
    g->reach = d->bound * h;
    for (int i = 0; i <= nf; i++) g->rows[i] = h;
    for (int j = 1; j <= shape.order; j++) {
        span += g->steps[j];
        g->rows[nf + j] = span * (1.0 / (j + 1));
        g->reach *= g->rows[nf + j];
    }
    if (!shape.layer) return;
    const double shortest = shortest_of(g->steps, shape);
    const double kappa = shape.linear ? usable_gain(&s->gain, d, shortest, s->clock.longest) : 1.0;
    layer_gains(g, d, shape, kappa);
}

/* A step without corrections. */
typedef struct {
    double x[ROWS];     /* the states after it, but for the first */
    double residual, b; /* the errors of z0 and of the first state */
} Prediction;

INLINE void predict(Prediction *p, const double *x, Shape shape, const Grid *g, double u)
{
    const int nf = shape.nf, n = shape.order + nf;
    p->x[n] = x[n];
    for (int i = n - 1; i >= nf; i--) p->x[i] = x[i] + g->rows[i] * p->x[i + 1];
    p->b = p->residual = n > nf ? x[nf] - u + g->rows[nf] * p->x[nf + 1] : x[nf] - u;
    for (int i = nf - 1; i >= 0; i--) p->b = p->x[i] = x[i] + g->rows[i] * p->b;
}

INLINE void deadbeat_step(const double *x, Shape shape, const Grid *g, double u, double *next)
{
    next[0] = shape.nf ? 0.0 : u;
    for (int i = 0; i < shape.order + shape.nf; i++) {
        const double rate = (next[i] - x[i]) / g->rows[i];
        next[i + 1] = i == shape.nf - 1 ? rate + u : rate;
    }
}

INLINE void apply_corrections(const double *x, Shape shape, const Grid *g, double u, double e,
                              const double *H, double *next)
{
    const int n = shape.order + shape.nf;
    double above = next[n] = x[n] - g->rows[n] * H[n];
    for (int i = n - 1; i > 0; i--)
        above = next[i] = x[i] + g->rows[i] * ((i == shape.nf - 1 ? above - u : above) - H[i]);
    next[0] = shape.nf ? e : u + e;
}

/* Return 0 if the corrector is linear only inside a layer, and the step would leave that. */
INLINE int layer_step(const Design *d, const Prediction *p, Shape shape, const Grid *g, double u,
                      double *next)
{
    const double e = g->share * p->b;
    if (!shape.linear && !LIKELY(fabs(e) <= d->layer_edge)) return 0;
    for (int i = shape.order + shape.nf; i > 0; i--) next[i] = p->x[i] - g->gains[i] * p->b;
    next[0] = shape.nf ? e : u + e;
    return 1;
}

INLINE void levant_step(const Design *d, const double *x, Shape shape, const Grid *g, double u,
                        double b, double *next)
{
    const int n = shape.order + shape.nf;
    double product = 1.0, coefficients[ROWS], H[ROWS];
    coefficients[0] = 0.0;
    for (int i = 0; i < n; i++) {
        product *= g->rows[i];
        coefficients[i] = product * d->levant[i];
    }
    const double excess = fabs(b) - product * g->rows[n] * d->levant[n];
    if (!(excess > 0.0)) {
        deadbeat_step(x, shape, g, u, next);
        return;
    }
    const double root = solve_levant(coefficients, n, excess), sign = copysign(1.0, b);
    double e = sign * root;
    for (int i = 0; i < n; i++) e *= root;
    levant_terms(d->levant, n, root, sign, H);
    apply_corrections(x, shape, g, u, e, H, next);
}

/* Return 0 if at this gain the equation is not monotone. */
static inline int redesign_step(const Design *d, const double *x, const Grid *g, double u, double b,
                                double kappa, double *next)
{
    double stretch, first, a, sums[EXPONENTS] = {0.0}, powers[EXPONENTS] = {0.0}, H[ROWS] = {0.0};
    gain_factors(d->rho, kappa, &stretch, &first);
    double product = 1.0, factor = first;
    for (int m = 0; m < d->terms; m++) sums[m] = d->exponents[m] == 1.0 ? 1.0 / stretch : 0.0;
    for (int i = 0; i <= d->n; i++) {
        product *= g->rows[i];
        for (int m = 0; m < d->terms; m++) sums[m] += product * factor * d->coefficients[i][m];
        factor *= kappa;
    }
    int monotone = 1, rising = 0;
    for (int m = 0; m < d->terms; m++) {
        monotone &= 0.0 <= sums[m] && sums[m] < HUGE_VAL;
        rising |= m && sums[m] != 0;
    }
    if (!(monotone && rising)) return 0;
    const double excess = fabs(b) - sums[0], sign = copysign(1.0, b);
    if (!(excess > 0.0)) {
        deadbeat_step(x, shape_of(d), g, u, next);
        return 1;
    }
    if (d->half_powers) {
        const double root = solve_half_powers(sums, excess);
        a = root * root;
        half_power_terms(d, d->n, a, root, sign * first, kappa, H);
    } else {
        const double log_a = solve_power_sum(sums, d->exponents, d->terms, excess);
        for (int m = 0; m < d->terms; m++) powers[m] = exp(d->exponents[m] * log_a);
        a = exp(log_a);
        power_terms(d, d->n, powers, sign * first, kappa, H);
    }
    apply_corrections(x, shape_of(d), g, u, sign * a / stretch, H, next);
    return 1;
}

#endif

/* The data of the kernel's interface, ptdiff.h. */
#ifndef PTDIFF_TYPES_H
#define PTDIFF_TYPES_H

#include <stddef.h>

#include "ptdiff_parameters.h"

#define PTDIFF_MESSAGE_SIZE 320
#define PTDIFF_MAX_TERMS (2 * (PTDIFF_MAX_N + 1))

typedef enum {
    PTDIFF_OK,
    PTDIFF_BAD_PARAMETER,
    PTDIFF_BAD_SAMPLE,
    PTDIFF_DIVERGED
} ptdiff_status;

/* A base corrector: phi_row(w) is the sum of a |w|^p sign(w) over the terms of that row. */
typedef struct {
    double Tf, alpha_limit;
    int count;
    struct {
        int row;
        double a, p;
    } terms[PTDIFF_MAX_TERMS];
} ptdiff_base;

/* Everything that follows from the parameters. Any number of states can share one. */
typedef struct {
    ptdiff_parameters parameters;
    int order, filter_order, n, euler, redesign, acquires;
    int terms;       /* of exponents */
    int half_powers; /* the exponents are 0, 1/2, 1, 3/2 and 2, as for the seeber base */
    double deadline, release_time, dwell, alpha, pace, rho, eta, beta, kappa_max, bound;
    double layer_edge, slack, drift;
    double levant[PTDIFF_MAX_N + 1], layer[PTDIFF_MAX_N + 1];
    double exponents[PTDIFF_MAX_TERMS + 2];
    double coefficients[PTDIFF_MAX_N + 1][PTDIFF_MAX_TERMS + 2];
} ptdiff_design;

/* A least-squares fit: `rows` holds the triangle R row by row, each followed by its entry of q. */
#define PTDIFF_FIT_SIZE(order) (((order) + 1) * ((order) + 4) / 2)
typedef struct {
    double count, start, level, unit;
    double rows[PTDIFF_FIT_SIZE(PTDIFF_MAX_N)];
} ptdiff_fit;

/* All that a differentiator remembers; copy it to save it. */
typedef struct {
    double missing;                     /* the number of missing samples */
    double outliers, restarts;          /* how often `recover` set one aside, and restarted */
    double first_restart, last_restart; /* when */
    double x[PTDIFF_MAX_N + 1], steps[PTDIFF_MAX_N + 2];
    double time, u, slope, latest, measured, longest, origin, end;
    double release_time, calm_time, miss, noisy_until;
    ptdiff_fit fit;
    int started, reset, phase, limit_left, trusting, calm_samples, converged, misses;
    int said, unread; /* a bit for each notice */
    double notices[PTDIFF_NOTICES][3];
} ptdiff_state;

/* A record of `count` samples, and the estimates at each, a row a sample. */
typedef struct {
    size_t count;
    const double *t, *u;
    ptrdiff_t u_stride;         /* in elements */
    const unsigned char *reset; /* may be NULL */
    double *w, *z, *kappa;
    unsigned char *converged;
} ptdiff_batch;

#endif

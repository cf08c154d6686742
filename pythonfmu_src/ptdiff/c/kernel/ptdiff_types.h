/* The data of the kernel's interface, ptdiff.h.
 *
 * In the units, u stands for that of the signal. n is order + filter_order, and the other symbols
 * are those of docs/method.md.
 */
#ifndef PTDIFF_TYPES_H
#define PTDIFF_TYPES_H

#include <stdbool.h>
#include <stddef.h>

#include "ptdiff_parameters.h"

#define PTDIFF_MESSAGE_SIZE 320
#define PTDIFF_MAX_TERMS (2 * (PTDIFF_MAX_N + 1))

typedef enum {
    PTDIFF_OK,
    PTDIFF_BAD_PARAMETER, /* a parameter, or their combination, is not allowed */
    PTDIFF_BAD_SAMPLE,    /* the time is not finite, or runs backwards */
    PTDIFF_DIVERGED       /* the estimates would overflow */
} ptdiff_status;

/* A base corrector: phi_row(w) is the sum of a |w|^p sign(w) over the terms of that row. */
typedef struct {
    double Tf;          /* bound on its settling time; HUGE_VAL if there is none */
    double alpha_limit; /* alpha must stay below this; HUGE_VAL if it need not */
    int count;          /* of terms */
    struct {
        int row;     /* 0 to n */
        double a, p; /* coefficient and exponent */
    } terms[PTDIFF_MAX_TERMS];
} ptdiff_base;

/* What brings the error down by Tc. */
typedef enum {
    PTDIFF_STARTUP_NONE,     /* nothing: the base runs alone */
    PTDIFF_STARTUP_REDESIGN, /* the paper's time-varying gain */
    PTDIFF_STARTUP_FIT,      /* a least-squares fit */
    PTDIFF_STARTUP_BOTH      /* the redesign, then a fit */
} ptdiff_startup_kind;

/* What follows the signal from then on. */
typedef enum {
    PTDIFF_CORRECTOR_BASE,    /* the base alone */
    PTDIFF_CORRECTOR_LEVANT,  /* Levant's */
    PTDIFF_CORRECTOR_LAYER,   /* Levant's, and a linear one for small errors */
    PTDIFF_CORRECTOR_LINEAR,  /* the fixed linear one of `cutoff` */
    PTDIFF_CORRECTOR_ADAPTIVE /* a linear one, whose gain follows the signal */
} ptdiff_corrector_kind;

/* Everything that follows from the parameters. Any number of states can share one. */
typedef struct {
    ptdiff_parameters parameters; /* as given, with the numbered gains merged into k and l */
    int order, filter_order, n;
    ptdiff_startup_kind startup;
    ptdiff_corrector_kind corrector;
    bool custom;      /* the base is the user's own */
    bool euler;       /* forward Euler, not the implicit method */
    bool linear;      /* one of the two linear correctors, which measure the noise */
    bool declared;    /* noise is above 0 */
    bool rises;       /* the linear corrector may raise its gain */
    bool rate_given;  /* the user chose omega, and did not leave it to Tc */
    bool half_powers; /* the exponents are 0, 1/2, 1, 3/2 and 2, as for the seeber base */
    int terms;        /* of exponents */

    double noise;        /* [u] its declared bound */
    double unit;         /* [u] that, or 1 where it is measured; what follows is for such noise */
    double deadline;     /* [s] when the time-varying gain ends: Tc less the release time */
    double release_time; /* [s] T_r, the time that a fit is given; 0 without noise */
    double dwell;        /* [s] how long the residual must stay small to count as converged */
    double quiet_step;   /* [s] up to this step, Euler chatters little at kappa_max */
    double alpha, rho, eta, beta; /* the paper's */
    double pace;         /* the rate, in the base's time, that a step must be short against */
    double kappa_max;    /* the highest gain; HUGE_VAL if it has no bound */
    double bound;        /* [u/s^(order+1)] L, or mu in its place, or the L that Tc chose */
    double omega;        /* [rad/s] the rate of the linear corrector at kappa = 1; 0 without one */
    double layer_edge;   /* [u s^filter_order] up to this error, the corrector is linear */
    double slack;        /* [u] the noise, plus how far the layer lets z0 lag */
    double drift;        /* [u/s] the error of z1 that goes with the slack */
    double levant[PTDIFF_MAX_N + 1]; /* the coefficients of Levant's corrector */
    double layer[PTDIFF_MAX_N + 1];  /* [1/s^(i+1)] those of the linear corrector */
    /* The redesigned base: row i is the sum of coefficients[i][m] |e|^exponents[m] sign(e). */
    double exponents[PTDIFF_MAX_TERMS + 2];
    double coefficients[PTDIFF_MAX_N + 1][PTDIFF_MAX_TERMS + 2];
} ptdiff_design;

/* A least-squares polynomial in (t - start) / unit. */
#define PTDIFF_FIT_SIZE(order) (((order) + 1) * ((order) + 4) / 2)
typedef struct {
    double count; /* of samples */
    double start; /* [s] the time of the first */
    double level; /* [u] its value, which is taken off them all */
    double unit;  /* [s] */
    double rows[PTDIFF_FIT_SIZE(PTDIFF_MAX_N)]; /* each row of R, then its entry of q */
} ptdiff_fit;

/* The adaptive gain and the evidence for it. Residuals are in the design's `unit`. */
typedef struct {
    double kappa;    /* at least 1 */
    double pending;  /* the relative change of kappa that has been saved up */
    double low_at;   /* [s] when it last moved from a value that was not far up */
    double residual; /* of the last sample taken */
    double change;   /* the mean change of the residual */
    double lag;      /* the mean residual */
    double weights;  /* the sum of the squares of that mean's weights */
    double least;    /* the least noise: that declared or the input's rounding, or the counts' */
    double smallest; /* [u] the smallest change between two samples */
    double glide;    /* after a retune, the rate in use over that which kappa asks for */
    double speed;    /* [u/s] with undeclared noise: that between the last two samples */
    int steady;      /* steps in a row at that speed */
    int count;       /* of the samples in `change` */
    bool repeated;   /* two samples in a row have been equal, or a count has shown */
} ptdiff_gain;

/* When the samples came. */
typedef struct {
    double steps[PTDIFF_MAX_N + 2]; /* [s] the latest steps, newest first */
    double time;     /* [s] of the estimates */
    double u;        /* [u] the sample at that time, unwrapped */
    double slope;    /* [u/s] Euler: of the line through the last two samples */
    double latest;   /* [s] the latest time given, with or without a usable sample */
    double measured; /* [s] the time of the latest usable sample */
    double longest;  /* [s] the longest recent step */
    bool reset;      /* the reset input was high */
    bool any_time;   /* after ptdiff_restart, the clock may be set back or forward */
} ptdiff_clock;

/* The way to the deadline. */
typedef struct {
    double origin;       /* [s] from when Tc counts */
    double release_time; /* [s] the design's, or that for the input's rounding */
    double drift, peak;  /* under an own base: how fast the error moves, and the fastest so far */
    ptdiff_fit fit;
    int limit_left; /* samples that the limit of the time-varying gain still needs */
    bool trusting;  /* the fit need not first predict a sample */
} ptdiff_startup;

/* The evidence on outliers. */
typedef struct {
    double miss;        /* [u] the residual of the last outlier */
    double noisy_until; /* [s] until then, the noise counts as larger than declared */
    double leap;        /* [u] by how much the last sample left the line of z1, if abruptly */
    double slope;       /* [u/s] of that line */
    int misses;         /* outliers in a row, up to `recover` */
} ptdiff_screen;

/* The evidence for `converged`. */
typedef struct {
    double time;   /* [s] for which the residual has been within its tolerance */
    double slip;   /* [u s] positive while z1 misses much of the motion */
    double smooth; /* positive while the residual is too smooth for noise */
    int samples;   /* in `time`, up to order + 1 */
    int wait;      /* samples until a gap has left the estimates */
    int behind;    /* counts up while both are positive, and down otherwise */
    bool settled;  /* `time` and `samples` are enough */
} ptdiff_calm;

/* An upper bound on the slope of u, and the samples that may yet lower it. */
typedef struct {
    double bound;                           /* [u/s] HUGE_VAL if there is none */
    double time;                            /* [s] at which it was found */
    double times[PTDIFF_KEPT_SAMPLES + 1];  /* [s] oldest first */
    double floors[PTDIFF_KEPT_SAMPLES + 1]; /* [u] each sample less the noise */
    int count;                              /* of samples */
} ptdiff_side;

/* The guaranteed range of the first derivative. */
typedef struct {
    ptdiff_side above, below; /* on u, and on -u */
    double wary_until;        /* [s] after a breach, no range is shown until then */
    int wary;                 /* and for so many more samples */
} ptdiff_enclosure;

/* All that a differentiator remembers; copy it to save it. Users read the members down to
 * `breaches`. The counts are doubles, which neither overflow nor need a 64-bit integer. */
typedef struct {
    double missing;                     /* samples that were not finite */
    double outliers;                    /* samples that `recover` set aside */
    double restarts;                    /* of the deadline, by `recover` */
    double first_restart, last_restart; /* [s] */
    bool converged;                     /* the estimates can be trusted */
    double breaches;                    /* samples that contradicted noise or max_acceleration */

    /* The filter states, then the estimates; with the implicit method, as divided differences. */
    double x[PTDIFF_MAX_N + 1];
    int phase; /* BASE to WAITING, in ptdiff_constants.h */
    ptdiff_clock clock;
    ptdiff_startup startup;
    ptdiff_screen screen;
    ptdiff_calm calm;
    ptdiff_gain gain;
    ptdiff_enclosure enclosure;
    int said, unread; /* a bit for each notice that was raised, and for each not yet read */
    double notices[PTDIFF_NOTICES][3]; /* the numbers in their sentences */
} ptdiff_state;

/* A record, and the estimates at each of its samples, a row a sample. New members go last, and may
 * be NULL. */
typedef struct {
    size_t count;               /* of samples */
    const double *t, *u;        /* [s], [u] */
    ptrdiff_t u_stride;         /* in elements */
    const unsigned char *reset; /* 0 or 1 for each sample; may be NULL */
    double *w;                  /* out: filter_order filter states */
    double *z;                  /* out: [u/s^i] derivatives 0 to order */
    double *kappa;              /* out: the gain */
    unsigned char *converged;   /* out: 0 or 1 */
    double *noise_level;        /* out: [u] the noise bound in use; may be NULL */
    double *z1_low, *z1_high;   /* out: [u/s] the guaranteed range; each may be NULL */
} ptdiff_batch;

#endif

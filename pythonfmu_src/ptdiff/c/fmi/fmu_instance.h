/* One FMU instance, knowing nothing of FMI's version: fmi2.c and fmi3.c are thin layers on it.
 *
 * A function returns 0, or FAILED once it has logged why. It accepts a NULL instance, which has no
 * logger, and a refused call changes nothing that was valid.
 */
#ifndef FMU_INSTANCE_H
#define FMU_INSTANCE_H

#include "fmu_messages.h"
#include "fmu_variables.h"
#include "ptdiff.h"
#include "ptdiff_constants.h"

#define FAILED 3 /* fmi2Error and fmi3Error */
#define STATES (FMU_MAX_N + 1)

/* Bits of Model.mode. Serialized states store these numbers. */
enum { INSTANTIATED = 1, INITIALIZING = 2, EXCHANGING = 4, STEPPING = 8, TERMINATED = 16 };
#define STARTING (INSTANTIATED | INITIALIZING)
#define ANY_MODE (STARTING | EXCHANGING | STEPPING | TERMINATED)

/* All that an FMU state holds. Until time first advances, the start is provisional: some importers
 * set parameters and inputs only after initialization. */
typedef struct {
    ptdiff_parameters parameters;
    ptdiff_design design;
    ptdiff_state state;
    double u, reset, time;
    double x[STATES], kappa; /* the outputs */
    double start_time, next_sample;
    double seed[STATES], offsets[STATES]; /* Model Exchange with Euler: x = seed + offsets */
    int mode, running;
    int new_parameters, new_inputs; /* since the provisional start */
} Model;

typedef struct Instance Instance;
typedef void Reporter(const Instance *c, int error, const char *sentence);

struct Instance {
    Model m;
    int exchange;
    Reporter *report;
    void (*logger)(void); /* the host's, which `report` casts back */
    void *environment;
    char message[PTDIFF_MESSAGE_SIZE];
    char name[128];
};

/* ---- fmu_instance.c ---- */

/* `host` has the members from `exchange` to `environment` set. */
Instance *fmu_new(Instance *host, const char *name, const char *token);
int fmu_fail(Instance *c, const char *format, ...);
int fmu_check(Instance *c, ptdiff_status status);
int fmu_allowed(Instance *c, int modes, const char *function);
int fmu_given(Instance *c, int present, const char *function);
int fmu_unsupported(Instance *c, const char *function);
int fmu_no_such_type(Instance *c, size_t count, const char *function);

int fmu_reset(Instance *c);
int fmu_set_start_time(Instance *c, double t);
int fmu_enter_initialization(Instance *c);
int fmu_exit_initialization(Instance *c);
int fmu_terminate(Instance *c);

int fmu_get_reals(Instance *c, const unsigned *references, size_t count, double *values);
int fmu_set_reals(Instance *c, const unsigned *references, size_t count, const double *values);
int fmu_get_integers(Instance *c, const unsigned *references, size_t count, int *values);
int fmu_set_integers(Instance *c, const unsigned *references, size_t count, const int *values);

int fmu_make_design(Instance *c, Model *m);
int fmu_prepare(Instance *c);
int fmu_sample(Instance *c, double t, const double *given);
int fmu_do_step(Instance *c, double t, double H);

/* ---- fmu_exchange.c ---- */

int fmu_exchanging(Instance *c, int modes, const char *function);
int fmu_evaluate(Instance *c);
int fmu_set_time(Instance *c, double t);
int fmu_set_states(Instance *c, const double *x, size_t count);
int fmu_get_states(Instance *c, double *x, size_t count);
int fmu_get_nominals(Instance *c, double *x, size_t count);
int fmu_get_rates(Instance *c, double *rates, size_t count);
int fmu_complete_step(Instance *c, int *wants_event);
int fmu_handle_event(Instance *c, int *has_next, double *next);

/* ---- fmu_state.c ---- */

int fmu_save(Instance *c, void **saved);
int fmu_restore(Instance *c, const void *saved);
int fmu_free_saved(Instance *c, void **saved);
int fmu_serialized_size(Instance *c, const void *saved, size_t *size);
int fmu_serialize(Instance *c, const void *saved, unsigned char *bytes, size_t size);
int fmu_deserialize(Instance *c, const unsigned char *bytes, size_t size, void **saved);

#endif

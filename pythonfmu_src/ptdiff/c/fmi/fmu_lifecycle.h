/* From instantiation to termination. */
#ifndef FMU_LIFECYCLE_H
#define FMU_LIFECYCLE_H

#include "fmu_instance.h"

/* `host` has the members from `exchange` to `environment` set. */
Instance *fmu_new(Instance *host, const char *name, const char *token);
int fmu_reset(Instance *c);
int fmu_set_start_time(Instance *c, double t);
int fmu_enter_initialization(Instance *c);
int fmu_exit_initialization(Instance *c);
int fmu_terminate(Instance *c);

#endif

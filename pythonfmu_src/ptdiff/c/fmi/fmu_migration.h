/* Carrying on from a serialized state of version 1, as in ptdiff.fmu.slave.migration. */
#ifndef FMU_MIGRATION_H
#define FMU_MIGRATION_H

#include "fmu_instance.h"

void fmu_carry_on(Model *m, double release_start);

#endif

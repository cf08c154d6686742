/* Co-Simulation. */
#ifndef FMU_COSIMULATION_H
#define FMU_COSIMULATION_H

#include "fmu_instance.h"

int fmu_do_step(Instance *c, double t, double H);

#endif

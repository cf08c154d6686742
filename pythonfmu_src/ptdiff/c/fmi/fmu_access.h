/* Variables by value reference. An Integer also answers as a Real, since some hosts know no other
 * type. */
#ifndef FMU_ACCESS_H
#define FMU_ACCESS_H

#include <stdint.h>

#include "fmu_instance.h"

int fmu_get_reals(Instance *c, const unsigned *references, size_t count, double *values);
int fmu_set_reals(Instance *c, const unsigned *references, size_t count, const double *values);
int fmu_get_integers(Instance *c, const unsigned *references, size_t count, int *values);
int fmu_set_integers(Instance *c, const unsigned *references, size_t count, const int *values);

/* FMI 3's Int64 */
int fmu_get_longs(Instance *c, const unsigned *references, size_t count, int64_t *values);
int fmu_set_longs(Instance *c, const unsigned *references, size_t count, const int64_t *values);

#endif

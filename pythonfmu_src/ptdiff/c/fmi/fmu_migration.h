/* Serialized states of version 1 to 3, whose numbers stand in one fixed order. */
#ifndef FMU_MIGRATION_H
#define FMU_MIGRATION_H

#include "fmu_codec.h"

/* What they hold beside today's model. */
typedef struct {
    int version, exchange;
    double release_start; /* of version 1 */
} Former;

void fmu_walk_former(Codec *codec, Model *m, Former *former);

/* Put a model that holds a state of version 1, and its design, on course for its deadline. As in
 * ptdiff.fmu.slave.migration, which explains it. */
void fmu_carry_on(Model *m, double release_start);

#endif

/* The search for the closest-fitting chain along one line or ring. */
#ifndef FM_FMC_FOLLOW_H
#define FM_FMC_FOLLOW_H

#include "fmc/chain.h"
#include "fmc/draft.h"

/* The original's squared distances from the links, in links, summed over `samples` places. */
typedef struct {
    double squares, samples;
} fm_deviation;

/* Appends links of `length` metres that follow the draft's path in hand to its end, and stay inside `world`.
 */
fm_status fm_follow(fm_draft *draft, fm_ground ground, fm_box world, double length, fm_chains *set,
                    fm_deviation *deviation, fm_error *error);

#endif

/* Ranking evenly spread points so that those below any rank are evenly spread too. Keeping the points whose
 * rank is below a tone then draws that tone, and the result at one place needs nothing from any other. */
#ifndef FM_GEOMETRY_RANKING_H
#define FM_GEOMETRY_RANKING_H

#include "geometry/planar.h"

typedef struct {
    fm_point at;
    double rank; /* from 0 to 1 */
} fm_ranked;

/* Gives the points from `fixed` on ranks that are evenly spaced, from a random start. Those before `fixed`
 * lie around them and have their ranks already. `pitch` is the side of the square that holds one point on
 * average. */
fm_status fm_rank_evenly(fm_ranked *points, size_t fixed, size_t count, double pitch, uint64_t key,
                         fm_error *error);

#endif

/* The heights of the DEM on a lattice of the plane. They are fetched from the host a block at a time, as they
 * are needed. */
#ifndef FM_SCREE_RELIEF_H
#define FM_SCREE_RELIEF_H

#include "engine/generator.h"

enum { FM_RELIEF_BLOCK = 16, FM_RELIEF_SLOTS = 32 };

typedef struct {
    fm_tile at;
    uint64_t era; /* the block is valid while this is the relief's */
    double heights[(FM_RELIEF_BLOCK + 1) * (FM_RELIEF_BLOCK + 1)];
} fm_relief_block;

/* Set the first five members, and zero the rest. */
typedef struct {
    fm_context *context;
    const fm_region *region;
    const fm_option *dem;
    double step, z_factor;
    uint64_t era;
    fm_relief_block *blocks[FM_RELIEF_SLOTS * FM_RELIEF_SLOTS];
    /* A failure sticks, and all heights are then NaN. So a caller checks once after a run of calls. */
    fm_status status;
    fm_error cause;
} fm_relief;

void fm_relief_free(fm_relief *relief);

/* Call this when the plane or the step has changed. */
void fm_relief_forget(fm_relief *relief);

/* Each is NaN where the DEM has no value. The gradient points uphill, and is taken over `reach` to each side.
 */
double fm_relief_height(fm_relief *relief, fm_point at);
fm_point fm_relief_gradient(fm_relief *relief, fm_point at, double reach);

/* Passes on a failure, once. */
fm_status fm_relief_check(fm_relief *relief, fm_error *error);

#endif

/* What the files of METHOD=natural share. Each level of its noise keeps the points of the one before, so a
 * coarser output is a subset of a finer one. */
#ifndef FM_TERRAIN_NATURAL_STATE_H
#define FM_TERRAIN_NATURAL_STATE_H

#include "terrain/natural/kernels.h"

typedef struct {
    const fm_terrain_natural_kernels *kernels;
    const double *filled; /* the heights, extended into voids */
    const double *water;  /* its level at each sample and NaN on land, or NULL if there is none */
    fm_terrain_noise_step last_step;
    float damping;
    fm_terrain_cell_plane scratch[3];
    float squared_residuals[FM_TERRAIN_CELLS * FM_TERRAIN_CELLS],
        amplitude[FM_TERRAIN_CELLS * FM_TERRAIN_CELLS];
    fm_terrain_profile profiles[FM_TERRAIN_CELLS];
    double precise_profiles[FM_TERRAIN_CELLS * FM_TERRAIN_TILE]; /* their heights, for a canvas of doubles */
    fm_terrain_noise_level noise[2];
    float noise_rows[2 * FM_TERRAIN_NOISE_STRIDE];
} fm_terrain_natural_state;

/* noise.c: after the first, the second gives the rows of unit noise, which must be taken in order. */
void fm_terrain_prepare_noise(fm_terrain_tile *tile, double exponent);
const float *fm_terrain_noise_row(fm_terrain_tile *tile, int y);

/* water.c: the first sets `water`, and the others correct one row of pixels where there is any. */
void fm_terrain_find_water(fm_terrain_tile *tile);
void fm_terrain_level_water(const fm_terrain_tile *tile, int y, void *heights);
void fm_terrain_calm_water(const fm_terrain_tile *tile, int y, float *detail);

#endif

/* The inner loops of the natural method, compiled once for each instruction set. Each works on one row. */
#ifndef FM_TERRAIN_KERNELS_H
#define FM_TERRAIN_KERNELS_H

#include "terrain/terrain.h"

enum {
    FM_TILE = 256,                  /* output pixels to a tile's side */
    FM_LANES = 16,                  /* the noise kernels run on to a multiple of this */
    FM_NOISE_STRIDE = FM_TILE + 48, /* from one row of a noise plane to the next */
    FM_NOISE_ROWS = FM_TILE + 16,
};

/* One step of subdivision along a row. */
typedef struct {
    float inner, side, corner; /* weights of the nearest 4 points, the next 8 and the farthest 4 */
    float sigma;               /* of the displacement */
    uint64_t key;              /* of the row */
    uint32_t column, stride;   /* the first point's column on the ground, and the step to the next */
} fm_step;

/* The smooth surface along one row of samples, at each output column of a tile. */
typedef struct {
    double z[FM_TILE], dy[FM_TILE];  /* height, and its slope down the raster for each cell */
    float dx[FM_TILE], dxy[FM_TILE]; /* slope along the row, and that slope's change down the raster */
    float amplitude[FM_TILE];
} fm_profile;

/* The slope at a sample, from two neighbours on either side. With cubic Hermite pieces it comes close to a
 * cubic spline, yet reaches only three cells. */
#define FM_SAMPLE_SLOPE(before2, before, after, after2)                                                      \
    (0.75f * ((after) - (before)) - 0.125f * ((after2) - (before2)))

typedef struct {
    /* Centres of the squares whose top left corners start at `points`. */
    void (*square_step)(float *out, const float *points, const float *lean, fm_step step, int count);
    /* Points between across[i] and across[i + 1], and between above[i] and the point below that. */
    void (*diagonal_step)(float *out, const float *across, const float *above, const float *lean,
                          const float *lean_next, fm_step step, int count);
    void (*interleave)(float *out, const float *even, const float *odd, int count);
    /* Doubles the density of the row halfway between `top` and `bottom`, linearly. */
    void (*spread)(float *out, const float *top, const float *bottom, int count);
    /* Sets dy and dxy from the two profiles on either side. */
    void (*profile_slopes)(fm_profile *profile, int count);
    /* Heights at the fraction `t` of the way from `profile` to the next. */
    void (*smooth)(double *out, const fm_profile *profile, double t, int count);
    /* There, scales noise by the amplitude, fading where the slope is under `damping` amplitudes. */
    void (*shape)(float *out, const float *noise, const fm_profile *profile, float t, float damping,
                  int count);
    /* smooth + roughness x detail, kept clear of nodata. */
    void (*store_floats)(float *out, const double *smooth, const float *detail, float roughness,
                         double nodata, int count);
} fm_kernels;

/* NULL if this processor lacks the set. */
const fm_kernels *fm_kernels_for(fm_instruction_set set);

#endif

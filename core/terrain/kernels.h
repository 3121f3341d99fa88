/* The inner loops of the natural method, compiled once for each instruction set. Each works on one row. */
#ifndef FM_TERRAIN_KERNELS_H
#define FM_TERRAIN_KERNELS_H

#include "terrain/terrain.h"

#include <stdalign.h>

enum {
    FM_TILE = 256,                  /* output pixels to a tile's side */
    FM_LANES = 16,                  /* kernels may run on to a multiple of this */
    FM_NOISE_STRIDE = FM_TILE + 80, /* from one row of a noise plane to the next */
    FM_PROFILE = FM_TILE + FM_LANES,
    FM_NOISE_ROWS = FM_TILE + 16,
};

/* One step of subdivision at one level. */
typedef struct {
    float inner, side, corner; /* weights of the nearest 4 points, the next 8 and the farthest 4 */
    float sigma;               /* of the displacement */
    uint64_t key;
    /* On the ground, the new level's point (x, y) is (left + sign_x * x, top + sign_y * y). */
    int64_t left, top;
    int sign_x, sign_y;
    int first, count; /* the columns of corners that get new points */
    int first_row;    /* of the new level */
} fm_step;

typedef float fm_noise_plane[FM_NOISE_ROWS * FM_NOISE_STRIDE];

/* One level of noise. Centre (i, j) lies below and to the right of corner (i, j). */
typedef struct {
    alignas(64) fm_noise_plane corners, centres;
    /* How far the fall line leans to the x axis (cos 2a) and to the falling diagonal (sin 2a). */
    fm_noise_plane lean_axis, lean_diagonal;
} fm_noise_level;

/* The smooth surface along one row of samples, at each output column of a tile. Slopes are for each cell. */
typedef struct {
    alignas(64) float z[FM_PROFILE], dy[FM_PROFILE]; /* height, and its slope down the raster */
    float dx[FM_PROFILE], dxy[FM_PROFILE];           /* slope along the row, and its change down the raster */
    float amplitude[FM_PROFILE];
} fm_profile;

/* The slope at a sample, from two neighbours on either side. With cubic Hermite pieces it comes close to a
 * cubic spline, yet reaches only three cells. */
#define FM_SAMPLE_SLOPE(before2, before, after, after2)                                                      \
    (0.75f * ((after) - (before)) - 0.125f * ((after2) - (before2)))

/* The piece of that curve from z[0] to z[step]: base + slope t + bend t^2 + twist t^3. */
typedef struct {
    double base, slope, bend, twist;
} fm_cubic;

static inline fm_cubic fm_cubic_from(const double *z, ptrdiff_t step)
{
    double start = FM_SAMPLE_SLOPE(z[-2 * step], z[-step], z[step], z[2 * step]);
    double end = FM_SAMPLE_SLOPE(z[-step], z[0], z[2 * step], z[3 * step]), rise = z[step] - z[0];
    return (fm_cubic){z[0], start, 3 * rise - 2 * start - end, start + end - 2 * rise};
}

typedef struct {
    /* Sets the centres in row y. */
    void (*square_step)(fm_noise_level *level, const fm_step *step, int y);
    /* Row first_row + y of the next level: new midpoints in turn with corners or centres. */
    void (*diagonal_step)(float *out, const fm_noise_level *level, const fm_step *step, int y);
    /* Doubles the density of the row halfway between `top` and `bottom`, linearly. */
    void (*spread)(float *out, const float *top, const float *bottom, int count);
    /* Sets z, dx and amplitude from a row of samples. The first column lies past z[0], each column lies
     * `fraction` of the way to the next sample, and there are `per_cell` of them from one to the next. */
    void (*interpolate)(fm_profile *profile, const double *z, const float *amplitude, const float *fraction,
                        int per_cell, int count);
    /* Sets the rest from the two profiles on either side. */
    void (*profile_slopes)(fm_profile *profile, int count);
    /* Heights at the fraction `t` of the way from `profile` to the next. */
    void (*smooth)(float *out, const fm_profile *profile, float t, int count);
    /* There, scales noise by the amplitude, fading where the slope is under `damping` amplitudes. */
    void (*shape)(float *out, const float *noise, const fm_profile *profile, float t, float damping,
                  int count);
    /* smooth + roughness x detail, kept clear of nodata. */
    void (*store_floats)(float *out, const float *smooth, const float *detail, float roughness,
                         double nodata, int count);
} fm_kernels;

/* NULL if this processor lacks the set. */
const fm_kernels *fm_kernels_for(fm_instruction_set set);

#endif

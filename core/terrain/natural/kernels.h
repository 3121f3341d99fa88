/* The inner loops of the natural method, compiled once for each instruction set. Each works on one row, and
 * may run on to a multiple of FM_TERRAIN_LANES in all but the canvas. */
#ifndef FM_TERRAIN_NATURAL_KERNELS_H
#define FM_TERRAIN_NATURAL_KERNELS_H

#include "terrain/tile.h"

/* The planes of noise, with their margins. */
enum {
    FM_TERRAIN_NOISE_STRIDE = FM_TERRAIN_TILE + 5 * FM_TERRAIN_LANES,
    FM_TERRAIN_NOISE_ROWS = FM_TERRAIN_TILE + 16
};

/* One step of subdivision at one level. */
typedef struct {
    float inner, side, corner; /* weights of the nearest 4 points, the next 8 and the farthest 4 */
    float sigma;               /* of the displacement */
    uint64_t key;
    /* On the ground, the new level's point (x, y) is (left + sign_x * x, top + sign_y * y). */
    int64_t left, top;
    int sign_x, sign_y;
    /* Unless `period` is 0, the points with x below `west` or from `east` on lie that many further round the
     * globe. */
    uint32_t period;
    int west, east;
    int first, count; /* the columns of corners that get new points */
    int first_row;    /* of corners, likewise */
} fm_terrain_noise_step;

typedef float fm_terrain_noise_plane[FM_TERRAIN_NOISE_ROWS * FM_TERRAIN_NOISE_STRIDE];

/* One level of noise. Centre (i, j) lies below and to the right of corner (i, j). */
typedef struct {
    alignas(64) fm_terrain_noise_plane corners, centres;
    /* How far the fall line leans to the x axis (cos 2a) and to the falling diagonal (sin 2a), as
     * shares of a weight: a midpoint sums two of the first, and a centre four of the second. */
    fm_terrain_noise_plane lean_axis, lean_diagonal;
} fm_terrain_noise_level;

/* The smooth surface along one row of samples, at each output column of a tile. */
typedef struct {
    alignas(64) float z[FM_TERRAIN_PROFILE], dx[FM_TERRAIN_PROFILE],
        amplitude[FM_TERRAIN_PROFILE]; /* slopes are for each cell */
    /* On the way to the next profile, z follows a cubic, and the other two a line. */
    float dy[FM_TERRAIN_PROFILE], bend[FM_TERRAIN_PROFILE], twist[FM_TERRAIN_PROFILE];
    float dx_change[FM_TERRAIN_PROFILE], amplitude_change[FM_TERRAIN_PROFILE];
} fm_terrain_profile;

/* A row of pixels, the fraction `t` of the way from `profile` to the next. */
typedef struct {
    const fm_terrain_profile *profile;
    const float *noise;
    float t;
    float damping; /* detail is halved where the slope is this many amplitudes */
    int count;
} fm_terrain_surface_row;

/* The slope at a sample, from two neighbours on either side. Joined by cubics, such slopes come close to a
 * cubic spline, yet reach only three cells. */
#define FM_TERRAIN_SAMPLE_SLOPE(before2, before, after, after2)                                              \
    (0.75f * ((after) - (before)) - 0.125f * ((after2) - (before2)))

/* That curve from z[0] to z[step]: base + slope t + bend t^2 + twist t^3. */
typedef struct {
    double base, slope, bend, twist;
} fm_terrain_cubic;

static inline fm_terrain_cubic fm_terrain_cubic_from(const double *z, ptrdiff_t step)
{
    double start = FM_TERRAIN_SAMPLE_SLOPE(z[-2 * step], z[-step], z[step], z[2 * step]);
    double end = FM_TERRAIN_SAMPLE_SLOPE(z[-step], z[0], z[2 * step], z[3 * step]), rise = z[step] - z[0];
    return (fm_terrain_cubic){z[0], start, 3 * rise - 2 * start - end, start + end - 2 * rise};
}

/* kernels.c says what each does. */
// clang-format off
#define FM_TERRAIN_NATURAL_KERNELS(X, set)                                                                   \
    X(set, fall_line, (fm_terrain_noise_level *out, ptrdiff_t at, const double *z, int n), (out, at, z, n))  \
    X(set, square_step, (float *out, const fm_terrain_noise_level *in, const fm_terrain_noise_step *step,    \
                         int y), (out, in, step, y))                                                         \
    X(set, diagonal_step, (float *out, const fm_terrain_noise_level *in, const fm_terrain_noise_step *step,  \
                           int y), (out, in, step, y))                                                       \
    X(set, spread, (float *out, const float *in, const fm_terrain_noise_step *step, int y),                  \
      (out, in, step, y))                                                                                    \
    X(set, square_residuals, (float *out, const double *z, int n), (out, z, n))                              \
    X(set, amplitudes, (float *out, const float *squares, const double *z, int n), (out, squares, z, n))     \
    X(set, interpolate, (fm_terrain_profile *out, const double *z, const float *amplitude, const float *t,   \
                         int per_cell, int n), (out, z, amplitude, t, per_cell, n))                          \
    X(set, join_profiles, (fm_terrain_profile *profile, int n), (profile, n))                                \
    X(set, smooth, (float *out, const fm_terrain_surface_row *row), (out, row))                              \
    X(set, detail, (float *out, const fm_terrain_surface_row *row), (out, row))                              \
    X(set, surface, (float *out, const fm_terrain_surface_row *row, float roughness, double nodata),         \
      (out, row, roughness, nodata))
// clang-format on

typedef struct {
    FM_TERRAIN_NATURAL_KERNELS(FM_TERRAIN_KERNEL_MEMBER, )
} fm_terrain_natural_kernels;

extern const fm_terrain_natural_kernels fm_terrain_natural_kernel_sets[];

#endif

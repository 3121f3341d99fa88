/* The inner loops of the natural method, compiled once for each instruction set. Each works on one row, and
 * may run on to a multiple of FM_LANES in all but the canvas. */
#ifndef FM_TERRAIN_KERNELS_H
#define FM_TERRAIN_KERNELS_H

#include "terrain/terrain.h"

#include <stdalign.h>

enum {
    FM_TILE = 256, /* output pixels to a tile's side */
    FM_HALO = 10,  /* no source cell farther than this affects a pixel */
    FM_LANES = 16,
    /* Lengths of rows, with their margins. */
    FM_CELLS = FM_TILE / 2 + 2 * FM_HALO + 4,
    FM_PROFILE = FM_TILE + FM_LANES,
    FM_NOISE_STRIDE = FM_TILE + 5 * FM_LANES,
    FM_NOISE_ROWS = FM_TILE + 16,
};

/* Counts of source cells that need more work. A sample is delicate if arithmetic might not hand it back: a
 * negative zero, or all but nodata. */
typedef struct {
    int64_t voids, delicate;
} fm_oddities;

/* One step of subdivision at one level. */
typedef struct {
    float inner, side, corner; /* weights of the nearest 4 points, the next 8 and the farthest 4 */
    float sigma;               /* of the displacement */
    uint64_t key;
    /* On the ground, the new level's point (x, y) is (left + sign_x * x, top + sign_y * y). */
    int64_t left, top;
    int sign_x, sign_y;
    int first, count; /* the columns of corners that get new points */
    int first_row;    /* of corners, likewise */
} fm_step;

typedef float fm_noise_plane[FM_NOISE_ROWS * FM_NOISE_STRIDE];

/* One level of noise. Centre (i, j) lies below and to the right of corner (i, j). */
typedef struct {
    alignas(64) fm_noise_plane corners, centres;
    /* How far the fall line leans to the x axis (cos 2a) and to the falling diagonal (sin 2a), as
     * shares of a weight: a midpoint sums two of the first, and a centre four of the second. */
    fm_noise_plane lean_axis, lean_diagonal;
} fm_noise_level;

/* The smooth surface along one row of samples, at each output column of a tile. */
typedef struct {
    alignas(64) float z[FM_PROFILE], dx[FM_PROFILE], amplitude[FM_PROFILE]; /* slopes are for each cell */
    /* On the way to the next profile, z follows a cubic, and the other two a line. */
    float dy[FM_PROFILE], bend[FM_PROFILE], twist[FM_PROFILE];
    float dx_change[FM_PROFILE], amplitude_change[FM_PROFILE];
} fm_profile;

/* A row of pixels, the fraction `t` of the way from `profile` to the next. */
typedef struct {
    const fm_profile *profile;
    const float *noise;
    float t;
    float damping; /* detail is halved where the slope is this many amplitudes */
    int count;
} fm_surface_row;

/* The slope at a sample, from two neighbours on either side. Joined by cubics, such slopes come close to a
 * cubic spline, yet reach only three cells. */
#define FM_SAMPLE_SLOPE(before2, before, after, after2)                                                      \
    (0.75f * ((after) - (before)) - 0.125f * ((after2) - (before2)))

/* That curve from z[0] to z[step]: base + slope t + bend t^2 + twist t^3. */
typedef struct {
    double base, slope, bend, twist;
} fm_cubic;

static inline fm_cubic fm_cubic_from(const double *z, ptrdiff_t step)
{
    double start = FM_SAMPLE_SLOPE(z[-2 * step], z[-step], z[step], z[2 * step]);
    double end = FM_SAMPLE_SLOPE(z[-step], z[0], z[2 * step], z[3 * step]), rise = z[step] - z[0];
    return (fm_cubic){z[0], start, 3 * rise - 2 * start - end, start + end - 2 * rise};
}

/* The biharmonic operator at `z`, over samples `right` and `down` apart: 20 times what is left of a height
 * after a thin-plate prediction from its twelve neighbours. Zero on any cubic surface. */
static inline double fm_residual(const double *z, ptrdiff_t right, ptrdiff_t down)
{
    return 20 * z[0] - 8 * ((z[-right] + z[right]) + (z[-down] + z[down])) +
           2 * ((z[-down - right] + z[right - down]) + (z[down - right] + z[down + right])) +
           ((z[-2 * right] + z[2 * right]) + (z[-2 * down] + z[2 * down]));
}

/* X(set, name, parameters, arguments) for each kernel. kernels.c says what they do. */
// clang-format off
#define FM_KERNELS(X, set)                                                                                   \
    X(set, take_heights, (double *out, const double *in, int n, double nodata, fm_oddities *found),          \
      (out, in, n, nodata, found))                                                                           \
    X(set, fall_line, (fm_noise_level *out, ptrdiff_t at, const double *z, int n), (out, at, z, n))          \
    X(set, square_step, (float *out, const fm_noise_level *in, const fm_step *s, int y), (out, in, s, y))    \
    X(set, diagonal_step, (float *out, const fm_noise_level *in, const fm_step *s, int y), (out, in, s, y))  \
    X(set, spread, (float *out, const float *in, const fm_step *s, int y), (out, in, s, y))                  \
    X(set, square_residuals, (float *out, const double *z, int n), (out, z, n))                              \
    X(set, amplitudes, (float *out, const float *squares, const double *z, int n), (out, squares, z, n))     \
    X(set, interpolate, (fm_profile *out, const double *z, const float *amplitude, const float *t,           \
                         int per_cell, int n), (out, z, amplitude, t, per_cell, n))                          \
    X(set, join_profiles, (fm_profile *profile, int n), (profile, n))                                        \
    X(set, smooth, (float *out, const fm_surface_row *row), (out, row))                                      \
    X(set, detail, (float *out, const fm_surface_row *row), (out, row))                                      \
    X(set, add, (float *out, const float *a, const float *b, float roughness, double nodata, int n),         \
      (out, a, b, roughness, nodata, n))                                                                     \
    X(set, surface, (float *out, const fm_surface_row *row, float roughness, double nodata),                 \
      (out, row, roughness, nodata))
// clang-format on

typedef struct {
#define FM_KERNEL_MEMBER(set, name, parameters, arguments) void(*name) parameters;
    FM_KERNELS(FM_KERNEL_MEMBER, )
} fm_kernels;

/* NULL if this processor lacks the set. */
const fm_kernels *fm_kernels_for(fm_instruction_set set);

#endif

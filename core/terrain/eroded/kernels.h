/* The inner loops of METHOD=eroded. Each works on one row of planes whose rows are `stride` apart, and on a
 * whole number of vectors: `n` is rounded up to that. kernels.c says what each does. */
#ifndef FM_TERRAIN_ERODED_KERNELS_H
#define FM_TERRAIN_ERODED_KERNELS_H

#include "terrain/simd.h"

enum { FM_TERRAIN_FEATURES = 5, FM_TERRAIN_OUTPUT_GROUP = 4 };

/* How the planes of a step are laid out. */
typedef struct {
    int width, height;
    ptrdiff_t stride, plane; /* from one row to the next, and from one plane to the next */
} fm_terrain_layout;

/* One over the distances on the ground to a point's neighbours, where the longer side of a pixel is 1. */
typedef struct {
    float across, down, diagonal;
} fm_terrain_nearness;

/* The planes of the ground that is being eroded. */
typedef struct {
    const float *z, *amplitude, *decay;
    float *excess;
    float *strength, *relief; /* of the guide's erosion, and of the ground over the lowest point nearby */
    float gain;               /* of the ground's change, in amplitudes */
    float damping;            /* a change is halved where relief x decay^2 is this many amplitudes */

} fm_terrain_eroding;

/* One row of one pass of erosion. */
typedef struct {
    const float *z, *strength;
    float *water, *share, *lowered;
    fm_terrain_nearness nearness;

} fm_terrain_flow_row;

// clang-format off
#define FM_TERRAIN_ERODED_KERNELS(X, set)                                                                    \
    X(set, curvature, (float *out, const float *z, fm_terrain_layout l), (out, z, l))                        \
    X(set, features, (float *out, float *bend, const float *z, const float *curvatures,                      \
                      fm_terrain_layout l), (out, bend, z, curvatures, l))                                   \
    X(set, convolve, (float *out, const float *in, int inputs, const float *weights, fm_terrain_layout l),   \
      (out, in, inputs, weights, l))                                                                         \
    X(set, rectify, (float *out, const float *in, float gain, float least, int n),                           \
      (out, in, gain, least, n))                                                                             \
    X(set, limit, (float *values, const float *bound, int n), (values, bound, n))                            \
    X(set, midpoints, (float *out, const float *z, ptrdiff_t step, int n), (out, z, step, n))                \
    X(set, accumulate, (float *out, const float *in, float gain, int n), (out, in, gain, n))                 \
    X(set, interleave, (float *out, const float *even, const float *odd, int n), (out, even, odd, n))        \
    X(set, mix, (float *out, const float *a, const float *b, float t, int n), (out, a, b, t, n))             \
    X(set, confine, (float *z, const float *lower, const float *upper, int n), (z, lower, upper, n))         \
    X(set, noise, (float *out, const uint32_t *counters, uint64_t key, int n), (out, counters, key, n))      \
    X(set, displace, (float *out, const float *z, const float *noise, const float *amplitude, float gain,    \
                      int n), (out, z, noise, amplitude, gain, n))                                           \
    X(set, blur, (float *out, const float *in, ptrdiff_t step, float weight, int n),                         \
      (out, in, step, weight, n))                                                                            \
    X(set, incise, (const fm_terrain_flow_row *row, fm_terrain_layout l), (row, l))                          \
    X(set, collect, (const fm_terrain_flow_row *row, fm_terrain_layout l), (row, l))                         \
    X(set, difference, (float *out, const float *a, const float *b, int n), (out, a, b, n))                  \
    X(set, lowest, (float *out, const float *z, ptrdiff_t step, int n), (out, z, step, n))                   \
    X(set, exaggerate, (float *guide, const float *z, const float *excess, int n), (guide, z, excess, n))    \
    X(set, strengthen, (const fm_terrain_eroding *ground, const float *relief, int n), (ground, relief, n))  \
    X(set, fill_pits, (float *out, const float *z, fm_terrain_layout l), (out, z, l))                        \
    X(set, widen, (float *out, const float *change, fm_terrain_layout l), (out, change, l))                  \
    X(set, scale_down, (float *change, const fm_terrain_eroding *ground, int n), (change, ground, n))
// clang-format on

typedef struct {
    FM_TERRAIN_ERODED_KERNELS(FM_TERRAIN_KERNEL_MEMBER, )
} fm_terrain_eroded_kernels;

extern const fm_terrain_eroded_kernels fm_terrain_eroded_kernel_sets[];

#endif

/* The inner loops of METHOD=eroded. Each works on a row of points, and on a whole number of vectors: `n` is
 * rounded up to that. kernels.c says what each does. */
#ifndef FM_TERRAIN_ERODED_KERNELS_H
#define FM_TERRAIN_ERODED_KERNELS_H

#include "terrain/simd.h"

enum { FM_TERRAIN_FEATURES = 5, FM_TERRAIN_OUTPUT_GROUP = 4 };

enum {
    FM_TERRAIN_WIDEST_JOB = 512,   /* the points in a row that are computed together */
    FM_TERRAIN_EROSION_REACH = 22, /* in points of the level; an even number */
    /* A row with both margins, and room for a kernel to overrun. */
    FM_TERRAIN_LINE = FM_TERRAIN_WIDEST_JOB + 5 * FM_TERRAIN_LANES,
};

typedef float fm_terrain_line[FM_TERRAIN_LINE];

/* How the planes of a step are laid out. */
typedef struct {
    int width, height;
    ptrdiff_t stride, plane; /* from one row to the next, and from one plane to the next */
} fm_terrain_layout;

/* One over the distances on the ground to a point's neighbours, where the longer side of a pixel is 1. */
typedef struct {
    float across, down, diagonal;
} fm_terrain_nearness;

/* A row and those above and below it. */
typedef struct {
    const float *above, *here, *below;
} fm_terrain_rows;

/* A row that lies the share `t` of the way from one row to another. */
typedef struct {
    const float *from, *to;
    float t;
} fm_terrain_blend;

/* The lowest heights within two points along a row. */
typedef struct {
    fm_terrain_line ground, guide;
} fm_terrain_lows;

/* What decides how deeply a row is cut. */
typedef struct {
    fm_terrain_line amplitude;
    fm_terrain_line strength; /* of the guide's erosion */
    fm_terrain_line relief;   /* of the ground over the lowest point nearby */
} fm_terrain_erodibility;

/* How much of the guide's change a level's ground gets. */
typedef struct {
    float gain;    /* of the ground's change, in amplitudes */
    float damping; /* a change is halved where relief x decay^2 is this many amplitudes */
} fm_terrain_cutting;

/* The water that each point of a row sends to three neighbours in the next row up, or down. */
typedef struct {
    fm_terrain_line left, straight, right;
} fm_terrain_outflow;

/* The water that it sends along the row. */
typedef struct {
    fm_terrain_line left, right;
} fm_terrain_sideflow;

/* One row of one pass of erosion. */
typedef struct {
    fm_terrain_rows z;
    const float *water, *strength;
    float *lowered;
    fm_terrain_outflow *up, *down; /* NULL if the water goes no further */
    fm_terrain_sideflow *along;
    fm_terrain_nearness nearness;
} fm_terrain_flow_row;

// clang-format off
#define FM_TERRAIN_ERODED_KERNELS(X, set)                                                                    \
    X(set, curvature, (float *out, const float *z, fm_terrain_layout l), (out, z, l))                        \
    X(set, features, (float *out, float *bend, const float *z, const float *curvatures,                      \
                      fm_terrain_layout l), (out, bend, z, curvatures, l))                                   \
    X(set, convolve, (float *out, const float *in, int inputs, const float *weights, fm_terrain_layout l,    \
                      int n), (out, in, inputs, weights, l, n))                                              \
    X(set, rectify, (float *out, const float *in, float gain, float least, int n),                           \
      (out, in, gain, least, n))                                                                             \
    X(set, limit, (float *values, const float *bound, int n), (values, bound, n))                            \
    X(set, midpoints, (float *out, const float *z, ptrdiff_t step, int n), (out, z, step, n))                \
    X(set, accumulate, (float *out, const float *in, float gain, int n), (out, in, gain, n))                 \
    X(set, refine, (float *out, const float *z, int n), (out, z, n))                                         \
    X(set, stretch, (float *out, const float *values, const float *fractions, int first, int spacing,        \
                     int n), (out, values, fractions, first, spacing, n))                                    \
    X(set, confine, (float *z, const float *lower, const float *upper, int n), (z, lower, upper, n))         \
    X(set, confine_between, (float *z, const fm_terrain_blend *lower, const fm_terrain_blend *upper, int n), \
      (z, lower, upper, n))                                                                                  \
    X(set, noise, (float *out, const uint32_t *counters, uint64_t key, int n), (out, counters, key, n))      \
    X(set, displace, (float *out, const float *z, const float *noise, const float *amplitude, float gain,    \
                      int n), (out, z, noise, amplitude, gain, n))                                           \
    X(set, blur, (float *out, const float *before, const float *in, const float *after, float weight, int n),\
      (out, before, in, after, weight, n))                                                                   \
    X(set, incise, (const fm_terrain_flow_row *row, int n), (row, n))                                        \
    X(set, collect, (float *water, const fm_terrain_outflow *above, const fm_terrain_sideflow *along,        \
                     const fm_terrain_outflow *below, const fm_terrain_nearness *nearness, int n),           \
      (water, above, along, below, nearness, n))                                                             \
    X(set, difference, (float *out, const float *a, const float *b, int n), (out, a, b, n))                  \
    X(set, find_lows, (fm_terrain_lows *out, const float *z, const float *guide, int n), (out, z, guide, n)) \
    X(set, exaggerate, (float *guide, const float *z, const float *excess, int n), (guide, z, excess, n))    \
    X(set, strengthen, (fm_terrain_erodibility *out, const float *z, const float *guide,                     \
                        const fm_terrain_lows *const *lows, const fm_terrain_blend *amplitude, int n),       \
      (out, z, guide, lows, amplitude, n))                                                                   \
    X(set, fill_pits, (float *out, const fm_terrain_rows *z, int n), (out, z, n))                            \
    X(set, widen, (float *out, const fm_terrain_rows *change, int n), (out, change, n))                      \
    X(set, scale_down, (float *change, float *excess, const float *cuts, const fm_terrain_rows *coarse,      \
                        const fm_terrain_erodibility *ground, const fm_terrain_blend *decay,                 \
                        fm_terrain_cutting cutting, int n),                                                  \
      (change, excess, cuts, coarse, ground, decay, cutting, n))                                             \
    X(set, even_out, (float *change, const fm_terrain_rows *softened, const float *z, float weight, int n),  \
      (change, softened, z, weight, n))
// clang-format on

typedef struct {
    FM_TERRAIN_ERODED_KERNELS(FM_TERRAIN_KERNEL_MEMBER, )
} fm_terrain_eroded_kernels;

extern const fm_terrain_eroded_kernels fm_terrain_eroded_kernel_sets[];

#endif

/* Level 0: all that the later levels need to know at each of the source's samples. */
#include "terrain/eroded/pyramid.h"

#include <string.h>

enum { REACH = FM_TERRAIN_CELL_REACH, RINGS = 4, NETWORK_REACH = REACH - 3 * RINGS };

/* Summits rise further between the samples than hollows sink. */
static const float SUMMIT_ALLOWANCE = 1.5f;

/* The job's cells with NETWORK_REACH more all round. */
typedef struct {
    fm_terrain_layout layout;
    float *z;
    const bool *water; /* its rows are `source_stride` apart, like those of the next two */
    const double *heights, *dimensions;
    ptrdiff_t source_stride;
} cell_planes;

static void store(const fm_terrain_job *job, fm_terrain_plane plane, const float *values, ptrdiff_t stride)
{
    for (int y = 0; y < job->patch.height; y++)
        fm_terrain_store_row(job, plane, y, values + y * stride);
}

/* Sets `z` to the heights, extended into voids. */
static void take_heights(fm_terrain_work work, fm_terrain_patch patch, cell_planes *cells)
{
    fm_terrain_patch wide = fm_terrain_widen_patch(patch, REACH);
    fm_terrain_layout layout = fm_terrain_layout_of(wide);
    double *planes = (double *)fm_terrain_take_planes(&work, layout, 3 * sizeof(double) / sizeof(float));
    const double *from = cells->heights - REACH * (cells->source_stride + 1);
    for (ptrdiff_t y = 0; y < wide.height; y++)
        memcpy(planes + y * layout.stride, from + y * cells->source_stride, sizeof *from * wide.width);
    const fm_terrain_source *source = &work.pyramid->plan->source;
    fm_terrain_void_fill fill = {planes,
                                 layout.stride,
                                 {(int)wide.x, (int)wide.y, wide.width, wide.height},
                                 {planes + layout.plane, planes + 2 * layout.plane},
                                 source->width > 2 && source->height > 2};
    const double *filled = fm_terrain_fill_voids(work.pyramid->plan, fill, RINGS) +
                           (REACH - NETWORK_REACH) * (layout.stride + 1);
    for (ptrdiff_t y = 0; y < cells->layout.height; y++)
        for (ptrdiff_t x = 0; x < cells->layout.width; x++)
            cells->z[y * cells->layout.stride + x] = (float)filled[y * layout.stride + x];
}

/* These two pass over a NaN in their second argument. */
static float lower_of(float a, float b)
{
    return b < a ? b : a;
}

static float higher_of(float a, float b)
{
    return b > a ? b : a;
}

/* Sets each point to the lowest, or the highest, of the square of points from `first` to `last` away each
 * way. */
static inline void take_extreme(float *out, const float *in, float *spare, fm_terrain_layout layout,
                                int first, int last, bool highest)
{
    ptrdiff_t end = (layout.height - 2) * layout.stride;
    for (ptrdiff_t step = 1, pass = 0; pass < 2; pass++, step = layout.stride) {
        const float *from = pass ? spare : in;
        float *to = pass ? out : spare;
        memcpy(to, from, sizeof *to * layout.plane);
        for (ptrdiff_t offset = first * step; offset <= last * step; offset += step)
            for (ptrdiff_t i = 2 * layout.stride; i < end; i++)
                to[i] = highest ? higher_of(to[i], from[i + offset]) : lower_of(to[i], from[i + offset]);
    }
}

typedef struct {
    float lower, upper;
} bounds;

/* The range of `z` and of the source's own samples within `reach` of a cell. */
static bounds range_of_samples(const cell_planes *cells, ptrdiff_t cell, int reach, float z)
{
    bounds range = {z, z};
    for (ptrdiff_t y = -reach; y <= reach; y++) {
        for (ptrdiff_t x = -reach; x <= reach; x++) {
            float sample = (float)cells->heights[cell + y * cells->source_stride + x];
            range = (bounds){lower_of(range.lower, sample), higher_of(range.upper, sample)};
        }
    }
    return range;
}

static bool is_near_water(const bool *water, ptrdiff_t stride)
{
    bool found = false;
    for (const bool *row = water - 2 * stride; row <= water + 2 * stride; row += stride)
        found |= row[-2] | row[-1] | row[0] | row[1] | row[2];
    return found;
}

/* Water is held to its level, and its banks above that. Heights that only fill a void widen no bounds. */
static bounds tighten(const cell_planes *cells, ptrdiff_t cell, float z, bounds usual)
{
    if (cells->water[cell])
        return (bounds){z, z};
    if (isnan(cells->heights[cell]))
        usual = range_of_samples(cells, cell, 1, z);
    if (is_near_water(cells->water + cell, cells->source_stride))
        usual.lower = higher_of(usual.lower, range_of_samples(cells, cell, 2, INFINITY).lower);
    return usual;
}

/* The surface may pass the range of a sample's neighbours, as a summit between samples does, but only by
 * about the relief of the gentlest cell nearby. That is nothing beside a plateau, a plain or a lake. */
static void store_bounds(fm_terrain_work work, const cell_planes *cells, const fm_terrain_job *job)
{
    fm_terrain_layout layout = cells->layout;
    float *lower = fm_terrain_take_planes(&work, layout, 4), *upper = lower + layout.plane;
    float *allowance = upper + layout.plane, *spare = allowance + layout.plane;
    take_extreme(lower, cells->z, spare, layout, 0, 1, false);
    take_extreme(upper, cells->z, spare, layout, 0, 1, true);
    work.kernels->accumulate(upper, lower, -1, (int)layout.plane);
    take_extreme(allowance, upper, spare, layout, -2, 1, false);
    take_extreme(lower, cells->z, spare, layout, -1, 1, false);
    take_extreme(upper, cells->z, spare, layout, -1, 1, true);
    ptrdiff_t start = NETWORK_REACH * (layout.stride + 1);
    for (ptrdiff_t y = 0; y < job->patch.height; y++) {
        for (ptrdiff_t x = 0, at = start + y * layout.stride; x < job->patch.width; x++, at++) {
            bounds usual = {lower[at] - allowance[at], upper[at] + SUMMIT_ALLOWANCE * allowance[at]};
            bounds tight = tighten(cells, y * cells->source_stride + x, cells->z[at], usual);
            lower[at] = tight.lower;
            upper[at] = tight.upper;
        }
    }
    store(job, FM_TERRAIN_LOWER_PLANE, lower + start, layout.stride);
    store(job, FM_TERRAIN_UPPER_PLANE, upper + start, layout.stride);
}

/* The amplitude follows how badly the nearby samples are predicted by their neighbours, as in natural. The
 * prediction error is the Laplacian of the Laplacian, and its mean size is taken so that one cliff does not
 * roughen all around it. */
static void store_amplitudes(fm_terrain_work work, const cell_planes *cells, const fm_terrain_job *job)
{
    fm_terrain_layout layout = cells->layout;
    ptrdiff_t stride = layout.stride, start = NETWORK_REACH * (stride + 1),
              end = (layout.height - 2) * stride;
    float *a = fm_terrain_take_planes(&work, layout, 2), *b = a + layout.plane;
    for (int pass = 0; pass < 2; pass++) {
        const float *in = pass ? a : cells->z;
        float *out = pass ? b : a;
        for (ptrdiff_t i = 2 * stride; i < end; i++)
            out[i] = ((in[i - 1] - in[i]) + (in[i + 1] - in[i])) +
                     ((in[i - stride] - in[i]) + (in[i + stride] - in[i]));
    }
    for (ptrdiff_t i = 2 * stride; i < end; i++)
        b[i] = b[i] == b[i] ? fabsf(b[i]) : 0;
    for (ptrdiff_t spacing = 1; spacing <= 2; spacing++) {
        float *along = a + 2 * stride, *both = b + 2 * stride;
        int count = (int)(end - 2 * stride);
        work.kernels->blur(along, both - spacing, both, both + spacing, 0.25f, count);
        work.kernels->blur(both, along - spacing * stride, along, along + spacing * stride, 0.25f, count);
    }
    store(job, FM_TERRAIN_AMPLITUDE_PLANE, b + start, stride);
}

static void store_decays(fm_terrain_work work, const cell_planes *cells, const fm_terrain_job *job)
{
    float *decays = work.free, plain = (float)exp2(work.pyramid->plan->dimension - 3);
    for (ptrdiff_t y = 0; y < job->patch.height; y++)
        for (ptrdiff_t x = 0; x < job->patch.width; x++)
            decays[y * job->patch.width + x] =
                cells->dimensions ? (float)exp2(cells->dimensions[y * cells->source_stride + x] - 3) : plain;
    store(job, FM_TERRAIN_DECAY_PLANE, decays, job->patch.width);
}

void fm_terrain_make_cells(fm_terrain_work work, const fm_terrain_job *job)
{
    const fm_terrain_pyramid *pyramid = work.pyramid;
    ptrdiff_t at =
        (job->patch.y - pyramid->cells.y) * pyramid->cells.width + (job->patch.x - pyramid->cells.x);
    fm_terrain_layout layout = fm_terrain_layout_of(fm_terrain_widen_patch(job->patch, NETWORK_REACH));
    cell_planes cells = {layout,
                         fm_terrain_take_planes(&work, layout, 1),
                         pyramid->water.items + at,
                         pyramid->heights.items + at,
                         pyramid->dimensions.items ? pyramid->dimensions.items + at : NULL,
                         pyramid->cells.width};
    ptrdiff_t start = NETWORK_REACH * (layout.stride + 1);
    take_heights(work, job->patch, &cells);
    store(job, FM_TERRAIN_SMOOTH_PLANE, cells.z + start, layout.stride);
    store_bounds(work, &cells, job);
    store_amplitudes(work, &cells, job);
    store_decays(work, &cells, job);
    const float *corrections = fm_terrain_run_network(&work, cells.z, layout);
    for (int plane = FM_TERRAIN_SMOOTH_MIDPOINTS; plane < FM_TERRAIN_CELL_PLANES;
         plane++, corrections += layout.plane)
        store(job, plane, corrections + start, layout.stride);
}

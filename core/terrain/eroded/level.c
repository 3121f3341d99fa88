/* Makes a block of one level from the level before: it subdivides the smooth surface and the eroded one, and
 * erodes the latter further. */
#include "terrain/eroded/pyramid.h"

#include <string.h>

enum { REACH = FM_TERRAIN_PARENT_REACH };

static const float AMPLITUDE_PER_RESIDUAL = 0.034f;
/* Beyond level 3 the amplitude falls no faster than this, or large factors would only enlarge a blur. */
static const float LEAST_LATE_DECAY = 0.4f;

/* A patch of the new level. It starts and ends on even points. */
typedef struct {
    int level;
    fm_terrain_patch patch;
    fm_terrain_layout layout;
} target;

static float *gather_planes(fm_terrain_work *work, int level, fm_terrain_plane first, int count,
                            fm_terrain_patch patch)
{
    fm_terrain_layout layout = fm_terrain_layout_of(patch);
    float *planes = fm_terrain_take_planes(work, layout, count);
    for (int i = 0; i < count; i++)
        fm_terrain_gather(work->pyramid, level, first + i, patch, planes + i * layout.plane, layout.stride);
    return planes;
}

/* Interpolates values that are given at the samples around the patch, bilinearly. */
static float *spread(fm_terrain_work *work, const target *to, const float *values)
{
    int levels = to->level;
    float *out = fm_terrain_take_planes(work, to->layout, 1), unit = 1 / (float)(1 << levels);
    fm_terrain_patch above = fm_terrain_patch_above(to->patch, levels);
    ptrdiff_t stride = to->layout.stride, above_stride = fm_terrain_layout_of(above).stride;
    int mask = (1 << levels) - 1, first_x = (int)(to->patch.x & mask), first_y = (int)(to->patch.y & mask);
    float *rows = work->free, fractions[FM_TERRAIN_WORK_SIDE];
    int width = to->patch.width, columns[FM_TERRAIN_WORK_SIDE];
    for (int x = 0; x < width; x++) {
        columns[x] = (first_x + x) >> levels;
        fractions[x] = (float)((first_x + x) & mask) * unit;
    }
    for (ptrdiff_t y = 0; y < above.height; y++, values += above_stride)
        for (ptrdiff_t x = 0; x < width; x++)
            rows[y * stride + x] =
                values[columns[x]] + fractions[x] * (values[columns[x] + 1] - values[columns[x]]);
    for (ptrdiff_t y = 0; y < to->patch.height; y++) {
        const float *upper = rows + ((first_y + y) >> levels) * stride;
        work->kernels->mix(out + y * stride, upper, upper + stride, (float)((first_y + y) & mask) * unit,
                           to->patch.width);
    }
    return out;
}

static float *gather_cells(fm_terrain_work *work, const target *to, fm_terrain_plane plane)
{
    return gather_planes(work, 0, plane, 1, fm_terrain_patch_above(to->patch, to->level));
}

/* The new points are the cubic's, which the network corrects at level 1. */
static float *subdivide(fm_terrain_work *work, const target *to, fm_terrain_plane plane)
{
    float *out = fm_terrain_take_planes(work, to->layout, 1);
    fm_terrain_work scratch = *work;
    const fm_terrain_eroded_kernels *kernels = work->kernels;
    int count = to->patch.width / 2;
    fm_terrain_patch parent = fm_terrain_widen_patch(
        (fm_terrain_patch){to->patch.x / 2, to->patch.y / 2, count, to->patch.height / 2}, REACH);
    fm_terrain_layout layout = fm_terrain_layout_of(parent);
    const float *z =
        gather_planes(&scratch, to->level - 1, to->level == 1 ? FM_TERRAIN_SMOOTH_PLANE : plane, 1, parent);
    fm_terrain_plane midpoints =
        plane == FM_TERRAIN_SMOOTH_PLANE ? FM_TERRAIN_SMOOTH_MIDPOINTS : FM_TERRAIN_DRAINED_MIDPOINTS;
    const float *corrections = to->level == 1 ? gather_planes(&scratch, 0, midpoints, 3, parent) : NULL;
    for (ptrdiff_t y = 0; y < to->patch.height / 2; y++) {
        ptrdiff_t at = (y + REACH) * layout.stride + REACH;
        float rows[3][FM_TERRAIN_WORK_SIDE], *right = rows[0], *below = rows[1] + 1, *centre = rows[2];
        kernels->midpoints(right, z + at, 1, count);
        kernels->midpoints(below - 1, z + at - 1, layout.stride, count + FM_TERRAIN_LANES + 3);
        kernels->midpoints(centre, below, 1, count);
        for (int i = 0; corrections && i < 3; i++)
            kernels->accumulate(i == 1 ? below : rows[i], corrections + i * layout.plane + at, 1, count);
        kernels->interleave(out + 2 * y * to->layout.stride, z + at, right, count);
        kernels->interleave(out + (2 * y + 1) * to->layout.stride, below, centre, count);
    }
    return out;
}

static float *find_amplitudes(fm_terrain_work *work, const target *to)
{
    float *amplitudes = gather_cells(work, to, FM_TERRAIN_AMPLITUDE_PLANE);
    const float *decays = gather_cells(work, to, FM_TERRAIN_DECAY_PLANE);
    fm_terrain_layout layout = fm_terrain_layout_of(fm_terrain_patch_above(to->patch, to->level));

    for (ptrdiff_t y = 0; y < layout.height; y++) {
        for (ptrdiff_t at = y * layout.stride; at < y * layout.stride + layout.width; at++) {
            float amplitude = AMPLITUDE_PER_RESIDUAL * amplitudes[at];
            for (int level = 1; level < to->level; level++)
                amplitude *= level < 3 ? decays[at] : fmaxf(decays[at], LEAST_LATE_DECAY);
            amplitudes[at] = amplitude > 0 ? amplitude : 0;
        }
    }
    return spread(work, to, amplitudes);
}

/* The plane of the level before, subdivided. Level 1 starts from zero. */
static float *inherit(fm_terrain_work *work, const target *to, fm_terrain_plane plane)
{
    if (to->level > 1)
        return subdivide(work, to, plane);
    return memset(fm_terrain_take_planes(work, to->layout, 1), 0, sizeof(float) * to->layout.plane);
}

static void store_surface(fm_terrain_work work, const target *outer, const float *lower, const float *upper,
                          fm_terrain_block *block)
{
    ptrdiff_t stride = outer->layout.stride, start = FM_TERRAIN_EROSION_REACH * (stride + 1);
    int count = (int)outer->layout.plane;
    fm_terrain_ground ground = {.level = outer->level, .patch = outer->patch, .layout = outer->layout};
    ground.z = subdivide(&work, outer, FM_TERRAIN_SURFACE_PLANE);
    ground.excess = inherit(&work, outer, FM_TERRAIN_EXCESS_PLANE);
    /* The water carries over, so that long streams need no long reach. A point drains four times as many
     * finer ones, but two of them share each stream. */
    ground.water = inherit(&work, outer, FM_TERRAIN_WATER_PLANE);
    work.kernels->rectify(ground.water, ground.water, 2, 1, count);
    ground.decay = spread(&work, outer, gather_cells(&work, outer, FM_TERRAIN_DECAY_PLANE));
    ground.amplitude = find_amplitudes(&work, outer);
    work.kernels->confine(ground.z, lower, upper, count);
    fm_terrain_erode(work, &ground);
    work.kernels->confine(ground.z, lower, upper, count);
    fm_terrain_store(block, FM_TERRAIN_SURFACE_PLANE, ground.z + start, stride);
    if (block->level < work.pyramid->plan->finest_level) {
        fm_terrain_store(block, FM_TERRAIN_EXCESS_PLANE, ground.excess + start, stride);
        fm_terrain_store(block, FM_TERRAIN_WATER_PLANE, ground.water + start, stride);
    }
}

/* The rows of the bounds are `stride` apart. */
static void store_smooth(fm_terrain_work work, const float *lower, const float *upper, ptrdiff_t stride,
                         fm_terrain_block *block)
{
    target inner = {block->level, block->patch, fm_terrain_layout_of(block->patch)};
    float *smooth = subdivide(&work, &inner, FM_TERRAIN_SMOOTH_PLANE);
    for (ptrdiff_t y = 0; y < block->patch.height; y++)
        work.kernels->confine(smooth + y * inner.layout.stride, lower + y * stride, upper + y * stride,
                              block->patch.width);
    fm_terrain_store(block, FM_TERRAIN_SMOOTH_PLANE, smooth, inner.layout.stride);
}

void fm_terrain_make_level(fm_terrain_work work, fm_terrain_block *block)
{
    int margin = work.pyramid->with_detail ? FM_TERRAIN_EROSION_REACH : 0;
    fm_terrain_patch wide = fm_terrain_widen_patch(block->patch, margin);
    target outer = {block->level, wide, fm_terrain_layout_of(wide)};
    ptrdiff_t start = margin * (outer.layout.stride + 1);
    const float *lower = spread(&work, &outer, gather_cells(&work, &outer, FM_TERRAIN_LOWER_PLANE));
    const float *upper = spread(&work, &outer, gather_cells(&work, &outer, FM_TERRAIN_UPPER_PLANE));
    store_smooth(work, lower + start, upper + start, outer.layout.stride, block);
    if (work.pyramid->with_detail)
        store_surface(work, &outer, lower, upper, block);
}

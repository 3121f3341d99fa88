/* Gives the rows of a level from coarser levels: by subdividing the level before, or by interpolating between
 * the samples. */
#include "terrain/eroded/pyramid.h"

#include <string.h>

enum { REACH = FM_TERRAIN_PARENT_REACH };

static float *gather_planes(fm_terrain_work *work, int level, fm_terrain_plane first, int count,
                            fm_terrain_patch patch)
{
    fm_terrain_layout layout = fm_terrain_layout_of(patch);
    float *planes = fm_terrain_take_planes(work, layout, count);
    for (int i = 0; i < count; i++)
        fm_terrain_gather(work->pyramid, level, first + i, patch, planes + i * layout.plane, layout.stride);
    return planes;
}

fm_terrain_parent fm_terrain_take_parent(fm_terrain_work *work, int level, fm_terrain_patch patch,
                                         fm_terrain_plane plane)
{
    fm_terrain_patch above = fm_terrain_widen_patch(
        (fm_terrain_patch){patch.x / 2, patch.y / 2, patch.width / 2, patch.height / 2}, REACH);
    fm_terrain_parent parent = {.kernels = work->kernels, .layout = fm_terrain_layout_of(above)};
    if (level > 1) {
        parent.values = gather_planes(work, level - 1, plane, 1, above);
    } else if (plane == FM_TERRAIN_SMOOTH_PLANE || plane == FM_TERRAIN_SURFACE_PLANE) {
        fm_terrain_plane midpoints =
            plane == FM_TERRAIN_SMOOTH_PLANE ? FM_TERRAIN_SMOOTH_MIDPOINTS : FM_TERRAIN_DRAINED_MIDPOINTS;
        parent.values = gather_planes(work, 0, FM_TERRAIN_SMOOTH_PLANE, 1, above);
        parent.corrections = gather_planes(work, 0, midpoints, 3, above);
    }
    return parent;
}

static void add_to_every_other(float *restrict out, const float *corrections, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++)
        out[2 * i] += corrections[i];
}

void fm_terrain_subdivide_row(const fm_terrain_parent *parent, int y, float *out)
{
    fm_terrain_layout layout = parent->layout;
    int count = layout.width - 2 * REACH;
    if (!parent->values) {
        memset(out, 0, sizeof *out * 2 * fm_terrain_whole_lanes(count));
        return;
    }
    ptrdiff_t start = (y / 2 + REACH) * layout.stride;
    const float *row = parent->values + start;
    alignas(64) fm_terrain_line below;
    if (y % 2)
        parent->kernels->midpoints(below, row, layout.stride, fm_terrain_whole_lanes(count) + 2 * REACH);
    parent->kernels->refine(out, (y % 2 ? below : row) + REACH, count);
    if (!parent->corrections)
        return;
    const float *corrections = parent->corrections + start + REACH;
    if (y % 2)
        add_to_every_other(out, corrections + layout.plane, count);
    add_to_every_other(out + 1, corrections + (y % 2 ? 2 * layout.plane : 0), count);
}

float *fm_terrain_take_samples(fm_terrain_work *work, int level, fm_terrain_patch patch,
                               fm_terrain_plane plane)
{
    return gather_planes(work, 0, plane, 1, fm_terrain_patch_above(patch, level));
}

fm_terrain_spread fm_terrain_spread_samples(fm_terrain_work *work, int level, fm_terrain_patch patch,
                                            const float *samples)
{
    fm_terrain_layout above = fm_terrain_layout_of(fm_terrain_patch_above(patch, level));
    fm_terrain_layout layout = fm_terrain_layout_of((fm_terrain_patch){0, 0, patch.width, above.height});
    int spacing = 1 << level, offset = (int)(patch.x & (spacing - 1));
    float *rows = fm_terrain_take_planes(work, layout, 1), unit = 1 / (float)spacing;
    fm_terrain_line fractions;
    for (int x = 0; x < patch.width + FM_TERRAIN_LANES; x++)
        fractions[x] = (float)((offset + x) & (spacing - 1)) * unit;
    for (ptrdiff_t y = 0; y < above.height; y++)
        work->kernels->stretch(rows + y * layout.stride, samples + y * above.stride, fractions, -offset,
                               spacing, patch.width);
    return (fm_terrain_spread){rows, layout.stride, level, (int)(patch.y & (spacing - 1))};
}

fm_terrain_blend fm_terrain_spread_row(const fm_terrain_spread *spread, int y)
{
    int spacing = 1 << spread->level, point = spread->offset + y;
    const float *above = spread->rows + (point >> spread->level) * spread->stride;
    return (fm_terrain_blend){above, above + spread->stride, (float)(point & (spacing - 1)) / (float)spacing};
}

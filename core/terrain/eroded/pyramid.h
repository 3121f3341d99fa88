/* METHOD=eroded builds a pyramid of levels, each twice as dense as the one before, as Fournier, Fussell and
 * Carpenter (1982) do. But a small network places the first new points, and running water then carves each
 * level, after Schott et al. (2024). The smooth surface is the same pyramid without the water.
 *
 * Every step reaches a fixed distance, so a point does not depend on which window asked for it. That distance
 * is wide, so levels are computed in square blocks, which are kept for the windows that follow. */
#ifndef FM_TERRAIN_ERODED_PYRAMID_H
#define FM_TERRAIN_ERODED_PYRAMID_H

#include "terrain/eroded/kernels.h"

enum {
    FM_TERRAIN_LARGEST_BLOCK = 256,
    FM_TERRAIN_EROSION_REACH = 22, /* in points of the level; an even number */
    FM_TERRAIN_PARENT_REACH = 2,   /* of subdivision, in points of the level before */
    FM_TERRAIN_CELL_REACH = 20,    /* of all that level 0 is made from, in cells */
    FM_TERRAIN_WORK_SIDE = FM_TERRAIN_LARGEST_BLOCK + 2 * FM_TERRAIN_EROSION_REACH + 2 * FM_TERRAIN_LANES + 8,
    FM_TERRAIN_WORK_FLOATS = 3 << 19,
};

/* The planes of a block. */
typedef enum {
    FM_TERRAIN_SMOOTH_PLANE,
    /* From level 1 on, and only if the detail is wanted. */
    FM_TERRAIN_SURFACE_PLANE,
    /* And only if there is a finer level to hand them to. */
    FM_TERRAIN_WATER_PLANE,
    FM_TERRAIN_EXCESS_PLANE, /* see erosion.c */
    FM_TERRAIN_LEVEL_PLANES,
    /* At level 0. */
    FM_TERRAIN_LOWER_PLANE = 1, /* the bounds that keep cliffs from overshooting and water level */
    FM_TERRAIN_UPPER_PLANE,
    FM_TERRAIN_AMPLITUDE_PLANE,       /* how badly the samples nearby are predicted */
    FM_TERRAIN_DECAY_PLANE,           /* by which the detail shrinks from level to level */
    FM_TERRAIN_SMOOTH_MIDPOINTS,      /* three planes of the network's corrections */
    FM_TERRAIN_DRAINED_MIDPOINTS = 8, /* and three more, with which the valleys drain */
    FM_TERRAIN_CELL_PLANES = 11,
} fm_terrain_plane;

/* A rectangle of one level's points. */
typedef struct {
    int64_t x, y;
    int width, height;
} fm_terrain_patch;

typedef struct {
    int level;
    int64_t column, row;
    fm_terrain_patch patch; /* which is less than the whole square at the source's edge */
    uint64_t last_used;
    float values[]; /* plane after plane, each of the patch's size */
} fm_terrain_block;

typedef struct {
    const fm_terrain_plan *plan;
    const fm_terrain_eroded_kernels *kernels;
    bool with_detail;
    uint64_t clock;
    FM_ARRAY(fm_terrain_block *) blocks;
    /* The source's cells for the blocks of level 0 that are being made. */
    fm_terrain_window cells;
    FM_ARRAY(double) heights, dimensions;
    FM_ARRAY(bool) water;
    void *workspaces[FM_TERRAIN_MOST_THREADS];
} fm_terrain_pyramid;

/* One thread's scratch memory, which is handed out like a stack: a copy of the struct frees what it takes. */
typedef struct {
    const fm_terrain_pyramid *pyramid;
    const fm_terrain_eroded_kernels *kernels;
    float *free;
} fm_terrain_work;

static inline fm_terrain_patch fm_terrain_widen_patch(fm_terrain_patch patch, int margin)
{
    return (fm_terrain_patch){patch.x - margin, patch.y - margin, patch.width + 2 * margin,
                              patch.height + 2 * margin};
}

/* The points of a level that is `levels` coarser which lie around the patch. */
static inline fm_terrain_patch fm_terrain_patch_above(fm_terrain_patch patch, int levels)
{
    int64_t x = patch.x >> levels, y = patch.y >> levels;
    return (fm_terrain_patch){x, y, (int)(((patch.x + patch.width - 1) >> levels) + 2 - x),
                              (int)(((patch.y + patch.height - 1) >> levels) + 2 - y)};
}

/* Rows are padded to whole vectors, and a spare row between the planes lets a kernel read past either end. */
static inline fm_terrain_layout fm_terrain_layout_of(fm_terrain_patch patch)
{
    ptrdiff_t stride = fm_terrain_whole_lanes(patch.width);
    return (fm_terrain_layout){patch.width, patch.height, stride,
                               stride * (patch.height + 1) + FM_TERRAIN_LANES};
}

static inline float *fm_terrain_take_planes(fm_terrain_work *work, fm_terrain_layout layout, int count)
{
    float *planes = work->free;
    work->free += count * layout.plane;
    return planes;
}

/* ---- pyramid.c ---- */

/* NULL if there is no memory. */
fm_terrain_pyramid *fm_terrain_create_pyramid(const fm_terrain_plan *plan);
void fm_terrain_destroy_pyramid(fm_terrain_pyramid *pyramid);

/* Computes whatever a patch of a level lacks. Its points can be gathered until the next call. */
fm_status fm_terrain_build_pyramid(fm_terrain_pyramid *pyramid, fm_terrain_reader *reader, int level,
                                   fm_terrain_patch patch, fm_error *error);

/* Copies a patch of a plane to rows that are `stride` apart. Points well beyond the source are NaN. */
void fm_terrain_gather(const fm_terrain_pyramid *pyramid, int level, fm_terrain_plane plane,
                       fm_terrain_patch patch, float *out, ptrdiff_t stride);

/* Copies rows that are `stride` apart to a plane of a block. */
void fm_terrain_store(fm_terrain_block *block, fm_terrain_plane plane, const float *values, ptrdiff_t stride);

/* ---- cells.c and level.c: fill a block of level 0, or of a later one ---- */

void fm_terrain_make_cells(fm_terrain_work work, fm_terrain_block *block);
void fm_terrain_make_level(fm_terrain_work work, fm_terrain_block *block);

/* ---- network.c ---- */

/* Gives two sets of three planes: corrections to the cubic midpoints to the right of, below and diagonally
 * from each point. They hold from 8 points inside the edge. */
float *fm_terrain_run_network(fm_terrain_work *work, const float *z, fm_terrain_layout layout);

/* ---- erosion.c ---- */

/* A patch of a level that is to be eroded. It starts on even points. */
typedef struct {
    int level;
    fm_terrain_patch patch;
    fm_terrain_layout layout;
    float *z, *water, *excess; /* are changed, and then hold from FM_TERRAIN_EROSION_REACH inside the edge */
    const float *amplitude, *decay;
} fm_terrain_ground;

void fm_terrain_erode(fm_terrain_work work, const fm_terrain_ground *ground);

#endif

/* METHOD=eroded builds a pyramid of levels, each twice as dense as the one before, as Fournier, Fussell and
 * Carpenter (1982) do. But a small network places the first new points, and running water then carves each
 * level, after Schott et al. (2024). The smooth surface is the same pyramid without the water.
 *
 * Every step reaches a fixed distance, so a point does not depend on which window asked for it. That distance
 * is wide, so levels are kept in square blocks for the windows that follow, and adjoining blocks are computed
 * together as one job. */
#ifndef FM_TERRAIN_ERODED_PYRAMID_H
#define FM_TERRAIN_ERODED_PYRAMID_H

#include "terrain/crew.h"
#include "terrain/eroded/kernels.h"

enum {
    FM_TERRAIN_SMALLEST_BLOCK = 64,
    FM_TERRAIN_TALLEST_JOB = 256,
    FM_TERRAIN_MOST_LEVELS = 32,
    FM_TERRAIN_PARENT_REACH = 2,      /* of subdivision, in points of the level before */
    FM_TERRAIN_CELL_REACH = 20,       /* of all that level 0 is made from, in cells */
    FM_TERRAIN_WORK_FLOATS = 1 << 21, /* about twice what the largest job takes */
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
    int64_t column, row;
    fm_terrain_patch patch; /* which is less than the whole square at the source's edge */
    uint64_t last_used;
    float *values; /* plane after plane, each of the patch's size */
} fm_terrain_block;

typedef FM_ARRAY(fm_terrain_block) fm_terrain_blocks;

/* New blocks of one level that are computed together. */
typedef struct {
    int level;
    fm_terrain_patch patch; /* around them all */
    int count;
    fm_terrain_block *blocks[(FM_TERRAIN_WIDEST_JOB / FM_TERRAIN_SMALLEST_BLOCK) *
                             (FM_TERRAIN_TALLEST_JOB / FM_TERRAIN_SMALLEST_BLOCK)];
} fm_terrain_job;

typedef struct {
    const fm_terrain_plan *plan;
    const fm_terrain_eroded_kernels *kernels;
    bool with_detail;
    uint64_t clock;
    fm_terrain_blocks levels[FM_TERRAIN_MOST_LEVELS];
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
fm_status fm_terrain_build_pyramid(fm_terrain_pyramid *pyramid, fm_terrain_reader *reader,
                                   fm_terrain_crew *crew, int level, fm_terrain_patch patch, fm_error *error);

/* Copies a patch of a plane to rows that are `stride` apart. Points well beyond the source are NaN. */
void fm_terrain_gather(const fm_terrain_pyramid *pyramid, int level, fm_terrain_plane plane,
                       fm_terrain_patch patch, float *out, ptrdiff_t stride);

/* Copies a row of the job's patch to the blocks that it crosses. Row 0 is the patch's first. */
void fm_terrain_store_row(const fm_terrain_job *job, fm_terrain_plane plane, int y, const float *values);

/* ---- cells.c and level.c: do a job of level 0, or of a later one ---- */

void fm_terrain_make_cells(fm_terrain_work work, const fm_terrain_job *job);
void fm_terrain_make_level(fm_terrain_work work, const fm_terrain_job *job);

/* ---- network.c ---- */

/* Gives two sets of three planes: corrections to the cubic midpoints to the right of, below and diagonally
 * from each point. They hold from 8 points inside the edge. */
float *fm_terrain_run_network(fm_terrain_work *work, const float *z, fm_terrain_layout layout);

/* ---- enlarge.c: gives a level's rows from coarser levels. Patches start and end on even points. ---- */

/* A plane of the level before, around a patch. */
typedef struct {
    const fm_terrain_eroded_kernels *kernels;
    fm_terrain_layout layout;
    const float *values;      /* NULL if they are all zero */
    const float *corrections; /* three planes from the network, or NULL */
} fm_terrain_parent;

fm_terrain_parent fm_terrain_take_parent(fm_terrain_work *work, int level, fm_terrain_patch patch,
                                         fm_terrain_plane plane);

/* Gives a row of the patch. The new points are the cubic's, which the network corrects at level 1. */
void fm_terrain_subdivide_row(const fm_terrain_parent *parent, int y, float *out);

/* Values at the samples around a patch, already interpolated along their rows. */
typedef struct {
    const float *rows;
    ptrdiff_t stride;
    int level, offset; /* the patch starts so many points below the first row */
} fm_terrain_spread;

/* A plane of level 0 at the samples around a patch, in the layout of fm_terrain_patch_above. */
float *fm_terrain_take_samples(fm_terrain_work *work, int level, fm_terrain_patch patch,
                               fm_terrain_plane plane);

fm_terrain_spread fm_terrain_spread_samples(fm_terrain_work *work, int level, fm_terrain_patch patch,
                                            const float *samples);

/* Gives a row of the patch, interpolated bilinearly. */
fm_terrain_blend fm_terrain_spread_row(const fm_terrain_spread *spread, int y);

/* ---- erosion.c ---- */

/* What a job's points are eroded from. */
typedef struct {
    const fm_terrain_job *job;
    fm_terrain_patch patch; /* the job's, with FM_TERRAIN_EROSION_REACH more all round */
    fm_terrain_parent z, water, excess;
    fm_terrain_spread lower, upper, amplitude, decay;
} fm_terrain_ground;

/* Stores the job's surface, and its water and excess if a finer level will need them. */
void fm_terrain_erode(fm_terrain_work work, const fm_terrain_ground *ground);

#endif

/* Keeps the blocks of all levels, and has the missing ones computed, coarsest first. */
#include "terrain/eroded/pyramid.h"
#include "terrain/tile.h"

#include <string.h>

enum {
    OVERHANG = 6, /* points that a level has beyond the source's extent, for the next to subdivide */
    STAGGER = 32,
    WIDEST_CELL_JOB = 256, /* the network takes some forty planes, so its jobs are small */
    MEGABYTE = 1 << 20,
};

/* Small blocks waste little on a small window. Those of the finest level are larger, since a reader of single
 * rows would otherwise have the margins computed again every few rows. */
static int block_side(const fm_terrain_plan *plan, int level)
{
    return level < plan->finest_level ? FM_TERRAIN_SMALLEST_BLOCK
           : level < 3                ? FM_TERRAIN_TILE / 2
                                      : FM_TERRAIN_TILE;
}

/* The first point of block 0. The largest blocks are the output's own tiles. The others are staggered, so
 * that such a tile and its margin need as few of them as can be. */
static int64_t block_origin(const fm_terrain_plan *plan, int level)
{
    int64_t half_cell = level < 3 ? 0 : (int64_t)1 << (level - 1);
    return -half_cell - (block_side(plan, level) == FM_TERRAIN_TILE ? 0 : STAGGER);
}

/* The blocks that hold `count` points from `first` on, along either axis. */
static fm_terrain_range blocks_over(const fm_terrain_plan *plan, int level, int64_t first, int count)
{
    int64_t offset = first - block_origin(plan, level);
    int shift = __builtin_ctz((unsigned)block_side(plan, level));
    return (fm_terrain_range){offset >> shift, (offset + count - 1) >> shift};
}

static size_t block_bytes(const fm_terrain_pyramid *pyramid, int level)
{
    bool finest = level == pyramid->plan->finest_level;
    size_t side = (size_t)block_side(pyramid->plan, level);
    int planes = level == 0              ? FM_TERRAIN_CELL_PLANES
                 : !pyramid->with_detail ? 1
                 : finest                ? 2
                                         : FM_TERRAIN_LEVEL_PLANES;
    return sizeof(float) * planes * side * side;
}

/* How many blocks a level may keep between windows. The next strip needs a few rows of them again, and even
 * for a wide raster those get a bounded part of the memory. */
static size_t most_blocks(const fm_terrain_pyramid *pyramid, int level, int finest)
{
    int depth = finest - level;
    size_t side = (size_t)block_side(pyramid->plan, level), bytes = block_bytes(pyramid, level);
    size_t across = ((size_t)pyramid->plan->source.width << level) / side + 2,
           down = (2 * FM_TERRAIN_TILE >> depth) / side + 3;
    int64_t most_bytes = (int64_t)MEGABYTE * (depth == 1 ? 56 : depth <= 2 || level == 0 ? 28 : 4);
    return (size_t)fm_terrain_clamp((int64_t)(across * down * bytes), 4 * MEGABYTE, most_bytes) / bytes + 1;
}

static fm_terrain_patch overlap(fm_terrain_patch a, fm_terrain_range x, fm_terrain_range y)
{
    int64_t left = fm_terrain_clamp(a.x, x.low, x.high + 1), top = fm_terrain_clamp(a.y, y.low, y.high + 1);
    return (fm_terrain_patch){left, top, (int)(fm_terrain_clamp(a.x + a.width, x.low, x.high + 1) - left),
                              (int)(fm_terrain_clamp(a.y + a.height, y.low, y.high + 1) - top)};
}

/* From level 1 on, it starts on an even point and has an even number of them. */
static fm_terrain_range level_range(int level, int cells, bool wraps)
{
    int64_t half_cell = level ? (int64_t)1 << (level - 1) : 0, low = (-half_cell - OVERHANG) & -2;
    return wraps ? (fm_terrain_range){INT64_MIN / 2, INT64_MAX / 2}
                 : (fm_terrain_range){low, ((int64_t)(cells - 1) << level) - low + 1};
}

/* The part of a patch that the level has. */
static fm_terrain_patch within_level(const fm_terrain_plan *plan, int level, fm_terrain_patch patch)
{
    return overlap(patch, level_range(level, plan->source.width, plan->ground_x.period),
                   level_range(level, plan->source.height, false));
}

fm_terrain_pyramid *fm_terrain_create_pyramid(const fm_terrain_plan *plan)
{
    fm_terrain_pyramid *pyramid = calloc(1, sizeof *pyramid);
    if (pyramid) {
        pyramid->plan = plan;
        pyramid->with_detail = plan->part != FM_TERRAIN_SMOOTH && plan->roughness != 0;
    }
    return pyramid;
}

static void drop_blocks_from(fm_terrain_blocks *blocks, size_t first)
{
    while (blocks->count > first)
        free(blocks->items[--blocks->count].values);
}

void fm_terrain_destroy_pyramid(fm_terrain_pyramid *pyramid)
{
    for (int level = 0; level < FM_TERRAIN_MOST_LEVELS; level++) {
        drop_blocks_from(&pyramid->levels[level], 0);
        free(pyramid->levels[level].items);
    }
    free(pyramid->heights.items);
    free(pyramid->dimensions.items);
    free(pyramid->water.items);
    for (int i = 0; i < FM_TERRAIN_MOST_THREADS; i++)
        free(pyramid->workspaces[i]);
    free(pyramid);
}

void fm_terrain_gather(const fm_terrain_pyramid *pyramid, int level, fm_terrain_plane plane,
                       fm_terrain_patch patch, float *out, ptrdiff_t stride)
{
    fm_terrain_patch held = within_level(pyramid->plan, level, patch);
    for (ptrdiff_t y = 0; (held.width < patch.width || held.height < patch.height) && y < patch.height; y++)
        for (ptrdiff_t x = 0; x < patch.width; x++)
            out[y * stride + x] = NAN;
    for (size_t i = 0; i < pyramid->levels[level].count; i++) {
        const fm_terrain_block *block = &pyramid->levels[level].items[i];
        fm_terrain_patch from = block->patch;
        fm_terrain_patch part = overlap(patch, (fm_terrain_range){from.x, from.x + from.width - 1},
                                        (fm_terrain_range){from.y, from.y + from.height - 1});
        const float *values = block->values + (ptrdiff_t)plane * from.width * from.height;
        for (int64_t y = part.y; part.width && y < part.y + part.height; y++)
            memcpy(out + (y - patch.y) * stride + (part.x - patch.x),
                   values + (y - from.y) * from.width + (part.x - from.x), sizeof *out * part.width);
    }
}

void fm_terrain_store_row(const fm_terrain_job *job, fm_terrain_plane plane, int y, const float *values)
{
    for (int i = 0; i < job->count; i++) {
        fm_terrain_patch to = job->blocks[i]->patch;
        int64_t row = job->patch.y + y - to.y;
        if (row >= 0 && row < to.height)
            memcpy(job->blocks[i]->values + ((int64_t)plane * to.height + row) * to.width,
                   values + (to.x - job->patch.x), sizeof *values * to.width);
    }
}

/* The blocks of one level that a patch needs. */
typedef struct {
    fm_terrain_pyramid *pyramid;
    fm_terrain_reader *reader;
    fm_terrain_crew *crew;
    int level, finest;
    fm_terrain_blocks *blocks; /* all that the level has */
    size_t first_new;          /* among those */
    fm_terrain_range columns, rows;
    int jobs_across, jobs_down;
} request;

static fm_terrain_block *find_block(const request *wanted, int64_t column, int64_t row)
{
    for (size_t i = wanted->blocks->count; i--;) {
        fm_terrain_block *block = &wanted->blocks->items[i];
        if (block->column == column && block->row == row)
            return block;
    }
    return NULL;
}

static fm_terrain_patch patch_of_blocks(const request *wanted, fm_terrain_range columns,
                                        fm_terrain_range rows)
{
    const fm_terrain_plan *plan = wanted->pyramid->plan;
    int64_t side = block_side(plan, wanted->level), origin = block_origin(plan, wanted->level);
    fm_terrain_patch whole = {origin + columns.low * side, origin + rows.low * side,
                              (int)((columns.high - columns.low + 1) * side),
                              (int)((rows.high - rows.low + 1) * side)};
    return within_level(plan, wanted->level, whole);
}

static fm_terrain_range with_index(fm_terrain_range range, int64_t index)
{
    return (fm_terrain_range){index < range.low ? index : range.low, index > range.high ? index : range.high};
}

/* Marks the blocks that exist as in use, and narrows the request to the others. False if there are none. */
static bool narrow_to_missing(request *wanted)
{
    fm_terrain_range columns = {INT64_MAX, INT64_MIN}, rows = columns;
    for (int64_t row = wanted->rows.low; row <= wanted->rows.high; row++) {
        for (int64_t column = wanted->columns.low; column <= wanted->columns.high; column++) {
            fm_terrain_block *block = find_block(wanted, column, row);
            if (block) {
                block->last_used = wanted->pyramid->clock;
            } else {
                columns = with_index(columns, column);
                rows = with_index(rows, row);
            }
        }
    }
    wanted->columns = columns;
    wanted->rows = rows;
    return rows.low <= rows.high;
}

/* If the level has used up its budget, takes its stalest block off the list and gives that block's memory.
 * Otherwise gives NULL. */
static float *evict_block(request *wanted)
{
    fm_terrain_blocks *blocks = wanted->blocks;
    if (blocks->count < most_blocks(wanted->pyramid, wanted->level, wanted->finest))
        return NULL;
    fm_terrain_block *stalest = NULL;
    for (fm_terrain_block *block = blocks->items; block < blocks->items + wanted->first_new; block++)
        if (block->last_used < (stalest ? stalest->last_used : wanted->pyramid->clock))
            stalest = block;
    if (!stalest)
        return NULL;
    float *values = stalest->values;
    *stalest = blocks->items[--wanted->first_new];
    blocks->items[wanted->first_new] = blocks->items[--blocks->count];
    return values;
}

static fm_status add_block(request *wanted, int64_t column, int64_t row, fm_error *error)
{
    FM_TRY(FM_RESERVE(*wanted->blocks, wanted->blocks->count + 1, error));
    float *values = evict_block(wanted);
    if (!values && !(values = malloc(block_bytes(wanted->pyramid, wanted->level))))
        return FM_FAIL_MEMORY(error);
    wanted->blocks->items[wanted->blocks->count++] = (fm_terrain_block){
        column, row,
        patch_of_blocks(wanted, (fm_terrain_range){column, column}, (fm_terrain_range){row, row}),
        wanted->pyramid->clock, values};
    return FM_OK;
}

static float *workspace_of(fm_terrain_pyramid *pyramid, int thread)
{
    return fm_terrain_workspace(&pyramid->workspaces[thread], sizeof(float) * FM_TERRAIN_WORK_FLOATS);
}

static fm_status add_missing_blocks(request *wanted, fm_error *error)
{
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    for (int64_t row = wanted->rows.low; row <= wanted->rows.high; row++)
        for (int64_t column = wanted->columns.low; column <= wanted->columns.high; column++)
            if (!find_block(wanted, column, row))
                FM_TRY(add_block(wanted, column, row, error));
    for (int i = 0; i < pyramid->plan->threads && i < wanted->jobs_across * wanted->jobs_down; i++)
        if (!workspace_of(pyramid, i))
            return FM_FAIL_MEMORY(error);
    return FM_OK;
}

/* Divides the request into as few jobs as can be, but into a multiple of the threads if it has the blocks. */
static void plan_jobs(request *wanted)
{
    const fm_terrain_plan *plan = wanted->pyramid->plan;
    int side = block_side(plan, wanted->level);
    int columns = (int)(wanted->columns.high - wanted->columns.low + 1),
        rows = (int)(wanted->rows.high - wanted->rows.low + 1);
    int widest = wanted->level ? FM_TERRAIN_WIDEST_JOB : WIDEST_CELL_JOB,
        tallest = wanted->level ? FM_TERRAIN_TALLEST_JOB : side;
    wanted->jobs_across = (columns - 1) / (widest / side) + 1;
    wanted->jobs_down = (rows - 1) / (tallest / side) + 1;
    while (wanted->jobs_across < columns && wanted->jobs_across * wanted->jobs_down % plan->threads)
        wanted->jobs_across++;
}

/* One of `count` nearly equal parts of a range. */
static fm_terrain_range part_of(fm_terrain_range range, int index, int count)
{
    int64_t length = range.high - range.low + 1;
    return (fm_terrain_range){range.low + length * index / count,
                              range.low + length * (index + 1) / count - 1};
}

static bool holds(fm_terrain_range range, int64_t index)
{
    return index >= range.low && index <= range.high;
}

static fm_terrain_job job_at(const request *wanted, int index)
{
    fm_terrain_range columns = part_of(wanted->columns, index % wanted->jobs_across, wanted->jobs_across);
    fm_terrain_range rows = part_of(wanted->rows, index / wanted->jobs_across, wanted->jobs_down);
    fm_terrain_range new_columns = {INT64_MAX, INT64_MIN}, new_rows = new_columns;
    fm_terrain_job job = {.level = wanted->level};
    for (size_t i = wanted->first_new; i < wanted->blocks->count; i++) {
        fm_terrain_block *block = &wanted->blocks->items[i];
        if (holds(columns, block->column) && holds(rows, block->row)) {
            job.blocks[job.count++] = block;
            new_columns = with_index(new_columns, block->column);
            new_rows = with_index(new_rows, block->row);
        }
    }
    if (job.count)
        job.patch = patch_of_blocks(wanted, new_columns, new_rows);
    return job;
}

static void run_job(void *context, int thread, int index)
{
    const request *wanted = context;
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    fm_terrain_job job = job_at(wanted, index);
    /* The first plane gets spare rows before it, like the others. */
    fm_terrain_work work = {pyramid, pyramid->kernels, workspace_of(pyramid, thread) + 2 * FM_TERRAIN_LINE};
    if (job.count)
        (job.level ? fm_terrain_make_level : fm_terrain_make_cells)(work, &job);
}

static fm_status read_cells(const request *wanted, fm_terrain_patch patch, fm_error *error)
{
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    fm_terrain_window cells = pyramid->cells = fm_terrain_widen(
        (fm_terrain_window){(int)patch.x, (int)patch.y, patch.width, patch.height}, FM_TERRAIN_CELL_REACH);
    FM_TRY(FM_RESERVE(pyramid->heights, fm_terrain_area(cells), error));
    FM_TRY(FM_RESERVE(pyramid->water, fm_terrain_area(cells), error));
    FM_TRY(
        fm_terrain_read_heights(wanted->reader, cells, pyramid->heights.items, pyramid->water.items, error));
    if (!pyramid->plan->has_layer[FM_TERRAIN_DIMENSION_MAP])
        return FM_OK;
    FM_TRY(FM_RESERVE(pyramid->dimensions, fm_terrain_area(cells), error));
    return fm_terrain_read_map(wanted->reader, FM_TERRAIN_DIMENSION_MAP, cells, pyramid->dimensions.items,
                               error);
}

static fm_status build(request wanted, int level, fm_terrain_patch patch, fm_error *error);

/* Builds or reads what a patch of the request's level is made from. */
static fm_status prepare_inputs(const request *wanted, fm_terrain_patch patch, fm_error *error)
{
    if (wanted->level == 0)
        return read_cells(wanted, patch, error);
    fm_terrain_patch wide = fm_terrain_widen_patch(patch, FM_TERRAIN_EROSION_REACH);
    fm_terrain_patch parent =
        fm_terrain_widen_patch(fm_terrain_patch_above(wide, 1), FM_TERRAIN_PARENT_REACH);
    FM_TRY(build(*wanted, wanted->level - 1, parent, error));
    return build(*wanted, 0, fm_terrain_patch_above(wide, wanted->level), error);
}

static fm_status build(request wanted, int level, fm_terrain_patch patch, fm_error *error)
{
    fm_terrain_pyramid *pyramid = wanted.pyramid;
    patch = within_level(pyramid->plan, level, patch);
    wanted.level = level;
    wanted.blocks = &pyramid->levels[level];
    wanted.columns = blocks_over(pyramid->plan, level, patch.x, patch.width);
    wanted.rows = blocks_over(pyramid->plan, level, patch.y, patch.height);
    if (!narrow_to_missing(&wanted))
        return FM_OK;
    FM_TRY(prepare_inputs(&wanted, patch_of_blocks(&wanted, wanted.columns, wanted.rows), error));
    wanted.first_new = wanted.blocks->count;
    plan_jobs(&wanted);
    fm_status status = add_missing_blocks(&wanted, error);
    if (status == FM_OK)
        fm_terrain_run_jobs(wanted.crew, wanted.jobs_across * wanted.jobs_down, run_job, &wanted);
    else
        drop_blocks_from(wanted.blocks, wanted.first_new);
    return status;
}

fm_status fm_terrain_build_pyramid(fm_terrain_pyramid *pyramid, fm_terrain_reader *reader,
                                   fm_terrain_crew *crew, int level, fm_terrain_patch patch, fm_error *error)
{
    pyramid->clock++;
    pyramid->kernels = &fm_terrain_eroded_kernel_sets[pyramid->plan->instructions];
    return build((request){.pyramid = pyramid, .reader = reader, .crew = crew, .finest = level}, level, patch,
                 error);
}

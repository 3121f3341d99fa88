/* Keeps the blocks of all levels, and has the missing ones computed, coarsest first. */
#include "terrain/eroded/pyramid.h"

#include <string.h>

enum {
    OVERHANG = 6, /* points that a level has beyond the source's extent, for the next to subdivide */
    STAGGER = 32,
    MEGABYTE = 1 << 20,
};

/* Large blocks waste little on their margins, and small ones little on a small window. */
static int block_side(int level)
{
    return level == 0 ? 64 : level < 3 ? 128 : FM_TERRAIN_LARGEST_BLOCK;
}

/* The first point of block 0. Large blocks are the output's own tiles. Small ones are staggered, so that such
 * a tile and its margin need as few of them as can be. */
static int64_t block_origin(int level)
{
    return level < 3 ? -STAGGER : -((int64_t)1 << (level - 1));
}

static int64_t block_index(int level, int64_t point)
{
    int64_t offset = point - block_origin(level);
    return (offset - fm_terrain_modulo(offset, block_side(level))) / block_side(level);
}

static size_t block_bytes(const fm_terrain_pyramid *pyramid, int level)
{
    bool finest = level == pyramid->plan->finest_level;
    int planes = level == 0              ? FM_TERRAIN_CELL_PLANES
                 : !pyramid->with_detail ? 1
                 : finest                ? 2
                                         : FM_TERRAIN_LEVEL_PLANES;
    return sizeof(fm_terrain_block) + sizeof(float) * planes * block_side(level) * block_side(level);
}

/* The memory that a level may keep between windows. It holds what the next strip of a wide raster needs
 * again. */
static size_t level_budget(int level, int finest)
{
    int depth = finest - level;
    return (size_t)MEGABYTE * (depth == 1 ? 56 : depth <= 2 || level == 0 ? 28 : 4);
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

static void drop_blocks_from(fm_terrain_pyramid *pyramid, size_t first)
{
    while (pyramid->blocks.count > first)
        free(pyramid->blocks.items[--pyramid->blocks.count]);
}

void fm_terrain_destroy_pyramid(fm_terrain_pyramid *pyramid)
{
    drop_blocks_from(pyramid, 0);
    free(pyramid->blocks.items);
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
    for (size_t i = 0; i < pyramid->blocks.count; i++) {
        const fm_terrain_block *block = pyramid->blocks.items[i];
        if (block->level != level)
            continue;
        fm_terrain_patch from = block->patch;
        fm_terrain_patch part = overlap(patch, (fm_terrain_range){from.x, from.x + from.width - 1},
                                        (fm_terrain_range){from.y, from.y + from.height - 1});
        const float *values = block->values + (ptrdiff_t)plane * from.width * from.height;
        for (int64_t y = part.y; part.width && y < part.y + part.height; y++)
            memcpy(out + (y - patch.y) * stride + (part.x - patch.x),
                   values + (y - from.y) * from.width + (part.x - from.x), sizeof *out * part.width);
    }
}

void fm_terrain_store(fm_terrain_block *block, fm_terrain_plane plane, const float *values, ptrdiff_t stride)
{
    ptrdiff_t width = block->patch.width, height = block->patch.height;
    for (ptrdiff_t y = 0; y < height; y++)
        memcpy(block->values + (plane * height + y) * width, values + y * stride, sizeof *values * width);
}

/* The blocks of one level that a patch needs. */
typedef struct {
    fm_terrain_pyramid *pyramid;
    fm_terrain_reader *reader;
    int level, finest;
    fm_terrain_range columns, rows;
    size_t first_new; /* in the pyramid's list */
} request;

static fm_terrain_block *find_block(const request *wanted, int64_t column, int64_t row)
{
    for (size_t i = 0; i < wanted->pyramid->blocks.count; i++) {
        fm_terrain_block *block = wanted->pyramid->blocks.items[i];
        if (block->level == wanted->level && block->column == column && block->row == row)
            return block;
    }
    return NULL;
}

static fm_terrain_patch patch_of_blocks(const request *wanted, fm_terrain_range columns,
                                        fm_terrain_range rows)
{
    int64_t side = block_side(wanted->level), origin = block_origin(wanted->level);
    fm_terrain_patch whole = {origin + columns.low * side, origin + rows.low * side,
                              (int)((columns.high - columns.low + 1) * side),
                              (int)((rows.high - rows.low + 1) * side)};
    return within_level(wanted->pyramid->plan, wanted->level, whole);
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

/* Takes the level's stalest block off the list if the level has used up its budget, else gives NULL. */
static fm_terrain_block *evict_block(request *wanted)
{
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    fm_terrain_block **blocks = pyramid->blocks.items, **stalest = NULL;
    size_t bytes = 0;
    for (size_t i = 0; i < pyramid->blocks.count; i++) {
        if (blocks[i]->level != wanted->level)
            continue;
        bytes += block_bytes(pyramid, wanted->level);
        if (blocks[i]->last_used < (stalest ? (*stalest)->last_used : pyramid->clock))
            stalest = &blocks[i];
    }
    if (!stalest || bytes < level_budget(wanted->level, wanted->finest))
        return NULL;
    fm_terrain_block *block = *stalest;
    memmove(stalest, stalest + 1, sizeof *blocks * (size_t)(blocks + --pyramid->blocks.count - stalest));
    wanted->first_new--;
    return block;
}

static fm_status add_block(request *wanted, int64_t column, int64_t row, fm_error *error)
{
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    FM_TRY(FM_RESERVE(pyramid->blocks, pyramid->blocks.count + 1, error));
    fm_terrain_block *block = evict_block(wanted);
    if (!block && !(block = malloc(block_bytes(pyramid, wanted->level))))
        return FM_FAIL_MEMORY(error);
    *block = (fm_terrain_block){
        wanted->level, column, row,
        patch_of_blocks(wanted, (fm_terrain_range){column, column}, (fm_terrain_range){row, row}),
        pyramid->clock};
    pyramid->blocks.items[pyramid->blocks.count++] = block;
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
    for (int i = 0; i < pyramid->plan->threads && wanted->first_new + i < pyramid->blocks.count; i++)
        if (!workspace_of(pyramid, i))
            return FM_FAIL_MEMORY(error);
    return FM_OK;
}

static void make_block(void *context, int thread, int index)
{
    const request *wanted = context;
    fm_terrain_pyramid *pyramid = wanted->pyramid;
    /* The first plane gets a spare row before it, like the others. */
    fm_terrain_work work = {pyramid, pyramid->kernels,
                            workspace_of(pyramid, thread) + 2 * fm_terrain_whole_lanes(FM_TERRAIN_WORK_SIDE)};
    (wanted->level ? fm_terrain_make_level
                   : fm_terrain_make_cells)(work, pyramid->blocks.items[wanted->first_new + index]);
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
    wanted.columns =
        (fm_terrain_range){block_index(level, patch.x), block_index(level, patch.x + patch.width - 1)};
    wanted.rows =
        (fm_terrain_range){block_index(level, patch.y), block_index(level, patch.y + patch.height - 1)};
    if (!narrow_to_missing(&wanted))
        return FM_OK;
    FM_TRY(prepare_inputs(&wanted, patch_of_blocks(&wanted, wanted.columns, wanted.rows), error));
    wanted.first_new = pyramid->blocks.count;
    fm_status status = add_missing_blocks(&wanted, error);
    if (status == FM_OK)
        fm_terrain_run_jobs(pyramid->plan->threads, (int)(pyramid->blocks.count - wanted.first_new),
                            make_block, &wanted);
    else
        drop_blocks_from(pyramid, wanted.first_new);
    return status;
}

fm_status fm_terrain_build_pyramid(fm_terrain_pyramid *pyramid, fm_terrain_reader *reader, int level,
                                   fm_terrain_patch patch, fm_error *error)
{
    pyramid->clock++;
    pyramid->kernels = &fm_terrain_eroded_kernel_sets[pyramid->plan->instructions];
    return build((request){.pyramid = pyramid, .reader = reader, .finest = level}, level, patch, error);
}

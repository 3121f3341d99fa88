/* Draws one tile: takes its source cells, runs the method, applies the maps and stores the pixels. */
#include "terrain/tile.h"

#include <string.h>

/* DIMENSION_MAP blends details drawn at multiples of 1 / DIMENSION_STEPS. They share their random numbers. */
enum { DIMENSION_STEPS = 20 };

/* The cell planes run from index 0 to `cells`, and the pixels lie between FM_HALO and cells - FM_HALO. */
static void place_axis(const fm_tile *tile, fm_dense_grid grid, int start, int count, fm_tile_axis *axis)
{
    axis->first = ((int64_t)start - grid.factor / 2) * tile->pitch + grid.keeps_extent;
    axis->count = count;
    axis->origin = (axis->first >> tile->level) - FM_HALO;
    int64_t spacing = (int64_t)1 << tile->level;
    float unit = 1 / (float)spacing;
    for (int i = 0; i < count; i++) {
        int64_t point = axis->first + i * tile->pitch;
        axis->cell[i] = (int)((point >> tile->level) - axis->origin);
        axis->fraction[i] = (float)(point & (spacing - 1)) * unit;
    }
    axis->cells = axis->cell[count - 1] + 1 + FM_HALO;
}

static int64_t clamp(int64_t value, int64_t low, int64_t high)
{
    return value < low ? low : value > high ? high : value;
}

static void take_heights(fm_tile *tile, const fm_source_cells *source, double nodata)
{
    fm_window held = source->window;
    int64_t left = tile->x.origin - held.x;
    int count = tile->x.cells + 1;
    int first = (int)clamp(-left, 0, count), end = (int)clamp(held.width - left, 0, count);
    tile->oddities = (fm_oddities){0};
    for (int y = 0; y <= tile->y.cells; y++) {
        double *row = tile->layers[FM_HEIGHTS] + y * FM_CELLS;
        int64_t line = tile->y.origin + y - held.y;
        bool inside = line >= 0 && line < held.height;
        for (int x = 0; x < count && (!inside || end - first < count); x++, tile->oddities.voids++)
            row[x] = NAN;
        if (inside)
            tile->plan->kernels->take_heights(row + first,
                                              source->layers[FM_HEIGHTS] + line * held.width + left + first,
                                              end - first, nodata, &tile->oddities);
    }
}

/* Continues a map past the source's edge, and keeps it within its option's range. */
static void take_map(fm_tile *tile, const fm_source_cells *source, fm_dem_layer layer, fm_option_id like,
                     double otherwise)
{
    const fm_option *option = fm_option_at(like);
    fm_window held = source->window;
    for (int y = FM_HALO; y <= tile->y.cells - FM_HALO; y++) {
        const double *row =
            source->layers[layer] + clamp(tile->y.origin + y - held.y, 0, held.height - 1) * held.width;
        for (int x = FM_HALO; x <= tile->x.cells - FM_HALO; x++) {
            double value = row[clamp(tile->x.origin + x - held.x, 0, held.width - 1)];
            tile->layers[layer][y * FM_CELLS + x] =
                fm_is_height(value) ? fmin(fmax(value, option->min), option->max) : otherwise;
        }
    }
}

static double map_at(const fm_tile *tile, fm_dem_layer layer, int x, int y)
{
    const double *above = tile->layers[layer] + tile->y.cell[y] * FM_CELLS + tile->x.cell[x];
    const double *below = above + FM_CELLS;
    double top = above[0] + tile->x.fraction[x] * (above[1] - above[0]);
    double bottom = below[0] + tile->x.fraction[x] * (below[1] - below[0]);
    return top + tile->y.fraction[y] * (bottom - top);
}

static void blend_dimensions(fm_tile *tile)
{
    float lowest = INFINITY, highest = -INFINITY, detail[FM_TILE];
    for (int y = 0; y < tile->y.count; y++) {
        for (int x = 0; x < tile->x.count; x++) {
            float steps = tile->steps[y][x] = (float)(DIMENSION_STEPS * map_at(tile, FM_DIMENSION_MAP, x, y));
            lowest = steps < lowest ? steps : lowest;
            highest = steps > highest ? steps : highest;
            tile->blend[y][x] = 0;
        }
    }
    for (int step = (int)lowest; step <= (int)ceilf(highest); step++) {
        tile->plan->method->prepare_detail(tile, 3 - (double)step / DIMENSION_STEPS);
        for (int y = 0; y < tile->y.count; y++) {
            tile->plan->method->detail_row(tile, y, detail);
            for (int x = 0; x < tile->x.count; x++) {
                float share = 1 - fabsf(tile->steps[y][x] - (float)step);
                tile->blend[y][x] += (share > 0 ? share : 0) * detail[x];
            }
        }
    }
}

static void prepare_detail(fm_tile *tile, const fm_source_cells *source)
{
    const fm_terrain_plan *plan = tile->plan;
    if (plan->has_layer[FM_ROUGHNESS_MAP])
        take_map(tile, source, FM_ROUGHNESS_MAP, FM_OPT_TERRAIN_ROUGHNESS, 1);
    if (plan->has_layer[FM_DIMENSION_MAP]) {
        take_map(tile, source, FM_DIMENSION_MAP, FM_OPT_TERRAIN_DIMENSION, plan->dimension);
        blend_dimensions(tile);
    } else {
        plan->method->prepare_detail(tile, 3 - plan->dimension);
    }
}

static void detail_row(fm_tile *tile, int y, float *detail)
{
    if (tile->plan->has_layer[FM_DIMENSION_MAP])
        memcpy(detail, tile->blend[y], sizeof *detail * tile->x.count);
    else
        tile->plan->method->detail_row(tile, y, detail);
    if (tile->plan->has_layer[FM_ROUGHNESS_MAP])
        for (int x = 0; x < tile->x.count; x++)
            detail[x] *= (float)map_at(tile, FM_ROUGHNESS_MAP, x, y);
}

static void add_doubles(double *out, const double *smooth, const float *detail, float roughness,
                        double nodata, int count)
{
    double margin = fm_nodata_margin(nodata), instead = nodata + 2 * margin;
    for (int i = 0; i < count; i++) {
        double value = smooth[i] + roughness * detail[i];
        out[i] = fabs(value - nodata) < margin ? instead : value;
    }
}

/* The source cell that covers a pixel. */
static int covering_cell(const fm_tile_axis *axis, int pixel)
{
    return axis->cell[pixel] + (axis->fraction[pixel] >= 0.5);
}

/* Gives voids exactly their footprint, and samples exactly their bits. */
static void restore_source(const fm_tile *tile, int y, double nodata, void *row)
{
    const double *heights = tile->layers[FM_HEIGHTS] + covering_cell(&tile->y, y) * FM_CELLS;
    if (tile->oddities.delicate && tile->with_smooth && tile->y.fraction[y] == 0)
        for (int x = (int)(-tile->x.first & ((1 << tile->level) - 1)); x < tile->x.count;
             x += 1 << tile->level)
            fm_set_pixel(tile, row, x, heights[tile->x.cell[x]]);
    bool any_void = false;
    for (int cell = FM_HALO; tile->oddities.voids && cell <= tile->x.cells - FM_HALO; cell++)
        any_void |= isnan(heights[cell]);
    for (int x = 0; any_void && x < tile->x.count; x++)
        if (isnan(heights[covering_cell(&tile->x, x)]))
            fm_set_pixel(tile, row, x, nodata);
}

/* Rows lie too far apart for the processor to foresee them. */
static void prefetch_row(const char *row, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch(row + at, 1);
}

/* A row of either part. One that is not drawn stays zero. */
typedef struct {
    alignas(64) union {
        double doubles[FM_TILE];
        float floats[FM_TILE];
    } smooth;
    float detail[FM_TILE];
} row_parts;

static void draw_row_in_parts(fm_tile *tile, int y, row_parts *parts, double nodata, void *row)
{
    float roughness = (float)tile->plan->roughness;
    if (tile->with_smooth)
        tile->plan->method->smooth_row(tile, y, &parts->smooth);
    if (tile->with_detail)
        detail_row(tile, y, parts->detail);
    if (tile->doubles)
        add_doubles(row, parts->smooth.doubles, parts->detail, roughness, nodata, tile->x.count);
    else
        tile->plan->kernels->add(row, parts->smooth.floats, parts->detail, roughness, nodata, tile->x.count);
}

static void draw_rows(fm_tile *tile, fm_canvas canvas)
{
    const fm_terrain_plan *plan = tile->plan;
    bool in_one_pass = plan->method->surface_row && tile->with_smooth && tile->with_detail &&
                       !tile->doubles && !tile->water && !plan->has_layer[FM_ROUGHNESS_MAP] &&
                       !plan->has_layer[FM_DIMENSION_MAP];
    row_parts parts = {0};
    for (int y = 0; y < tile->y.count; y++) {
        void *row = (char *)canvas.pixels + y * canvas.row_bytes;
        if (y + 2 < tile->y.count)
            prefetch_row((char *)row + 2 * canvas.row_bytes, fm_pixel_bytes(canvas) * tile->x.count);
        if (in_one_pass)
            plan->method->surface_row(tile, y, canvas.nodata, row);
        else
            draw_row_in_parts(tile, y, &parts, canvas.nodata, row);
        restore_source(tile, y, canvas.nodata, row);
    }
}

void fm_tile_render(fm_tile *tile, fm_dense_grid grid, fm_window window, const fm_source_cells *source,
                    fm_canvas canvas)
{
    const fm_terrain_plan *plan = tile->plan;
    tile->doubles = canvas.doubles;
    tile->with_smooth = plan->part == FM_PART_ALL || plan->part == FM_PART_SMOOTH;
    tile->with_detail = plan->part != FM_PART_SMOOTH && plan->roughness != 0;
    /* Pixels that keep the extent are the centres of squares, one level further down. */
    tile->level = __builtin_ctz((unsigned)grid.factor) + grid.keeps_extent;
    tile->pitch = 1 + grid.keeps_extent;
    place_axis(tile, grid, window.x, window.width, &tile->x);
    place_axis(tile, grid, window.y, window.height, &tile->y);
    take_heights(tile, source, canvas.nodata);
    plan->method->prepare(tile);
    if (tile->with_detail)
        prepare_detail(tile, source);
    draw_rows(tile, canvas);
}

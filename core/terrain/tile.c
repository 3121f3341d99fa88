/* Draws one tile: takes its source cells, runs the method, applies the maps and stores the pixels. */
#include "terrain/tile.h"

#include <string.h>

/* DIMENSION_MAP blends details drawn at multiples of 1 / DIMENSION_STEPS. They share their random numbers. */
enum { DIMENSION_STEPS = 20 };

/* The cell planes run from index 0 to `cells`, and the pixels lie between FM_TERRAIN_MARGIN and cells -
 * FM_TERRAIN_MARGIN. */
static void place_axis(const fm_terrain_tile *tile, fm_terrain_lattice lattice, int start, int count,
                       fm_terrain_axis *axis)
{
    axis->first = ((int64_t)start - lattice.factor / 2) * tile->pitch + lattice.keeps_extent;
    axis->count = count;
    axis->origin = (axis->first >> tile->level) - FM_TERRAIN_MARGIN;
    int64_t spacing = (int64_t)1 << tile->level;
    float unit = 1 / (float)spacing;
    for (int i = 0; i < count; i++) {
        int64_t point = axis->first + i * tile->pitch;
        axis->cell[i] = (int)((point >> tile->level) - axis->origin);
        axis->fraction[i] = (float)(point & (spacing - 1)) * unit;
    }
    axis->cells = axis->cell[count - 1] + 1 + FM_TERRAIN_MARGIN;
}

int fm_terrain_halo(const fm_terrain_plan *plan)
{
    int shore = isnan(plan->sea_level) ? 0 : FM_TERRAIN_SHORE_REACH;
    return plan->method->halo > shore ? plan->method->halo : shore;
}

/* The two loops over every cell and every pixel. */
// clang-format off
#define KERNELS(X, set)                                                                                      \
    X(set, classify, (fm_terrain_tile *tile, const double *z, int n, double nodata), (tile, z, n, nodata))   \
    X(set, add_floats, (float *out, const float *a, const float *b, float roughness, double nodata, int n),  \
      (out, a, b, roughness, nodata, n))
// clang-format on

typedef struct {
    KERNELS(FM_TERRAIN_KERNEL_MEMBER, )
} tile_kernels;

/* Notes whether a row of heights has voids or fragile samples. */
FM_TERRAIN_KERNEL void classify(fm_terrain_tile *tile, const double *z, int count, double nodata)
{
    double margin = fm_terrain_nodata_margin(nodata);
    int64_t voids = 0, fragile = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        voids += z[i] != z[i];
        fragile += (z[i] == 0) | (fabs(z[i] - nodata) < 2 * margin);
    }
    tile->has_voids |= voids > 0;
    tile->has_fragile_samples |= fragile > 0;
}

FM_TERRAIN_KERNEL void add_floats(float *restrict out, const float *smooth, const float *detail,
                                  float roughness, double nodata, int count)
{
    float margin = (float)fm_terrain_nodata_margin(nodata);
    for (int i = 0; i < count; i++)
        out[i] = fm_terrain_clear_of((float)nodata, margin, smooth[i] + roughness * detail[i]);
}

FM_TERRAIN_COMPILE(KERNELS, tile_kernels, fm_terrain_tile_kernel_sets);

/* Copies the cells under the pixels, and `halo` more all round, to the tile's plane. */
static void take_layer(fm_terrain_tile *tile, const fm_terrain_cells *source, fm_terrain_layer layer,
                       int halo)
{
    int first = FM_TERRAIN_MARGIN - halo;
    const double *from = source->layers[layer] +
                         (tile->y.origin + first - source->window.y) * source->window.width +
                         (tile->x.origin + first - source->window.x);
    for (int y = first; y <= tile->y.cells - first; y++, from += source->window.width)
        memcpy(tile->layers[layer] + y * FM_TERRAIN_CELLS + first, from,
               sizeof *from * (tile->x.cells + 1 - 2 * first));
}

static void take_heights(fm_terrain_tile *tile, const fm_terrain_cells *source, double nodata)
{
    int halo = fm_terrain_halo(tile->plan), first = FM_TERRAIN_MARGIN - halo;
    take_layer(tile, source, FM_TERRAIN_HEIGHTS, halo);
    tile->has_voids = tile->has_fragile_samples = false;
    for (int y = first; y <= tile->y.cells - first; y++)
        fm_terrain_tile_kernel_sets[tile->plan->instructions].classify(
            tile, tile->layers[FM_TERRAIN_HEIGHTS] + y * FM_TERRAIN_CELLS + first,
            tile->x.cells + 1 - 2 * first, nodata);
}

static double map_at(const fm_terrain_tile *tile, fm_terrain_layer layer, int x, int y)
{
    const double *map = tile->layers[layer] + fm_terrain_cell_of(tile, x, y);
    return fm_terrain_between(tile, x, y,
                              (double[]){map[0], map[1], map[FM_TERRAIN_CELLS], map[FM_TERRAIN_CELLS + 1]});
}

static bool blends_dimensions(const fm_terrain_plan *plan)
{
    return plan->has_layer[FM_TERRAIN_DIMENSION_MAP] && plan->method->prepare_detail;
}

static void blend_dimensions(fm_terrain_tile *tile)
{
    float lowest = INFINITY, highest = -INFINITY, detail[FM_TERRAIN_TILE];
    for (int y = 0; y < tile->y.count; y++) {
        for (int x = 0; x < tile->x.count; x++) {
            float steps = tile->steps[y][x] =
                (float)(DIMENSION_STEPS * map_at(tile, FM_TERRAIN_DIMENSION_MAP, x, y));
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

static void prepare_detail(fm_terrain_tile *tile, const fm_terrain_cells *source)
{
    const fm_terrain_plan *plan = tile->plan;
    if (plan->has_layer[FM_TERRAIN_ROUGHNESS_MAP])
        take_layer(tile, source, FM_TERRAIN_ROUGHNESS_MAP, 0);
    if (blends_dimensions(plan)) {
        take_layer(tile, source, FM_TERRAIN_DIMENSION_MAP, 0);
        blend_dimensions(tile);
    } else if (plan->method->prepare_detail) {
        plan->method->prepare_detail(tile, 3 - plan->dimension);
    }
}

static void detail_row(fm_terrain_tile *tile, int y, float *detail)
{
    if (blends_dimensions(tile->plan))
        memcpy(detail, tile->blend[y], sizeof *detail * tile->x.count);
    else
        tile->plan->method->detail_row(tile, y, detail);
    if (tile->plan->has_layer[FM_TERRAIN_ROUGHNESS_MAP])
        for (int x = 0; x < tile->x.count; x++)
            detail[x] *= (float)map_at(tile, FM_TERRAIN_ROUGHNESS_MAP, x, y);
}

static void add_doubles(double *out, const double *smooth, const float *detail, float roughness,
                        double nodata, int count)
{
    double margin = fm_terrain_nodata_margin(nodata), instead = nodata + 2 * margin;
    for (int i = 0; i < count; i++) {
        double value = smooth[i] + roughness * detail[i];
        out[i] = fabs(value - nodata) < margin ? instead : value;
    }
}

/* The source cell that covers a pixel. */
static int covering_cell(const fm_terrain_axis *axis, int pixel)
{
    return axis->cell[pixel] + (axis->fraction[pixel] >= 0.5);
}

static bool holds_heights(const fm_terrain_tile *tile)
{
    return tile->part == FM_TERRAIN_ALL || tile->part == FM_TERRAIN_SMOOTH;
}

/* Gives voids exactly their footprint, and samples exactly their bits. */
static void restore_source(const fm_terrain_tile *tile, int y, double nodata, void *row)
{
    const double *heights = tile->layers[FM_TERRAIN_HEIGHTS] + covering_cell(&tile->y, y) * FM_TERRAIN_CELLS;
    if (tile->has_fragile_samples && holds_heights(tile) && tile->y.fraction[y] == 0)
        for (int x = (int)(-tile->x.first & ((1 << tile->level) - 1)); x < tile->x.count;
             x += 1 << tile->level)
            fm_terrain_set_pixel(tile, row, x, heights[tile->x.cell[x]]);
    bool any_void = false;
    for (int cell = FM_TERRAIN_MARGIN; tile->has_voids && cell <= tile->x.cells - FM_TERRAIN_MARGIN; cell++)
        any_void |= isnan(heights[cell]);
    for (int x = 0; any_void && x < tile->x.count; x++)
        if (isnan(heights[covering_cell(&tile->x, x)]))
            fm_terrain_set_pixel(tile, row, x, nodata);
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
        double doubles[FM_TERRAIN_TILE];
        float floats[FM_TERRAIN_TILE];
    } smooth;
    float detail[FM_TERRAIN_TILE];
} row_parts;

/* The shore depends on both parts at their full strength, even if only one is wanted. */
static void keep_shore(const fm_terrain_tile *tile, int y, row_parts *parts)
{
    for (int x = 0; x < tile->x.count; x++)
        parts->detail[x] = tile->with_detail ? (float)tile->plan->roughness * parts->detail[x] : 0;
    fm_terrain_keep_shore(tile, y, &parts->smooth, parts->detail);
    if (!holds_heights(tile))
        memset(&parts->smooth, 0, sizeof parts->smooth);
    if (!tile->with_detail)
        memset(parts->detail, 0, sizeof parts->detail);
}

static void draw_row_in_parts(fm_terrain_tile *tile, int y, row_parts *parts, double nodata, void *row)
{
    float roughness = tile->has_shore ? 1 : (float)tile->plan->roughness;
    if (tile->with_smooth)
        tile->plan->method->smooth_row(tile, y, &parts->smooth);
    if (tile->with_detail)
        detail_row(tile, y, parts->detail);
    if (tile->has_shore)
        keep_shore(tile, y, parts);
    if (tile->doubles)
        add_doubles(row, parts->smooth.doubles, parts->detail, roughness, nodata, tile->x.count);
    else
        fm_terrain_tile_kernel_sets[tile->plan->instructions].add_floats(
            row, parts->smooth.floats, parts->detail, roughness, nodata, tile->x.count);
}

static void draw_rows(fm_terrain_tile *tile, fm_terrain_canvas canvas)
{
    const fm_terrain_plan *plan = tile->plan;
    bool in_one_pass = plan->method->surface_row && tile->with_smooth && tile->with_detail &&
                       !tile->doubles && !tile->has_shore && !plan->has_layer[FM_TERRAIN_ROUGHNESS_MAP] &&
                       !plan->has_layer[FM_TERRAIN_DIMENSION_MAP];
    row_parts parts = {0};
    for (int y = 0; y < tile->y.count; y++) {
        void *row = (char *)canvas.pixels + y * canvas.row_bytes;
        if (y + 2 < tile->y.count)
            prefetch_row((char *)row + 2 * canvas.row_bytes, fm_terrain_pixel_bytes(canvas) * tile->x.count);
        if (!in_one_pass || !plan->method->surface_row(tile, y, canvas.nodata, row))
            draw_row_in_parts(tile, y, &parts, canvas.nodata, row);
        restore_source(tile, y, canvas.nodata, row);
    }
}

void fm_terrain_draw_tile(fm_terrain_tile *tile, fm_terrain_lattice lattice, fm_terrain_window window,
                          const fm_terrain_cells *source, fm_terrain_canvas canvas)
{
    const fm_terrain_plan *plan = tile->plan;
    tile->doubles = canvas.doubles;
    tile->part = lattice.part;
    tile->has_shore = !isnan(plan->sea_level);
    tile->with_smooth = holds_heights(tile) || tile->has_shore;
    tile->with_detail = tile->part != FM_TERRAIN_SMOOTH && plan->roughness != 0;
    /* Pixels that keep the extent are the centres of squares, one level further down. */
    tile->level = __builtin_ctz((unsigned)lattice.factor) + lattice.keeps_extent;
    tile->pitch = 1 + lattice.keeps_extent;
    place_axis(tile, lattice, window.x, window.width, &tile->x);
    place_axis(tile, lattice, window.y, window.height, &tile->y);
    take_heights(tile, source, canvas.nodata);
    if (tile->has_shore)
        fm_terrain_find_shore(tile);
    plan->method->prepare(tile);
    if (tile->with_detail)
        prepare_detail(tile, source);
    draw_rows(tile, canvas);
}

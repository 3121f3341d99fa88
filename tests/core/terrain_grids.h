/* What the tests of the terrain core share: DEMs held in memory. */
#ifndef TESTS_TERRAIN_GRIDS_H
#define TESTS_TERRAIN_GRIDS_H

#include "base/error.h"
#include "base/random.h"
#include "options/options.h"
#include "support/harness.h"
#include "terrain/plan.h"

#include <stdlib.h>

enum { MOST_CELLS = 80 * 80, NODATA = -9999 };

typedef struct {
    int width, height;
    double west, north, step_y;
    double z[MOST_CELLS];
    double map[MOST_CELLS];
} grid;

typedef struct {
    int width, height;
    float *z;
} raster;

#define AT(r, x, y) (r).z[(y) * (r).width + (x)]
#define EACH(r, x, y)                                                                                        \
    for (int y = 0; y < (r).height; y++)                                                                     \
        for (int x = 0; x < (r).width; x++)

static inline fm_status read_grid(void *user, fm_terrain_layer layer, fm_terrain_window window, int columns,
                                  int rows, double *values, fm_error *error)
{
    const grid *dem = user;
    if (window.x < 0 || window.y < 0 || window.x + window.width > dem->width ||
        window.y + window.height > dem->height || columns != window.width || rows != window.height)
        return FM_FAIL(error, FM_BAD_INPUT, "read outside the source");
    EACH(window, x, y)
    *values++ = (layer == FM_TERRAIN_HEIGHTS ? dem->z : dem->map)[(window.y + y) * dem->width + window.x + x];
    return FM_OK;
}

static inline grid level_ground(int width, int height)
{
    return (grid){.width = width, .height = height, .west = 600, .north = 9000, .step_y = -30};
}

static inline grid hills(int width, int height)
{
    grid dem = level_ground(width, height);
    EACH(dem, x, y)
    AT(dem, x, y) =
        (float)(500 + 60 * sin(x / 3.1 + 1) * cos(y / 4.3) + 4 * fm_gaussian(fm_hash_at(5, x, y)));
    return dem;
}

/* With a lake, a hole and scattered voids. */
static inline grid awkward_hills(int width, int height)
{
    grid dem = hills(width, height);
    EACH(dem, x, y)
    {
        if (hypot(x - 24, y - 20) < 5)
            AT(dem, x, y) = 430.5;
        if (hypot(x - 12, y - 30) < 6 || fm_hash_at(9, x, y) % 23 == 0)
            AT(dem, x, y) = NAN;
    }
    return dem;
}

/* `settings` are separated by spaces. */
static inline fm_status create(grid *dem, const char *settings, fm_terrain **terrain, fm_error *error)
{
    fm_options *options;
    *terrain = NULL;
    FM_TRY(fm_terrain_options_create(&options, error));
    fm_status status = FM_OK;
    for (fm_span rest = fm_span_of(settings), piece; status == FM_OK && fm_span_split(&rest, ' ', &piece);) {
        char setting[64] = "";
        memcpy(setting, piece.start, piece.length);
        status = fm_options_set_all(options, (const char *[]){setting, NULL}, error);
    }
    fm_terrain_source source = {.size = sizeof source,
                                .width = dem->width,
                                .height = dem->height,
                                .transform = {dem->west, 30, 0, dem->north, 0, dem->step_y},
                                .user = dem,
                                .read = read_grid};
    if (status == FM_OK)
        status = fm_terrain_create(options, &source, terrain, error);
    fm_options_destroy(options);
    return status;
}

static inline raster render(fm_terrain *terrain, fm_terrain_window window)
{
    raster out = {window.width, window.height, malloc(sizeof(float) * window.width * window.height)};
    fm_terrain_canvas canvas = {sizeof canvas, out.z, sizeof(float) * window.width, false, NODATA};
    assert_ok(fm_terrain_render(terrain, 0, window, &canvas, &error));
    return out;
}

static inline raster densify(grid *dem, const char *settings)
{
    fm_terrain *terrain;
    assert_ok(create(dem, settings, &terrain, &error));
    const fm_terrain_info *info = fm_terrain_describe(terrain);
    raster out = render(terrain, (fm_terrain_window){0, 0, info->width, info->height});
    fm_terrain_destroy(terrain);
    return out;
}

/* `part` has the bits of `whole` from (left, top) on. Frees `part`. */
static inline void expect_part_of(raster whole, int left, int top, raster part)
{
    for (int y = 0; y < part.height; y++)
        expect(!memcmp(&AT(part, 0, y), &AT(whole, left, top + y), sizeof(float) * part.width),
               "row %d differs in the window %d %d %d %d", y, left, top, part.width, part.height);
    free(part.z);
}

#endif

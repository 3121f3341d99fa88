/* Reads the options, and splits a window into tiles for the threads. */
#include "terrain/tile.h"

#include "base/array.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* The source is read for this many pixels at a time, which bounds the memory. */
enum { BATCH_WIDTH = 32 * FM_TILE, BATCH_HEIGHT = 2 * FM_TILE, BATCH_TILES = 64 };

struct fm_terrain {
    fm_terrain_plan plan;
    fm_dense_grid grid;
    int threads;
    FM_ARRAY(double) cells[FM_DEM_LAYERS];
    char *tiles[BATCH_TILES]; /* room for one for each thread, made when first needed */
};

/* `start` is the distance in cells from the ground's origin to the source's first corner. Grids mostly
 * start on a whole or half cell, so the rounding is done well away from both. */
static fm_ground_axis ground_axis(double start, double direction)
{
    int sign = direction < 0 ? -1 : 1;
    double first = floor(sign * (start + 0.5) + 0.2371);
    return (fm_ground_axis){fabs(first) < 1e15 ? sign * (int64_t)first : 0, sign};
}

static void tie_to_ground(fm_terrain_plan *plan)
{
    const double *t = plan->dem.transform;
    double determinant = t[1] * t[5] - t[2] * t[4];
    plan->ground_x = ground_axis((t[0] * t[5] - t[3] * t[2]) / determinant, t[1]);
    plan->ground_y = ground_axis((t[3] * t[1] - t[0] * t[4]) / determinant, t[5]);
}

static fm_status choose_grid(const fm_options *options, const fm_dem *dem, fm_dense_grid *grid,
                             fm_error *error)
{
    int factor = (int)fm_options_number(options, FM_OPT_FACTOR, 0);
    if (factor & (factor - 1))
        return FM_FAIL(error, FM_BAD_OPTION, "FACTOR=%d: must be a power of two from 2 to 1024", factor);
    if (dem->width > INT_MAX / factor || dem->height > INT_MAX / factor)
        return FM_FAIL(
            error, FM_TOO_LARGE,
            "FACTOR=%d is too large for a source of %d by %d cells: a side can have %d pixels at most",
            factor, dem->width, dem->height, INT_MAX);
    *grid = (fm_dense_grid){factor, fm_options_value(options, FM_OPT_ALIGN)->word == 1};
    return FM_OK;
}

static int count_threads(const fm_options *options)
{
    bool all = fm_options_value(options, FM_OPT_NUM_THREADS)->word == 0;
    double wanted =
        all ? (double)sysconf(_SC_NPROCESSORS_ONLN) : fm_options_number(options, FM_OPT_NUM_THREADS, 1);
    return (int)fmin(fmax(wanted, 1), BATCH_TILES);
}

static fm_status fit_dimension(fm_terrain_plan *plan, fm_error *error)
{
    FM_TRY(fm_fit_dimension(&plan->dem, &plan->dimension, error));
    /* Means of four corners cannot make a surface smoother than this. */
    if (plan->method == &fm_classic)
        plan->dimension = fmax(plan->dimension, 2);
    return FM_OK;
}

fm_status fm_terrain_create(const fm_options *options, const fm_dem *dem, fm_terrain **out, fm_error *error)
{
    *out = NULL;
    fm_terrain terrain = {
        .plan = {.dem = *dem,
                 .method = fm_options_value(options, FM_OPT_TERRAIN_METHOD)->word ? &fm_classic : &fm_natural,
                 .has_layer = {true, fm_options_given(options, FM_OPT_ROUGHNESS_MAP),
                               fm_options_given(options, FM_OPT_DIMENSION_MAP)},
                 .part = fm_options_value(options, FM_OPT_PART)->word,
                 .dimension = fm_options_number(options, FM_OPT_TERRAIN_DIMENSION, NAN),
                 .roughness = fm_options_number(options, FM_OPT_TERRAIN_ROUGHNESS, 1),
                 .seed = (uint64_t)fm_options_number(options, FM_OPT_SEED, 1)},
        .threads = count_threads(options)};
    FM_TRY(choose_grid(options, dem, &terrain.grid, error));
    if (isnan(terrain.plan.dimension))
        FM_TRY(fit_dimension(&terrain.plan, error));
    tie_to_ground(&terrain.plan);
    for (fm_instruction_set set = 0; set < FM_INSTRUCTION_SETS; set++)
        fm_terrain_use(&terrain, set);
    if (!(*out = malloc(sizeof terrain)))
        return FM_FAIL_MEMORY(error);
    **out = terrain;
    return FM_OK;
}

void fm_terrain_destroy(fm_terrain *terrain)
{
    if (!terrain)
        return;
    for (int layer = 0; layer < FM_DEM_LAYERS; layer++)
        free(terrain->cells[layer].items);
    for (int i = 0; i < BATCH_TILES; i++)
        free(terrain->tiles[i]);
    free(terrain);
}

fm_dense_grid fm_terrain_grid(const fm_terrain *terrain)
{
    return terrain->grid;
}

double fm_terrain_dimension(const fm_terrain *terrain)
{
    return terrain->plan.dimension;
}

bool fm_terrain_use(fm_terrain *terrain, fm_instruction_set set)
{
    const fm_kernels *kernels = fm_kernels_for(set);
    if (kernels)
        terrain->plan.kernels = kernels;
    return kernels;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int pieces(int length, int piece)
{
    return (length - 1) / piece + 1;
}

/* Cuts `window` and `canvas` down to the index-th piece of at most `width` by `height`, row by row. */
static void cut(int64_t index, int width, int height, fm_window *window, fm_canvas *canvas)
{
    int across = pieces(window->width, width);
    int x = (int)(index % across) * width, y = (int)(index / across) * height;
    *window = (fm_window){window->x + x, window->y + y, smaller(width, window->width - x),
                          smaller(height, window->height - y)};
    canvas->pixels = (char *)canvas->pixels + y * canvas->row_bytes + x * fm_pixel_bytes(*canvas);
}

typedef struct {
    fm_dense_grid grid;
    fm_window window;
    fm_canvas canvas;
    fm_source_cells source;
    int tile_count;
    atomic_int next_tile;
} batch;

typedef struct {
    batch *work;
    fm_tile *tile;
    pthread_t thread;
} worker;

static void *draw_tiles(void *argument)
{
    const worker *self = argument;
    batch *work = self->work;
    for (int index; (index = atomic_fetch_add(&work->next_tile, 1)) < work->tile_count;) {
        fm_window window = work->window;
        fm_canvas canvas = work->canvas;
        cut(index, FM_TILE, FM_TILE, &window, &canvas);
        fm_tile_render(self->tile, work->grid, window, &work->source, canvas);
    }
    return NULL;
}

/* The cells under a run of pixels, with the halo, as far as the source has them. */
static void cover(int first_pixel, int pixels, int factor, int size, int *first, int *count)
{
    int low = first_pixel / factor - FM_HALO - 1, high = (first_pixel + pixels - 1) / factor + FM_HALO + 1;
    *first = low < 0 ? 0 : low;
    *count = smaller(high + 1, size) - *first;
}

static fm_status read_cells(fm_terrain *terrain, batch *work, fm_error *error)
{
    const fm_dem *dem = &terrain->plan.dem;
    fm_window *cells = &work->source.window;
    cover(work->window.x, work->window.width, work->grid.factor, dem->width, &cells->x, &cells->width);
    cover(work->window.y, work->window.height, work->grid.factor, dem->height, &cells->y, &cells->height);
    for (fm_dem_layer layer = 0; layer < FM_DEM_LAYERS; layer++) {
        if (!terrain->plan.has_layer[layer])
            continue;
        FM_TRY(FM_RESERVE(terrain->cells[layer], (size_t)cells->width * cells->height, error));
        FM_TRY(dem->read(dem->user, layer, *cells, terrain->cells[layer].items, error));
        work->source.layers[layer] = terrain->cells[layer].items;
    }
    return FM_OK;
}

/* Aligned by hand, since only calloc clears memory without touching it. */
static fm_tile *tile_for(fm_terrain *terrain, int thread)
{
    char **room = &terrain->tiles[thread];
    if (!*room && !(*room = calloc(1, sizeof(fm_tile) + alignof(fm_tile))))
        return NULL;
    fm_tile *tile = (fm_tile *)(*room + -(uintptr_t)*room % alignof(fm_tile));
    tile->plan = &terrain->plan;
    return tile;
}

static fm_status draw_batch(fm_terrain *terrain, batch *work, fm_error *error)
{
    FM_TRY(read_cells(terrain, work, error));
    work->tile_count = pieces(work->window.width, FM_TILE) * pieces(work->window.height, FM_TILE);
    int count = smaller(terrain->threads, work->tile_count), started = 1;
    worker workers[BATCH_TILES] = {{.work = work}};
    for (int i = 0; i < count; i++) {
        workers[i] = (worker){.work = work, .tile = tile_for(terrain, i)};
        if (!workers[i].tile)
            return FM_FAIL_MEMORY(error);
    }
    /* If a thread cannot be had, the others take its tiles. */
    while (started < count &&
           pthread_create(&workers[started].thread, NULL, draw_tiles, &workers[started]) == 0)
        started++;
    draw_tiles(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
    return FM_OK;
}

fm_status fm_terrain_render(fm_terrain *terrain, fm_dense_grid grid, fm_window window, fm_canvas canvas,
                            fm_error *error)
{
    int64_t count = (int64_t)pieces(window.width, BATCH_WIDTH) * pieces(window.height, BATCH_HEIGHT);
    for (int64_t index = 0; index < count; index++) {
        batch work = {.grid = grid, .window = window, .canvas = canvas};
        cut(index, BATCH_WIDTH, BATCH_HEIGHT, &work.window, &work.canvas);
        FM_TRY(draw_batch(terrain, &work, error));
    }
    return FM_OK;
}

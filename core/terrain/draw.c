/* Splits a window of a lattice into batches, reads the source for each, and hands its tiles to the threads.
 */
#include "terrain/draw.h"

#include "terrain/tile.h"

/* The source is read for this many pixels at a time, which bounds the memory. */
enum { BATCH_WIDTH = 32 * FM_TERRAIN_TILE, BATCH_HEIGHT = 2 * FM_TERRAIN_TILE };

typedef struct {
    fm_terrain_lattice lattice;
    fm_terrain_window window;
    fm_terrain_canvas canvas;
    fm_terrain_cells source;
    fm_terrain_tile *tiles[FM_TERRAIN_MOST_THREADS];
} batch;

void fm_terrain_free_drawer(fm_terrain_drawer *drawer)
{
    if (drawer->shared)
        drawer->reader.plan->method->destroy_shared(drawer->shared);
    fm_terrain_free_reader(&drawer->reader);
    for (int layer = 0; layer < FM_TERRAIN_LAYERS; layer++)
        free(drawer->cells[layer].items);
    for (int i = 0; i < FM_TERRAIN_MOST_THREADS; i++) {
        free(drawer->tiles[i]);
        free(drawer->states[i]);
    }
}

static void draw_tile(void *context, int thread, int index)
{
    const batch *work = context;
    fm_terrain_window window = work->window;
    fm_terrain_canvas canvas = work->canvas;
    fm_terrain_cut_piece(index, FM_TERRAIN_TILE, FM_TERRAIN_TILE, &window, &canvas);
    fm_terrain_draw_tile(work->tiles[thread], work->lattice, window, &work->source, canvas);
}

static fm_terrain_window cells_under(fm_terrain_window pixels, int factor)
{
    int x = pixels.x / factor, y = pixels.y / factor;
    return (fm_terrain_window){x, y, (pixels.x + pixels.width - 1) / factor - x + 1,
                               (pixels.y + pixels.height - 1) / factor - y + 1};
}

static fm_status read_cells(fm_terrain_drawer *drawer, batch *work, fm_error *error)
{
    const fm_terrain_plan *plan = drawer->reader.plan;
    fm_terrain_window cells = work->source.window =
        fm_terrain_widen(cells_under(work->window, work->lattice.factor), fm_terrain_halo(plan) + 1);
    for (int layer = 0; layer < FM_TERRAIN_LAYERS; layer++) {
        if (!plan->has_layer[layer])
            continue;
        FM_TRY(FM_RESERVE(drawer->cells[layer], fm_terrain_area(cells), error));
        double *values = drawer->cells[layer].items;
        FM_TRY(layer == FM_TERRAIN_HEIGHTS
                   ? fm_terrain_read_heights(&drawer->reader, cells, values, NULL, error)
                   : fm_terrain_read_map(&drawer->reader, layer, cells, values, error));
        work->source.layers[layer] = values;
    }
    return FM_OK;
}

static fm_terrain_tile *tile_for(fm_terrain_drawer *drawer, int thread)
{
    const fm_terrain_plan *plan = drawer->reader.plan;
    fm_terrain_tile *tile = fm_terrain_workspace(&drawer->tiles[thread], sizeof *tile);
    if (!tile || !(tile->state = fm_terrain_workspace(&drawer->states[thread], plan->method->state_size)))
        return NULL;
    tile->plan = plan;
    tile->shared = drawer->shared;
    return tile;
}

static fm_status draw_batch(fm_terrain_drawer *drawer, fm_terrain_crew *crew, batch *work, fm_error *error)
{
    const fm_terrain_plan *plan = drawer->reader.plan;
    FM_TRY(read_cells(drawer, work, error));
    if (plan->method->prepare_batch)
        FM_TRY(plan->method->prepare_batch(&drawer->shared, &drawer->reader, crew, work->lattice,
                                           work->window, error));
    int count = (int)fm_terrain_count_pieces(work->window, FM_TERRAIN_TILE, FM_TERRAIN_TILE);
    for (int thread = 0; thread < plan->threads && thread < count; thread++)
        if (!(work->tiles[thread] = tile_for(drawer, thread)))
            return FM_FAIL_MEMORY(error);
    fm_terrain_run_jobs(crew, count, draw_tile, work);
    return FM_OK;
}

fm_status fm_terrain_draw_lattice(fm_terrain_drawer *drawer, fm_terrain_lattice lattice,
                                  fm_terrain_window window, fm_terrain_canvas canvas, fm_error *error)
{
    int64_t count = fm_terrain_count_pieces(window, BATCH_WIDTH, BATCH_HEIGHT);
    fm_terrain_crew crew;
    fm_terrain_form_crew(&crew, drawer->reader.plan->threads);
    fm_status status = FM_OK;
    for (int64_t index = 0; index < count && status == FM_OK; index++) {
        batch work = {.lattice = lattice, .window = window, .canvas = canvas};
        fm_terrain_cut_piece(index, BATCH_WIDTH, BATCH_HEIGHT, &work.window, &work.canvas);
        status = draw_batch(drawer, &crew, &work, error);
    }
    fm_terrain_dismiss_crew(&crew);
    return status;
}

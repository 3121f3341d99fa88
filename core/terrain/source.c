/* Reads source cells through the host: past the edges, around the globe, and with NODATA and DETERRACE. */
#include "terrain/plan.h"

#include <string.h>

void fm_terrain_free_reader(fm_terrain_reader *reader)
{
    free(reader->run.items);
    free(reader->terraced.items);
    free(reader->water.items);
}

fm_status fm_terrain_read_raw(fm_terrain_reader *reader, fm_terrain_window window, int columns, int rows,
                              double *heights, fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    FM_TRY(source->read(source->user, FM_TERRAIN_HEIGHTS, window, columns, rows, heights, error));
    /* A source of floats holds the nearest float to the value that the user wrote. */
    double nodata = reader->plan->nodata, as_float = fm_terrain_is_height(nodata) ? (float)nodata : NAN;
    for (size_t i = 0; i < (size_t)columns * rows; i++) {
        double z = heights[i];
        heights[i] = (fm_terrain_is_height(z) & (z != nodata) & (z != as_float)) ? z : NAN;
    }
    if (window.width == columns && window.height == rows)
        fm_terrain_inspect(reader, heights, columns, rows);
    return FM_OK;
}

/* Reads cells that lie within the source to rows that are `stride` apart. */
static fm_status read_run(fm_terrain_reader *reader, fm_terrain_layer layer, fm_terrain_window run,
                          double *values, ptrdiff_t stride, fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    FM_TRY(FM_RESERVE(reader->run, fm_terrain_area(run), error));
    double *read = reader->run.items;
    FM_TRY(layer == FM_TERRAIN_HEIGHTS
               ? fm_terrain_read_raw(reader, run, run.width, run.height, read, error)
               : source->read(source->user, layer, run, run.width, run.height, read, error));
    for (ptrdiff_t y = 0; y < run.height; y++)
        memcpy(values + y * stride, read + y * run.width, sizeof *values * run.width);
    return FM_OK;
}

/* Reads any window. Columns beyond a global source come from its other side, and all else beyond is NaN. */
static fm_status read_window(fm_terrain_reader *reader, fm_terrain_layer layer, fm_terrain_window window,
                             double *values, fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    int period = reader->plan->ground_x.period;
    int top = (int)fm_terrain_clamp(window.y, 0, source->height);
    int bottom = (int)fm_terrain_clamp(window.y + window.height, 0, source->height);
    for (size_t i = 0; i < fm_terrain_area(window); i++)
        values[i] = NAN;
    for (int x = window.x, count; top < bottom && x < window.x + window.width; x += count) {
        bool beyond = x < 0 || x >= source->width;
        int first = beyond && period ? (int)fm_terrain_modulo(x, period) : x;
        int end = first < 0                ? 0
                  : first >= source->width ? first + window.width
                  : beyond                 ? period
                                           : source->width;
        count = (int)fm_terrain_clamp(end - first, 1, window.x + window.width - x);
        if (!beyond || period)
            FM_TRY(read_run(reader, layer, (fm_terrain_window){first, top, count, bottom - top},
                            values + (ptrdiff_t)(top - window.y) * window.width + (x - window.x),
                            window.width, error));
    }
    return FM_OK;
}

fm_status fm_terrain_read_heights(fm_terrain_reader *reader, fm_terrain_window window, double *heights,
                                  bool *water, fm_error *error)
{
    enum { REACH = FM_TERRAIN_DETERRACE_REACH };
    const fm_terrain_plan *plan = reader->plan;
    if (plan->height_step == 0 && !water)
        return read_window(reader, FM_TERRAIN_HEIGHTS, window, heights, error);
    fm_terrain_window wide = fm_terrain_widen(window, REACH);
    FM_TRY(FM_RESERVE(reader->terraced, fm_terrain_area(wide), error));
    FM_TRY(FM_RESERVE(reader->water, fm_terrain_area(wide), error));
    double *z = reader->terraced.items;
    FM_TRY(read_window(reader, FM_TERRAIN_HEIGHTS, wide, z, error));
    FM_TRY(fm_terrain_find_lakes(plan, z, wide.width, wide.height, reader->water.items, error));
    if (plan->height_step > 0)
        FM_TRY(fm_terrain_deterrace(plan, z, wide.width, wide.height, reader->water.items, error));
    for (ptrdiff_t y = 0; y < window.height; y++) {
        ptrdiff_t from = (y + REACH) * wide.width + REACH;
        memcpy(heights + y * window.width, z + from, sizeof *heights * window.width);
        if (water)
            memcpy(water + y * window.width, reader->water.items + from, sizeof *water * window.width);
    }
    return FM_OK;
}

/* The index in a run of cells that starts at `start` of the nearest one that lies within the source. */
static ptrdiff_t nearest_within(int index, int start, int count, int source_size)
{
    return fm_terrain_clamp(fm_terrain_clamp(start + index, 0, source_size - 1) - start, 0, count - 1);
}

fm_status fm_terrain_read_map(fm_terrain_reader *reader, fm_terrain_layer layer, fm_terrain_window window,
                              double *values, fm_error *error)
{
    const fm_terrain_plan *plan = reader->plan;
    FM_TRY(read_window(reader, layer, window, values, error));
    fm_terrain_limits limits = plan->map_limits[layer];
    double otherwise = layer == FM_TERRAIN_DIMENSION_MAP ? plan->dimension : 1;
    for (int y = 0; y < window.height; y++) {
        const double *row =
            values + nearest_within(y, window.y, window.height, plan->source.height) * window.width;
        for (int x = 0; x < window.width; x++) {
            double value =
                row[plan->ground_x.period ? x
                                          : nearest_within(x, window.x, window.width, plan->source.width)];
            values[(ptrdiff_t)y * window.width + x] =
                fm_terrain_is_height(value) ? fmin(fmax(value, limits.low), limits.high) : otherwise;
        }
    }
    return FM_OK;
}

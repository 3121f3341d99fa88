/* From an item of a batch to a mark in the source's CRS. */
#include "pattern/engine.h"
#include "symbols/symbol.h"

static fm_status draw_symbol(fm_pattern *pattern, const fm_item *item, fm_error *error)
{
    fm_plane *plane = &pattern->plane;
    double tolerance = fm_map_mm(&pattern->context, FM_ROUNDNESS_MM);
    if (pattern->plan.true_symbols) {
        FM_TRY(fm_symbol_draw(item->symbol, fm_xy(0, 0), item->size, item->angle, tolerance, &pattern->shape,
                              error));
        return fm_plane_offsets_to_source(plane, item->at, &pattern->shape, error);
    }
    FM_TRY(
        fm_symbol_draw(item->symbol, item->at, item->size, item->angle, tolerance, &pattern->shape, error));
    return fm_plane_to_source(plane, &pattern->shape, error);
}

static fm_status copy_paths(fm_pattern *pattern, size_t first, size_t end, fm_error *error)
{
    FM_TRY(fm_shape_append_paths(&pattern->shape, fm_shape_view(&pattern->batch->shape), first, end, error));
    return fm_plane_to_source(&pattern->plane, &pattern->shape, error);
}

fm_status fm_mark_make(fm_pattern *pattern, size_t index, fm_error *error)
{
    static const char *const series[] = {NULL, "middle", "left", "right"};
    static const fm_path one_point = {1, false};
    const fm_item *item = &pattern->batch->items.items[index];
    fm_mark *mark = &pattern->mark;
    *mark = (fm_mark){.id = pattern->first_id + index,
                      .width = pattern->plan.line_width,
                      .series = series[item->series],
                      .index = item->index};
    fm_shape_reset(&pattern->shape, pattern->output.kind);
    if (item->symbol) {
        mark->symbol = item->symbol->name;
        mark->filled = item->symbol->filled;
        mark->size = item->size;
        mark->angle = item->angle;
        pattern->symbol = item->symbol;
        if (pattern->output.kind == FM_POINTS) {
            pattern->point = fm_plane_point_to_source(&pattern->plane, item->at);
            mark->geometry = (fm_geometry){FM_POINTS, &pattern->point, &one_point, 1};
            return FM_OK;
        }
    } else {
        mark->width *= item->size;
    }
    size_t first = index ? item[-1].path_end : 0;
    FM_TRY(item->symbol && first == item->path_end ? draw_symbol(pattern, item, error)
                                                   : copy_paths(pattern, first, item->path_end, error));
    mark->geometry = fm_shape_view(&pattern->shape);
    return FM_OK;
}

/* From an item of a batch to geometry in the source's CRS. */
#include "engine/reader.h"

/* A line with no width is inked this wide, as a part of the pattern's grain. */
static const double HAIRLINE = 0.02;
enum { QUARTER_CIRCLE_CHORDS = 3 };

/* Replaces the reader's shape, which is in metres, by the area that painting it would cover. */
static fm_status ink(fm_part_reader *reader, const fm_item *item, fm_error *error)
{
    fm_shape *shape = &reader->shape;
    bool filled = shape->kind == FM_POLYGONS && item->symbol && item->symbol->info.filled;
    double width = fm_part_line_width(reader, item);
    if (filled && width == 0)
        return FM_OK;
    fm_geos *geos = &reader->context.workspace->geos;
    GEOSGeometry *drawn;
    shape->kind = filled ? FM_POLYGONS : FM_LINES;
    for (size_t i = 0; i < shape->paths.count && !filled; i++)
        shape->paths.items[i].hole = false;
    FM_TRY(fm_geos_from(geos, fm_shape_view(shape), &drawn, error));
    GEOSGeometry *area = GEOSBufferWithStyle_r(
        geos->handle, drawn, (width > 0 ? width : HAIRLINE * reader->layout->plan.grain) / 2,
        QUARTER_CIRCLE_CHORDS, item->symbol ? GEOSBUF_CAP_ROUND : GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_ROUND, 1);
    GEOSGeom_destroy_r(geos->handle, drawn);
    fm_shape_reset(shape, FM_POLYGONS);
    FM_TRY(fm_geos_take(geos, area, shape, error));
    fm_shape_orient(shape);
    return FM_OK;
}

static fm_status draw_symbol(fm_part_reader *reader, const fm_item *item, fm_mark_form form, fm_error *error)
{
    bool on_ground = reader->layout->plan.true_symbols;
    fm_point centre = on_ground ? fm_xy(0, 0) : item->at;
    if (form == FM_AS_FOOTPRINT)
        FM_TRY(fm_symbol_draw_hull(item->symbol, centre, item->size, item->angle, &reader->shape, error));
    else
        FM_TRY(fm_symbol_draw(item->symbol, centre, item->size, item->angle,
                              fm_map_mm(&reader->context, FM_ROUNDNESS_MM), &reader->shape, error));
    if (form == FM_AS_INK)
        FM_TRY(ink(reader, item, error));
    return on_ground ? fm_plane_offsets_to_source(&reader->plane, item->at, &reader->shape, error)
                     : fm_plane_to_source(&reader->plane, &reader->shape, error);
}

fm_status fm_part_shape(fm_part_reader *reader, const fm_item *item, fm_mark_form form, fm_error *error)
{
    fm_shape *shape = &reader->shape;
    fm_shape_reset(shape, reader->output.kind);
    if (item->symbol && shape->kind == FM_POINTS && form == FM_AS_DRAWN) {
        FM_TRY(FM_PUSH(shape->points, error, fm_plane_point_to_source(&reader->plane, item->at)));
        return FM_PUSH(shape->paths, error, (fm_path){1, false});
    }
    size_t first = item == reader->batch->items.items ? 0 : item[-1].path_end;
    if (item->symbol && first == item->path_end)
        return draw_symbol(reader, item, form, error);
    FM_TRY(fm_shape_append_paths(shape, fm_shape_view(&reader->batch->shape), first, item->path_end, error));
    if (form == FM_AS_INK)
        FM_TRY(ink(reader, item, error));
    return fm_plane_to_source(&reader->plane, shape, error);
}

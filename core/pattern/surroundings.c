#include "pattern/surroundings.h"

#include "geometry/segments.h"
#include "geometry/wkb.h"

enum { PIECE_SEGMENTS = 16 };

void fm_surroundings_free(fm_surroundings *surroundings)
{
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        fm_shape_free(&surroundings->shapes[kind]);
    free(surroundings->pieces.items);
    free(surroundings->tree.boxes.items);
    *surroundings = (fm_surroundings){0};
}

fm_status fm_surroundings_add(fm_surroundings *surroundings, const void *wkb, size_t size, fm_error *error)
{
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        FM_TRY(fm_shape_read_wkb(&surroundings->shapes[kind], wkb, size, error));
    return FM_OK;
}

static fm_status cut_into_pieces(fm_surroundings *surroundings, fm_kind kind, fm_error *error)
{
    fm_geometry geometry = fm_shape_view(&surroundings->shapes[kind]);
    for (size_t path = 0; path < geometry.path_count; path++) {
        uint32_t first = (uint32_t)fm_path_start(geometry, path), end = geometry.paths[path].end;
        do {
            fm_piece piece = {first, end - first > PIECE_SEGMENTS ? PIECE_SEGMENTS + 1 : end - first, 0, kind,
                              fm_box_empty()};
            for (uint32_t i = 0; i < piece.count; i++)
                piece.box = fm_box_add(piece.box, geometry.points[first + i]);
            FM_TRY(FM_PUSH(surroundings->pieces, error, piece));
            first += PIECE_SEGMENTS;
        } while (first + 1 < end);
    }
    return FM_OK;
}

static int compare_order(const void *a, const void *b)
{
    uint32_t first = ((const fm_piece *)a)->order, second = ((const fm_piece *)b)->order;
    return (first > second) - (first < second);
}

/* Sorts the pieces along a Z curve, so that neighbours in the tree are neighbours on the ground. */
static fm_status index_pieces(fm_surroundings *surroundings, fm_error *error)
{
    fm_piece *pieces = surroundings->pieces.items;
    size_t count = surroundings->pieces.count;
    fm_box all = fm_box_empty();
    for (size_t i = 0; i < count; i++)
        all = fm_box_union(all, pieces[i].box);
    for (size_t i = 0; i < count; i++)
        pieces[i].order = fm_z_order(all, fm_xy(pieces[i].box.x0, pieces[i].box.y0));
    if (count)
        qsort(pieces, count, sizeof *pieces, compare_order);
    for (size_t i = 0; i < count; i++)
        FM_TRY(FM_PUSH(surroundings->tree.boxes, error, pieces[i].box));
    return fm_tree_build(&surroundings->tree, error);
}

fm_status fm_surroundings_need(fm_surroundings *surroundings, const fm_host *host, fm_box box,
                               fm_error *error)
{
    if (!host->surroundings || (surroundings->loaded && fm_box_covers(surroundings->covered, box)))
        return FM_OK;
    surroundings->loaded = false;
    surroundings->pieces.count = 0;
    fm_tree_reset(&surroundings->tree);
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        fm_shape_reset(&surroundings->shapes[kind], kind);
    FM_TRY(host->surroundings(host->user, &box, surroundings, error));
    fm_shape_orient(&surroundings->shapes[FM_POLYGONS]);
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        FM_TRY(cut_into_pieces(surroundings, kind, error));
    FM_TRY(index_pieces(surroundings, error));
    surroundings->covered = box;
    surroundings->loaded = true;
    return FM_OK;
}

bool fm_surroundings_cover(const fm_surroundings *surroundings, fm_point point)
{
    fm_search search;
    fm_search_begin(&search, &surroundings->tree, fm_box_of(point.x, point.y, INFINITY, point.y));
    int winding = 0;
    for (size_t item; fm_search_next(&search, &item);) {
        const fm_piece *piece = &surroundings->pieces.items[item];
        const fm_point *points = fm_piece_points(surroundings, piece);
        for (uint32_t i = 1; i < piece->count && piece->kind == FM_POLYGONS; i++)
            winding += fm_winding_step(points[i - 1], points[i], point);
    }
    return winding;
}

#include "region/surroundings.h"

#include "geometry/segments.h"
#include "geometry/wkb.h"

enum { PIECE_SEGMENTS = 16 };

/* A bleed is rounded up to one of so many steps in each doubling, since every different clearance is a
 * barrier of its own. */
enum { BLEED_STEPS = 8 };

void fm_surroundings_free(fm_surroundings *surroundings)
{
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        fm_shape_free(&surroundings->shapes[kind]);
    fm_shape_free(&surroundings->spare);
    free(surroundings->distances.items);
    free(surroundings->pieces.items);
    free(surroundings->tree.boxes.items);
    *surroundings = (fm_surroundings){0};
}

static fm_status cut_into_pieces(fm_surroundings *surroundings, fm_kind kind, size_t first_path,
                                 fm_error *error)
{
    fm_geometry geometry = fm_shape_view(&surroundings->shapes[kind]);
    for (size_t path = first_path; path < geometry.path_count; path++) {
        uint32_t first = (uint32_t)fm_path_start(geometry, path), end = geometry.paths[path].end;
        fm_box whole = fm_box_empty();
        for (uint32_t i = first; i < end; i++)
            whole = fm_box_add(whole, geometry.points[i]);
        if (kind == FM_POLYGONS)
            surroundings->widest_ring = fm_max(surroundings->widest_ring, whole.x1 - whole.x0);
        do {
            fm_piece piece = {first,
                              end - first > PIECE_SEGMENTS ? PIECE_SEGMENTS + 1 : end - first,
                              0,
                              kind,
                              fm_box_empty(),
                              whole.x0,
                              surroundings->distance,
                              surroundings->bleed};
            for (uint32_t i = 0; i < piece.count; i++)
                piece.box = fm_box_add(piece.box, geometry.points[first + i]);
            FM_TRY(FM_PUSH(surroundings->pieces, error, piece));
            first += PIECE_SEGMENTS;
        } while (first + 1 < end);
    }
    return FM_OK;
}

fm_status fm_surroundings_add_shape(fm_surroundings *surroundings, fm_shape *shape,
                                    const fm_reprojection *reprojection, fm_error *error)
{
    if (reprojection && shape->paths.count)
        FM_TRY(fm_reproject(reprojection, surroundings->full_turn, shape, error));
    fm_shape *all = &surroundings->shapes[shape->kind];
    size_t first_path = all->paths.count;
    if (shape->kind == FM_POLYGONS)
        fm_shape_orient(shape);
    FM_TRY(fm_shape_append(all, fm_shape_view(shape), error));
    return cut_into_pieces(surroundings, shape->kind, first_path, error);
}

fm_status fm_surroundings_add_reprojected(fm_surroundings *surroundings, const void *wkb, size_t size,
                                          const fm_reprojection *reprojection, bool *reached, fm_error *error)
{
    fm_shape *shape = &surroundings->spare;
    *reached = !reprojection;
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++) {
        fm_shape_reset(shape, kind);
        FM_TRY(fm_shape_read_wkb(shape, wkb, size, error));
        FM_TRY(fm_surroundings_add_shape(surroundings, shape, reprojection, error));
        *reached = *reached || shape->paths.count;
    }
    return FM_OK;
}

fm_status fm_surroundings_add(fm_surroundings *surroundings, const void *wkb, size_t size, fm_error *error)
{
    bool reached;
    return fm_surroundings_add_reprojected(surroundings, wkb, size, NULL, &reached, error);
}

void fm_surroundings_set_entry(fm_surroundings *surroundings, size_t entry)
{
    surroundings->distance =
        entry < surroundings->distances.count ? surroundings->distances.items[entry] : NAN;
}

void fm_surroundings_set_bleed(fm_surroundings *surroundings, double metres)
{
    int exponent;
    double mantissa = frexp(metres > 0 && isfinite(metres) ? metres : 0, &exponent);
    surroundings->bleed = ldexp(ceil(mantissa * 2 * BLEED_STEPS) / (2 * BLEED_STEPS), exponent);
    if (!surroundings->allows_for_bleed)
        surroundings->widest_bleed = fm_max(surroundings->widest_bleed, surroundings->bleed);
}

int fm_surroundings_turns(const fm_surroundings *surroundings, fm_box box, double turns[FM_MOST_TURNS])
{
    double turn = surroundings->full_turn;
    int count = 0;
    turns[count++] = 0;
    /* Data that crosses the antimeridian in one piece may start a little west of -180. */
    for (int side = -1; side <= 1 && turn > 0 && isfinite(box.x1 - box.x0); side += 2)
        if (box.x1 + side * turn >= -0.75 * turn && box.x0 + side * turn <= 1.25 * turn)
            turns[count++] = side * turn;
    return count;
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
    surroundings->extent = all;
    if (count)
        qsort(pieces, count, sizeof *pieces, compare_order);
    for (size_t i = 0; i < count; i++)
        FM_TRY(FM_PUSH(surroundings->tree.boxes, error, pieces[i].box));
    return fm_tree_build(&surroundings->tree, error);
}

static bool holds(const fm_surroundings *surroundings, fm_box box)
{
    for (int i = 0; i < surroundings->covered_count; i++)
        if (fm_box_covers(surroundings->covered[i], box))
            return true;
    return false;
}

static fm_status ask_host(fm_surroundings *surroundings, const fm_host *host, fm_box box, fm_error *error)
{
    if (holds(surroundings, box))
        return FM_OK;
    surroundings->distance = NAN;
    surroundings->bleed = 0;
    FM_TRY(host->surroundings(host->user, &box, surroundings, error));
    surroundings->covered[surroundings->covered_count++] = box;
    return FM_OK;
}

fm_status fm_surroundings_need(fm_surroundings *surroundings, const fm_host *host, fm_box box,
                               fm_error *error)
{
    double turns[FM_MOST_TURNS];
    int count = fm_surroundings_turns(surroundings, box, turns);
    bool held = true;
    for (int i = 0; i < count; i++)
        held = held && holds(surroundings, fm_box_shift(box, turns[i]));
    if (held || !host->surroundings)
        return FM_OK;
    surroundings->covered_count = 0;
    surroundings->pieces.count = 0;
    surroundings->widest_ring = 0;
    fm_tree_reset(&surroundings->tree);
    for (fm_kind kind = FM_POINTS; kind <= FM_POLYGONS; kind++)
        fm_shape_reset(&surroundings->shapes[kind], kind);
    fm_status status = FM_OK;
    for (int i = 0; i < count && status == FM_OK; i++)
        status = ask_host(surroundings, host, fm_box_shift(box, turns[i]), error);
    if (status == FM_OK)
        status = index_pieces(surroundings, error);
    if (status != FM_OK)
        surroundings->covered_count = 0;
    return status;
}

static bool is_wound_around(const fm_surroundings *surroundings, fm_point point)
{
    if (!fm_box_meets(surroundings->extent, fm_box_around(point, 0)))
        return false;
    /* Only a ring that starts west of the point can hold it, so the ray need be no longer than a ring is
     * wide. */
    fm_search search;
    fm_search_begin(&search, &surroundings->tree,
                    fm_box_of(point.x, point.y, point.x + 2 * surroundings->widest_ring, point.y));
    int winding = 0;
    for (size_t item; fm_search_next(&search, &item);) {
        const fm_piece *piece = &surroundings->pieces.items[item];
        const fm_point *points = fm_piece_points(surroundings, piece);
        if (piece->kind != FM_POLYGONS || piece->west > point.x)
            continue;
        for (uint32_t i = 1; i < piece->count; i++)
            winding += fm_winding_step(points[i - 1], points[i], point);
    }
    return winding;
}

bool fm_surroundings_cover(const fm_surroundings *surroundings, fm_point point)
{
    double turns[FM_MOST_TURNS];
    for (int i = 0, count = fm_surroundings_turns(surroundings, fm_box_around(point, 0), turns); i < count;
         i++)
        if (is_wound_around(surroundings, fm_xy(point.x + turns[i], point.y)))
            return true;
    return false;
}

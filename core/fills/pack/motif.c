#include "fills/pack/motif.h"

/* A thinner motif would be far larger than its polygon. */
static const double LEAST_AREA = 1e-3;

enum { FEW_EDGES = 8 };

/* Looks for the deepest point on a grid, then on finer ones around the best so far. Any point would do; a
 * deeper one only rules out more of the space. */
static void find_anchor(fm_motif *motif)
{
    enum { HALF = 12, ROUNDS = 3 };
    const fm_copy unit = {motif, {0, 0}, {1, 0}, 1};
    fm_point centre = {0, 0};
    double step = 0.5 / HALF;
    motif->anchor = motif->symbol->shape.points.items[0];
    motif->core = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int row = -HALF; row <= HALF; row++) {
            for (int column = -HALF; column <= HALF; column++) {
                fm_point at = fm_step(centre, fm_xy(column, row), step);
                double depth = -fm_outline_distance(&unit, at, 1);
                if (depth > motif->core) {
                    motif->core = depth;
                    motif->anchor = at;
                }
            }
        }
        centre = motif->anchor;
        step /= HALF / 2.0;
    }
    motif->reach += fm_distance(motif->anchor, fm_xy(0, 0));
}

fm_status fm_motif_prepare(fm_motif *motif, const fm_symbol *symbol, fm_error *error)
{
    *motif = (fm_motif){.symbol = symbol, .round = fm_symbol_is_round(symbol), .core = 0.5, .reach = 0.5};
    if (motif->round)
        return FM_OK;
    if (symbol->area < LEAST_AREA)
        return FM_FAIL(error, FM_BAD_OPTION, "SYMBOL_FILE: '%.100s' is too thin to pack", symbol->name);
    FM_TRY(fm_segments_add_geometry(&motif->edges, fm_shape_view(&symbol->shape), error));
    FM_TRY(fm_segments_build(&motif->edges, error));
    find_anchor(motif);
    return FM_OK;
}

void fm_motif_free(fm_motif *motif)
{
    fm_segments_free(&motif->edges);
}

static fm_point to_motif(const fm_copy *copy, fm_point point)
{
    return fm_step(fm_xy(0, 0), fm_rotate_back(fm_sub(point, copy->at), copy->direction), 1 / copy->size);
}

static fm_point to_plane(const fm_copy *copy, fm_point point)
{
    return fm_step(copy->at, fm_rotate(point, copy->direction), copy->size);
}

/* The distance from a point in the motif's own frame to its outline. Going through a few edges is quicker
 * than searching their tree. */
static double edge_distance(const fm_segments *edges, fm_point point, double limit)
{
    fm_point nearest;
    if (edges->list.count > FEW_EDGES)
        return fm_segments_distance(edges, point, limit, &nearest);
    double least = INFINITY;
    for (size_t i = 0; i < edges->list.count; i++)
        least = fm_min(least, fm_distance2(point, fm_segment_nearest(edges->list.items[i].a,
                                                                     edges->list.items[i].b, point)));
    return least < limit * limit ? sqrt(least) : limit;
}

static bool edges_enclose(const fm_segments *edges, fm_point point)
{
    if (edges->list.count > FEW_EDGES)
        return fm_segments_enclose(edges, point);
    int winding = 0;
    for (size_t i = 0; i < edges->list.count; i++)
        winding += fm_winding_step(edges->list.items[i].a, edges->list.items[i].b, point);
    return winding;
}

double fm_outline_distance(const fm_copy *copy, fm_point point, double limit)
{
    double beyond = fm_distance(copy->at, point) - copy->size / 2;
    if (beyond >= limit)
        return beyond;
    fm_point local = to_motif(copy, point);
    double distance = copy->size * edge_distance(&copy->motif->edges, local, limit / copy->size);
    return beyond < 0 && edges_enclose(&copy->motif->edges, local) ? -distance : distance;
}

static bool is_near_segment(fm_point point, fm_segment segment, double margin)
{
    return fm_distance2(point, fm_segment_nearest(segment.a, segment.b, point)) < margin * margin;
}

static bool straddles(fm_segment line, fm_segment segment)
{
    fm_point along = fm_sub(line.b, line.a);
    return fm_cross(along, fm_sub(segment.a, line.a)) * fm_cross(along, fm_sub(segment.b, line.a)) <= 0;
}

/* Whether a segment of the plane comes within `margin` of the copy's outline. */
static bool touches_outline(const fm_copy *copy, fm_point a, fm_point b, double margin)
{
    const fm_segments *edges = &copy->motif->edges;
    fm_segment local = {to_motif(copy, a), to_motif(copy, b)};
    margin /= copy->size;
    fm_search search;
    fm_search_begin(&search, &edges->tree, fm_box_grow(fm_box_spanning(local.a, local.b), margin));
    for (size_t i; fm_search_next(&search, &i);) {
        fm_segment edge = edges->list.items[i];
        if (straddles(local, edge) && straddles(edge, local))
            return true;
        if (margin > 0 && (is_near_segment(edge.a, local, margin) || is_near_segment(local.a, edge, margin) ||
                           is_near_segment(local.b, edge, margin)))
            return true;
    }
    return false;
}

static bool covers(const fm_copy *copy, fm_point point)
{
    return edges_enclose(&copy->motif->edges, to_motif(copy, point));
}

/* Outlines that do not cross overlap only if a whole ring of one lies in the other. */
static bool has_ring_in(const fm_copy *copy, const fm_copy *other)
{
    fm_geometry rings = fm_shape_view(&copy->motif->symbol->shape);
    for (size_t i = 0; i < rings.path_count; i++)
        if (covers(other, to_plane(copy, rings.points[fm_path_start(rings, i)])))
            return true;
    return false;
}

bool fm_copies_overlap(const fm_copy *small, const fm_copy *large)
{
    double apart = (small->size + large->size) / 2;
    if (fm_distance2(small->at, large->at) >= apart * apart)
        return false;
    if (small->motif->round)
        return large->motif->round || fm_outline_distance(large, small->at, small->size) < small->size / 2;
    if (large->motif->round)
        return fm_outline_distance(small, large->at, large->size) < large->size / 2;
    if (has_ring_in(small, large))
        return true;
    const fm_segments *edges = &small->motif->edges;
    for (size_t i = 0; i < edges->list.count; i++)
        if (touches_outline(large, to_plane(small, edges->list.items[i].a),
                            to_plane(small, edges->list.items[i].b), 0))
            return true;
    return has_ring_in(large, small);
}

static bool meets_barrier(const fm_copy *copy, const fm_segments *barrier, double margin)
{
    fm_search search;
    fm_search_begin(&search, &barrier->tree, fm_box_around(copy->at, copy->size / 2 + margin));
    for (size_t i; fm_search_next(&search, &i);) {
        fm_segment segment = barrier->list.items[i];
        if (is_near_segment(copy->at, segment, copy->size / 2 + margin) &&
            (copy->motif->round || covers(copy, segment.a) ||
             touches_outline(copy, segment.a, segment.b, margin)))
            return true;
    }
    return false;
}

bool fm_copy_is_within(const fm_copy *copy, const fm_region *region)
{
    for (size_t i = 0; i < region->barriers.count; i++)
        if (meets_barrier(copy, &region->barriers.items[i].segments, region->barriers.items[i].margin))
            return false;
    fm_geometry rings = fm_shape_view(&copy->motif->symbol->shape);
    for (size_t i = 0; i < rings.path_count; i++)
        if (!fm_region_contains(region, to_plane(copy, rings.points[fm_path_start(rings, i)])))
            return false;
    return rings.path_count || fm_region_contains(region, copy->at);
}

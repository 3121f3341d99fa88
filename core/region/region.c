#include "region/region.h"

void fm_boundary_free(fm_boundary *boundary)
{
    fm_shape_free(&boundary->polygons);
    fm_segments_free(&boundary->edges);
    fm_segments_free(&boundary->seams);
}

/* The band's two borders, where they cross `box`, which is in projected coordinates. */
static fm_status index_seams(fm_segments *seams, const fm_plane *plane, fm_box box, fm_error *error)
{
    double west = fm_rotate(fm_plane_place(plane, fm_xy(box.x0, box.y0)), plane->rotation).x;
    double east = fm_rotate(fm_plane_place(plane, fm_xy(box.x1, box.y0)), plane->rotation).x;
    const double borders[] = {plane->band.low, plane->band.high};
    fm_segments_reset(seams);
    for (int i = 0; i < 2; i++)
        if (isfinite(borders[i]))
            FM_TRY(fm_segments_add(seams, fm_rotate_back(fm_xy(west, borders[i]), plane->rotation),
                                   fm_rotate_back(fm_xy(east, borders[i]), plane->rotation), error));
    return fm_segments_build(seams, error);
}

static fm_status index_edges(fm_segments *edges, fm_geometry polygons, fm_error *error)
{
    fm_segments_reset(edges);
    FM_TRY(fm_segments_add_geometry(edges, polygons, error));
    return fm_segments_build(edges, error);
}

fm_status fm_boundary_build(fm_boundary *boundary, const fm_plane *plane, fm_geometry projected,
                            fm_error *error)
{
    fm_shape *polygons = &boundary->polygons;
    fm_shape_reset(polygons, FM_POLYGONS);
    FM_TRY(fm_shape_append(polygons, projected, error));
    for (size_t i = 0; i < polygons->points.count; i++)
        polygons->points.items[i] = fm_plane_place(plane, polygons->points.items[i]);
    fm_box box = fm_geometry_box(projected);
    boundary->box = fm_box_common(fm_geometry_box(fm_shape_view(polygons)), fm_plane_place_box(plane, box));
    FM_TRY(index_edges(&boundary->edges, fm_shape_view(polygons), error));
    return index_seams(&boundary->seams, plane, box, error);
}

static void drop_barriers_from(fm_region *region, size_t first)
{
    while (region->barriers.count > first)
        fm_segments_free(&region->barriers.items[--region->barriers.count].segments);
}

void fm_region_free(fm_region *region)
{
    fm_boundary_free(&region->own);
    fm_shape_free(&region->scratch);
    drop_barriers_from(region, FM_OBSTACLES);
    free(region->barriers.items);
    free(region->near.items);
    free(region->cuts.items);
}

void fm_region_clear_obstacles(fm_region *region)
{
    drop_barriers_from(region, FM_BASIC_BARRIERS);
    fm_segments_reset(&region->barriers.items[FM_OBSTACLES].segments);
    region->areas[0] = region->areas[1] = NULL;
    region->plain = fm_box_empty();
}

fm_status fm_region_begin(fm_region *region, fm_plane *plane, const fm_boundary *boundary,
                          const double margins[FM_BASIC_BARRIERS], fm_error *error)
{
    while (region->barriers.count < FM_BASIC_BARRIERS)
        FM_TRY(FM_PUSH(region->barriers, error, (fm_barrier){.margin = 0}));
    region->plane = plane;
    region->polygons = boundary->polygons;
    region->box = boundary->box;
    region->barriers.items[FM_EDGES].segments = boundary->edges;
    region->barriers.items[FM_SEAMS].segments = boundary->seams;
    for (size_t i = 0; i < FM_BASIC_BARRIERS; i++)
        region->barriers.items[i].margin = margins[i] * plane->band.stretch;
    fm_region_clear_obstacles(region);
    return FM_OK;
}

fm_status fm_region_replace_edges(fm_region *region, fm_geometry polygons, fm_error *error)
{
    fm_status status = index_edges(&region->own.edges, polygons, error);
    region->barriers.items[FM_EDGES].segments = region->own.edges;
    region->plain = fm_box_empty();
    return status;
}

fm_status fm_region_narrow(fm_region *region, fm_geometry polygons, size_t first_path, size_t end_path,
                           fm_error *error)
{
    fm_shape_reset(&region->own.polygons, FM_POLYGONS);
    FM_TRY(fm_shape_append_paths(&region->own.polygons, polygons, first_path, end_path, error));
    region->polygons = region->own.polygons;
    region->box = fm_geometry_box(fm_shape_view(&region->polygons));
    return fm_region_replace_edges(region, fm_shape_view(&region->polygons), error);
}

/* The barrier that has the clearance which a piece asks for. */
static fm_status barrier_for(fm_region *region, const fm_piece *piece, fm_segments **segments,
                             fm_error *error)
{
    size_t index = FM_OBSTACLES;
    double stretch = region->plane->band.stretch;
    double margin = isnan(piece->distance)
                        ? region->barriers.items[FM_OBSTACLES].margin + piece->bleed * stretch
                        : (piece->distance + piece->bleed) * stretch;
    while (index < region->barriers.count && region->barriers.items[index].margin != margin)
        index++;
    if (index == region->barriers.count)
        FM_TRY(FM_PUSH(region->barriers, error, (fm_barrier){.margin = margin}));
    *segments = &region->barriers.items[index].segments;
    return FM_OK;
}

fm_status fm_place_piece(fm_plane *plane, const fm_surroundings *from, const fm_piece *piece, double turn,
                         fm_shape *placed, fm_error *error)
{
    fm_path path = {piece->count, false};
    fm_shape_reset(placed, piece->count > 1 ? FM_LINES : FM_POINTS);
    FM_TRY(
        fm_shape_append(placed, (fm_geometry){placed->kind, fm_piece_points(from, piece), &path, 1}, error));
    for (size_t i = 0; i < placed->points.count && turn != 0; i++)
        placed->points.items[i].x += turn;
    fm_status status = fm_plane_from_source(plane, placed, error);
    if (status != FM_BAD_INPUT)
        return status;
    /* What the projection cannot reach is far from a polygon that it can. */
    fm_shape_reset(placed, placed->kind);
    return FM_OK;
}

/* Adds the segments of a piece that meet `box`, after moving it by `turn` of longitude. */
static fm_status add_obstacle(fm_region *region, const fm_surroundings *from, const fm_piece *piece,
                              double turn, fm_box box, fm_error *error)
{
    fm_shape *placed = &region->scratch;
    bool line = piece->count > 1;
    FM_TRY(fm_place_piece(region->plane, from, piece, turn, placed, error));
    if (!placed->points.count)
        return FM_OK;
    fm_segments *barrier;
    FM_TRY(barrier_for(region, piece, &barrier, error));
    const fm_point *points = placed->points.items;
    for (size_t i = line; i < placed->points.count; i++)
        if (fm_box_meets(fm_box_spanning(points[i - line], points[i]), box))
            FM_TRY(fm_segments_add(barrier, points[i - line], points[i], error));
    return FM_OK;
}

fm_status fm_region_load_obstacles(fm_region *region, fm_surroundings *surroundings, const fm_host *host,
                                   fm_box box, fm_error *error)
{
    if (!host->surroundings || fm_box_is_empty(box))
        return FM_OK;
    region->plain = fm_box_empty();
    double stretch = region->plane->band.stretch, bleed;
    fm_box wanted = fm_box_grow(box, fm_max(region->barriers.items[FM_OBSTACLES].margin,
                                            surroundings->widest_distance * stretch)),
           source;
    /* How wide the obstacles are drawn shows only as they are delivered. */
    do {
        bleed = surroundings->widest_bleed;
        box = fm_box_grow(wanted, bleed * stretch);
        source = fm_plane_box_to_source(region->plane, box);
        FM_TRY(fm_surroundings_need(surroundings, host, source, error));
    } while (surroundings->widest_bleed > bleed);
    if (surroundings->shapes[FM_POLYGONS].paths.count)
        region->areas[region->areas[0] != NULL] = surroundings;
    double turns[FM_MOST_TURNS];
    for (int k = 0, count = fm_surroundings_turns(surroundings, source, turns); k < count; k++) {
        fm_search search;
        fm_search_begin(&search, &surroundings->tree, fm_box_shift(source, turns[k]));
        for (size_t i; fm_search_next(&search, &i);)
            FM_TRY(add_obstacle(region, surroundings, &surroundings->pieces.items[i], -turns[k], box, error));
    }
    for (size_t i = FM_OBSTACLES; i < region->barriers.count; i++)
        FM_TRY(fm_segments_build(&region->barriers.items[i].segments, error));
    return FM_OK;
}

static bool in_band(const fm_region *region, fm_point point)
{
    return fm_plane_band_meets(region->plane, fm_box_around(point, 0));
}

static bool in_obstacle(const fm_region *region, fm_point point)
{
    if (!region->areas[0])
        return false;
    point = fm_plane_point_to_source(region->plane, point);
    return fm_surroundings_cover(region->areas[0], point) ||
           (region->areas[1] && fm_surroundings_cover(region->areas[1], point));
}

bool fm_region_contains(const fm_region *region, fm_point point)
{
    return in_band(region, point) && fm_segments_enclose(&region->barriers.items[FM_EDGES].segments, point) &&
           !in_obstacle(region, point);
}

bool fm_region_meets(const fm_region *region, fm_box box)
{
    const fm_segments *edges = &region->barriers.items[FM_EDGES].segments;
    return fm_box_meets(box, region->box) && fm_plane_band_meets(region->plane, box) &&
           (fm_segments_meet(edges, box) || fm_segments_enclose(edges, fm_box_centre(box)));
}

bool fm_region_is_crossed(const fm_region *region, fm_box box)
{
    for (size_t i = 0; i < region->barriers.count; i++)
        if (region->barriers.items[i].segments.list.count &&
            fm_segments_meet(&region->barriers.items[i].segments,
                             fm_box_grow(box, region->barriers.items[i].margin)))
            return true;
    return false;
}

static double distance_to(const fm_region *region, size_t barrier, fm_point point, double limit)
{
    fm_point nearest;
    return region->barriers.items[barrier].segments.list.count
               ? fm_segments_distance(&region->barriers.items[barrier].segments, point, limit, &nearest)
               : limit;
}

double fm_region_distance(const fm_region *region, fm_point point, double limit)
{
    for (size_t i = 0; i < region->barriers.count; i++) {
        double reach = limit + region->barriers.items[i].margin,
               distance = reach > 0 ? distance_to(region, i, point, reach) : reach;
        if (distance < reach)
            limit = distance - region->barriers.items[i].margin;
    }
    return limit;
}

/* How far a point that is on the wrong side of one of these barriers lies from leaving its margin, at least.
 */
static double depth_behind(const fm_region *region, size_t first, size_t end, fm_point point, double limit)
{
    double depth = limit;
    for (size_t i = first; i < end; i++)
        depth = fm_min(depth, distance_to(region, i, point, limit) + region->barriers.items[i].margin);
    return depth;
}

double fm_region_clearance(const fm_region *region, fm_point point, double limit)
{
    if (!fm_segments_enclose(&region->barriers.items[FM_EDGES].segments, point))
        return -depth_behind(region, FM_EDGES, FM_EDGES + 1, point, limit);
    if (!in_band(region, point))
        return -depth_behind(region, FM_SEAMS, FM_SEAMS + 1, point, limit);
    if (in_obstacle(region, point))
        return -depth_behind(region, FM_OBSTACLES, region->barriers.count, point, limit);
    return fm_max(fm_region_distance(region, point, limit), -limit);
}

double fm_region_clearance_beside(const fm_region *region, fm_point point, double limit, fm_point beside,
                                  double known)
{
    double distance = fm_region_distance(region, point, limit);
    if (distance <= 0)
        return fm_max(distance, -limit);
    /* Two discs that no barrier crosses are on the same side if they overlap. */
    bool overlap = distance + fabs(known) > 1.001 * fm_distance(point, beside) && known != 0;
    return (overlap ? known > 0 : fm_region_contains(region, point)) ? distance : -distance;
}

bool fm_region_has_obstacles(const fm_region *region)
{
    for (size_t i = FM_OBSTACLES; i < region->barriers.count; i++)
        if (region->barriers.items[i].segments.list.count)
            return true;
    return region->areas[0];
}

fm_status fm_region_area(fm_region *region, double *area, fm_error *error)
{
    enum { SCANLINES = 256 };
    *area = fm_geometry_area(fm_shape_view(&region->polygons));
    if (!fm_region_has_obstacles(region) && region->barriers.items[FM_EDGES].margin == 0)
        return FM_OK;
    fm_box box = region->box;
    double step = (box.y1 - box.y0) / SCANLINES, length = 0;
    for (int i = 0; i < SCANLINES; i++) {
        fm_point line[] = {{box.x0, box.y0 + (i + 0.5) * step}, {box.x1, box.y0 + (i + 0.5) * step}};
        fm_shape_reset(&region->scratch, FM_LINES);
        FM_TRY(fm_region_clip(region, line, 2, &region->scratch, error));
        length += fm_geometry_length(fm_shape_view(&region->scratch));
    }
    *area = fm_min(*area, length * step);
    return FM_OK;
}

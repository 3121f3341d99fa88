#include "pattern/region.h"

void fm_region_free(fm_region *region)
{
    fm_shape_free(&region->polygons);
    fm_shape_free(&region->scratch);
    for (int i = 0; i < FM_BARRIER_COUNT; i++)
        fm_segments_free(&region->barriers[i]);
    free(region->near.items);
    free(region->cuts.items);
}

/* The band's two borders, where they cross `box`, which is in projected coordinates. */
static fm_status add_seams(fm_region *region, fm_box box, fm_error *error)
{
    const fm_plane *plane = region->plane;
    double west = fm_turn(fm_plane_place(plane, fm_xy(box.x0, box.y0)), plane->turn).x;
    double east = fm_turn(fm_plane_place(plane, fm_xy(box.x1, box.y0)), plane->turn).x;
    const double borders[] = {plane->sheet.low, plane->sheet.high};
    for (int i = 0; i < 2; i++)
        if (isfinite(borders[i]))
            FM_TRY(fm_segments_add(&region->barriers[FM_SEAMS],
                                   fm_turn_back(fm_xy(west, borders[i]), plane->turn),
                                   fm_turn_back(fm_xy(east, borders[i]), plane->turn), error));
    return fm_segments_build(&region->barriers[FM_SEAMS], error);
}

static fm_status index_edges(fm_region *region, fm_error *error)
{
    fm_segments *edges = &region->barriers[FM_EDGES];
    fm_segments_reset(edges);
    FM_TRY(fm_segments_add_geometry(edges, fm_shape_view(&region->polygons), error));
    return fm_segments_build(edges, error);
}

fm_status fm_region_prepare(fm_region *region, fm_plane *plane, fm_geometry projected,
                            const double margins[FM_BARRIER_COUNT], fm_error *error)
{
    region->plane = plane;
    region->areas = NULL;
    for (int i = 0; i < FM_BARRIER_COUNT; i++) {
        fm_segments_reset(&region->barriers[i]);
        region->margins[i] = margins[i] * plane->sheet.stretch;
    }
    fm_shape *polygons = &region->polygons;
    fm_shape_reset(polygons, FM_POLYGONS);
    FM_TRY(fm_shape_append(polygons, projected, error));
    for (size_t i = 0; i < polygons->points.count; i++)
        polygons->points.items[i] = fm_plane_place(plane, polygons->points.items[i]);
    fm_box box = fm_geometry_box(projected);
    region->box = fm_box_common(fm_geometry_box(fm_shape_view(polygons)), fm_plane_place_box(plane, box));
    FM_TRY(index_edges(region, error));
    return add_seams(region, box, error);
}

fm_status fm_region_narrow(fm_region *region, fm_geometry polygons, size_t first_path, size_t end_path,
                           fm_error *error)
{
    fm_shape_reset(&region->polygons, FM_POLYGONS);
    FM_TRY(fm_shape_append_paths(&region->polygons, polygons, first_path, end_path, error));
    region->box = fm_geometry_box(fm_shape_view(&region->polygons));
    return index_edges(region, error);
}

static fm_status add_obstacle(fm_region *region, const fm_point *points, uint32_t count, fm_box box,
                              fm_error *error)
{
    fm_shape *piece = &region->scratch;
    fm_path path = {count, false};
    fm_shape_reset(piece, count > 1 ? FM_LINES : FM_POINTS);
    FM_TRY(fm_shape_append(piece, (fm_geometry){piece->kind, points, &path, 1}, error));
    fm_status status = fm_plane_from_source(region->plane, piece, error);
    /* What the projection cannot reach is far from a polygon that it can. */
    if (status != FM_OK)
        return status == FM_BAD_INPUT ? FM_OK : status;
    points = piece->points.items;
    for (size_t i = count > 1; i < piece->points.count; i++) {
        fm_point from = points[i - (count > 1)];
        if (fm_box_meets(fm_box_spanning(from, points[i]), box))
            FM_TRY(fm_segments_add(&region->barriers[FM_OBSTACLES], from, points[i], error));
    }
    return FM_OK;
}

fm_status fm_region_load_obstacles(fm_region *region, fm_surroundings *surroundings, const fm_host *host,
                                   fm_box box, fm_error *error)
{
    fm_segments_reset(&region->barriers[FM_OBSTACLES]);
    region->areas = NULL;
    if (!host->surroundings || fm_box_is_empty(box))
        return FM_OK;
    box = fm_box_grow(box, region->margins[FM_OBSTACLES]);
    fm_box source = fm_plane_box_to_source(region->plane, box);
    FM_TRY(fm_surroundings_need(surroundings, host, source, error));
    if (surroundings->shapes[FM_POLYGONS].paths.count)
        region->areas = surroundings;
    fm_search search;
    fm_search_begin(&search, &surroundings->tree, source);
    for (size_t i; fm_search_next(&search, &i);) {
        const fm_piece *piece = &surroundings->pieces.items[i];
        FM_TRY(add_obstacle(region, fm_piece_points(surroundings, piece), piece->count, box, error));
    }
    return fm_segments_build(&region->barriers[FM_OBSTACLES], error);
}

static bool in_band(const fm_region *region, fm_point point)
{
    return fm_plane_band_meets(region->plane, fm_box_around(point, 0));
}

static bool in_obstacle(const fm_region *region, fm_point point)
{
    return region->areas &&
           fm_surroundings_cover(region->areas, fm_plane_point_to_source(region->plane, point));
}

bool fm_region_contains(const fm_region *region, fm_point point)
{
    return in_band(region, point) && fm_segments_enclose(&region->barriers[FM_EDGES], point) &&
           !in_obstacle(region, point);
}

bool fm_region_meets(const fm_region *region, fm_box box)
{
    const fm_segments *edges = &region->barriers[FM_EDGES];
    return fm_box_meets(box, region->box) && fm_plane_band_meets(region->plane, box) &&
           (fm_segments_meet(edges, box) || fm_segments_enclose(edges, fm_box_centre(box)));
}

bool fm_region_is_crossed(const fm_region *region, fm_box box)
{
    for (int i = 0; i < FM_BARRIER_COUNT; i++)
        if (region->barriers[i].list.count &&
            fm_segments_meet(&region->barriers[i], fm_box_grow(box, region->margins[i])))
            return true;
    return false;
}

static double distance_to(const fm_region *region, int barrier, fm_point point, double limit)
{
    fm_point nearest;
    return region->barriers[barrier].list.count
               ? fm_segments_distance(&region->barriers[barrier], point, limit, &nearest)
               : limit;
}

double fm_region_distance(const fm_region *region, fm_point point, double limit)
{
    for (int i = 0; i < FM_BARRIER_COUNT; i++) {
        double reach = limit + region->margins[i],
               distance = reach > 0 ? distance_to(region, i, point, reach) : reach;
        if (distance < reach)
            limit = distance - region->margins[i];
    }
    return limit;
}

double fm_region_clearance(const fm_region *region, fm_point point, double limit)
{
    int beyond = !fm_segments_enclose(&region->barriers[FM_EDGES], point) ? FM_EDGES
                 : !in_band(region, point)                                ? FM_SEAMS
                 : in_obstacle(region, point)                             ? FM_OBSTACLES
                                                                          : -1;
    double clearance = beyond < 0 ? fm_region_distance(region, point, limit)
                                  : -distance_to(region, beyond, point, limit) - region->margins[beyond];
    return fm_max(clearance, -limit);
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

fm_status fm_region_area(fm_region *region, double *area, fm_error *error)
{
    enum { SCANLINES = 256 };
    *area = fm_geometry_area(fm_shape_view(&region->polygons));
    if (!region->barriers[FM_OBSTACLES].list.count && !region->areas && region->margins[FM_EDGES] == 0)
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

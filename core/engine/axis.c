/* ANGLE=auto: the long axis of a polygon. */
#include "engine/follow.h"

/* The direction of the smallest rectangle around a convex ring, along its longer side. One of its sides lies
 * on an edge of the ring, and the three other extremes move on as that edge does. */
static fm_point axis_of_hull(const fm_point *ring, size_t count)
{
    size_t extremes[3] = {0, 0, 0};
    fm_point axis = {1, 0};
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        fm_point along =
            fm_step(fm_xy(0, 0), fm_sub(ring[i + 1], ring[i]), 1 / fm_distance(ring[i], ring[i + 1]));
        const fm_point ways[3] = {along, {-along.y, along.x}, {-along.x, -along.y}};
        double reaches[3];
        for (int k = 0; k < 3; k++) {
            size_t *at = &extremes[k], start = k ? extremes[k - 1] : i + 1;
            for (*at = *at > start ? *at : start;
                 *at < 3 * count && fm_dot(fm_sub(ring[*at % count + 1], ring[*at % count]), ways[k]) > 0;)
                ++*at;
            reaches[k] = fm_dot(fm_sub(ring[*at % count], ring[i]), ways[k]);
        }
        double length = reaches[0] + reaches[2], width = reaches[1];
        /* Rounding must not decide between equal rectangles, such as the three around an acute triangle. */
        double score = length * width * (1 + 1e-6 * fm_min(length, width) / fm_max(length, width));
        if (score < least * (1 - 1e-9)) {
            least = score;
            axis = fabs(length - width) < 1e-6 * width ? ways[fabs(along.y) > fabs(along.x)]
                                                       : ways[width > length];
        }
    }
    return axis;
}

static fm_status hull_on_ground(fm_workspace *workspace, fm_geometry polygons, fm_shape *hull,
                                fm_error *error)
{
    FM_TRY(fm_shape_append(hull, polygons, error));
    const fm_warp *map = &workspace->map;
    fm_point *points = hull->points.items;
    for (size_t i = 0; i < hull->points.count && map->operation; i++)
        points[i] = fm_warp_point(map, PJ_FWD, points[i]);
    fm_point centre = fm_box_centre(fm_geometry_box(fm_shape_view(hull)));
    fm_point scale = fm_ground_scale(map->operation ? &map->to : &workspace->ground, centre.y);
    bool reached = true;
    for (size_t i = 0; i < hull->points.count; i++) {
        points[i] = fm_xy((points[i].x - centre.x) * scale.x, (points[i].y - centre.y) * scale.y);
        reached = reached && isfinite(points[i].x + points[i].y);
    }
    GEOSGeometry *geometry = NULL;
    if (reached)
        FM_TRY(fm_geos_from(&workspace->geos, fm_shape_view(hull), &geometry, error));
    fm_shape_reset(hull, FM_POLYGONS);
    fm_status status = reached ? fm_geos_take(&workspace->geos,
                                              GEOSConvexHull_r(workspace->geos.handle, geometry), hull, error)
                               : FM_OK;
    GEOSGeom_destroy_r(workspace->geos.handle, geometry);
    fm_shape_orient(hull);
    return status;
}

fm_status fm_long_axis(fm_workspace *workspace, fm_geometry polygons, double *degrees, fm_error *error)
{
    fm_shape hull = {.kind = FM_POLYGONS};
    fm_status status = hull_on_ground(workspace, polygons, &hull, error);
    fm_point axis = status == FM_OK && hull.paths.count
                        ? axis_of_hull(hull.points.items, hull.points.count - 1)
                        : fm_xy(1, 0);
    fm_shape_free(&hull);
    /* Rounded, so that parcels which are parallel share their rows. */
    *degrees = round(100 * atan2(axis.x < 0 ? -axis.y : axis.y, fabs(axis.x)) / FM_RADIANS) / 100;
    *degrees = *degrees == -90 ? 90 : *degrees;
    return status;
}

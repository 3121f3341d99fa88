#include "geometry/reproject.h"

/* Segments are cut to about this many metres, but a shape's width and height to no more than so many parts.
 */
static const double LONGEST_SEGMENT = 200, MOST_CUTS = 1e5;

static fm_status densify(fm_geometry geometry, double longest, fm_shape *dense, fm_error *error)
{
    for (size_t path = 0; path < geometry.path_count; path++) {
        size_t start = fm_path_start(geometry, path);
        FM_TRY(fm_shape_add(dense, geometry.points[start], error));
        for (size_t i = start + 1; i < geometry.paths[path].end; i++) {
            fm_point a = geometry.points[i - 1], b = geometry.points[i];
            int parts = (int)fm_max(ceil(fm_distance(a, b) / longest - 0.01), 1);
            for (int part = 1; part <= parts; part++)
                FM_TRY(fm_shape_add(dense, fm_between(a, b, (double)part / parts), error));
        }
        FM_TRY(fm_shape_end_path(dense, geometry.paths[path].hole, error));
    }
    return FM_OK;
}

/* A ring around a pole ends a whole turn from its start, and is closed by way of that pole. */
static fm_status close_over_pole(fm_shape *shape, size_t first, double full_turn, fm_error *error)
{
    fm_point start = shape->points.items[first], end = shape->points.items[shape->points.count - 1];
    if (fabs(end.x - start.x) < 0.75 * full_turn)
        return FM_OK;
    double pole = copysign(full_turn / 4, start.y);
    FM_TRY(fm_shape_add(shape, fm_xy(end.x, pole), error));
    return fm_shape_add(shape, fm_xy(start.x, pole), error);
}

static fm_status keep_reached(fm_geometry image, size_t path, double full_turn, fm_shape *shape,
                              fm_error *error)
{
    size_t first = shape->points.count;
    for (size_t i = fm_path_start(image, path); i < image.paths[path].end; i++) {
        fm_point point = image.points[i];
        if (!(fabs(point.x) < 1e15 && fabs(point.y) < 1e15)) {
            /* A line is broken where it leaves the CRS's domain. A ring takes a short cut. */
            if (shape->kind == FM_LINES)
                FM_TRY(fm_shape_end_path(shape, false, error));
            continue;
        }
        /* A hole follows its shell's last vertex in this, and so stays on the shell's side. */
        if (full_turn > 0 && shape->points.count > (image.paths[path].hole ? 0 : first))
            point.x +=
                full_turn * round((shape->points.items[shape->points.count - 1].x - point.x) / full_turn);
        FM_TRY(fm_shape_add(shape, point, error));
    }
    if (shape->kind == FM_POLYGONS && full_turn > 0 && shape->points.count > first)
        FM_TRY(close_over_pole(shape, first, full_turn, error));
    return fm_shape_end_path(shape, image.paths[path].hole, error);
}

fm_status fm_reproject(const fm_reprojection *reprojection, double full_turn, fm_shape *shape,
                       fm_error *error)
{
    fm_box box = fm_geometry_box(fm_shape_view(shape));
    double longest = fm_max(LONGEST_SEGMENT / reprojection->metres_per_unit,
                            (box.x1 - box.x0 + box.y1 - box.y0) / MOST_CUTS);
    fm_shape image = {.kind = shape->kind};
    fm_status status = densify(fm_shape_view(shape), longest, &image, error);
    if (status == FM_OK)
        reprojection->transform(reprojection->user, image.points.items, image.points.count);
    fm_shape_reset(shape, shape->kind);
    for (size_t path = 0; path < image.paths.count && status == FM_OK; path++)
        status = keep_reached(fm_shape_view(&image), path, full_turn, shape, error);
    fm_shape_free(&image);
    return status;
}

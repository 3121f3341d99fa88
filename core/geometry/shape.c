#include "geometry/shape.h"

void fm_shape_free(fm_shape *shape)
{
    free(shape->points.items);
    free(shape->paths.items);
    *shape = (fm_shape){0};
}

fm_status fm_fail_too_many_vertices(fm_error *error)
{
    return FM_FAIL(error, FM_TOO_LARGE, "a geometry has more than the limit of %d vertices", FM_MAX_VERTICES);
}

fm_status fm_shape_add(fm_shape *shape, fm_point point, fm_error *error)
{
    if (shape->points.count >= FM_MAX_VERTICES)
        return fm_fail_too_many_vertices(error);
    return FM_PUSH(shape->points, error, point);
}

fm_status fm_shape_end_path(fm_shape *shape, bool hole, fm_error *error)
{
    size_t start = fm_geometry_size(fm_shape_view(shape));
    if (shape->kind == FM_POLYGONS && shape->points.count > start &&
        !fm_same(shape->points.items[start], shape->points.items[shape->points.count - 1]))
        FM_TRY(fm_shape_add(shape, shape->points.items[start], error));
    if (shape->points.count - start < (size_t)1 << shape->kind) {
        shape->points.count = start;
        return FM_OK;
    }
    return FM_PUSH(shape->paths, error, (fm_path){(uint32_t)shape->points.count, hole});
}

double fm_ring_area(const fm_point *points, size_t count)
{
    double twice = 0;
    for (size_t i = 2; i < count; i++)
        twice += fm_cross(fm_sub(points[i - 1], points[0]), fm_sub(points[i], points[0]));
    return twice / 2;
}

void fm_shape_orient(fm_shape *shape)
{
    for (size_t i = 0; i < shape->paths.count; i++) {
        fm_point *first = shape->points.items + fm_path_start(fm_shape_view(shape), i);
        fm_point *last = shape->points.items + shape->paths.items[i].end - 1;
        if ((fm_ring_area(first, (size_t)(last - first) + 1) < 0) == shape->paths.items[i].hole)
            continue;
        for (; first < last; first++, last--) {
            fm_point swapped = *first;
            *first = *last;
            *last = swapped;
        }
    }
}

fm_box fm_geometry_box(fm_geometry geometry)
{
    fm_box box = fm_box_empty();
    for (size_t i = 0, size = fm_geometry_size(geometry); i < size; i++)
        box = fm_box_add(box, geometry.points[i]);
    return box;
}

double fm_geometry_area(fm_geometry geometry)
{
    double area = 0;
    for (size_t i = 0; i < geometry.path_count && geometry.kind == FM_POLYGONS; i++) {
        size_t start = fm_path_start(geometry, i);
        double ring = fabs(fm_ring_area(geometry.points + start, geometry.paths[i].end - start));
        area += geometry.paths[i].hole ? -ring : ring;
    }
    return area;
}

bool fm_area_is_suspect(fm_geometry polygons)
{
    fm_box box = fm_geometry_box(polygons);
    return polygons.path_count && fm_geometry_area(polygons) < 0.01 * (box.x1 - box.x0) * (box.y1 - box.y0);
}

double fm_geometry_length(fm_geometry geometry)
{
    double length = 0;
    for (size_t path = 0; path < geometry.path_count; path++)
        for (size_t i = fm_path_start(geometry, path) + 1; i < geometry.paths[path].end; i++)
            length += fm_distance(geometry.points[i - 1], geometry.points[i]);
    return length;
}

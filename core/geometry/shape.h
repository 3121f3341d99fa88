/* A geometry that owns its coordinates, and measures of any geometry. */
#ifndef FM_GEOMETRY_SHAPE_H
#define FM_GEOMETRY_SHAPE_H

#include "base/array.h"
#include "geometry/planar.h"

#include <string.h>

enum { FM_MAX_VERTICES = 50000000 };

/* A zeroed shape is empty. Add points, then end the path. */
typedef struct {
    fm_kind kind;
    FM_ARRAY(fm_point) points;
    FM_ARRAY(fm_path) paths;
} fm_shape;

void fm_shape_free(fm_shape *shape);

/* Empties the shape and keeps its memory. */
static inline void fm_shape_reset(fm_shape *shape, fm_kind kind)
{
    shape->kind = kind;
    shape->points.count = shape->paths.count = 0;
}

fm_status fm_shape_add(fm_shape *shape, fm_point point, fm_error *error);

/* Makes a path of the points added since the last one. A ring is closed if need be. A path with too few
 * points for its kind is dropped. */
fm_status fm_shape_end_path(fm_shape *shape, bool hole, fm_error *error);

fm_status fm_fail_too_many_vertices(fm_error *error);

/* Turns shells counter-clockwise and holes clockwise. */
void fm_shape_orient(fm_shape *shape);

static inline fm_geometry fm_shape_view(const fm_shape *shape)
{
    fm_geometry view = {shape->kind, shape->points.items, shape->paths.items, shape->paths.count};
    return view;
}

static inline size_t fm_path_start(fm_geometry geometry, size_t path)
{
    return path ? geometry.paths[path - 1].end : 0;
}

static inline size_t fm_geometry_size(fm_geometry geometry)
{
    return fm_path_start(geometry, geometry.path_count);
}

/* Appends the paths of `geometry` from `first` up to but without `end`. Every mark comes through here twice,
 * and passing its geometry to another file would take longer than copying it. */
static inline fm_status fm_shape_append_paths(fm_shape *shape, fm_geometry geometry, size_t first, size_t end,
                                              fm_error *error)
{
    size_t start = fm_path_start(geometry, first), size = fm_path_start(geometry, end) - start,
           base = shape->points.count;
    if (!size)
        return FM_OK;
    if (base + size > FM_MAX_VERTICES)
        return fm_fail_too_many_vertices(error);
    FM_TRY(FM_RESERVE(shape->points, base + size, error));
    FM_TRY(FM_RESERVE(shape->paths, shape->paths.count + end - first, error));
    memcpy(shape->points.items + base, geometry.points + start, size * sizeof(fm_point));
    shape->points.count += size;
    for (size_t i = first; i < end; i++)
        shape->paths.items[shape->paths.count++] =
            (fm_path){(uint32_t)(base + geometry.paths[i].end - start), geometry.paths[i].hole};
    return FM_OK;
}

static inline fm_status fm_shape_append(fm_shape *shape, fm_geometry geometry, fm_error *error)
{
    return fm_shape_append_paths(shape, geometry, 0, geometry.path_count, error);
}

fm_box fm_geometry_box(fm_geometry geometry);

/* Shells less holes, whichever way they run. */
double fm_geometry_area(fm_geometry geometry);
double fm_geometry_length(fm_geometry geometry);

/* Whether the area is so small for the box that the lobes of a twisted ring may have cancelled. */
bool fm_area_is_suspect(fm_geometry polygons);

/* Positive for a ring that runs counter-clockwise. */
double fm_ring_area(const fm_point *points, size_t count);

#endif

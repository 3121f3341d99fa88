#include "geometry/segments.h"

void fm_segments_free(fm_segments *segments)
{
    free(segments->list.items);
    free(segments->tree.boxes.items);
    *segments = (fm_segments){0};
}

void fm_segments_reset(fm_segments *segments)
{
    segments->list.count = 0;
    fm_tree_reset(&segments->tree);
}

fm_status fm_segments_add(fm_segments *segments, fm_point a, fm_point b, fm_error *error)
{
    return FM_PUSH(segments->list, error, (fm_segment){a, b});
}

fm_status fm_segments_add_geometry(fm_segments *segments, fm_geometry geometry, fm_error *error)
{
    for (size_t path = 0; path < geometry.path_count; path++) {
        size_t start = fm_path_start(geometry, path), end = geometry.paths[path].end;
        if (end - start == 1)
            FM_TRY(fm_segments_add(segments, geometry.points[start], geometry.points[start], error));
        for (size_t i = start + 1; i < end; i++)
            FM_TRY(fm_segments_add(segments, geometry.points[i - 1], geometry.points[i], error));
    }
    return FM_OK;
}

fm_status fm_segments_build(fm_segments *segments, fm_error *error)
{
    fm_tree *tree = &segments->tree;
    fm_tree_reset(tree);
    FM_TRY(FM_RESERVE(tree->boxes, segments->list.count, error));
    for (size_t i = 0; i < segments->list.count; i++)
        tree->boxes.items[tree->boxes.count++] =
            fm_box_spanning(segments->list.items[i].a, segments->list.items[i].b);
    return fm_tree_build(tree, error);
}

/* The winding number by a ray to the east. What does not cross that crosses a ray to the west. */
static int wind_by_level_ray(const fm_segments *rings, fm_point point, bool west)
{
    fm_search search;
    fm_search_begin(&search, &rings->tree,
                    fm_box_of(west ? -INFINITY : point.x, point.y, west ? point.x : INFINITY, point.y));
    int winding = 0;
    for (size_t i; fm_search_next(&search, &i);) {
        fm_segment edge = rings->list.items[i];
        winding +=
            fm_winding_step(edge.a, edge.b, point) - west * ((edge.b.y > point.y) - (edge.a.y > point.y));
    }
    return winding;
}

/* The same by a ray to the north or south. It gives up on a point that is as good as on an edge, since the
 * two rays would give such a point to different polygons. */
static bool wind_by_upright_ray(const fm_segments *rings, fm_point point, bool south, int *winding)
{
    fm_search search;
    fm_search_begin(&search, &rings->tree,
                    fm_box_of(point.x, south ? -INFINITY : point.y, point.x, south ? point.y : INFINITY));
    *winding = 0;
    for (size_t i; fm_search_next(&search, &i);) {
        fm_segment edge = rings->list.items[i];
        fm_point along = fm_sub(edge.b, edge.a), away = fm_sub(point, edge.a);
        double side = fm_cross(along, away);
        if (fabs(side) <= 1e-9 * (fm_dot(along, along) + fm_dot(away, away)))
            return false;
        int eastward = (edge.b.x > point.x) - (edge.a.x > point.x);
        *winding += (side * eastward > 0) == south ? eastward : 0;
    }
    return true;
}

bool fm_segments_enclose(const fm_segments *rings, fm_point point)
{
    if (!rings->tree.levels)
        return false;
    /* The ray takes the shortest way out, which in a long bed of rock meets far fewer edges than any other.
     */
    fm_box all = rings->tree.boxes.items[rings->tree.boxes.count - 1];
    fm_point off = fm_sub(point, fm_box_centre(all));
    bool upright = (all.y1 - all.y0) / 2 - fabs(off.y) < (all.x1 - all.x0) / 2 - fabs(off.x);
    int winding;
    return upright && wind_by_upright_ray(rings, point, off.y < 0, &winding)
               ? winding
               : wind_by_level_ray(rings, point, off.x < 0);
}

double fm_segments_distance(const fm_segments *segments, fm_point point, double limit, fm_point *nearest)
{
    fm_search search;
    fm_search_begin(&search, &segments->tree, fm_box_around(point, limit));
    double best = limit * limit;
    for (size_t i; fm_search_next(&search, &i);) {
        fm_point on = fm_segment_nearest(segments->list.items[i].a, segments->list.items[i].b, point);
        double distance2 = fm_distance2(on, point);
        if (distance2 < best) {
            best = distance2;
            limit = sqrt(best);
            *nearest = on;
            search.box = fm_box_around(point, limit);
        }
    }
    return limit;
}

bool fm_segments_meet(const fm_segments *segments, fm_box box)
{
    fm_search search;
    fm_search_begin(&search, &segments->tree, box);
    fm_point centre = fm_box_centre(box), half = {box.x1 - centre.x, box.y1 - centre.y};
    for (size_t i; fm_search_next(&search, &i);) {
        /* The boxes meet, so only the segment's own line can still separate them. */
        fm_segment segment = segments->list.items[i];
        fm_point along = fm_sub(segment.b, segment.a);
        if (fabs(fm_cross(along, fm_sub(centre, segment.a))) <=
            fabs(along.x) * half.y + fabs(along.y) * half.x)
            return true;
    }
    return false;
}

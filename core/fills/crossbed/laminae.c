/* Clipping arcs and laminae to the region. */
#include "fills/crossbed/bed.h"

/* As parts of SPACING: how far an arc stops short of the one that cuts it, so that rounding never makes the
 * two cross; and the shortest piece that the region may leave. */
static const double END_GAP = 1e-8, MIN_PIECE_LENGTH = 0.25;

enum { QUARTER_CIRCLE_CHORDS = 8 };

void fm_bed_begin(fm_bed *bed, fm_box box)
{
    if (bed->free_area)
        GEOSGeom_destroy_r(bed->geos->handle, bed->free_area);
    bed->free_area = NULL;
    bed->free_box = box;
}

static fm_status add_line(fm_bed *bed, fm_region *region, fm_item item, const fm_point *points, size_t count,
                          fm_batch *batch, fm_error *error)
{
    fm_shape_reset(&bed->pieces, FM_LINES);
    FM_TRY(fm_region_clip_arc(region, points, count,
                              bed->joints ? (fm_annulus){.outer = INFINITY} : bed->annulus, &bed->pieces,
                              error));
    fm_geometry pieces = fm_shape_view(&bed->pieces);
    for (size_t i = 0; i < pieces.path_count; i++) {
        const fm_point *first = pieces.points + fm_path_start(pieces, i),
                       *last = pieces.points + pieces.paths[i].end - 1;
        bool crumb = first->x != points[0].x && last->x != points[count - 1].x &&
                     fm_distance(*first, *last) < MIN_PIECE_LENGTH * bed->spacing;
        if (!crumb)
            FM_TRY(fm_batch_add_line(batch, item, first, (size_t)(last - first) + 1, error));
    }
    return FM_OK;
}

static fm_status add_arc(fm_bed *bed, fm_region *region, bool open, fm_item item, fm_point *points,
                         size_t count, fm_batch *batch, fm_error *error)
{
    double end_gap = fm_max(END_GAP * bed->spacing, 4e-15 * (fabs(points->x) + fabs(points->y)));
    if (points[count - 1].x - points[0].x < 4 * end_gap)
        return FM_OK;
    points[0].y -= end_gap;
    points[count - 1].y -= end_gap;
    return open ? fm_batch_add_line(batch, item, points, count, error)
                : add_line(bed, region, item, points, count, batch, error);
}

double fm_bed_thickness(const fm_bed *bed, fm_point foot, fm_point along, double longest)
{
    const fm_curve *above = &bed->envelope.next;
    fm_point up = {-along.y, along.x};
    double length = longest, sideways = longest * fabs(up.x);
    for (const fm_point *end = fm_curve_vertex_from(above, foot.x - sideways);
         end < above->items + above->count && end[-1].x <= foot.x + sideways; end++) {
        double before = fm_dot(fm_sub(end[-1], foot), along), after = fm_dot(fm_sub(*end, foot), along);
        double height = (before > 0) != (after > 0)
                            ? fm_dot(fm_sub(fm_between(end[-1], *end, before / (before - after)), foot), up)
                            : -1;
        length = height >= 0 ? fm_min(length, height) : length;
    }
    return length;
}

/* Draws a joint from `foot`, square to the lamina, up to the surface that lay above it. */
static fm_status add_joint(fm_bed *bed, fm_region *region, fm_item item, fm_point foot, fm_point along,
                           fm_batch *batch, fm_error *error)
{
    fm_point up = {-along.y, along.x};
    double longest = 3 * bed->spacing, length = fm_bed_thickness(bed, foot, along, longest);
    if (length < bed->spacing / 2 || length == longest)
        return FM_OK;
    fm_point joint[] = {foot, fm_step(foot, up, length)};
    return add_line(bed, region, item, joint, 2, batch, error);
}

/* Joints along a stretch of arc, shifted from one lamina to the next like those of a brick wall. */
static fm_status add_joints(fm_bed *bed, fm_region *region, fm_item item, const fm_point *points,
                            size_t count, fm_batch *batch, fm_error *error)
{
    double step = FM_JOINT_STEP * bed->spacing, ahead = step * (item.index % 2 ? 0.3 : 0.8);
    for (size_t i = 1; i < count; i++) {
        double length = fm_distance(points[i - 1], points[i]);
        fm_point along = {(points[i].x - points[i - 1].x) / length, (points[i].y - points[i - 1].y) / length};
        while (ahead < length) {
            FM_TRY(add_joint(bed, region, item, fm_step(points[i - 1], along, ahead), along, batch, error));
            ahead += step;
        }
        ahead -= length;
    }
    return FM_OK;
}

/* Takes the barrier's segments, widened by `margin`, out of the free area. */
static fm_status subtract_barrier(fm_bed *bed, const fm_segments *barrier, double margin, fm_error *error)
{
    GEOSContextHandle_t handle = bed->geos->handle;
    fm_shape *lines = &bed->pieces;
    fm_shape_reset(lines, FM_LINES);
    fm_search search;
    fm_search_begin(&search, &barrier->tree, fm_box_grow(bed->free_box, margin));
    for (size_t i; fm_search_next(&search, &i);) {
        fm_segment segment = barrier->list.items[i];
        if (!lines->points.count || !fm_same(segment.a, lines->points.items[lines->points.count - 1])) {
            FM_TRY(fm_shape_end_path(lines, false, error));
            FM_TRY(fm_shape_add(lines, segment.a, error));
        }
        FM_TRY(fm_shape_add(lines, segment.b, error));
    }
    FM_TRY(fm_shape_end_path(lines, false, error));
    if (!lines->paths.count)
        return FM_OK;
    GEOSGeometry *geometry;
    FM_TRY(fm_geos_from(bed->geos, fm_shape_view(lines), &geometry, error));
    /* Widened so that the chords of the round ends, and GEOS's thinning of the lines, keep the margin too. */
    GEOSGeometry *zone = GEOSBuffer_r(handle, geometry, margin * 1.02, QUARTER_CIRCLE_CHORDS);
    GEOSGeometry *rest = zone ? GEOSDifference_r(handle, bed->free_area, zone) : NULL;
    GEOSGeom_destroy_r(handle, geometry);
    GEOSGeom_destroy_r(handle, zone);
    GEOSGeom_destroy_r(handle, bed->free_area);
    bed->free_area = rest;
    return rest ? FM_OK : fm_geos_fail(bed->geos, error);
}

/* The polygon within the box of the work, less the margins. Obstacle areas are left as islands. */
static fm_status make_free_area(fm_bed *bed, fm_region *region, fm_error *error)
{
    bool repaired;
    fm_shape_reset(&bed->pieces, FM_POLYGONS);
    FM_TRY(fm_shape_append(&bed->pieces, fm_shape_view(&region->polygons), error));
    /* Projecting, scaling or turning a valid polygon can make rings that touch cross. */
    if (!fm_plane_is_affine(region->plane) || region->plane->rotation.x != 1 ||
        region->plane->band.scale.x != 1)
        FM_TRY(fm_geos_repair(bed->geos, &bed->pieces, &repaired, error));
    FM_TRY(fm_geos_clip_to_box(bed->geos, &bed->pieces, fm_box_grow(bed->free_box, bed->spacing), error));
    FM_TRY(fm_geos_from(bed->geos, fm_shape_view(&bed->pieces), &bed->free_area, error));
    if (region->barriers.items[FM_EDGES].margin > 0)
        FM_TRY(subtract_barrier(bed, &region->barriers.items[FM_EDGES].segments,
                                region->barriers.items[FM_EDGES].margin, error));
    for (size_t i = FM_OBSTACLES; i < region->barriers.count; i++)
        FM_TRY(subtract_barrier(bed, &region->barriers.items[i].segments,
                                fm_max(region->barriers.items[i].margin, 1e-6 * bed->spacing), error));
    return FM_OK;
}

static fm_status is_in_obstacle(fm_bed *bed, const fm_region *region, fm_geometry polygon, bool *inside,
                                fm_error *error)
{
    GEOSContextHandle_t handle = bed->geos->handle;
    GEOSGeometry *geometry;
    FM_TRY(fm_geos_from(bed->geos, polygon, &geometry, error));
    GEOSGeometry *point = GEOSPointOnSurface_r(handle, geometry);
    fm_point at;
    *inside = !point || GEOSGeomGetX_r(handle, point, &at.x) != 1 ||
              GEOSGeomGetY_r(handle, point, &at.y) != 1 || !fm_region_contains(region, at);
    GEOSGeom_destroy_r(handle, point);
    GEOSGeom_destroy_r(handle, geometry);
    return FM_OK;
}

/* Adds each polygon of `bed->pieces` as a mark. */
static fm_status add_pieces(fm_bed *bed, const fm_region *region, fm_item item, fm_batch *batch,
                            fm_error *error)
{
    fm_shape_orient(&bed->pieces);
    fm_path *paths = bed->pieces.paths.items;
    uint32_t start = 0;
    for (size_t first = 0, end; first < bed->pieces.paths.count; first = end) {
        for (end = first; end == first || (end < bed->pieces.paths.count && paths[end].hole); end++)
            paths[end].end -= start;
        fm_geometry polygon = {FM_POLYGONS, bed->pieces.points.items + start, paths + first, end - first};
        start += paths[end - 1].end;
        bool dropped = fm_geometry_area(polygon) < 1e-10 * bed->spacing * bed->spacing;
        if (!dropped && region->areas[0])
            FM_TRY(is_in_obstacle(bed, region, polygon, &dropped, error));
        if (!dropped) {
            FM_TRY(fm_shape_append(&batch->shape, polygon, error));
            FM_TRY(fm_batch_add(batch, item, error));
        }
    }
    return FM_OK;
}

static fm_status add_lamina(fm_bed *bed, fm_region *region, bool open, fm_item item, fm_geometry lamina,
                            fm_batch *batch, fm_error *error)
{
    fm_box box = fm_geometry_box(lamina);
    if (!open && !fm_region_is_crossed(region, box)) {
        if (!fm_region_contains(region, fm_box_centre(box)))
            return FM_OK;
        open = true;
    }
    if (!open && !bed->free_area)
        FM_TRY(make_free_area(bed, region, error));
    bool repaired;
    fm_shape_reset(&bed->pieces, FM_POLYGONS);
    FM_TRY(fm_shape_append(&bed->pieces, lamina, error));
    FM_TRY(fm_geos_repair(bed->geos, &bed->pieces, &repaired, error));
    if (!open)
        FM_TRY(fm_geos_clip(bed->geos, &bed->pieces, bed->free_area, error));
    return add_pieces(bed, region, item, batch, error);
}

fm_status fm_bed_add(fm_bed *bed, fm_region *region, bool open, fm_lamina lamina, size_t index,
                     fm_batch *batch, fm_error *error)
{
    fm_item item = {.size = 1, .index = (int32_t)index, .label = (uint32_t)lamina.series + 1};
    FM_TRY(
        fm_envelope_cut(&bed->envelope, lamina.circle, bed->polygons ? FM_CUT_LAMINAE : FM_CUT_ARCS, error));
    fm_circle circle = lamina.circle;
    bool walled = bed->envelope.ceiling > circle.centre.y;
    bed->annulus = (fm_annulus){circle.centre, circle.radius - 2 * bed->tolerance,
                                walled ? INFINITY : circle.radius + bed->tolerance};
    fm_shape *shown = &bed->envelope.shown;
    for (size_t i = 0; i < shown->paths.count; i++) {
        size_t start = fm_path_start(fm_shape_view(shown), i);
        fm_path path = {shown->paths.items[i].end - (uint32_t)start, false};
        fm_point *points = shown->points.items + start;
        FM_TRY(bed->polygons             ? add_lamina(bed, region, open, item,
                                                      (fm_geometry){FM_POLYGONS, points, &path, 1}, batch, error)
               : bed->marked || bed->set ? fm_bed_add_strip(bed, region, item, points, path.end, batch, error)
               : bed->joints             ? add_joints(bed, region, item, points, path.end, batch, error)
                                         : add_arc(bed, region, open, item, points, path.end, batch, error));
    }
    return FM_OK;
}

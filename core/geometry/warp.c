#include "geometry/warp.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

/* Covers what the formulas for a sphere miss. */
static const double ELLIPSOID_MARGIN = 1.003;

enum { MAX_HALVINGS = 14, BOX_SAMPLES = 16 };

fm_status fm_warp_between(fm_warp *warp, PJ_CONTEXT *context, const PJ *from, const PJ *to, fm_error *error)
{
    PJ *operation = proj_create_crs_to_crs_from_pj(context, from, to, NULL, NULL);
    *warp = (fm_warp){.operation = operation ? proj_normalize_for_visualization(context, operation) : NULL,
                      .from = fm_ground_of(context, from),
                      .to = fm_ground_of(context, to),
                      .unit = 1};
    proj_destroy(operation);
    return warp->operation ? FM_OK
                           : FM_FAIL(error, FM_BAD_OPTION, "PROJ finds no way to it from the source's CRS");
}

fm_status fm_warp_north_up(fm_warp *warp, PJ_CONTEXT *context, const PJ *crs, fm_error *error)
{
    fm_axes axes = fm_axes_of(context, crs);
    if (!axes.swapped && !axes.westward && !axes.southward)
        return FM_OK;
    if (!warp->operation) {
        fm_ground ground = fm_ground_of(context, crs);
        *warp = (fm_warp){
            .operation = proj_create(context, "+proj=noop"), .from = ground, .to = ground, .unit = 1};
    }
    warp->axes = axes;
    return warp->operation ? FM_OK : FM_FAIL_MEMORY(error);
}

static fm_point swap_axes(fm_axes axes, fm_point point)
{
    return axes.swapped ? fm_xy(point.y, point.x) : point;
}

static fm_point mirror_axes(fm_axes axes, fm_point point)
{
    return fm_xy(axes.westward ? -point.x : point.x, axes.southward ? -point.y : point.y);
}

/* The whole turns that bring the longitude `x` nearest to `to`; 0 in a projected CRS. */
static double turns_toward(const fm_ground *ground, double x, double to)
{
    double turn = 2 * FM_PI / ground->unit;
    return ground->geographic && fabs(to - x) > turn * 0.500000001 ? turn * round((to - x) / turn) : 0;
}

typedef struct {
    double x, y, z;
} vector;

/* The direction from the Earth's centre to a vertex, or for odd `half` to the middle of the next edge. */
static vector direction_to(fm_ground ground, fm_geometry polygons, size_t half)
{
    fm_point at = fm_between(polygons.points[half / 2], polygons.points[(half + 1) / 2], 0.5);
    double longitude = at.x * ground.unit, latitude = at.y * ground.unit;
    return (vector){cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)};
}

/* The mean direction of the rings, and the cosine of the largest angle from it. */
static vector find_cap(fm_ground ground, fm_geometry polygons, double *cosine)
{
    vector sum = {0};
    for (size_t i = 0; i < fm_geometry_size(polygons); i++) {
        vector v = direction_to(ground, polygons, 2 * i);
        sum = (vector){sum.x + v.x, sum.y + v.y, sum.z + v.z};
    }
    double length = fm_max(sqrt(sum.x * sum.x + sum.y * sum.y + sum.z * sum.z), 1e-30);
    *cosine = 1;
    for (size_t path = 0; path < polygons.path_count; path++) {
        for (size_t half = 2 * fm_path_start(polygons, path); half < 2 * (size_t)polygons.paths[path].end - 1;
             half++) {
            vector v = direction_to(ground, polygons, half);
            *cosine = fm_min(*cosine, (v.x * sum.x + v.y * sum.y + v.z * sum.z) / length);
        }
    }
    return sum;
}

fm_status fm_warp_equal_area(fm_warp *warp, PJ_CONTEXT *context, fm_ground ground, fm_geometry polygons,
                             double *stretch, fm_error *error)
{
    fm_box box = fm_geometry_box(polygons);
    double cosine, middle = fm_box_centre(box).x;
    vector centre = find_cap(ground, polygons, &cosine);
    double longitude = atan2(centre.y, centre.x), latitude = atan2(centre.z, hypot(centre.x, centre.y));
    /* Lambert's azimuthal projection, unless the polygon may hold the point opposite its centre, or come near
     * it. */
    fm_point opposite = {(longitude + FM_PI) / ground.unit, -latitude / ground.unit};
    opposite.x += turns_toward(&ground, opposite.x, middle);
    bool azimuthal = cosine > 0 || (cosine > -0.8 && !fm_box_meets(box, fm_box_around(opposite, 0)));
    if (!azimuthal) {
        longitude = middle * ground.unit;
        latitude = 0;
    }
    *stretch = azimuthal ? ELLIPSOID_MARGIN * sqrt(2 / (1 + cosine)) : 2;
    char projection[sizeof warp->definition] = "";
    snprintf(projection, sizeof projection, "+proj=%s +lon_0=%s +lat_0=%s +a=%s +es=%s",
             azimuthal ? "laea" : "sinu +over", fm_number_rounded(longitude / FM_RADIANS, 7).text,
             fm_number_rounded(latitude / FM_RADIANS, 7).text, fm_number_text(ground.radius).text,
             fm_number_text(ground.eccentricity2).text);
    *warp = (fm_warp){proj_create(context, projection),
                      ground,
                      fm_ground_of(NULL, NULL),
                      middle,
                      ground.unit,
                      .azimuthal = azimuthal};
    memcpy(warp->definition, projection, sizeof projection);
    return warp->operation ? FM_OK
                           : FM_FAIL(error, FM_BAD_INPUT, "PROJ refuses the projection %s", projection);
}

double fm_warp_stretch(const fm_warp *warp, fm_box box)
{
    double sine = hypot(fm_max(-box.x0, box.x1), fm_max(-box.y0, box.y1)) / (2 * warp->from.radius);
    return warp->azimuthal && sine < 1 ? ELLIPSOID_MARGIN / sqrt(1 - sine * sine) : INFINITY;
}

void fm_warp_free(fm_warp *warp)
{
    proj_destroy(warp->operation);
    warp->operation = NULL;
}

fm_point fm_warp_point(const fm_warp *warp, PJ_DIRECTION direction, fm_point point)
{
    double unit = direction == PJ_FWD ? warp->unit : 1;
    if (direction == PJ_INV)
        point = swap_axes(warp->axes, mirror_axes(warp->axes, point));
    PJ_XY image =
        proj_trans(warp->operation, direction, proj_coord(point.x * unit, point.y * unit, 0, HUGE_VAL)).xy;
    if (direction == PJ_FWD || !isfinite(image.x))
        return mirror_axes(warp->axes, swap_axes(warp->axes, fm_xy(image.x, image.y)));
    point = fm_xy(image.x / warp->unit, image.y / warp->unit);
    return fm_xy(point.x + turns_toward(&warp->from, point.x, warp->centre), point.y);
}

static bool is_finite(fm_point point)
{
    return fabs(point.x) < 1e15 && fabs(point.y) < 1e15;
}

fm_box fm_warp_box(const fm_warp *warp, PJ_DIRECTION direction, fm_box box)
{
    if (fm_box_is_empty(box))
        return box;
    fm_box image = fm_box_empty();
    fm_point above[BOX_SAMPLES + 1];
    double longest = 0;
    for (int row = 0; row <= BOX_SAMPLES; row++) {
        for (int column = 0; column <= BOX_SAMPLES; column++) {
            fm_point at = fm_warp_point(warp, direction,
                                        fm_xy(box.x0 + (box.x1 - box.x0) * column / BOX_SAMPLES,
                                              box.y0 + (box.y1 - box.y0) * row / BOX_SAMPLES));
            if (!is_finite(at))
                return fm_box_everything();
            longest = fm_max(longest, fm_max(row ? fm_distance(at, above[column]) : 0,
                                             column ? fm_distance(at, above[column - 1]) : 0));
            above[column] = at;
            image = fm_box_add(image, at);
        }
    }
    /* Between two samples the image can bulge by no more than their distance. */
    return fm_box_grow(image, longest);
}

typedef struct {
    const fm_warp *warp;
    PJ_DIRECTION direction;
    const fm_ground *in, *out;
    double tolerance;
    fm_shape *shape;
    fm_error *error;
} tracer;

/* The image of `point`, on the same side of the antimeridian as `beside` if that is given. */
static fm_status find_image(const tracer *trace, fm_point point, const fm_point *beside, fm_point *image)
{
    *image = fm_warp_point(trace->warp, trace->direction, point);
    if (!is_finite(*image))
        return FM_FAIL(trace->error, FM_BAD_INPUT, "the point %s %s lies outside the projection",
                       fm_number_rounded(point.x, 9).text, fm_number_rounded(point.y, 9).text);
    if (beside)
        image->x += turns_toward(trace->out, image->x, beside->x);
    return FM_OK;
}

/* Adds the image of the segment from `a` to `b`, after that of `a`, which the shape ends with. */
static fm_status trace_segment(const tracer *trace, fm_point a, fm_point b, fm_point image_b, int halvings)
{
    fm_point image_a = trace->shape->points.items[trace->shape->points.count - 1];
    image_b.x += turns_toward(trace->out, image_b.x, image_a.x);
    fm_point middle = fm_between(a, b, 0.5), image, scale = fm_ground_scale(trace->in, middle.y);
    double metres = hypot((b.x - a.x) * scale.x, (b.y - a.y) * scale.y);
    if (halvings == MAX_HALVINGS || metres < 8 * trace->tolerance)
        return fm_shape_add(trace->shape, image_b, trace->error);
    FM_TRY(find_image(trace, middle, &image_a, &image));
    fm_point stray = fm_sub(image, fm_between(image_a, image_b, 0.5));
    scale = fm_ground_scale(trace->out, image.y);
    /* A long segment may bend both ways and still pass through the middle of its chord. */
    if (metres < 2e4 && hypot(stray.x * scale.x, stray.y * scale.y) <= trace->tolerance)
        return fm_shape_add(trace->shape, image_b, trace->error);
    FM_TRY(trace_segment(trace, a, middle, image, halvings + 1));
    return trace_segment(trace, middle, b, image_b, halvings + 1);
}

static fm_status trace_path(const tracer *trace, fm_geometry geometry, size_t path)
{
    fm_shape *shape = trace->shape;
    size_t start = fm_path_start(geometry, path), first = shape->points.count;
    fm_point image;
    FM_TRY(find_image(trace, geometry.points[start], NULL, &image));
    FM_TRY(fm_shape_add(shape, image, trace->error));
    for (size_t i = start + 1; i < geometry.paths[path].end; i++) {
        FM_TRY(find_image(trace, geometry.points[i], NULL, &image));
        FM_TRY(trace_segment(trace, geometry.points[i - 1], geometry.points[i], image, 0));
    }
    if (trace->direction == PJ_INV) {
        /* A path that starts on the antimeridian may have come back on its far side. */
        fm_box box = fm_box_empty();
        for (size_t i = first; i < shape->points.count; i++)
            box = fm_box_add(box, shape->points.items[i]);
        double shift = turns_toward(trace->out, fm_box_centre(box).x, trace->warp->centre);
        for (size_t i = first; i < shape->points.count; i++)
            shape->points.items[i].x += shift;
    }
    return fm_shape_end_path(shape, geometry.paths[path].hole, trace->error);
}

fm_status fm_warp_shape(const fm_warp *warp, PJ_DIRECTION direction, double tolerance, fm_shape *shape,
                        fm_shape *spare, fm_error *error)
{
    bool forward = direction == PJ_FWD;
    tracer trace = {
        warp,  direction, forward ? &warp->from : &warp->to, forward ? &warp->to : &warp->from, tolerance,
        spare, error};
    fm_shape_reset(spare, shape->kind);
    for (size_t path = 0; path < shape->paths.count; path++)
        FM_TRY(trace_path(&trace, fm_shape_view(shape), path));
    fm_shape image = *spare;
    *spare = *shape;
    *shape = image;
    return FM_OK;
}

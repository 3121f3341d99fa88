#include "region/plane.h"

#include <string.h>

/* How much a parallel's length may change across a band, and across a polygon that is left unprojected in a
 * single band. */
static const double BAND_RATIO = 1.015, SINGLE_BAND_RATIO = 1.005;

/* Covers the change of a degree of latitude within a band. */
static const double MERIDIAN_MARGIN = 1.002;

enum { FEWEST_BAND_ROWS = 4 };

void fm_plane_free(fm_plane *plane)
{
    fm_warp_free(&plane->equal_area);
    free(plane->bands.items);
    fm_shape_free(&plane->spare);
}

/* The longest parallel between two latitudes over the shortest. */
static double parallel_ratio(const fm_ground *ground, double south, double north)
{
    double shortest = fm_min(fm_ground_scale(ground, south).x, fm_ground_scale(ground, north).x);
    return fm_ground_scale(ground, fm_clamp(0, south, north)).x / shortest;
}

/* The band that holds `northing`: the tallest of the nested halvings that is true enough. */
static fm_latitude_band band_at(const fm_ground *ground, double northing, double row)
{
    double least = FEWEST_BAND_ROWS * row, height = least,
           pole = fm_ground_northing(ground, FM_PI / 2 / ground->unit);
    double radius = pole / (FM_PI / 2), ordinal = floor(northing / least);
    for (double rows = 2; height < radius; rows *= 2) {
        double low = floor(ordinal / rows) * rows * least, a = cos(low / radius),
               b = cos((low + 2 * height) / radius);
        if (!(fm_min(a, b) * BAND_RATIO > fm_max(a, b)))
            break;
        height *= 2;
    }
    double index = floor(ordinal / (height / least));
    fm_latitude_band band = {.low = index * height, .high = (index + 1) * height};
    band.northing = fm_clamp(band.low, -pole, pole - 1e-3);
    double top = fm_clamp(band.high, 1e-3 - pole, pole);
    double south = fm_ground_latitude(ground, band.northing), north = fm_ground_latitude(ground, top);
    band.origin = fm_xy(0, south);
    band.scale =
        fm_xy(fm_ground_scale(ground, (south + north) / 2).x, (top - band.northing) / (north - south));
    double shortest = fm_min(fm_ground_scale(ground, south).x, fm_ground_scale(ground, north).x);
    band.stretch = MERIDIAN_MARGIN * fm_min(band.scale.x / shortest, 2);
    return band;
}

static fm_status add_band(fm_plane *plane, fm_latitude_band band, fm_error *error)
{
    band.origin.x += plane->shift.x / band.scale.x;
    band.origin.y += isinf(band.low) ? plane->shift.y / band.scale.y : 0;
    return FM_PUSH(plane->bands, error, band);
}

/* The whole turns by which a polygon's longitudes lie beyond the range from -180 to 180. Measuring from there
 * gives the same ground the same pattern in data that runs from 0 to 360. */
static double excess_longitude(const fm_ground *ground, fm_box box)
{
    double turn = fm_ground_full_turn(ground);
    return turn * floor(box.x0 / turn + 0.5 + 1e-8);
}

static fm_status cut_into_bands(fm_plane *plane, fm_box box, double row, fm_error *error)
{
    double limit = FM_PI / 2 / plane->ground.unit,
           top = fm_ground_northing(&plane->ground, fm_min(box.y1, limit));
    for (double northing = fm_ground_northing(&plane->ground, fm_max(box.y0, -limit)), reached = northing;
         reached < top;) {
        fm_latitude_band band = band_at(&plane->ground, northing, row);
        band.origin.x = excess_longitude(&plane->ground, box);
        FM_TRY(add_band(plane, band, error));
        reached = band.high;
        northing = reached + row;
    }
    return FM_OK;
}

fm_status fm_plane_lay_out(fm_plane *plane, PJ_CONTEXT *proj, fm_shape *polygons, double row, fm_error *error)
{
    const fm_ground *ground = &plane->ground;
    fm_warp_free(&plane->equal_area);
    *plane->equal_area.definition = '\0';
    plane->bands.count = 0;
    if (plane->map->operation)
        FM_TRY(fm_warp_shape(plane->map, PJ_FWD, plane->tolerance, polygons, &plane->spare, error));
    fm_box box = fm_geometry_box(fm_shape_view(polygons));
    fm_point centre = fm_box_centre(box);
    fm_latitude_band band = {
        .scale = fm_ground_scale(ground, centre.y), .low = -INFINITY, .high = INFINITY, .stretch = 1};
    if (!ground->geographic)
        return add_band(plane, band, error);
    if (row > 0)
        return cut_into_bands(plane, box, row, error);
    double ratio = parallel_ratio(ground, box.y0, box.y1);
    if (ratio < SINGLE_BAND_RATIO && (box.x1 - box.x0) * ground->unit < FM_PI) {
        band.stretch = MERIDIAN_MARGIN * ratio;
        band.origin.x = excess_longitude(ground, box);
    } else {
        band.scale = fm_xy(1, 1);
        FM_TRY(fm_warp_equal_area(&plane->equal_area, proj, *ground, fm_shape_view(polygons), &band.stretch,
                                  error));
        FM_TRY(fm_warp_shape(&plane->equal_area, PJ_FWD, plane->tolerance, polygons, &plane->spare, error));
        /* A false origin, or every polygon would lie on the same part of the pattern. */
        centre.x -= excess_longitude(ground, box);
        band.origin = fm_step(band.origin, centre, -ground->unit * ground->radius);
    }
    return add_band(plane, band, error);
}

fm_status fm_plane_copy_layout(fm_plane *plane, const fm_plane *from, PJ_CONTEXT *proj, fm_error *error)
{
    if (strcmp(plane->equal_area.definition, from->equal_area.definition) != 0)
        fm_warp_free(&plane->equal_area);
    PJ *own = plane->equal_area.operation;
    plane->equal_area = from->equal_area;
    plane->equal_area.operation = own;
    if (proj && !own && *from->equal_area.definition &&
        !(plane->equal_area.operation = proj_create(proj, from->equal_area.definition)))
        return FM_FAIL_MEMORY(error);
    plane->ground = from->ground;
    plane->rotation = from->rotation;
    plane->shift = from->shift;
    plane->tolerance = from->tolerance;
    plane->bands.count = 0;
    for (size_t i = 0; i < from->bands.count; i++)
        FM_TRY(FM_PUSH(plane->bands, error, from->bands.items[i]));
    return FM_OK;
}

static fm_box map_corners(const fm_plane *plane, fm_box box, fm_point (*map)(const fm_plane *, fm_point))
{
    if (fm_box_is_empty(box))
        return fm_box_empty();
    if (!isfinite(box.x1 - box.x0 + box.y1 - box.y0))
        return fm_box_everything();
    return fm_box_union(
        fm_box_spanning(map(plane, fm_xy(box.x0, box.y0)), map(plane, fm_xy(box.x1, box.y1))),
        fm_box_spanning(map(plane, fm_xy(box.x0, box.y1)), map(plane, fm_xy(box.x1, box.y0))));
}

fm_box fm_plane_place_box(const fm_plane *plane, fm_box projected)
{
    const fm_latitude_band *band = &plane->band;
    projected.y0 = fm_max(projected.y0, (band->low - band->northing) / band->scale.y + band->origin.y);
    projected.y1 = fm_min(projected.y1, (band->high - band->northing) / band->scale.y + band->origin.y);
    return map_corners(plane, projected, fm_plane_place);
}

bool fm_plane_band_meets(const fm_plane *plane, fm_box box)
{
    double middle = fm_rotate(fm_box_centre(box), plane->rotation).y;
    double half =
        (fabs(plane->rotation.y) * (box.x1 - box.x0) + fabs(plane->rotation.x) * (box.y1 - box.y0)) / 2;
    return middle + half >= plane->band.low && middle - half < plane->band.high;
}

double fm_plane_stretch_in(const fm_plane *plane, fm_box box)
{
    if (!plane->equal_area.operation)
        return plane->band.stretch;
    return fm_min(plane->band.stretch,
                  fm_warp_stretch(&plane->equal_area, map_corners(plane, box, fm_plane_unplace)));
}

fm_box fm_plane_project_box(const fm_plane *plane, fm_box box)
{
    if (plane->map->operation)
        box = fm_warp_box(plane->map, PJ_FWD, box);
    return plane->equal_area.operation ? fm_warp_box(&plane->equal_area, PJ_FWD, box) : box;
}

fm_box fm_plane_box_to_source(const fm_plane *plane, fm_box box)
{
    box = map_corners(plane, box, fm_plane_unplace);
    if (plane->equal_area.operation)
        box = fm_warp_box(&plane->equal_area, PJ_INV, box);
    return plane->map->operation ? fm_warp_box(plane->map, PJ_INV, box) : box;
}

static fm_status warp_if_any(fm_plane *plane, const fm_warp *warp, PJ_DIRECTION direction, fm_shape *shape,
                             fm_error *error)
{
    return warp->operation ? fm_warp_shape(warp, direction, plane->tolerance, shape, &plane->spare, error)
                           : FM_OK;
}

fm_status fm_plane_from_source(fm_plane *plane, fm_shape *shape, fm_error *error)
{
    FM_TRY(warp_if_any(plane, plane->map, PJ_FWD, shape, error));
    FM_TRY(warp_if_any(plane, &plane->equal_area, PJ_FWD, shape, error));
    for (size_t i = 0; i < shape->points.count; i++)
        shape->points.items[i] = fm_plane_place(plane, shape->points.items[i]);
    return FM_OK;
}

fm_status fm_plane_to_source(fm_plane *plane, fm_shape *shape, fm_error *error)
{
    /* A copy, which the compiler can keep in registers. */
    const fm_plane fixed = {.band = plane->band, .rotation = plane->rotation};
    for (fm_point *point = shape->points.items, *end = point + shape->points.count; point < end; point++)
        *point = fm_plane_unplace(&fixed, *point);
    FM_TRY(warp_if_any(plane, &plane->equal_area, PJ_INV, shape, error));
    return warp_if_any(plane, plane->map, PJ_INV, shape, error);
}

static fm_point to_ground(const fm_plane *plane, fm_point point)
{
    point = fm_plane_unplace(plane, point);
    return plane->equal_area.operation ? fm_warp_point(&plane->equal_area, PJ_INV, point) : point;
}

fm_point fm_plane_point_to_source(const fm_plane *plane, fm_point point)
{
    point = to_ground(plane, point);
    return plane->map->operation ? fm_warp_point(plane->map, PJ_INV, point) : point;
}

fm_status fm_plane_offsets_to_source(fm_plane *plane, fm_point centre, fm_shape *offsets, fm_error *error)
{
    centre = to_ground(plane, centre);
    fm_point scale = fm_ground_scale(&plane->ground, centre.y), *points = offsets->points.items;
    for (size_t i = 0; i < offsets->points.count; i++)
        points[i] = fm_xy(centre.x + points[i].x / scale.x, centre.y + points[i].y / scale.y);
    return warp_if_any(plane, plane->map, PJ_INV, offsets, error);
}

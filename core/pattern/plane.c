#include "pattern/plane.h"

/* How much a parallel's length may change across a band, and across a polygon on one unprojected sheet. */
static const double BAND_RATIO = 1.015, SHEET_RATIO = 1.005;

/* Covers the change of a degree of latitude within a sheet. */
static const double MERIDIAN_MARGIN = 1.002;

enum { FEWEST_BAND_ROWS = 4 };

void fm_plane_free(fm_plane *plane)
{
    fm_warp_free(&plane->equal_area);
    free(plane->sheets.items);
    fm_shape_free(&plane->spare);
}

/* The longest parallel between two latitudes over the shortest. */
static double parallel_ratio(const fm_ground *ground, double south, double north)
{
    double shortest = fm_min(fm_ground_scale(ground, south).x, fm_ground_scale(ground, north).x);
    return fm_ground_scale(ground, fm_clamp(0, south, north)).x / shortest;
}

/* The band that holds `northing`: the tallest of the nested halvings that is true enough. */
static fm_sheet band_at(const fm_ground *ground, double northing, double row)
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
    fm_sheet sheet = {.low = index * height, .high = (index + 1) * height};
    sheet.northing = fm_clamp(sheet.low, -pole, pole - 1e-3);
    double top = fm_clamp(sheet.high, 1e-3 - pole, pole);
    double south = fm_ground_latitude(ground, sheet.northing), north = fm_ground_latitude(ground, top);
    sheet.origin = fm_xy(0, south);
    sheet.scale =
        fm_xy(fm_ground_scale(ground, (south + north) / 2).x, (top - sheet.northing) / (north - south));
    double shortest = fm_min(fm_ground_scale(ground, south).x, fm_ground_scale(ground, north).x);
    sheet.stretch = MERIDIAN_MARGIN * fm_min(sheet.scale.x / shortest, 2);
    return sheet;
}

static fm_status add_sheet(fm_plane *plane, fm_sheet sheet, fm_error *error)
{
    sheet.origin.x += plane->shift.x / sheet.scale.x;
    sheet.origin.y += isinf(sheet.low) ? plane->shift.y / sheet.scale.y : 0;
    return FM_PUSH(plane->sheets, error, sheet);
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
        fm_sheet sheet = band_at(&plane->ground, northing, row);
        sheet.origin.x = excess_longitude(&plane->ground, box);
        FM_TRY(add_sheet(plane, sheet, error));
        reached = sheet.high;
        northing = reached + row;
    }
    return FM_OK;
}

fm_status fm_plane_lay_out(fm_plane *plane, PJ_CONTEXT *proj, fm_shape *polygons, double row, fm_error *error)
{
    const fm_ground *ground = &plane->ground;
    fm_warp_free(&plane->equal_area);
    plane->sheets.count = 0;
    if (plane->map->operation)
        FM_TRY(fm_warp_shape(plane->map, PJ_FWD, plane->tolerance, polygons, &plane->spare, error));
    fm_box box = fm_geometry_box(fm_shape_view(polygons));
    fm_point centre = fm_box_centre(box);
    fm_sheet sheet = {
        .scale = fm_ground_scale(ground, centre.y), .low = -INFINITY, .high = INFINITY, .stretch = 1};
    if (!ground->geographic)
        return add_sheet(plane, sheet, error);
    if (row > 0)
        return cut_into_bands(plane, box, row, error);
    double ratio = parallel_ratio(ground, box.y0, box.y1);
    if (ratio < SHEET_RATIO && (box.x1 - box.x0) * ground->unit < FM_PI) {
        sheet.stretch = MERIDIAN_MARGIN * ratio;
        sheet.origin.x = excess_longitude(ground, box);
    } else {
        sheet.scale = fm_xy(1, 1);
        FM_TRY(fm_warp_equal_area(&plane->equal_area, proj, *ground, fm_shape_view(polygons), &sheet.stretch,
                                  error));
        FM_TRY(fm_warp_shape(&plane->equal_area, PJ_FWD, plane->tolerance, polygons, &plane->spare, error));
        /* A false origin, or every polygon would lie on the same part of the pattern. */
        centre.x -= excess_longitude(ground, box);
        sheet.origin = fm_step(sheet.origin, centre, -ground->unit * ground->radius);
    }
    return add_sheet(plane, sheet, error);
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
    const fm_sheet *sheet = &plane->sheet;
    projected.y0 = fm_max(projected.y0, (sheet->low - sheet->northing) / sheet->scale.y + sheet->origin.y);
    projected.y1 = fm_min(projected.y1, (sheet->high - sheet->northing) / sheet->scale.y + sheet->origin.y);
    return map_corners(plane, projected, fm_plane_place);
}

bool fm_plane_band_meets(const fm_plane *plane, fm_box box)
{
    double middle = fm_turn(fm_box_centre(box), plane->turn).y;
    double half = (fabs(plane->turn.y) * (box.x1 - box.x0) + fabs(plane->turn.x) * (box.y1 - box.y0)) / 2;
    return middle + half >= plane->sheet.low && middle - half < plane->sheet.high;
}

double fm_plane_stretch_in(const fm_plane *plane, fm_box box)
{
    if (!plane->equal_area.operation)
        return plane->sheet.stretch;
    return fm_min(plane->sheet.stretch,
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
    const fm_plane fixed = {.sheet = plane->sheet, .turn = plane->turn};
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

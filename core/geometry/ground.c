#include "geometry/ground.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

fm_status fm_proj_open(PJ_CONTEXT **context, fm_error *error)
{
    *context = proj_context_create();
    if (!*context)
        return FM_FAIL_MEMORY(error);
    proj_log_level(*context, PJ_LOG_NONE);
    return FM_OK;
}

fm_status fm_crs_parse(PJ_CONTEXT *context, const char *text, PJ **crs, fm_error *error)
{
    char marked[1024];
    bool bare = *text == '+' && !strstr(text, "type=crs") && strlen(text) < sizeof marked - 16;
    if (bare)
        snprintf(marked, sizeof marked, "%s +type=crs", text);
    /* PROJ would match a loose word to whichever CRS has a similar name. */
    *crs = strpbrk(text, ":[{+") ? proj_create(context, bare ? marked : text) : NULL;
    if (*crs && proj_is_crs(*crs))
        return FM_OK;
    proj_destroy(*crs);
    *crs = NULL;
    return FM_FAIL(error, FM_BAD_OPTION,
                   "'%.120s' is not a CRS: give a code such as EPSG:3857, WKT or a PROJ string", text);
}

/* The horizontal CRS inside one that adds a datum shift or heights. NULL for any other. */
static PJ *inner_crs(PJ_CONTEXT *context, const PJ *crs)
{
    PJ_TYPE type = proj_get_type(crs);
    return type == PJ_TYPE_BOUND_CRS      ? proj_get_source_crs(context, crs)
           : type == PJ_TYPE_COMPOUND_CRS ? proj_crs_get_sub_crs(context, crs, 0)
                                          : NULL;
}

fm_axes fm_axes_of(PJ_CONTEXT *context, const PJ *crs)
{
    fm_axes found = {0};
    PJ *inner = inner_crs(context, crs),
       *system = inner ? NULL : proj_crs_get_coordinate_system(context, crs);
    const char *directions[] = {"", ""};
    for (int i = 0; system && i < 2 && i < proj_cs_get_axis_count(context, system); i++)
        proj_cs_get_axis_info(context, system, i, NULL, NULL, &directions[i], NULL, NULL, NULL, NULL);
    bool swapped = !strcmp(directions[0], "north") || !strcmp(directions[0], "south");
    const char *across = directions[swapped], *up = directions[!swapped];
    bool west = !strcmp(across, "west"), south = !strcmp(up, "south");
    /* The axes of a polar projection both point north or both south, and are left as they are. */
    if (inner)
        found = fm_axes_of(context, inner);
    else if ((west || !strcmp(across, "east")) && (south || !strcmp(up, "north")) && (west || south))
        found = (fm_axes){swapped, west, south};
    proj_destroy(system);
    proj_destroy(inner);
    return found;
}

fm_ground fm_ground_of(PJ_CONTEXT *context, const PJ *crs)
{
    fm_ground ground = {.unit = 1};
    if (!crs)
        return ground;
    PJ *inner = inner_crs(context, crs);
    if (inner) {
        ground = fm_ground_of(context, inner);
        proj_destroy(inner);
        return ground;
    }
    PJ *axes = proj_crs_get_coordinate_system(context, crs);
    double unit = 0, minor = 0;
    if (axes && proj_cs_get_axis_info(context, axes, 0, NULL, NULL, NULL, &unit, NULL, NULL, NULL) &&
        unit > 0)
        ground.unit = unit;
    PJ *ellipsoid = axes && proj_cs_get_type(context, axes) == PJ_CS_TYPE_ELLIPSOIDAL
                        ? proj_get_ellipsoid(context, crs)
                        : NULL;
    if (ellipsoid && proj_ellipsoid_get_parameters(context, ellipsoid, &ground.radius, &minor, NULL, NULL)) {
        ground.geographic = true;
        ground.eccentricity2 = 1 - minor * minor / (ground.radius * ground.radius);
    }
    proj_destroy(ellipsoid);
    proj_destroy(axes);
    return ground;
}

fm_status fm_ground_parse(const char *text, fm_ground *ground, fm_error *error)
{
    *ground = fm_ground_of(NULL, NULL);
    if (!text || !*text)
        return FM_OK;
    PJ_CONTEXT *context;
    PJ *crs;
    FM_TRY(fm_proj_open(&context, error));
    fm_status status = fm_crs_parse(context, text, &crs, error);
    *ground = fm_ground_of(context, crs);
    proj_destroy(crs);
    proj_context_destroy(context);
    return status;
}

fm_status fm_ground_check(const fm_ground *ground, fm_box box, fm_error *error)
{
    double latitude = fm_max(-box.y0, box.y1) * ground->unit, span = (box.x1 - box.x0) * ground->unit;
    if (ground->geographic && (latitude > 1.01 * FM_PI / 2 || span > 8 * FM_PI))
        return FM_FAIL(error, FM_BAD_INPUT,
                       "the CRS is geographic, but the coordinates (%s %s) are not longitude and latitude: "
                       "assign the source its true CRS",
                       fm_number_rounded(box.x1, 8).text, fm_number_rounded(box.y1, 8).text);
    return FM_OK;
}

static double radians_of(const fm_ground *ground, double y)
{
    return fm_clamp(y * ground->unit, -FM_PI / 2, FM_PI / 2);
}

fm_point fm_ground_scale(const fm_ground *ground, double y)
{
    if (!ground->geographic)
        return fm_xy(ground->unit, ground->unit);
    double latitude = radians_of(ground, y), sine = sin(latitude),
           w2 = 1 - ground->eccentricity2 * sine * sine;
    double normal = ground->unit * ground->radius / sqrt(w2);
    return fm_xy(normal * fm_max(cos(latitude), 1e-9), normal * (1 - ground->eccentricity2) / w2);
}

/* Helmert's series in the third flattening, good to a few millimetres. */
double fm_ground_northing(const fm_ground *ground, double y)
{
    double ratio = sqrt(1 - ground->eccentricity2), n = (1 - ratio) / (1 + ratio), n2 = n * n,
           phi = y * ground->unit;
    return ground->radius / (1 + n) *
           ((1 + n2 / 4) * phi - 1.5 * n * (1 - n2 / 8) * sin(2 * phi) + 15 * n2 / 16 * sin(4 * phi) -
            35 * n * n2 / 48 * sin(6 * phi));
}

double fm_ground_latitude(const fm_ground *ground, double northing)
{
    double y = northing / (ground->radius * ground->unit);
    for (int step = 0; step < 4; step++)
        y += (northing - fm_ground_northing(ground, y)) / fm_ground_scale(ground, y).y;
    return y;
}

/* The mean of clamp(x, 0, width) as x runs from `from` to `to`. */
static double mean_clamped(double from, double to, double width)
{
    double low = fm_min(from, to), high = fm_max(from, to), a = fm_clamp(low, 0, width),
           b = fm_clamp(high, 0, width);
    if (a == b)
        return a;
    return ((b - a) * (a + b) / 2 + width * (high - fm_max(low, b))) / (high - low);
}

double fm_ground_area(const fm_ground *ground, fm_geometry polygons, fm_box box)
{
    box = fm_box_common(box, fm_geometry_box(polygons));
    if (fm_box_is_empty(box))
        return 0;
    double area = 0;
    for (size_t path = 0; path < polygons.path_count; path++) {
        double ring = 0;
        for (size_t i = fm_path_start(polygons, path) + 1; i < polygons.paths[path].end; i++) {
            fm_point a = polygons.points[i - 1], b = polygons.points[i];
            double from = fm_clamp(a.y, box.y0, box.y1), to = fm_clamp(b.y, box.y0, box.y1);
            if (from == to)
                continue;
            double slope = (b.x - a.x) / (b.y - a.y), left = a.x - box.x0;
            double rise =
                ground->geographic ? sin(radians_of(ground, to)) - sin(radians_of(ground, from)) : to - from;
            ring +=
                rise * mean_clamped(left + (from - a.y) * slope, left + (to - a.y) * slope, box.x1 - box.x0);
        }
        area += polygons.paths[path].hole ? -fabs(ring) : fabs(ring);
    }
    return fm_max(area, 0) * ground->unit *
           (ground->geographic ? ground->radius * ground->radius : ground->unit);
}

double fm_ground_length(const fm_ground *ground, fm_geometry geometry)
{
    if (!ground->geographic)
        return fm_geometry_length(geometry) * ground->unit;
    double length = 0;
    for (size_t path = 0; path < geometry.path_count; path++) {
        for (size_t i = fm_path_start(geometry, path) + 1; i < geometry.paths[path].end; i++) {
            fm_point a = geometry.points[i - 1], b = geometry.points[i],
                     scale = fm_ground_scale(ground, (a.y + b.y) / 2);
            length += hypot((b.x - a.x) * scale.x, (b.y - a.y) * scale.y);
        }
    }
    return length;
}

#include "geometry/geos.h"

#include <string.h>

static void keep_message(const char *message, void *geos)
{
    fm_error_print(&((fm_geos *)geos)->last, "%s", message);
}

fm_status fm_geos_open(fm_geos *geos, fm_error *error)
{
    *geos = (fm_geos){.handle = GEOS_init_r()};
    if (!geos->handle)
        return FM_FAIL_MEMORY(error);
    GEOSContext_setErrorMessageHandler_r(geos->handle, keep_message, geos);
    return FM_OK;
}

void fm_geos_close(fm_geos *geos)
{
    if (geos->handle)
        GEOS_finish_r(geos->handle);
    geos->handle = NULL;
}

fm_status fm_geos_fail(const fm_geos *geos, fm_error *error)
{
    if (strstr(geos->last.message, "bad_alloc"))
        return FM_FAIL_MEMORY(error);
    return FM_FAIL(error, FM_BAD_INPUT, "GEOS failed: %.400s", geos->last.message);
}

static GEOSGeometry *make_path(GEOSContextHandle_t handle, fm_geometry geometry, size_t path)
{
    size_t start = fm_path_start(geometry, path);
    GEOSCoordSequence *points = GEOSCoordSeq_copyFromBuffer_r(handle, &geometry.points[start].x,
                                                              geometry.paths[path].end - start, 0, 0);
    if (!points)
        return NULL;
    return geometry.kind == FM_POINTS  ? GEOSGeom_createPoint_r(handle, points)
           : geometry.kind == FM_LINES ? GEOSGeom_createLineString_r(handle, points)
                                       : GEOSGeom_createLinearRing_r(handle, points);
}

fm_status fm_geos_from(fm_geos *geos, fm_geometry geometry, GEOSGeometry **out, fm_error *error)
{
    static const int types[] = {GEOS_MULTIPOINT, GEOS_MULTILINESTRING, GEOS_MULTIPOLYGON};
    *out = NULL;
    /* A stack: finished parts, then the rings of the polygon being made. */
    GEOSGeometry **parts = malloc((geometry.path_count + 1) * sizeof *parts);
    if (!parts)
        return FM_FAIL_MEMORY(error);
    size_t count = 0, shell = 0;
    bool ok = true;
    for (size_t path = 0; path < geometry.path_count && ok; path++) {
        shell = geometry.paths[path].hole ? shell : count;
        parts[count] = make_path(geos->handle, geometry, path);
        ok = parts[count++];
        bool last_ring = path + 1 == geometry.path_count || !geometry.paths[path + 1].hole;
        if (ok && geometry.kind == FM_POLYGONS && last_ring) {
            parts[shell] =
                GEOSGeom_createPolygon_r(geos->handle, parts[shell], parts + shell + 1, count - shell - 1);
            ok = parts[shell];
            count = shell + 1;
        }
    }
    if (ok)
        *out = GEOSGeom_createCollection_r(geos->handle, types[geometry.kind], parts, count);
    else
        while (count)
            GEOSGeom_destroy_r(geos->handle, parts[--count]);
    free(parts);
    return *out ? FM_OK : fm_geos_fail(geos, error);
}

static fm_status append_path(fm_geos *geos, const GEOSGeometry *path, bool hole, fm_shape *shape,
                             fm_error *error)
{
    const GEOSCoordSequence *points = GEOSGeom_getCoordSeq_r(geos->handle, path);
    unsigned count;
    if (!points || !GEOSCoordSeq_getSize_r(geos->handle, points, &count))
        return fm_geos_fail(geos, error);
    FM_TRY(FM_RESERVE(shape->points, shape->points.count + count, error));
    if (count &&
        !GEOSCoordSeq_copyToBuffer_r(geos->handle, points, &shape->points.items[shape->points.count].x, 0, 0))
        return fm_geos_fail(geos, error);
    shape->points.count += count;
    return fm_shape_end_path(shape, hole, error);
}

static fm_status append_parts(fm_geos *geos, const GEOSGeometry *geometry, fm_shape *shape, fm_error *error)
{
    GEOSContextHandle_t handle = geos->handle;
    int type = GEOSGeomTypeId_r(handle, geometry);
    if (type >= GEOS_MULTIPOINT) {
        for (int i = 0, count = GEOSGetNumGeometries_r(handle, geometry); i < count; i++)
            FM_TRY(append_parts(geos, GEOSGetGeometryN_r(handle, geometry, i), shape, error));
        return FM_OK;
    }
    if (GEOSGeom_getDimensions_r(handle, geometry) != (int)shape->kind)
        return FM_OK;
    if (type != GEOS_POLYGON)
        return append_path(geos, geometry, false, shape, error);
    FM_TRY(append_path(geos, GEOSGetExteriorRing_r(handle, geometry), false, shape, error));
    for (int i = 0, count = GEOSGetNumInteriorRings_r(handle, geometry); i < count; i++)
        FM_TRY(append_path(geos, GEOSGetInteriorRingN_r(handle, geometry, i), true, shape, error));
    return FM_OK;
}

fm_status fm_geos_take(fm_geos *geos, GEOSGeometry *geometry, fm_shape *shape, fm_error *error)
{
    if (!geometry)
        return fm_geos_fail(geos, error);
    fm_status status = append_parts(geos, geometry, shape, error);
    GEOSGeom_destroy_r(geos->handle, geometry);
    return status;
}

static GEOSGeometry *make_valid(GEOSContextHandle_t handle, const GEOSGeometry *geometry)
{
    GEOSMakeValidParams *params = GEOSMakeValidParams_create_r(handle);
    if (!params)
        return NULL;
    GEOSMakeValidParams_setMethod_r(handle, params, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(handle, params, 0);
    GEOSGeometry *valid = GEOSMakeValidWithParams_r(handle, geometry, params);
    GEOSMakeValidParams_destroy_r(handle, params);
    return valid;
}

fm_status fm_geos_repair(fm_geos *geos, fm_shape *polygons, bool *repaired, fm_error *error)
{
    GEOSGeometry *geometry;
    FM_TRY(fm_geos_from(geos, fm_shape_view(polygons), &geometry, error));
    fm_status status = FM_OK;
    *repaired = GEOSisValid_r(geos->handle, geometry) != 1;
    if (*repaired) {
        fm_shape_reset(polygons, FM_POLYGONS);
        status = fm_geos_take(geos, make_valid(geos->handle, geometry), polygons, error);
    }
    GEOSGeom_destroy_r(geos->handle, geometry);
    fm_shape_orient(polygons);
    return status;
}

fm_status fm_geos_clip(fm_geos *geos, fm_shape *shape, const GEOSGeometry *area, fm_error *error)
{
    GEOSGeometry *whole;
    FM_TRY(fm_geos_from(geos, fm_shape_view(shape), &whole, error));
    GEOSGeometry *part = GEOSIntersection_r(geos->handle, whole, area);
    GEOSGeom_destroy_r(geos->handle, whole);
    fm_shape_reset(shape, shape->kind);
    return fm_geos_take(geos, part, shape, error);
}

fm_status fm_geos_clip_to_box(fm_geos *geos, fm_shape *shape, fm_box box, fm_error *error)
{
    const fm_point corners[] = {
        {box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}, {box.x0, box.y0}};
    const fm_path ring = {FM_COUNT_OF(corners), false};
    GEOSGeometry *frame;
    FM_TRY(fm_geos_from(geos, (fm_geometry){FM_POLYGONS, corners, &ring, 1}, &frame, error));
    fm_status status = fm_geos_clip(geos, shape, frame, error);
    GEOSGeom_destroy_r(geos->handle, frame);
    return status;
}

/* The bridge to GEOS. */
#ifndef FM_GEOMETRY_GEOS_H
#define FM_GEOMETRY_GEOS_H

#include "geometry/shape.h"

#ifndef GEOS_USE_ONLY_R_API
#define GEOS_USE_ONLY_R_API
#endif
#include <geos_c.h>

/* A GEOS context and its last message. It must not move between open and close. */
typedef struct {
    GEOSContextHandle_t handle;
    fm_error last;
} fm_geos;

fm_status fm_geos_open(fm_geos *geos, fm_error *error);

/* Safe on a zeroed fm_geos. */
void fm_geos_close(fm_geos *geos);

/* Reports the failure of the last GEOS call. */
fm_status fm_geos_fail(const fm_geos *geos, fm_error *error);

/* A multi-geometry that the caller destroys. */
fm_status fm_geos_from(fm_geos *geos, fm_geometry geometry, GEOSGeometry **out, fm_error *error);

/* Appends the parts of `shape`'s own kind, then destroys `geometry`. NULL stands for a failed GEOS call. */
fm_status fm_geos_take(fm_geos *geos, GEOSGeometry *geometry, fm_shape *shape, fm_error *error);

/* Replace a valid shape by its part in a valid area, or in a box. */
fm_status fm_geos_clip(fm_geos *geos, fm_shape *shape, const GEOSGeometry *area, fm_error *error);
fm_status fm_geos_clip_to_box(fm_geos *geos, fm_shape *shape, fm_box box, fm_error *error);

/* Makes polygons valid, keeping all the area that their rings enclose, and orients the rings. */
fm_status fm_geos_repair(fm_geos *geos, fm_shape *polygons, bool *repaired, fm_error *error);

#endif

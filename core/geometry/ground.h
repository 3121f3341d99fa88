/* How a CRS's coordinates measure on the ground. */
#ifndef FM_GEOMETRY_GROUND_H
#define FM_GEOMETRY_GROUND_H

#include "geometry/shape.h"

#include <proj.h>

typedef struct {
    bool geographic;
    double unit;                  /* metres in one unit, or radians if geographic */
    double radius, eccentricity2; /* of the ellipsoid, if geographic */
} fm_ground;

/* A quiet PROJ context that the caller destroys. */
fm_status fm_proj_open(PJ_CONTEXT **context, fm_error *error);

/* Reads a CRS in any form that PROJ takes. The caller destroys it. */
fm_status fm_crs_parse(PJ_CONTEXT *context, const char *text, PJ **crs, fm_error *error);

/* With NULL for `crs`, one unit is one metre. */
fm_ground fm_ground_of(PJ_CONTEXT *context, const PJ *crs);

/* How a CRS's coordinates differ from x east and y north. Zero means that they do not. */
typedef struct {
    bool swapped; /* the first coordinate runs north or south */
    bool westward, southward;
} fm_axes;

/* For coordinates in the order that GIS programs use: as the CRS has them, but with east before north. */
fm_axes fm_axes_of(PJ_CONTEXT *context, const PJ *crs);

/* A whole turn of longitude in the CRS's unit; 0 unless the CRS is geographic. */
static inline double fm_ground_full_turn(const fm_ground *ground)
{
    /* Rounded, as units are often given to fewer digits than a double holds. */
    return ground->geographic ? round(2 * FM_PI / ground->unit * 1e6) / 1e6 : 0;
}

/* fm_crs_parse and fm_ground_of in one. `crs` may be NULL. */
fm_status fm_ground_parse(const char *crs, fm_ground *ground, fm_error *error);

/* Refuses coordinates that cannot be longitude and latitude, if they are meant to be. */
fm_status fm_ground_check(const fm_ground *ground, fm_box box, fm_error *error);

/* Metres in one unit of x and of y, at the coordinate `y`. */
fm_point fm_ground_scale(const fm_ground *ground, double y);

/* Metres from the equator along a meridian to the latitude `y`, and back. For geographic ground only. */
double fm_ground_northing(const fm_ground *ground, double y);
double fm_ground_latitude(const fm_ground *ground, double northing);

/* Square metres of the part of `polygons` in `box`: exact on a plane, a close estimate on the ellipsoid. */
double fm_ground_area(const fm_ground *ground, fm_geometry polygons, fm_box box);

/* Metres along all the paths. */
double fm_ground_length(const fm_ground *ground, fm_geometry geometry);

#endif

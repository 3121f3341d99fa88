/* Carrying geometry through a map projection and back. */
#ifndef FM_GEOMETRY_WARP_H
#define FM_GEOMETRY_WARP_H

#include "geometry/ground.h"

typedef struct {
    PJ *operation; /* NULL leaves coordinates as they are; the functions below need one */
    fm_ground from, to;
    double centre; /* longitudes come back within half a turn of this one */
    double unit;   /* what `operation` takes for one unit of the source */
    bool azimuthal;
    char definition[200]; /* of an equal-area `operation`, by which another thread can make its own */
    fm_axes axes;         /* of what `operation` gives; the warp's own results have x east and y north */
} fm_warp;

/* Between two CRSs, each with its axes in the order that GIS programs use. */
fm_status fm_warp_between(fm_warp *warp, PJ_CONTEXT *context, const PJ *from, const PJ *to, fm_error *error);

/* Makes the warp end with x east and y north, if the axes of `crs` point elsewhere, as in South Africa's Lo
 * systems or Krovak. A warp with no operation yet starts from `crs` too. */
fm_status fm_warp_north_up(fm_warp *warp, PJ_CONTEXT *context, const PJ *crs, fm_error *error);

/* From geographic coordinates to an equal-area plane in metres around `polygons`. `stretch` is the most
 * that the plane overstates a distance there. */
fm_status fm_warp_equal_area(fm_warp *warp, PJ_CONTEXT *context, fm_ground ground, fm_geometry polygons,
                             double *stretch, fm_error *error);

/* The same within a box of that plane; infinite where it cannot be told. */
double fm_warp_stretch(const fm_warp *warp, fm_box box);

void fm_warp_free(fm_warp *warp);

/* Not finite where the projection has no such point. */
fm_point fm_warp_point(const fm_warp *warp, PJ_DIRECTION direction, fm_point point);

/* A box that holds the image of `box`; everything, where that cannot be told. */
fm_box fm_warp_box(const fm_warp *warp, PJ_DIRECTION direction, fm_box box);

/* Replaces `shape` by its image, adding vertices where a segment would stray more than `tolerance` metres.
 * `spare` is working memory. FM_BAD_INPUT means that the shape leaves the projection's domain. */
fm_status fm_warp_shape(const fm_warp *warp, PJ_DIRECTION direction, double tolerance, fm_shape *shape,
                        fm_shape *spare, fm_error *error);

#endif

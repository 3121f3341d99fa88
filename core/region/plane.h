/* The plane that a generator draws on: metres, turned so that rows run along x.
 *
 * Source coordinates reach it through up to two projections and then a scaling:
 * - MAP_CRS, if given;
 * - on geographic ground, an equal-area projection around a large polygon that must be drawn in one piece.
 * Otherwise geographic ground is cut into bands of latitude, each so narrow that plain scaling of longitude
 * and latitude gives true distances to about 1%. Each band has a plane of its own. Any other polygon lies in
 * a single band that has no borders. Bands depend on the row height alone, so adjoining polygons share them.
 */
#ifndef FM_REGION_PLANE_H
#define FM_REGION_PLANE_H

#include "geometry/warp.h"

typedef struct {
    fm_point origin, scale; /* before the rotation, a point is (projected - origin) * scale + (0, northing) */
    double northing;
    double low,
        high; /* its borders, in y before the rotation; infinite for a band that holds the whole polygon */
    double stretch; /* the most that the plane overstates a distance */
} fm_latitude_band;

typedef struct {
    const fm_warp *map;
    fm_warp equal_area;
    fm_ground ground;  /* after MAP_CRS */
    fm_point rotation; /* the direction of its x axis */
    fm_point shift;    /* metres that the origin is moved; bands move east and west only */
    double tolerance;  /* metres that a projected segment may stray */
    FM_ARRAY(fm_latitude_band) bands;
    fm_latitude_band band; /* the current one */
    fm_shape spare;
} fm_plane;

void fm_plane_free(fm_plane *plane);

/* Chooses the projections and bands for `polygons`, and projects them. `map`, `ground`, `rotation`, `shift`
 * and `tolerance` must be set. `row` is the height that bands are multiples of, or 0 for a single band. */
fm_status fm_plane_lay_out(fm_plane *plane, PJ_CONTEXT *proj, fm_shape *polygons, double row,
                           fm_error *error);

/* Gives `plane` the layout of `from`, but keeps its own `map`. PROJ's objects cannot be shared between
 * threads, so it makes its own projection in `proj`. With NULL for that, the copy is only fit to be copied
 * again. */
fm_status fm_plane_copy_layout(fm_plane *plane, const fm_plane *from, PJ_CONTEXT *proj, fm_error *error);

static inline bool fm_plane_is_affine(const fm_plane *plane)
{
    return !plane->map->operation && !plane->equal_area.operation;
}

/* The last step alone: between projected coordinates and the current band. */
static inline fm_point fm_plane_place(const fm_plane *plane, fm_point projected)
{
    const fm_latitude_band *band = &plane->band;
    return fm_rotate_back(fm_xy((projected.x - band->origin.x) * band->scale.x,
                                (projected.y - band->origin.y) * band->scale.y + band->northing),
                          plane->rotation);
}

static inline fm_point fm_plane_unplace(const fm_plane *plane, fm_point point)
{
    const fm_latitude_band *band = &plane->band;
    point = fm_rotate(point, plane->rotation);
    return fm_xy(point.x / band->scale.x + band->origin.x,
                 (point.y - band->northing) / band->scale.y + band->origin.y);
}

/* The box around the part of a projected box that is in the current band. */
fm_box fm_plane_place_box(const fm_plane *plane, fm_box projected);

/* Whether any of a box of the plane is in the current band. */
bool fm_plane_band_meets(const fm_plane *plane, fm_box box);

/* The most that the current band overstates a distance within a box of the plane. */
double fm_plane_stretch_in(const fm_plane *plane, fm_box box);

/* A source box in projected coordinates. */
fm_box fm_plane_project_box(const fm_plane *plane, fm_box source);

/* All the way, between the source's CRS and the current band. Shapes are replaced. */
fm_status fm_plane_from_source(fm_plane *plane, fm_shape *shape, fm_error *error);
fm_status fm_plane_to_source(fm_plane *plane, fm_shape *shape, fm_error *error);
fm_point fm_plane_point_to_source(const fm_plane *plane, fm_point point);
fm_box fm_plane_box_to_source(const fm_plane *plane, fm_box box);

/* Like fm_plane_to_source, for a shape given as metres east and north of `centre`, free of the plane's
 * distortion. */
fm_status fm_plane_offsets_to_source(fm_plane *plane, fm_point centre, fm_shape *offsets, fm_error *error);

#endif

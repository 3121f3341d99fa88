/* The plane that a generator draws on: metres, turned so that rows run along x.
 *
 * Source coordinates reach it through up to two projections and then a scaling:
 * - MAP_CRS, if given;
 * - on geographic ground, an equal-area projection around a large polygon that must be drawn in one piece.
 * Otherwise geographic ground is cut into bands of latitude, each so narrow that plain scaling of longitude
 * and latitude gives true distances to about 1%. Each band is a sheet with a plane of its own. Bands depend
 * on the row height alone, so adjoining polygons share them.
 */
#ifndef FM_PATTERN_PLANE_H
#define FM_PATTERN_PLANE_H

#include "geometry/warp.h"

typedef struct {
    fm_point origin, scale; /* unturned = (projected - origin) * scale + (0, northing) */
    double northing;
    double low, high; /* the band, in unturned y; infinite for a sheet that holds the whole polygon */
    double stretch;   /* the most that the plane overstates a distance */
} fm_sheet;

typedef struct {
    const fm_warp *map;
    fm_warp equal_area;
    fm_ground ground; /* after MAP_CRS */
    fm_point turn;
    fm_point shift;   /* metres that the origin is moved; bands move east and west only */
    double tolerance; /* metres that a projected segment may stray */
    FM_ARRAY(fm_sheet) sheets;
    fm_sheet sheet; /* the current one */
    fm_shape spare;
} fm_plane;

void fm_plane_free(fm_plane *plane);

/* Chooses the projections and sheets for `polygons`, and projects them. `map`, `ground`, `turn`, `shift` and
 * `tolerance` must be set. `row` is the height that bands are multiples of, or 0 for a single sheet. */
fm_status fm_plane_lay_out(fm_plane *plane, PJ_CONTEXT *proj, fm_shape *polygons, double row,
                           fm_error *error);

static inline bool fm_plane_is_affine(const fm_plane *plane)
{
    return !plane->map->operation && !plane->equal_area.operation;
}

/* The last step alone: between projected coordinates and the current sheet. */
static inline fm_point fm_plane_place(const fm_plane *plane, fm_point projected)
{
    const fm_sheet *sheet = &plane->sheet;
    return fm_turn_back(fm_xy((projected.x - sheet->origin.x) * sheet->scale.x,
                              (projected.y - sheet->origin.y) * sheet->scale.y + sheet->northing),
                        plane->turn);
}

static inline fm_point fm_plane_unplace(const fm_plane *plane, fm_point point)
{
    const fm_sheet *sheet = &plane->sheet;
    point = fm_turn(point, plane->turn);
    return fm_xy(point.x / sheet->scale.x + sheet->origin.x,
                 (point.y - sheet->northing) / sheet->scale.y + sheet->origin.y);
}

/* The box around the part of a projected box that is in the current sheet's band. */
fm_box fm_plane_place_box(const fm_plane *plane, fm_box projected);

/* Whether any of a box of the plane is in the current sheet's band. */
bool fm_plane_band_meets(const fm_plane *plane, fm_box box);

/* The most that the current sheet overstates a distance within a box of the plane. */
double fm_plane_stretch_in(const fm_plane *plane, fm_box box);

/* A source box in projected coordinates. */
fm_box fm_plane_project_box(const fm_plane *plane, fm_box source);

/* All the way, between the source's CRS and the current sheet. Shapes are replaced. */
fm_status fm_plane_from_source(fm_plane *plane, fm_shape *shape, fm_error *error);
fm_status fm_plane_to_source(fm_plane *plane, fm_shape *shape, fm_error *error);
fm_point fm_plane_point_to_source(const fm_plane *plane, fm_point point);
fm_box fm_plane_box_to_source(const fm_plane *plane, fm_box box);

/* Like fm_plane_to_source, for a shape given as metres east and north of `centre`, free of the plane's
 * distortion. */
fm_status fm_plane_offsets_to_source(fm_plane *plane, fm_point centre, fm_shape *offsets, fm_error *error);

#endif

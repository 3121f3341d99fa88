/* The prepared region: where a fill may draw in the current band of latitude. That is inside the polygon and
 * that band, outside obstacle areas, and a margin away from every barrier. */
#ifndef FM_REGION_REGION_H
#define FM_REGION_REGION_H

#include "geometry/segments.h"
#include "region/plane.h"
#include "region/surroundings.h"

/* Every region has these barriers: the polygon's edges, the borders of its band of latitude, and the
 * obstacles at AVOID_DISTANCE. One more follows for each group of obstacles that has a distance of its own.
 */
enum { FM_EDGES, FM_SEAMS, FM_OBSTACLES, FM_BASIC_BARRIERS };

/* Segments that marks must keep a margin away from. */
typedef struct {
    fm_segments segments;
    double margin;
} fm_barrier;

typedef struct {
    double from, to;
} fm_interval;

typedef FM_ARRAY(fm_interval) fm_intervals;

/* A segment of a barrier that is near the line being clipped. */
typedef struct {
    fm_segment segment;
    double margin;
    fm_box box; /* with the margin */
} fm_near;

typedef struct {
    fm_point centre;
    double inner, outer;
} fm_annulus;

/* A polygon on one band of a plane, with its edges indexed. Nothing changes it once it is built, so regions
 * on several threads can share it. A zeroed one is empty. */
typedef struct {
    fm_shape polygons;
    fm_box box; /* of their part in the band */
    fm_segments edges, seams;
} fm_boundary;

/* Places `projected` in the plane's current band. */
fm_status fm_boundary_build(fm_boundary *boundary, const fm_plane *plane, fm_geometry projected,
                            fm_error *error);
void fm_boundary_free(fm_boundary *boundary);

typedef struct {
    fm_plane *plane;
    /* These two, and the segments of the first two barriers, are borrowed from a boundary. */
    fm_shape polygons; /* in the plane */
    fm_box box;        /* of their part in the band */
    FM_ARRAY(fm_barrier) barriers;
    const fm_surroundings *areas[2]; /* those that have polygons among their obstacles, then NULL */
    fm_boundary own;                 /* for a generator that changes the edges */
    fm_box plain;                    /* the latest box that was found to hold no barrier; it may be empty */
    bool plain_is_inside;
    FM_ARRAY(fm_near) near;
    fm_intervals cuts;
    fm_shape scratch;
} fm_region;

void fm_region_free(fm_region *region);

/* Makes the region that of `boundary`, with no obstacles yet. `margins` are ground metres. */
fm_status fm_region_begin(fm_region *region, fm_plane *plane, const fm_boundary *boundary,
                          const double margins[FM_BASIC_BARRIERS], fm_error *error);

/* Puts the rings of `polygons`, which are in the plane, in place of the region's edges. Its box stays. */
fm_status fm_region_replace_edges(fm_region *region, fm_geometry polygons, fm_error *error);

/* Makes the region that of some paths of `polygons`, which are in the plane. The obstacles stay. */
fm_status fm_region_narrow(fm_region *region, fm_geometry polygons, size_t first_path, size_t end_path,
                           fm_error *error);

void fm_region_clear_obstacles(fm_region *region);

/* Makes `placed` a piece in the plane, after moving it by `turn` of longitude. It is empty if the projection
 * cannot reach the piece. */
fm_status fm_place_piece(fm_plane *plane, const fm_surroundings *from, const fm_piece *piece, double turn,
                         fm_shape *placed, fm_error *error);

/* Adds the obstacles that matter to points in `box`. A region takes those of at most two surroundings. */
fm_status fm_region_load_obstacles(fm_region *region, fm_surroundings *surroundings, const fm_host *host,
                                   fm_box box, fm_error *error);

/* Margins aside, whether the point is in the polygon and the band and in no obstacle. */
bool fm_region_contains(const fm_region *region, fm_point point);

/* Whether the polygon and the band may have a point in `box`. */
bool fm_region_meets(const fm_region *region, fm_box box);

/* Whether any barrier or its margin may reach into `box`. If not, all of it is in or all of it is out. */
bool fm_region_is_crossed(const fm_region *region, fm_box box);

/* The distance to the nearest margin, negative within one, and at most `limit`. Ignores which side it is on.
 */
double fm_region_distance(const fm_region *region, fm_point point, double limit);

/* The radius of the free disc at `point`, negative outside the region, and within +-`limit`. It changes no
 * faster than the point moves. */
double fm_region_clearance(const fm_region *region, fm_point point, double limit);

/* The same or, outside the region, a little more; quicker where the clearance at `beside` settles the side.
 */
double fm_region_clearance_beside(const fm_region *region, fm_point point, double limit, fm_point beside,
                                  double known);

/* Appends the parts of a line that are in the region. */
fm_status fm_region_clip(fm_region *region, const fm_point *line, size_t count, fm_shape *parts,
                         fm_error *error);

/* The same, but quicker for a long line that is known to lie in `annulus`. */
fm_status fm_region_clip_arc(fm_region *region, const fm_point *line, size_t count, fm_annulus annulus,
                             fm_shape *parts, fm_error *error);

/* Whether any obstacle may take some of the polygon. */
bool fm_region_has_obstacles(const fm_region *region);

/* The point with the most room around it, or one nearly as good. False if the region seems to have no point.
 */
bool fm_region_roomiest(const fm_region *region, fm_point *point);

/* Square metres of the region, by scanlines where margins or obstacles take some of the polygon. */
fm_status fm_region_area(fm_region *region, double *area, fm_error *error);

/* Sorts intervals by their start, and joins those that overlap or are no more than `gap` apart. */
void fm_intervals_merge(fm_intervals *intervals, double gap);

#endif

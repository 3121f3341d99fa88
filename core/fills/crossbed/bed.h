/* The state that the two methods of cross-bedding share. crossbed.c explains them. */
#ifndef FM_CROSSBED_BED_H
#define FM_CROSSBED_BED_H

#include "base/random.h"
#include "bedding/bedding.h"
#include "engine/generator.h"
#include "fills/crossbed/envelope.h"
#include "strips/strip.h"

enum { FM_MIDDLE, FM_LEFT, FM_RIGHT, FM_SERIES_COUNT };

/* Joints stand this many times SPACING apart along a lamina. */
#define FM_JOINT_STEP 2.6

typedef struct {
    fm_circle circle;
    int series;
} fm_lamina;

typedef struct {
    /* From the options. The centres' distance and spread, and `laminae`, are NaN where they are automatic. */
    uint64_t key;
    bool troughs, polygons, joints;
    double spacing, spacing_sigma, centre_sigma, centre_distance, centre_spread, trough_width;
    double line_width;
    double laminae[FM_SERIES_COUNT];
    double tolerance; /* how far a chord may stray from its arc */

    /* Of troughs: their mean radius, the distances between them, and how far above its lowest point one can
     * show. */
    double radius;
    fm_point lattice;
    double height;

    FM_ARRAY(fm_lamina) stack; /* oldest first */
    fm_envelope envelope;

    fm_annulus annulus; /* holds the arc being added */
    fm_shape pieces;

    /* With MARKS or FOLLOW, each lamina is drawn as a strip of this one course. */
    bool marked;
    fm_sequence marks;
    fm_strip_style style;
    FM_ARRAY(fm_station) stations;

    /* With FOLLOW, the set of troughs in hand, and the y of its base among the level troughs. Else NULL. */
    const fm_stretch *set;
    double set_base;

    /* The part of the region around the work, for cutting polygons. */
    fm_geos *geos;
    fm_box free_box;
    GEOSGeometry *free_area;
} fm_bed;

/* Algorithm 3: the next lamina of a series has a centre a random step away, and a smaller radius. */
fm_circle fm_next_circle(const fm_bed *bed, fm_circle circle, uint64_t key);

fm_status fm_bed_whole(fm_bed *bed, fm_context *context, fm_region *region, fm_batch *batch, fm_error *error);

/* Sets the lattice of troughs, and the plan's tiles. */
fm_status fm_bed_plan_troughs(fm_bed *bed, fm_plan *plan, fm_error *error);
fm_status fm_bed_troughs(fm_bed *bed, fm_region *region, fm_tile tile, fm_batch *batch, fm_error *error);

/* With FOLLOW: draws the troughs of one stretch of the bedding. */
fm_status fm_bed_set(void *state, const fm_stretch *set, fm_region *region, fm_batch *batch, fm_error *error);

/* How far it is from `foot`, square to the lamina, to the surface above it, up to `longest`. */
double fm_bed_thickness(const fm_bed *bed, fm_point foot, fm_point along, double longest);

/* Draws a stretch of a lamina's arc as a strip, and the base of the set in hand. */
fm_status fm_bed_add_strip(fm_bed *bed, fm_region *region, fm_item item, const fm_point *points, size_t count,
                           fm_batch *batch, fm_error *error);
fm_status fm_bed_add_set_base(fm_bed *bed, fm_region *region, fm_batch *batch, fm_error *error);

/* Before the laminae of a piece of work: all will lie in `box`. */
void fm_bed_begin(fm_bed *bed, fm_box box);

/* Cuts the envelope with a lamina, and adds what shows of it in the region under the number `index`.
 * `open` says that all of the envelope's box is in the region. */
fm_status fm_bed_add(fm_bed *bed, fm_region *region, bool open, fm_lamina lamina, size_t index,
                     fm_batch *batch, fm_error *error);

#endif

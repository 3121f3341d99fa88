/* The bedding of one polygon, for FOLLOW=bed: a direction at each point, and evenly spaced rows that run
 * along it. It is made in three steps.
 *
 * 1. contacts.c finds the parts of the outline that are the unit's top and base.
 * 2. field.c carries their direction into the polygon, and lays a wave across it whose crests are one row
 * apart.
 * 3. rows.c traces the crests. Where a bed thins, the wave loses a crest, and so a row ends.
 *
 * Nothing changes a bedding once it is made. All coordinates are in the generator's plane.
 */
#ifndef FM_BEDDING_BEDDING_H
#define FM_BEDDING_BEDDING_H

#include "bedding/track.h"
#include "region/tiles.h"

/* What a bedding is made from. */
typedef struct {
    const fm_boundary *boundary;
    const fm_segments *faults, *guides;
    bool (*has_neighbour)(const void *user, fm_point point); /* whether a polygon of the layer lies there */
    const void *user;
    fm_point up;    /* the top of the map */
    double cell;    /* the finest detail that matters */
    double spacing; /* of the rows; 0 if only the direction is wanted */
    double period;  /* of what repeats along a row, if its phase should hold from row to row; else 0 */
} fm_bedding_request;

/* The part of a row that one tile draws. */
typedef struct fm_stretch {
    fm_track track;    /* the whole row */
    double west, east; /* the part, in the track's x */
    int64_t number;    /* of the row; the one above it mostly has the next */
    bool has_base; /* false where the row starts from the polygon's edge, or from the back of another row */
    fm_tile tile;
} fm_stretch;

typedef struct fm_bedding fm_bedding;

/* `bedding` is NULL if nothing steers the polygon. `complete` is false then, and also if some of its parts
 * are left straight. A polygon that is too large gives FM_TOO_LARGE. */
fm_status fm_bedding_create(const fm_bedding_request *request, fm_bedding **bedding, bool *complete,
                            fm_error *error);
void fm_bedding_destroy(fm_bedding *bedding);

/* About how much memory it holds; 0 for NULL. */
size_t fm_bedding_bytes(const fm_bedding *bedding);

/* Degrees from the plane's x axis to the bedding, such that a symbol turned by them is not upside down. It
 * needs a bedding that has no rows. */
double fm_bedding_angle(const fm_bedding *bedding, fm_point point);

/* The side of a tile, and how far a row's base may run from the tile that draws it. */
double fm_bedding_tile(const fm_bedding *bedding);
double fm_bedding_reach(const fm_bedding *bedding);

/* The first of the tile's `count` stretches. */
const fm_stretch *fm_bedding_stretches(const fm_bedding *bedding, fm_tile tile, size_t *count);

#endif

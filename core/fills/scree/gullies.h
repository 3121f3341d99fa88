/* Strings of stones down the gullies of a polygon. */
#ifndef FM_SCREE_GULLIES_H
#define FM_SCREE_GULLIES_H

#include "fills/scree/relief.h"

typedef struct {
    fm_point at;
    double size;
} fm_stone;

typedef FM_ARRAY(fm_stone) fm_stones;

enum { FM_GULLY_SLOTS = 8 };

/* The largest stone of a string, as a multiple of SIZE. */
#define FM_LARGEST_GULLY_STONE 1.65

typedef struct {
    fm_tile at;
    uint64_t era; /* the tile is valid while this is the relief's */
    fm_stones stones;
} fm_gully_tile;

/* Set the first five members, and zero the rest. */
typedef struct {
    fm_relief *relief;
    uint64_t key;
    double size, gap; /* of stones, in the plane */
    double least_depth;
    fm_gully_tile tiles[FM_GULLY_SLOTS * FM_GULLY_SLOTS];
    struct fm_gully_work *work;
} fm_gullies;

void fm_gullies_free(fm_gullies *gullies);

/* Appends the stones whose centres lie in `box`. They depend on the polygon and the DEM, and not on
 * obstacles. */
fm_status fm_gullies_collect(fm_gullies *gullies, fm_box box, fm_stones *stones, fm_error *error);

#endif

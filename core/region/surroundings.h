/* The geometry that the host has delivered around the work, in the source's CRS. */
#ifndef FM_REGION_SURROUNDINGS_H
#define FM_REGION_SURROUNDINGS_H

#include "geometry/reproject.h"
#include "geometry/tree.h"

/* A few consecutive vertices of one path: the unit that is indexed. */
typedef struct {
    uint32_t first, count, order;
    fm_kind kind;
    fm_box box;
    double west;     /* of its whole path */
    double distance; /* the clearance in ground metres that it asks for; NaN for AVOID_DISTANCE */
    double bleed;    /* ground metres that add to that */
} fm_piece;

enum { FM_MOST_TURNS = 3 };

/* A zeroed one holds nothing. */
struct fm_surroundings {
    /* What the owner sets once. */
    double full_turn;           /* of longitude; 0 unless the source is geographic */
    FM_ARRAY(double) distances; /* for each entry of AVOID; NaN where it has none of its own */
    double widest_distance;     /* the largest of those */
    bool allows_for_bleed;      /* `widest_distance` includes any bleed */

    double mark_distance; /* from the marks that fm_cursor_deliver adds */

    double distance, bleed; /* of what is being delivered */
    double widest_bleed;    /* of all that was ever delivered */
    fm_shape spare;
    fm_shape shapes[3]; /* by fm_kind; shells run counter-clockwise */
    FM_ARRAY(fm_piece) pieces;
    fm_tree tree;                  /* over `pieces` */
    fm_box extent;                 /* of `pieces` */
    double widest_ring;            /* from west to east */
    fm_box covered[FM_MOST_TURNS]; /* what the host has delivered all of */
    int covered_count;
};

void fm_surroundings_free(fm_surroundings *surroundings);

/* Adds a shape at the current `distance`. It changes the shape. `reprojection` may be NULL. */
fm_status fm_surroundings_add_shape(fm_surroundings *surroundings, fm_shape *shape,
                                    const fm_reprojection *reprojection, fm_error *error);

/* Asks the host for whatever meets `box`, unless it is here already. What was here before may go. */
fm_status fm_surroundings_need(fm_surroundings *surroundings, const fm_host *host, fm_box box,
                               fm_error *error);

/* Obstacles may count longitude from -180 or from 0, whatever the source does. This gives the whole turns by
 * which `box` must be moved to meet them under either convention, and returns how many there are. */
int fm_surroundings_turns(const fm_surroundings *surroundings, fm_box box, double turns[FM_MOST_TURNS]);

/* Whether a delivered polygon holds `point`. */
bool fm_surroundings_cover(const fm_surroundings *surroundings, fm_point point);

static inline const fm_point *fm_piece_points(const fm_surroundings *surroundings, const fm_piece *piece)
{
    return surroundings->shapes[piece->kind].points.items + piece->first;
}

#endif

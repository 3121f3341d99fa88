/* The geometry that the host has delivered around the work, in the source's CRS. */
#ifndef FM_PATTERN_SURROUNDINGS_H
#define FM_PATTERN_SURROUNDINGS_H

#include "geometry/shape.h"
#include "geometry/tree.h"

/* A few consecutive vertices of one path: the unit that is indexed. */
typedef struct {
    uint32_t first, count, order;
    fm_kind kind;
    fm_box box;
} fm_piece;

/* A zeroed one holds nothing. */
struct fm_surroundings {
    fm_shape shapes[3]; /* by fm_kind; shells run counter-clockwise */
    FM_ARRAY(fm_piece) pieces;
    fm_tree tree; /* over `pieces` */
    fm_box covered;
    bool loaded;
};

void fm_surroundings_free(fm_surroundings *surroundings);

/* Asks the host for whatever meets `box`, unless it is here already. What was here before may go. */
fm_status fm_surroundings_need(fm_surroundings *surroundings, const fm_host *host, fm_box box,
                               fm_error *error);

/* Whether a delivered polygon holds `point`. */
bool fm_surroundings_cover(const fm_surroundings *surroundings, fm_point point);

static inline const fm_point *fm_piece_points(const fm_surroundings *surroundings, const fm_piece *piece)
{
    return surroundings->shapes[piece->kind].points.items + piece->first;
}

#endif

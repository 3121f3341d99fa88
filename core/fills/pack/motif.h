/* The overlap tests that the packing needs, exact for any outline: hollow, concave or in several parts. */
#ifndef FM_PACK_MOTIF_H
#define FM_PACK_MOTIF_H

#include "symbols/palette.h"

/* A symbol prepared for packing, at size 1. A zeroed one can be freed. */
typedef struct {
    const fm_symbol *symbol;
    bool round;
    fm_segments edges;
    fm_point anchor; /* the centre of a large inscribed circle */
    double core;     /* that circle's radius: the anchor needs this much room */
    double reach;    /* from the anchor to the farthest point, or more */
} fm_motif;

typedef struct {
    const fm_motif *motif;
    fm_point at, direction; /* the symbol's centre, and the direction of its x axis */
    double size;
} fm_copy;

fm_status fm_motif_prepare(fm_motif *motif, const fm_symbol *symbol, fm_error *error);
void fm_motif_free(fm_motif *motif);

double fm_outline_distance(const fm_copy *copy, fm_point point, double limit);

/* The distance from `point` to the copy, negative inside it. Any value from `limit` up means "no nearer". */
static inline double fm_copy_distance(const fm_copy *copy, fm_point point, double limit)
{
    return copy->motif->round ? fm_distance(copy->at, point) - copy->size / 2
                              : fm_outline_distance(copy, point, limit);
}

/* Quickest with the smaller copy first. */
bool fm_copies_overlap(const fm_copy *small, const fm_copy *large);

/* Whether the copy is in the region and keeps its margins. */
bool fm_copy_is_within(const fm_copy *copy, const fm_region *region);

#endif

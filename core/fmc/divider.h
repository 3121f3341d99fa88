/* Walking along a line with a pair of dividers. */
#ifndef FM_FMC_DIVIDER_H
#define FM_FMC_DIVIDER_H

#include "outline/edges.h"
#include "outline/metric.h"

/* A point on a run of edges, and the number of the edge that leads to it. */
typedef struct {
    fm_point point;
    size_t edge;
} fm_station;

/* Moves to the first point that is `span` metres away. If there is none up to the end of `edges[last]`, it
 * moves to that end and returns false. */
bool fm_divider_step(fm_ground ground, const fm_edge *edges, size_t last, double span, fm_station *at);

/* The length of `count` edges in a row, in metres, as such dividers measure it. */
double fm_divider_length(fm_ground ground, const fm_edge *edges, size_t count, double span);

#endif

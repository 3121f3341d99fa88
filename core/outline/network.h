/* Making edges meet. Real coverages have corners that lie on a neighbour's edge, and shared vertices that
 * differ in their last digits. Here such edges are split, and such vertices welded, so that a shared border
 * becomes the very same edges whichever polygon it came from. */
#ifndef FM_OUTLINE_NETWORK_H
#define FM_OUTLINE_NETWORK_H

#include "outline/edges.h"

typedef struct {
    fm_point point;
    double along;
} fm_node;

/* Zero it before the first use. */
typedef struct {
    FM_ARRAY(fm_node) nodes; /* from fm_network_nodes */
    bool mended;             /* some edge had to be split or welded */
    fm_edge_list spare;
    fm_edge_numbers found;
} fm_network;

void fm_network_free(fm_network *network);

/* Points nearer than this to the edge count as on it. */
double fm_edge_rounding(fm_edge edge);

/* Mends the edges in `index`, drops repeats, and builds the index. */
fm_status fm_network_build(fm_network *network, fm_edge_index *index, fm_error *error);

/* Sets `nodes` to the network's vertices along one of the edges that went into it, from end to end. There is
 * only one if its ends were welded together. */
fm_status fm_network_nodes(fm_network *network, const fm_edge_index *index, fm_edge edge, fm_error *error);

#endif

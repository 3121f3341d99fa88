/* Straight edges, and an index of them that suits any order and can follow changes. */
#ifndef FM_OUTLINE_EDGES_H
#define FM_OUTLINE_EDGES_H

#include "geometry/segments.h"

/* A segment of a source line or ring, or a link: the unit that is fractalized. */
typedef fm_segment fm_edge;

typedef FM_ARRAY(fm_edge) fm_edge_list;

static inline fm_box fm_edge_box(fm_edge edge)
{
    return fm_box_spanning(edge.a, edge.b);
}

static inline double fm_edge_distance2(fm_edge edge, fm_point point)
{
    return fm_distance2(point, fm_segment_nearest(edge.a, edge.b, point));
}

/* Positive to the left of the edge. */
static inline double fm_edge_side(fm_edge edge, fm_point point)
{
    return fm_cross(fm_sub(edge.b, edge.a), fm_sub(point, edge.a));
}

static inline bool fm_edge_ends_at(fm_edge edge, fm_point point)
{
    return fm_same(edge.a, point) || fm_same(edge.b, point);
}

/* West to east, then south to north, as for qsort. */
static inline int fm_point_order(fm_point a, fm_point b)
{
    return a.x != b.x ? (a.x > b.x) - (a.x < b.x) : (a.y > b.y) - (a.y < b.y);
}

/* The same edge whichever way it was given. */
static inline fm_edge fm_edge_undirected(fm_edge edge)
{
    return fm_point_order(edge.a, edge.b) <= 0 ? edge : (fm_edge){edge.b, edge.a};
}

/* Whether each passes through the other, not merely touching it. */
bool fm_edges_cross(fm_edge first, fm_edge second);

/* The squared distance between two edges: 0 if they cross. */
double fm_edge_gap2(fm_edge first, fm_edge second);

/* A zeroed index is empty. Fill `edges`, then build. An edge's number is its place in `edges`. */
typedef struct {
    fm_edge_list edges;
    FM_ARRAY(uint64_t) order;  /* each leaf's sort key, over its edge's number in the low half */
    FM_ARRAY(uint32_t) leaves; /* each edge's leaf */
    fm_tree tree;
} fm_edge_index;

typedef FM_ARRAY(uint32_t) fm_edge_numbers;

void fm_edge_index_free(fm_edge_index *index);
fm_status fm_edge_index_add(fm_edge_index *index, fm_geometry geometry, fm_error *error);
fm_status fm_edge_index_build(fm_edge_index *index, fm_error *error);

/* From now on, searches that meet `box` find this edge too. */
void fm_edge_index_widen(fm_edge_index *index, size_t number, fm_box box);

/* Sets `found` to the edges whose boxes meet `box`, in no fixed order. Stops once it has more than `most`. */
fm_status fm_edge_index_find(const fm_edge_index *index, fm_box box, size_t most, fm_edge_numbers *found,
                             fm_error *error);

#endif

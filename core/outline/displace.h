/* Fractalizing one edge by midpoint displacement, so that it crosses neither itself nor another edge's curve.
 */
#ifndef FM_OUTLINE_DISPLACE_H
#define FM_OUTLINE_DISPLACE_H

#include "outline/edges.h"
#include "outline/metric.h"

typedef struct {
    uint64_t seed;
    double dimension;
    double roughness; /* scales the largest bends; 1 leaves the curve self-similar */
    double detail;    /* the longest segment left, in metres */
    double stray;     /* how far the curve may go to either side, in edge lengths */
    double bulge;     /* unless 0, the mean first displacement in edge lengths */
    int side;         /* where the first displacement goes: 1 left, -1 right, 0 either */
} fm_roughening;

/* The half-plane where `normal` points. */
typedef struct {
    fm_point at, normal;
} fm_wall;

/* An edge to keep away from, and half its distance from the edge in hand. */
typedef struct {
    fm_edge edge;
    double half_gap;
} fm_neighbour;

/* Zero it, set `ground` and `crowd`, and put every edge that matters in `index`. */
typedef struct {
    fm_ground ground;
    size_t crowd; /* among more edges than this a curve keeps closer to its own, which bounds the work */
    /* If set, it takes the place of the ground's own metric. */
    fm_metric (*metric_at)(void *user, fm_point at);
    void *user;
    fm_edge_index index;
    /* Working memory. */
    fm_edge_numbers found;
    FM_ARRAY(fm_wall) walls;
    FM_ARRAY(fm_neighbour) neighbours;
} fm_displacer;

void fm_displacer_free(fm_displacer *displacer);

/* The edge's length in metres. */
double fm_displacer_length(const fm_displacer *displacer, fm_edge edge);

/* The box that holds the edge's curve when `margin` is 1, and every edge that can affect it when it is 2. */
fm_box fm_displacer_reach(const fm_displacer *displacer, fm_edge edge, double stray, double margin);

/* A `stray` that leaves such a curve all the room that it needs. */
double fm_natural_stray(double dimension, double roughness);

/* About how many vertices an edge of `length` metres gets. For limits only: no coordinate depends on it. */
double fm_expected_vertices(double length, const fm_roughening *style);

/* Refuses a feature that would get more than FM_MAX_VERTICES. */
fm_status fm_check_vertices(double vertices, fm_error *error);

/* Appends the curve's vertices after `edge.a`, up to and with `edge.b`. */
fm_status fm_displace(fm_displacer *displacer, fm_edge edge, const fm_roughening *style, fm_shape *out,
                      fm_error *error);

#endif

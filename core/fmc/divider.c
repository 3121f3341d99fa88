#include "fmc/divider.h"

bool fm_divider_step(fm_ground ground, const fm_edge *edges, size_t last, double span, fm_station *at)
{
    fm_metric metric = fm_ground_metric(ground, at->point);
    fm_point from = at->point;
    for (size_t i = at->edge; i <= last; from = edges[i++].b) {
        if (fm_metric_distance(metric, at->point, edges[i].b) <= span * (1 + 1e-6))
            continue;
        fm_point inside = fm_metric_apply(metric, fm_sub(from, at->point));
        fm_point along = fm_metric_apply(metric, fm_sub(edges[i].b, from));
        double a = fm_dot(along, along), b = fm_dot(inside, along), c = fm_dot(inside, inside) - span * span;
        fm_point point =
            fm_between(from, edges[i].b, fm_clamp((sqrt(fm_max(b * b - a * c, 0)) - b) / a, 0, 1));
        /* A span too small for doubles must not hold the walk up. */
        *at = (fm_station){fm_same(point, at->point) ? edges[i].b : point, i};
        return i < last || !fm_same(at->point, edges[last].b);
    }
    *at = (fm_station){edges[last].b, last};
    return false;
}

double fm_divider_length(fm_ground ground, const fm_edge *edges, size_t count, double span)
{
    fm_station at = {edges[0].a, 0};
    double length = 0;
    for (bool more = true; more;) {
        fm_point before = at.point;
        more = fm_divider_step(ground, edges, count - 1, span, &at);
        length += fm_ground_distance(ground, before, at.point);
    }
    return length;
}

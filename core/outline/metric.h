/* How a small step in a CRS measures on the ground. FMC files are decoded through these functions, so they
 * use basic arithmetic and square roots only, and their results must never change. */
#ifndef FM_OUTLINE_METRIC_H
#define FM_OUTLINE_METRIC_H

#include "geometry/ground.h"

/* A linear map from CRS units to metres: `x` and `y` are the images of one unit along each axis. */
typedef struct {
    fm_point x, y;
} fm_metric;

static inline fm_point fm_metric_apply(fm_metric metric, fm_point step)
{
    return fm_xy(step.x * metric.x.x + step.y * metric.y.x, step.x * metric.x.y + step.y * metric.y.y);
}

static inline fm_metric fm_metric_inverse(fm_metric metric)
{
    double area = fm_cross(metric.x, metric.y);
    fm_metric inverse = {{metric.y.y / area, -metric.x.y / area}, {-metric.y.x / area, metric.x.x / area}};
    return inverse;
}

static inline double fm_metric_distance(fm_metric metric, fm_point a, fm_point b)
{
    fm_point step = fm_metric_apply(metric, fm_sub(b, a));
    return sqrt(fm_dot(step, step));
}

/* fm_ground_scale to within a millionth, and the same on every machine. */
fm_metric fm_ground_metric(fm_ground ground, fm_point at);

/* The ground distance between two points that lie close together. */
double fm_ground_distance(fm_ground ground, fm_point a, fm_point b);

/* The limits that a line within `box` must not leave: the poles and the antimeridian, where it keeps to them.
 */
fm_box fm_ground_world(fm_ground ground, fm_box box);

#endif

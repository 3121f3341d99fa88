/* Points, boxes and segments in a plane. */
#ifndef FM_GEOMETRY_PLANAR_H
#define FM_GEOMETRY_PLANAR_H

#include "fractmap_box.h"

#include <math.h>

#define FM_PI 3.14159265358979323846
#define FM_RADIANS (FM_PI / 180)

static inline double fm_clamp(double value, double low, double high)
{
    return fm_min(fm_max(value, low), high);
}

static inline fm_point fm_sub(fm_point a, fm_point b)
{
    return fm_xy(a.x - b.x, a.y - b.y);
}

/* `from` plus `times` the vector `step`. */
static inline fm_point fm_step(fm_point from, fm_point step, double times)
{
    return fm_xy(from.x + times * step.x, from.y + times * step.y);
}

/* Exactly `a` at 0 and `b` at 1. */
static inline fm_point fm_between(fm_point a, fm_point b, double t)
{
    return t == 1 ? b : fm_step(a, fm_sub(b, a), t);
}

static inline double fm_dot(fm_point a, fm_point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double fm_cross(fm_point a, fm_point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline bool fm_same(fm_point a, fm_point b)
{
    return a.x == b.x && a.y == b.y;
}

static inline double fm_distance2(fm_point a, fm_point b)
{
    return fm_dot(fm_sub(a, b), fm_sub(a, b));
}

static inline double fm_distance(fm_point a, fm_point b)
{
    return sqrt(fm_distance2(a, b));
}

/* The cosine and sine of an angle in degrees, exact at right angles. */
static inline fm_point fm_direction(double degrees)
{
    fm_point rotation = fm_xy(cos(degrees * FM_RADIANS), sin(degrees * FM_RADIANS));
    return fmod(degrees, 90) == 0 ? fm_xy(round(rotation.x), round(rotation.y)) : rotation;
}

static inline fm_point fm_rotate(fm_point point, fm_point direction)
{
    return fm_xy(point.x * direction.x - point.y * direction.y,
                 point.x * direction.y + point.y * direction.x);
}

static inline fm_point fm_rotate_back(fm_point point, fm_point direction)
{
    return fm_rotate(point, fm_xy(direction.x, -direction.y));
}

static inline fm_point fm_segment_nearest(fm_point a, fm_point b, fm_point point)
{
    fm_point along = fm_sub(b, a);
    double reach = fm_dot(fm_sub(point, a), along), length2 = fm_dot(along, along);
    return reach <= 0 ? a : reach >= length2 ? b : fm_step(a, along, reach / length2);
}

static inline fm_box fm_box_around(fm_point centre, double radius)
{
    return fm_box_of(centre.x - radius, centre.y - radius, centre.x + radius, centre.y + radius);
}

static inline fm_box fm_box_spanning(fm_point a, fm_point b)
{
    return fm_box_of(fm_min(a.x, b.x), fm_min(a.y, b.y), fm_max(a.x, b.x), fm_max(a.y, b.y));
}

static inline fm_box fm_box_add(fm_box box, fm_point point)
{
    return fm_box_union(box, fm_box_around(point, 0));
}

/* The squared distance from `point` to the nearest part of `box`. */
static inline double fm_box_distance2(fm_box box, fm_point point)
{
    return fm_distance2(point, fm_xy(fm_clamp(point.x, box.x0, box.x1), fm_clamp(point.y, box.y0, box.y1)));
}

#endif

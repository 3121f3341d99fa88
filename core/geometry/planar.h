/* Points, boxes and segments in a plane. */
#ifndef FM_GEOMETRY_PLANAR_H
#define FM_GEOMETRY_PLANAR_H

#include "fractmap.h"

#include <math.h>

#define FM_PI 3.14159265358979323846
#define FM_RADIANS (FM_PI / 180)

/* Unlike fmin and fmax these compile to one instruction. */
static inline double fm_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double fm_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double fm_clamp(double value, double low, double high)
{
    return fm_min(fm_max(value, low), high);
}

static inline fm_point fm_xy(double x, double y)
{
    fm_point point = {x, y};
    return point;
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
    fm_point turn = fm_xy(cos(degrees * FM_RADIANS), sin(degrees * FM_RADIANS));
    return fmod(degrees, 90) == 0 ? fm_xy(round(turn.x), round(turn.y)) : turn;
}

static inline fm_point fm_turn(fm_point point, fm_point direction)
{
    return fm_xy(point.x * direction.x - point.y * direction.y,
                 point.x * direction.y + point.y * direction.x);
}

static inline fm_point fm_turn_back(fm_point point, fm_point direction)
{
    return fm_turn(point, fm_xy(direction.x, -direction.y));
}

static inline fm_point fm_segment_nearest(fm_point a, fm_point b, fm_point point)
{
    fm_point along = fm_sub(b, a);
    double reach = fm_dot(fm_sub(point, a), along), length2 = fm_dot(along, along);
    return reach <= 0 ? a : reach >= length2 ? b : fm_step(a, along, reach / length2);
}

static inline fm_box fm_box_of(double x0, double y0, double x1, double y1)
{
    fm_box box = {x0, y0, x1, y1};
    return box;
}

static inline fm_box fm_box_empty(void)
{
    return fm_box_of(INFINITY, INFINITY, -INFINITY, -INFINITY);
}

static inline fm_box fm_box_everything(void)
{
    return fm_box_of(-INFINITY, -INFINITY, INFINITY, INFINITY);
}

static inline bool fm_box_is_empty(fm_box box)
{
    return !(box.x0 <= box.x1 && box.y0 <= box.y1);
}

static inline fm_box fm_box_around(fm_point centre, double radius)
{
    return fm_box_of(centre.x - radius, centre.y - radius, centre.x + radius, centre.y + radius);
}

static inline fm_box fm_box_spanning(fm_point a, fm_point b)
{
    return fm_box_of(fm_min(a.x, b.x), fm_min(a.y, b.y), fm_max(a.x, b.x), fm_max(a.y, b.y));
}

static inline fm_box fm_box_union(fm_box a, fm_box b)
{
    return fm_box_of(fm_min(a.x0, b.x0), fm_min(a.y0, b.y0), fm_max(a.x1, b.x1), fm_max(a.y1, b.y1));
}

static inline fm_box fm_box_add(fm_box box, fm_point point)
{
    return fm_box_union(box, fm_box_around(point, 0));
}

static inline fm_box fm_box_common(fm_box a, fm_box b)
{
    return fm_box_of(fm_max(a.x0, b.x0), fm_max(a.y0, b.y0), fm_min(a.x1, b.x1), fm_min(a.y1, b.y1));
}

static inline fm_box fm_box_grow(fm_box box, double margin)
{
    return fm_box_of(box.x0 - margin, box.y0 - margin, box.x1 + margin, box.y1 + margin);
}

static inline fm_box fm_box_shift(fm_box box, double east)
{
    return fm_box_of(box.x0 + east, box.y0, box.x1 + east, box.y1);
}

static inline fm_point fm_box_centre(fm_box box)
{
    return fm_xy((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2);
}

static inline bool fm_box_meets(fm_box a, fm_box b)
{
    return (a.x0 <= b.x1) & (b.x0 <= a.x1) & (a.y0 <= b.y1) & (b.y0 <= a.y1);
}

static inline bool fm_box_covers(fm_box outer, fm_box inner)
{
    return outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 && outer.y1 >= inner.y1;
}

/* The squared distance from `point` to the nearest part of `box`. */
static inline double fm_box_distance2(fm_box box, fm_point point)
{
    return fm_distance2(point, fm_xy(fm_clamp(point.x, box.x0, box.x1), fm_clamp(point.y, box.y0, box.y1)));
}

#endif

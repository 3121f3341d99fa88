/* Fractmap: arithmetic on boxes, for hosts that work out windows and the areas that obstacles are wanted in.
 */
#ifndef FRACTMAP_BOX_H
#define FRACTMAP_BOX_H

#include "fractmap.h"

#include <math.h>

/* Unlike fmin and fmax these compile to one instruction. */
static inline double fm_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double fm_max(double a, double b)
{
    return a > b ? a : b;
}

static inline fm_point fm_xy(double x, double y)
{
    fm_point point = {x, y};
    return point;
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

static inline fm_box fm_box_union(fm_box a, fm_box b)
{
    return fm_box_of(fm_min(a.x0, b.x0), fm_min(a.y0, b.y0), fm_max(a.x1, b.x1), fm_max(a.y1, b.y1));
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

#endif

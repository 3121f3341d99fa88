/* Indexed segments, for containment, distance and overlap queries. */
#ifndef FM_GEOMETRY_SEGMENTS_H
#define FM_GEOMETRY_SEGMENTS_H

#include "geometry/shape.h"
#include "geometry/tree.h"

typedef struct {
    fm_point a, b; /* equal for a lone point */
} fm_segment;

/* Zero it, add segments, then call fm_segments_build. */
typedef struct {
    FM_ARRAY(fm_segment) list;
    fm_tree tree;
} fm_segments;

void fm_segments_free(fm_segments *segments);
void fm_segments_reset(fm_segments *segments);
fm_status fm_segments_add(fm_segments *segments, fm_point a, fm_point b, fm_error *error);
fm_status fm_segments_add_geometry(fm_segments *segments, fm_geometry geometry, fm_error *error);
fm_status fm_segments_build(fm_segments *segments, fm_error *error);

/* Whether rings wind around `point`. A point on a shared border is in exactly one of the two polygons. */
bool fm_segments_enclose(const fm_segments *rings, fm_point point);

/* The distance to the nearest segment, or `limit` if none is closer. `nearest` is set only in the first case.
 */
double fm_segments_distance(const fm_segments *segments, fm_point point, double limit, fm_point *nearest);

bool fm_segments_meet(const fm_segments *segments, fm_box box);

/* What the segment adds to the winding number of `point`, seen along a ray toward +x. */
static inline int fm_winding_step(fm_point a, fm_point b, fm_point point)
{
    bool rising = b.y > point.y;
    if ((a.y > point.y) == rising)
        return 0;
    fm_point low = rising ? a : b, high = rising ? b : a;
    return fm_cross(fm_sub(high, low), fm_sub(point, low)) > 0 ? (rising ? 1 : -1) : 0;
}

#endif

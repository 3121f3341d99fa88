/* Bringing geometry from another CRS through a transformation that the host supplies. */
#ifndef FM_GEOMETRY_REPROJECT_H
#define FM_GEOMETRY_REPROJECT_H

#include "fractmap_marks.h"
#include "geometry/shape.h"

/* Replaces `shape` by its image. Long segments are cut first, since they bend in another CRS, and vertices
 * that cannot be reached are left out. If the target is geographic, `full_turn` is 360 degrees in its unit,
 * and no path jumps at the antimeridian. */
fm_status fm_reproject(const fm_reprojection *reprojection, double full_turn, fm_shape *shape,
                       fm_error *error);

#endif

/* Directions that come from a polygon's own shape: FOLLOW=bed and ANGLE=auto. */
#ifndef FM_ENGINE_FOLLOW_H
#define FM_ENGINE_FOLLOW_H

#include "engine/prepared.h"

/* Gives a layout its bedding, and makes the plan's tiles those of the bedding's rows. The layout must have
 * its boundary. If no bedding is found, it notes that for a warning and leaves the plan alone. */
fm_status fm_layout_follow(fm_layout *layout, fm_workspace *workspace, fm_plane *plane, fm_error *error);

/* The direction of the polygons' long axis on the map, in degrees from -90 to 90. */
fm_status fm_long_axis(fm_workspace *workspace, fm_geometry polygons, double *degrees, fm_error *error);

#endif

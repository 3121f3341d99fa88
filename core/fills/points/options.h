/* The options of points, beside those of every fill. */
#ifndef FM_POINTS_OPTIONS_H
#define FM_POINTS_OPTIONS_H

#include "options/common.h"

extern const fm_option FM_POINTS_SPACING[1], FM_POINTS_JITTER[1], FM_POINTS_DISTRIBUTION[1],
    FM_POINTS_CONFLICTS[1], FM_POINTS_COUNT[1], FM_POINTS_GROUPS[1], FM_POINTS_DOT_VALUE[1],
    FM_POINTS_DENSITY_MAP[1], FM_POINTS_DENSITY_RANGE[1], FM_POINTS_SIZE_MAP[1], FM_POINTS_SIZE_RANGE[1],
    FM_POINTS_SIZE_SIGMA[1];

/* All of them, then NULL. */
extern const fm_option *const fm_points_options[];

#endif

/* The options of scree, beside those of every fill. */
#ifndef FM_SCREE_OPTIONS_H
#define FM_SCREE_OPTIONS_H

#include "options/common.h"

static FM_OPTION(
    OPT_DEM, "DEM", FM_SOURCE, NULL, .scope = FM_SCOPE_INPUT,
    .help = "A raster of heights in any CRS, also an FFC: name. Without it the stones are plain.");
static FM_OPTION(OPT_SIZE, "SIZE", FM_LENGTH, "0.26mm", .min = 1, .max = 1, .per_feature = true,
                 .help = "Diameter of a stone in deep shade. Those in full light have about half of it, and "
                         "the pattern's spacing follows.");
static FM_OPTION(OPT_AZIMUTH, "AZIMUTH", FM_NUMBER, "315", .min = -360, .max = 360,
                 .help = "Where the light comes from, in degrees clockwise from north.");
static FM_OPTION(
    OPT_Z_FACTOR, "Z_FACTOR", FM_NUMBER, "1", .min = 1e-6, .max = 1e6,
    .help =
        "Multiplies the heights. Give 0.3048 for a DEM in feet, or more than 1 to bring out gentle slopes.");
static FM_OPTION(OPT_GULLIES, "GULLIES", FM_BOOLEAN, "YES",
                 .help = "Draw strings of stones down the gullies.");
static FM_OPTION(OPT_GULLY_DEPTH, "GULLY_DEPTH", FM_NUMBER, "4", .min = 0, .max = 100, .per_feature = true,
                 .help = "How hollow the ground must be for a string: the slope of the gully's sides in "
                         "percent. Less gives more strings.");

static const fm_option *const own_options[] = {OPT_DEM,     OPT_SIZE,        OPT_AZIMUTH, OPT_Z_FACTOR,
                                               OPT_GULLIES, OPT_GULLY_DEPTH, NULL};

#endif

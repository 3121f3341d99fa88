/* The options of marsh, beside those of every fill. */
#ifndef FM_MARSH_OPTIONS_H
#define FM_MARSH_OPTIONS_H

#include "options/common.h"

static FM_OPTION(OPT_SPACING, "SPACING", FM_LENGTH, "0.7mm", .min = 1, .max = 4, .per_feature = true,
                 .help = "Distance between rows.");
static FM_OPTION(OPT_LENGTH, "LENGTH", FM_LENGTH, "auto", .min = 1, .max = 20, .words = "auto",
                 .per_feature = true, .help = "Mean length of a line. auto is 4.5 times SPACING.");
static FM_OPTION(OPT_LENGTH_SIGMA, "LENGTH_SIGMA", FM_LENGTH, "auto", .max = 8, .words = "auto",
                 .per_feature = true, .help = "Standard deviation of the length. auto is 0.3 times LENGTH.");
static FM_OPTION(OPT_OFFSET_SIGMA, "OFFSET_SIGMA", FM_LENGTH, "auto", .max = 8, .words = "auto",
                 .per_feature = true,
                 .help = "Standard deviation of a line's sideways displacement. auto is 0.3 times LENGTH.");
static FM_OPTION(
    OPT_ZONE_GAP, "ZONE_GAP", FM_LENGTH, "auto", .min = 1, .max = 30, .words = "auto", .per_feature = true,
    .help = "Distance from one zone of lines to the next along a row. auto is 1.7 times LENGTH.");
static FM_OPTION(OPT_ZONE_LINES, "ZONE_LINES", FM_INTEGER, "9", .min = 2, .max = 257, .per_feature = true,
                 .help = "Number of lines in a zone.");
static FM_OPTION(OPT_COVER, "COVER", FM_NUMBER, "100", .min = 0, .max = 100, .per_feature = true,
                 .help = "Percentage of the zones that are drawn.");
static FM_OPTION(
    OPT_TAPER, "TAPER", FM_NUMBER, "0", .min = 0, .max = 1, .per_feature = true,
    .help = "How much shorter a zone's top and bottom lines are than its middle ones, from 0 to 1.");
static FM_OPTION(OPT_VARY_WIDTH, "VARY_WIDTH", FM_BOOLEAN, "NO",
                 .help = "Vary each line's width between half and one and a half times LINE_WIDTH.");

static const fm_option *const own_options[] = {
    OPT_SPACING,    OPT_LENGTH,    OPT_LENGTH_SIGMA, OPT_OFFSET_SIGMA, OPT_ZONE_GAP,
    OPT_ZONE_LINES, OPT_COVER,     OPT_TAPER,        OPT_VARY_WIDTH,   FM_OPT_STAGGER,
    FM_OPT_ANGLE,   FM_OPT_FOLLOW, FM_OPT_FAULTS,    FM_OPT_GUIDES,    NULL};

#endif

/* The options of pack, beside those of every fill. */
#ifndef FM_PACK_OPTIONS_H
#define FM_PACK_OPTIONS_H

#include "options/common.h"

static FM_OPTION(
    OPT_C, "C", FM_NUMBER, "1.3", .min = 1.01, .max = 3, .per_feature = true,
    .help = "Exponent of the area rule: higher makes sizes fall faster. Circles jam above about 1.48.");
static FM_OPTION(OPT_N, "N", FM_NUMBER, "2.5", .min = 0.1, .max = 1000000, .per_feature = true,
                 .help = "Offset of the area rule: higher makes the first motifs smaller.");
static FM_OPTION(OPT_COUNT, "COUNT", FM_NUMBER, NULL, .min = 0, .max = 500000, .per_feature = true,
                 .help = "Stop after this many motifs in a polygon. A null field gives none.");
static FM_OPTION(OPT_FILL, "FILL", FM_NUMBER, NULL, .min = 0, .max = 99.9, .per_feature = true,
                 .help = "Stop when this percentage of the polygon is covered.");
static FM_OPTION(
    OPT_MIN_SIZE, "MIN_SIZE", FM_LENGTH, "auto", .min = 1, .max = 5, .words = "auto", .per_feature = true,
    .help = "Stop before the first motif smaller than this. auto is 0.6mm unless COUNT or FILL is given.");
static FM_OPTION(OPT_MAX_SIZE, "MAX_SIZE", FM_LENGTH, NULL, .min = 1, .max = 30, .per_feature = true,
                 .help = "The size of the largest motifs, in place of N. Grain and cover are then the same "
                         "in polygons of any size.");
static FM_OPTION(
    OPT_GAP, "GAP", FM_LENGTH, "0", .max = 2, .per_feature = true,
    .help = "Shrink the motifs once they are placed, so that about this much is left between them.");
static FM_OPTION(
    OPT_PERIODIC, "PERIODIC", FM_BOOLEAN, "NO",
    .help = "In a rectangle, let motifs cross one side and come in at the other, so that it tiles.");

static const fm_option *const own_options[] = {
    FM_OPT_SYMBOLS, FM_OPT_SYMBOL_FILE, OPT_C,         OPT_N,        OPT_COUNT,       OPT_FILL,
    OPT_MIN_SIZE,   OPT_MAX_SIZE,       OPT_GAP,       OPT_PERIODIC, FM_OPT_ROTATION, FM_OPT_SYMBOL_GEOMETRY,
    FM_OPT_FOLLOW,  FM_OPT_FAULTS,      FM_OPT_GUIDES, NULL};

#endif

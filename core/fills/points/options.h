/* The options of points, beside those of every fill. */
#ifndef FM_POINTS_OPTIONS_H
#define FM_POINTS_OPTIONS_H

#include "options/common.h"

static FM_OPTION(OPT_SPACING, "SPACING", FM_LENGTH, "auto", .min = 1, .max = 20, .words = "auto", .terms = 2,
                 .per_feature = true,
                 .help = "Distance between grid nodes, as x or x,y. There is about one symbol to a cell. "
                         "auto suits the largest symbol.");
static FM_OPTION(OPT_JITTER, "JITTER", FM_NUMBER, "0.8", .min = 0, .max = 1, .per_feature = true,
                 .help = "Random displacement from the node. 1 is half a cell; 0 keeps a strict grid.");
static FM_OPTION(OPT_DISTRIBUTION, "DISTRIBUTION", FM_CHOICE, "grid", .words = "grid|poisson",
                 .help = "A jittered grid, or a Poisson-disk distribution of the same density.");
static FM_OPTION(OPT_CONFLICTS, "CONFLICTS", FM_CHOICE, "both", .words = "both|node|apart",
                 .help = "Solve a conflict by moving the symbol back toward its node, apart from what it "
                         "meets, or first apart and then back.");
static FM_OPTION(OPT_COUNT, "COUNT", FM_NUMBER, NULL, .min = 0, .max = 2000000, .per_feature = true,
                 .help = "Exact number of symbols in each polygon, in place of SPACING. A fraction is "
                         "rounded up or down by lot, and a null field gives none.");

static const fm_option *const own_options[] = {FM_OPT_SYMBOLS,
                                               FM_OPT_SYMBOL_FILE,
                                               FM_OPT_SIZE,
                                               FM_OPT_MIN_DISTANCE,
                                               OPT_SPACING,
                                               OPT_JITTER,
                                               OPT_DISTRIBUTION,
                                               OPT_CONFLICTS,
                                               OPT_COUNT,
                                               FM_OPT_ROTATION,
                                               FM_OPT_SYMBOL_GEOMETRY,
                                               FM_OPT_STAGGER,
                                               FM_OPT_ANGLE,
                                               NULL};

#endif

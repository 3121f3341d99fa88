/* The options of outline, beside those of every pattern. */
#ifndef FM_OUTLINE_OPTIONS_H
#define FM_OUTLINE_OPTIONS_H

#include "options/common.h"

static FM_OPTION(OPT_DIMENSION, "DIMENSION", FM_NUMBER, "1.2", .min = 1, .max = 2, .per_feature = true,
                 .help = "Fractal dimension of the added detail: 1 is straight, coasts lie between 1.1 and "
                         "1.4, and 2 fills the plane.");
static FM_OPTION(OPT_DETAIL, "DETAIL", FM_LENGTH, "auto", .min = 1, .max = 5, .words = "auto",
                 .per_feature = true,
                 .help = "The longest segment left. A finer value keeps every vertex of a coarser one. auto "
                         "is 0.3mm, and at most a quarter of each source segment.");
static FM_OPTION(
    OPT_ROUGHNESS, "ROUGHNESS", FM_NUMBER, "1", .min = 0, .max = 10, .per_feature = true,
    .help =
        "Scales the largest bends, and so how far the line strays from the source. 0 leaves it straight.");
static FM_OPTION(OPT_MAX_OFFSET, "MAX_OFFSET", FM_LENGTH, NULL, .max = 5, .per_feature = true,
                 .help = "The furthest that the line may stray from the source. Without it, long segments "
                         "stray further than short ones.");

static const fm_option *const own_options[] = {OPT_DIMENSION, OPT_DETAIL, OPT_ROUGHNESS, OPT_MAX_OFFSET,
                                               NULL};

#endif

/* The options of courses, beside those of every fill. */
#ifndef FM_COURSES_OPTIONS_H
#define FM_COURSES_OPTIONS_H

#include "options/common.h"

static FM_OPTION(
    OPT_COURSES, "COURSES", FM_TEXT, "line joint",
    .help = "The courses from the bottom up, separated by commas. Each lists the marks that repeat along it: "
            "dash, dot, ring, oval, crescent, ticked, slashed, joint, slant or gap, each with :N for its "
            "room in SPACINGs. line draws its base, height:N sets its thickness, and wave:N ripples it.");
static FM_OPTION(OPT_SPACING, "SPACING", FM_LENGTH, "1.3mm", .min = 1, .max = 5, .per_feature = true,
                 .help = "Thickness of a course. All marks grow with it.");
static FM_OPTION(OPT_JITTER, "JITTER", FM_NUMBER, "0.5", .min = 0, .max = 1, .per_feature = true,
                 .help = "How much thicknesses, lengths and positions vary. 0 is a strict pattern.");

static const fm_option *const own_options[] = {OPT_COURSES,   OPT_SPACING,   OPT_JITTER,    FM_OPT_ANGLE,
                                               FM_OPT_FOLLOW, FM_OPT_FAULTS, FM_OPT_GUIDES, NULL};

#endif

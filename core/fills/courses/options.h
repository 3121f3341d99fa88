/* The options of courses, beside those of every fill. */
#ifndef FM_COURSES_OPTIONS_H
#define FM_COURSES_OPTIONS_H

#include "options/common.h"

static FM_OPTION(
    OPT_COURSES, "COURSES", FM_TEXT, "line joint",
    .help = "The courses from the bottom up, separated by commas. Each lists the marks that repeat along it, "
            "such as dash, dot, ring, oval, joint, slant, gap or a symbol's name, each with :N for its room "
            "in SPACINGs. line draws its base, height:N sets its thickness, and wave:N ripples it.");
static FM_OPTION(OPT_SPACING, "SPACING", FM_LENGTH, "1.3mm", .min = 1, .max = 5, .per_feature = true,
                 .help = "Thickness of a course. All marks grow with it.");
static FM_OPTION(OPT_JITTER, "JITTER", FM_NUMBER, "0.5", .min = 0, .max = 1, .per_feature = true,
                 .help = "How much thicknesses, lengths and positions vary. 0 is a strict pattern.");

static FM_OPTION(OPT_WAVER, "WAVER", FM_NUMBER, "0", .min = 0, .max = 8, .per_feature = true,
                 .help = "How far the courses bend to and fro together, in SPACINGs, as foliation does.");
static FM_OPTION(OPT_WAVER_LENGTH, "WAVER_LENGTH", FM_NUMBER, "10", .min = 2, .max = 64, .per_feature = true,
                 .help = "The length of one such bend to and fro, in SPACINGs.");
static FM_OPTION(OPT_HATCH, "HATCH", FM_NUMBER, NULL, .min = -360, .max = 360,
                 .help = "Makes the courses a hatch at these degrees. ANGLE is added to that, and FOLLOW "
                         "leaves a hatch straight.");

static const fm_option *const own_options[] = {
    OPT_COURSES,        OPT_SPACING,  OPT_JITTER,    OPT_WAVER,     OPT_WAVER_LENGTH, OPT_HATCH,
    FM_OPT_SYMBOL_FILE, FM_OPT_ANGLE, FM_OPT_FOLLOW, FM_OPT_FAULTS, FM_OPT_GUIDES,    NULL};

#endif

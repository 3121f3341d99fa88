/* The options of crossbed, beside those of every fill. */
#ifndef FM_CROSSBED_OPTIONS_H
#define FM_CROSSBED_OPTIONS_H

#include "options/common.h"

static FM_OPTION(OPT_METHOD, "METHOD", FM_CHOICE, "whole", .words = "whole|troughs",
                 .help = "whole draws three series of arcs across the polygon. troughs fills it with many "
                         "troughs that cut each other.");
static FM_OPTION(OPT_SPACING, "SPACING", FM_LENGTH, "auto", .min = 1, .max = 6, .words = "auto",
                 .per_feature = true,
                 .help = "Mean thickness of a lamina. auto is 1.2mm, or less where TROUGH_WIDTH needs it.");
static FM_OPTION(OPT_SPACING_SIGMA, "SPACING_SIGMA", FM_LENGTH, "auto", .max = 2, .words = "auto",
                 .per_feature = true,
                 .help = "Standard deviation of the thickness. auto is 0.15 times SPACING.");
static FM_OPTION(
    OPT_CENTER_SIGMA, "CENTER_SIGMA", FM_LENGTH, "auto", .max = 2, .words = "auto", .per_feature = true,
    .help = "Standard deviation of a centre's step from one lamina to the next. auto is 0.15 times SPACING.");
static FM_OPTION(OPT_CENTER_DISTANCE, "CENTER_DISTANCE", FM_LENGTH, "auto", .max = 100, .words = "auto",
                 .per_feature = true,
                 .help = "Height of the centres above the polygon or trough: higher gives flatter arcs. auto "
                         "follows its width.");
static FM_OPTION(OPT_CENTER_SPREAD, "CENTER_SPREAD", FM_LENGTH, "auto", .max = 100, .words = "auto",
                 .per_feature = true,
                 .help = "Distance of the left and right centres from the middle one: wider gives steeper "
                         "laminae. auto follows the width.");
static FM_OPTION(OPT_LAMINAE, "LAMINAE", FM_INTEGER, "auto", .min = 0, .max = 1000, .words = "auto",
                 .terms = 3, .per_feature = true,
                 .help = "Laminae in each set of the middle, left and right series, as m,l,r. auto follows "
                         "the polygon's height. With troughs, how often each kind of fill occurs.");
static FM_OPTION(OPT_TROUGH_WIDTH, "TROUGH_WIDTH", FM_LENGTH, "auto", .min = 1, .max = 80, .words = "auto",
                 .per_feature = true, .help = "Mean width of a trough. auto is 20 times SPACING.");
static FM_OPTION(OPT_GEOMETRY, "GEOMETRY", FM_CHOICE, "lines", .words = "lines|polygons|joints",
                 .help = "The arcs; the laminae between them, as a partition of the polygon; or short joints "
                         "across the laminae, as in limestone.");

static FM_OPTION(OPT_MARKS, "MARKS", FM_TEXT, NULL,
                 .help = "What to draw along each lamina, in the words of one course of COURSES: dot for "
                         "dotted laminae, or line joint for those of limestone.");

static const fm_option *const own_options[] = {
    OPT_METHOD,        OPT_SPACING,   OPT_SPACING_SIGMA, OPT_CENTER_SIGMA, OPT_CENTER_DISTANCE,
    OPT_CENTER_SPREAD, OPT_LAMINAE,   OPT_TROUGH_WIDTH,  OPT_GEOMETRY,     OPT_MARKS,
    FM_OPT_ANGLE,      FM_OPT_FOLLOW, FM_OPT_FAULTS,     FM_OPT_GUIDES,    NULL};

#endif

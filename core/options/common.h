/* Declaring options, and those that several patterns share. An option is declared once, beside the code that
 * it steers. GDAL's option lists, recipe checking, the QGIS forms and the manual's reference all come from
 * that. */
#ifndef FM_OPTIONS_COMMON_H
#define FM_OPTIONS_COMMON_H

#include "fractmap_options.h"

/* Defines an option. It is an array of one, so that its bare name is the pointer by which code asks for it.
 */
#define FM_OPTION(id, name_, type_, fallback_, ...)                                                          \
    const fm_option id[1] = {{.name = name_, .type = type_, .fallback = fallback_, __VA_ARGS__}}

extern const fm_option FM_OPT_PRESET[1], FM_OPT_SCALE[1], FM_OPT_SEED[1], FM_OPT_LAYER[1], FM_OPT_WHERE[1],
    FM_OPT_GEOMETRY_FIELD[1], FM_OPT_SOURCE_CRS[1], FM_OPT_SOURCE_OPTIONS[1], FM_OPT_MAP_CRS[1],
    FM_OPT_COLOR[1], FM_OPT_LINE_WIDTH[1], FM_OPT_STYLE_UNITS[1], FM_OPT_STYLE_FIELD[1],
    FM_OPT_COPY_FIELDS[1], FM_OPT_MAX_FEATURES[1], FM_OPT_SYMBOLS[1], FM_OPT_SYMBOL_FILE[1], FM_OPT_SIZE[1],
    FM_OPT_MIN_DISTANCE[1], FM_OPT_ROTATION[1], FM_OPT_SYMBOL_GEOMETRY[1], FM_OPT_STAGGER[1], FM_OPT_ANGLE[1],
    FM_OPT_KEEP_ONE[1], FM_OPT_EDGE_DISTANCE[1], FM_OPT_AVOID[1], FM_OPT_AVOID_DISTANCE[1], FM_OPT_VARIANT[1],
    FM_OPT_MARK_DISTANCE[1], FM_OPT_CUT_OUT[1], FM_OPT_FOLLOW[1], FM_OPT_FAULTS[1], FM_OPT_GUIDES[1],
    FM_OPT_LITHOLOGY[1];

/* What every pattern takes, and what every fill takes beside that and PRESET. Each list ends with NULL. */
extern const fm_option *const fm_options_of_patterns[], *const fm_options_of_fills[];

#endif

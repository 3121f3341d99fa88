#include "options/common.h"

FM_OPTION(FM_OPT_PRESET, "PRESET", FM_TEXT, NULL, .per_feature = true,
          .help = "A named set of options. Options given beside it win. With @field, each feature takes the "
                  "preset that its value names.");
FM_OPTION(FM_OPT_SCALE, "SCALE", FM_SCALE, NULL, .min = 0.001, .max = 1e10, .words = "auto",
          .help = "Map scale for lengths in mm and pt, as 25000 or 1:25000. By default a pattern takes a "
                  "round scale that suits the source.");
FM_OPTION(FM_OPT_SEED, "SEED", FM_INTEGER, "1", .min = 0, .max = 4294967295.0, .per_feature = true,
          .help = "Another seed gives another arrangement with the same look. A field may hold text.");
FM_OPTION(FM_OPT_LAYER, "LAYER", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE,
          .help = "Use only this source layer.");
FM_OPTION(FM_OPT_WHERE, "WHERE", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE,
          .help = "Use only the source features that pass this attribute filter, in the source's own SQL.");
FM_OPTION(FM_OPT_GEOMETRY_FIELD, "GEOMETRY_FIELD", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE,
          .help = "The source's geometry column to use. By default it is the first that suits the pattern.");
FM_OPTION(
    FM_OPT_SOURCE_CRS, "SOURCE_CRS", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE,
    .help = "Assign this CRS to a source that has none, or a wrong one. The coordinates stay as they are.");
FM_OPTION(FM_OPT_SOURCE_OPTIONS, "SOURCE_OPTIONS", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE,
          .help = "Open options for the source's own driver, as NAME=value,NAME=value.");
FM_OPTION(FM_OPT_MAP_CRS, "MAP_CRS", FM_TEXT, NULL, .scope = FM_SCOPE_INPUT,
          .help = "Lay the pattern out in this projection. The output stays in the source's CRS.");
FM_OPTION(FM_OPT_COLOR, "COLOR", FM_COLOR, "auto", .words = "auto", .per_feature = true,
          .help = "Colour of the marks, as #RRGGBB or #RRGGBBAA. auto is the pattern's own: blue for marsh, "
                  "and mostly black.");
FM_OPTION(FM_OPT_LINE_WIDTH, "LINE_WIDTH", FM_LENGTH, "auto", .max = 1, .words = "auto", .per_feature = true,
          .help = "Width of lines and of symbols' outlines. auto is 0.15mm, or less in a very fine pattern.");
FM_OPTION(FM_OPT_STYLE_UNITS, "STYLE_UNITS", FM_CHOICE, "map", .scope = FM_SCOPE_STYLE, .words = "map|ground",
          .help = "Write widths and sizes in the style string in mm on the map, or on the ground so that "
                  "they zoom with it.");
FM_OPTION(FM_OPT_STYLE_FIELD, "STYLE_FIELD", FM_BOOLEAN, "NO", .scope = FM_SCOPE_STYLE,
          .help = "Also put the style string in a field OGR_STYLE, which is how GeoPackage and most other "
                  "formats keep it.");
FM_OPTION(FM_OPT_COPY_FIELDS, "COPY_FIELDS", FM_BOOLEAN, "YES", .scope = FM_SCOPE_OUTPUT,
          .help = "Copy the source's attributes to every feature.");
FM_OPTION(FM_OPT_MAX_FEATURES, "MAX_FEATURES", FM_INTEGER, "100000000", .scope = FM_SCOPE_OUTPUT, .min = 1,
          .max = 1e15,
          .help = "A read estimated at more features than this is refused at once. A recipe cannot raise it "
                  "above the default.");
FM_OPTION(FM_OPT_DRAWING_THREADS, "NUM_THREADS", FM_INTEGER, NULL, .scope = FM_SCOPE_SOURCE, .min = 1,
          .max = 1024, .words = "ALL_CPUS",
          .help =
              "Number of threads that draw source features ahead of the reader, or ALL_CPUS. The result is "
              "the same. The default is GDAL_NUM_THREADS, or else 1.");
FM_OPTION(FM_OPT_SYMBOLS, "SYMBOLS", FM_SYMBOLS, "circle", .per_feature = true,
          .help = "name[:share[:size[:clearance]]],... such as conifer:60,tree:40. The whole list, or a "
                  "share, size or clearance in it, may be @field. pack cycles through the names by share.");
FM_OPTION(FM_OPT_SYMBOL_FILE, "SYMBOL_FILE", FM_SOURCES, NULL, .scope = FM_SCOPE_INPUT,
          .help = "Your own shapes: an OGR source with a field 'name', or plain SVG files. Without SYMBOLS, "
                  "all are used.");
FM_OPTION(FM_OPT_SIZE, "SIZE", FM_LENGTH, "auto", .min = 1, .max = 10, .words = "auto", .per_feature = true,
          .help = "Diameter of the circle around a symbol. auto is 1.2mm (0.5mm with COUNT), or less where "
                  "SPACING needs it.");
FM_OPTION(FM_OPT_MIN_DISTANCE, "MIN_DISTANCE", FM_LENGTH, "auto", .max = 5, .words = "auto",
          .per_feature = true,
          .help = "Gap between the outlines of symbols. auto is a quarter of SIZE, and at most 0.3mm.");
FM_OPTION(FM_OPT_ROTATION, "ROTATION", FM_NUMBER, "0", .min = -360, .max = 360, .words = "random",
          .per_feature = true, .help = "Turn each symbol by these degrees counter-clockwise, or at random.");
FM_OPTION(FM_OPT_SYMBOL_GEOMETRY, "GEOMETRY", FM_CHOICE, "points", .words = "points|shapes",
          .help = "A point for each symbol, or its drawn outline.");
FM_OPTION(FM_OPT_STAGGER, "STAGGER", FM_NUMBER, "0", .min = 0, .max = 1, .words = "no|yes|false|true",
          .per_feature = true, .help = "Shift every other row by this part of a cell. yes is 0.5.");
FM_OPTION(FM_OPT_ANGLE, "ANGLE", FM_NUMBER, "0", .min = -360, .max = 360, .words = "auto",
          .per_feature = true,
          .help = "Turn the rows, the bed or the grid by these degrees counter-clockwise. auto lays them "
                  "along each polygon's long axis.");
FM_OPTION(FM_OPT_FOLLOW, "FOLLOW", FM_CHOICE, "none", .words = "none|bed",
          .help = "bed makes rows, troughs and symbols bend with the polygon's top and base. ANGLE then "
                  "holds only where no bedding is found.");
FM_OPTION(
    FM_OPT_FAULTS, "FAULTS", FM_SOURCES, NULL, .scope = FM_SCOPE_INPUT,
    .help =
        "With FOLLOW, lines along which an edge is no bedding, as source[|layer][|subset=SQL][;source...].");
FM_OPTION(FM_OPT_GUIDES, "GUIDES", FM_SOURCES, NULL, .scope = FM_SCOPE_INPUT,
          .help = "With FOLLOW, form lines that set the direction in massive units, as "
                  "source[|layer][|subset=SQL][;source...].");
FM_OPTION(FM_OPT_LITHOLOGY, "LITHOLOGY", FM_TEXT, NULL, .per_feature = true,
          .help = "In place of PRESET: a rock's name or description in English, or @field. It picks the "
                  "geological preset that fits.");
FM_OPTION(FM_OPT_KEEP_ONE, "KEEP_ONE", FM_BOOLEAN, "NO",
          .help = "Put a mark in each polygon that would stay empty, if one fits anywhere.");
FM_OPTION(FM_OPT_EDGE_DISTANCE, "EDGE_DISTANCE", FM_LENGTH, "0", .max = 5, .per_feature = true,
          .help = "Clearance from the polygon's edge. Point symbols keep at least half of MIN_DISTANCE, so "
                  "that those of adjoining polygons stay apart.");
FM_OPTION(FM_OPT_AVOID, "AVOID", FM_SOURCES, NULL, .scope = FM_SCOPE_INPUT,
          .help = "Obstacles of any geometry type and CRS, as "
                  "source[|layer][|subset=SQL][|distance=LENGTH][;source...].");
FM_OPTION(FM_OPT_AVOID_DISTANCE, "AVOID_DISTANCE", FM_LENGTH, "auto", .max = 5, .words = "auto",
          .per_feature = true,
          .help = "Clearance from the obstacles that have no distance of their own. auto is 0.4mm, or less "
                  "in a very fine pattern.");
FM_OPTION(FM_OPT_CUT_OUT, "CUT_OUT", FM_TEXT, NULL, .scope = FM_SCOPE_SOURCE, .words = "all",
          .help = "Leave out of each polygon the smaller ones of its source layer that overlap it: all of "
                  "them, or those that pass this attribute filter.");
FM_OPTION(FM_OPT_VARIANT, "VARIANT", FM_TEXT, NULL, .words = "none",
          .help = "Any text. Fills that differ in it lie differently although their SEED is the same, so "
                  "that two of one pattern do not coincide.");
FM_OPTION(FM_OPT_MARK_DISTANCE, "MARK_DISTANCE", FM_LENGTH, "auto", .max = 3, .words = "auto|none",
          .per_feature = true,
          .help = "Clearance from the marks of a preset's earlier parts, and of the layers that a recipe "
                  "says to avoid. auto is 0.3mm, or less in a very fine pattern. none draws over them.");

const fm_option *const fm_options_of_patterns[] = {
    FM_OPT_SCALE,          FM_OPT_SEED,         FM_OPT_LAYER,           FM_OPT_WHERE,
    FM_OPT_GEOMETRY_FIELD, FM_OPT_SOURCE_CRS,   FM_OPT_SOURCE_OPTIONS,  FM_OPT_MAP_CRS,
    FM_OPT_COLOR,          FM_OPT_LINE_WIDTH,   FM_OPT_STYLE_UNITS,     FM_OPT_STYLE_FIELD,
    FM_OPT_COPY_FIELDS,    FM_OPT_MAX_FEATURES, FM_OPT_DRAWING_THREADS, NULL};

const fm_option *const fm_options_of_fills[] = {
    FM_OPT_KEEP_ONE,      FM_OPT_EDGE_DISTANCE, FM_OPT_AVOID,   FM_OPT_AVOID_DISTANCE,
    FM_OPT_MARK_DISTANCE, FM_OPT_CUT_OUT,       FM_OPT_VARIANT, NULL};

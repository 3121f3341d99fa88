#include "fills/points/options.h"

FM_OPTION(FM_POINTS_SPACING, "SPACING", FM_LENGTH, "auto", .min = 1, .max = 20, .words = "auto", .terms = 2,
          .per_feature = true,
          .help = "Distance between grid nodes, as x or x,y. There is about one symbol to a cell. "
                  "auto suits the largest symbol.");
FM_OPTION(FM_POINTS_JITTER, "JITTER", FM_NUMBER, "0.8", .min = 0, .max = 1, .per_feature = true,
          .help = "Random displacement from the node. 1 is half a cell; 0 keeps a strict grid.");
FM_OPTION(FM_POINTS_DISTRIBUTION, "DISTRIBUTION", FM_CHOICE, "auto", .words = "auto|grid|poisson",
          .help = "A jittered grid, or a Poisson-disk distribution of the same density. auto is the grid, "
                  "unless there are GROUPS or a DENSITY_MAP.");
FM_OPTION(FM_POINTS_CONFLICTS, "CONFLICTS", FM_CHOICE, "both", .words = "both|node|apart",
          .help = "Solve a conflict by moving the symbol back toward its node, apart from what it "
                  "meets, or first apart and then back.");
FM_OPTION(FM_POINTS_COUNT, "COUNT", FM_NUMBER, NULL, .min = 0, .max = 2000000, .per_feature = true,
          .help = "Exact number of symbols in each polygon, in place of SPACING. A fraction is "
                  "rounded up or down by lot, and a null field gives none.");
FM_OPTION(FM_POINTS_GROUPS, "GROUPS", FM_GROUPS, NULL,
          .help = "For a dot map: field[:colour],... Each field is a group's quantity, drawn as dots that "
                  "are mixed with those of the others.");
FM_OPTION(FM_POINTS_DOT_VALUE, "DOT_VALUE", FM_NUMBER, "1", .min = 1e-9, .max = 1e15,
          .help = "With GROUPS, the quantity that one dot stands for.");
FM_OPTION(FM_POINTS_DENSITY_MAP, "DENSITY_MAP", FM_SOURCE, NULL, .scope = FM_SCOPE_INPUT,
          .help = "A raster, in any CRS, that says what part of the symbols to keep at each place. With "
                  "COUNT or GROUPS it is a weight.");
FM_OPTION(
    FM_POINTS_DENSITY_RANGE, "DENSITY_RANGE", FM_NUMBER, "0,1", .min = -1e15, .max = 1e15, .terms = 2,
    .help = "The values of DENSITY_MAP for no symbols and for all of them. The first may be the larger.");
FM_OPTION(FM_POINTS_SIZE_MAP, "SIZE_MAP", FM_SOURCE, NULL, .scope = FM_SCOPE_INPUT,
          .help = "A raster, in any CRS, that says what part of its size a symbol has at each place.");
FM_OPTION(
    FM_POINTS_SIZE_RANGE, "SIZE_RANGE", FM_NUMBER, "0,1", .min = -1e15, .max = 1e15, .terms = 2,
    .help = "The values of SIZE_MAP for no size and for the full size. No symbol shrinks below a tenth.");
FM_OPTION(
    FM_POINTS_SIZE_SIGMA, "SIZE_SIGMA", FM_LENGTH, "0", .max = 2, .per_feature = true,
    .help =
        "Standard deviation of the size from symbol to symbol. No size is more than twice this from SIZE.");

const fm_option *const fm_points_options[] = {
    FM_OPT_SYMBOLS,        FM_OPT_SYMBOL_FILE,      FM_OPT_SIZE,        FM_POINTS_SIZE_SIGMA,
    FM_OPT_MIN_DISTANCE,   FM_POINTS_SPACING,       FM_POINTS_JITTER,   FM_POINTS_DISTRIBUTION,
    FM_POINTS_CONFLICTS,   FM_POINTS_COUNT,         FM_POINTS_GROUPS,   FM_POINTS_DOT_VALUE,
    FM_POINTS_DENSITY_MAP, FM_POINTS_DENSITY_RANGE, FM_POINTS_SIZE_MAP, FM_POINTS_SIZE_RANGE,
    FM_OPT_ROTATION,       FM_OPT_SYMBOL_GEOMETRY,  FM_OPT_STAGGER,     FM_OPT_ANGLE,
    FM_OPT_FOLLOW,         FM_OPT_FAULTS,           FM_OPT_GUIDES,      NULL};

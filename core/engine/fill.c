/* The pattern "fill". It has no generator of its own: each feature is drawn by the parts of a preset. */
#include "engine/registry.h"

FM_OPTION(fm_fill_geometry, "GEOMETRY", FM_CHOICE, "auto", .words = "auto|points|shapes|polygons",
          .help = "auto leaves symbols as each preset has them. points and shapes give a point or the drawn "
                  "outline for each. polygons gives every mark as the area that its ink covers, for formats "
                  "that hold one type of geometry.");

static const fm_option *const own_options[] = {
    FM_OPT_LITHOLOGY, FM_OPT_SYMBOL_FILE, fm_fill_geometry, FM_OPT_ANGLE,
    FM_OPT_FOLLOW,    FM_OPT_FAULTS,      FM_OPT_GUIDES,    NULL};

static const fm_output_field preset = {{"preset", FM_TEXT, "The preset that drew the mark."},
                                       .content = FM_FIELD_PRESET};
static const fm_output_field part = {{"part", FM_TEXT, "The part of that preset."}, .content = FM_FIELD_PART};
static const fm_output_field *const fields[] = {
    &preset, &part, &fm_field_width, &fm_field_symbol, &fm_field_size, &fm_field_angle, NULL};

const fm_pattern_type fm_pattern_fill = {
    .info = {"fill", "Any preset",
             "Fills polygons with any preset, also one of several parts. With PRESET=@field it draws a whole "
             "classified layer. "
             "The options of other fills are passed on to the parts that take them.",
             .is_fill = true, .takes_any_preset = true},
    .color = 0x000000ff,
    .options = own_options,
    .fields = fields};

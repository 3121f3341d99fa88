/* Presets: the built-in ones of data/presets, and those that the user adds to a set of options.
 *
 * A preset is an ordered stack of parts, each a fill with its settings. In its section, "part = NAME" starts
 * a part, "pattern" says which fill draws it, and "preset" starts it from another preset. Settings before the
 * first part are for every part that takes them. A section with no "part" is one part. */
#ifndef FM_OPTIONS_PRESETS_H
#define FM_OPTIONS_PRESETS_H

#include "lithology/lithology.h"

enum { FM_MAX_PARTS = 8 };

typedef struct {
    char *name;
    const struct fm_pattern_type *pattern;
    fm_strings settings; /* each "NAME=value"; a later one wins */
} fm_preset_part;

/* A zeroed one is empty. */
typedef struct fm_preset {
    char *name;
    bool is_users;
    FM_ARRAY(fm_preset_part) parts;
} fm_preset;

/* Reads the preset of that name, if the options' pattern can draw it. Free `preset` even after a failure. */
fm_status fm_preset_load(const fm_options *options, fm_span name, fm_preset *preset, fm_error *error);
void fm_preset_free(fm_preset *preset);

/* Adds "NAME=value" to a list of settings. */
fm_status fm_settings_add(fm_strings *settings, fm_span name, fm_span value, fm_error *error);

typedef enum { FM_PRESET_FOUND, FM_PRESET_NONE, FM_PRESET_UNKNOWN } fm_preset_choice;

/* The preset that a field's value stands for: by the user's table, or else as a rock of `vocabulary` if that
 * is not NULL, or else by its own name. `value` is NULL for null. FM_PRESET_NONE means that the table wants
 * the feature left blank. */
fm_preset_choice fm_preset_choose(const fm_options *options, const fm_vocabulary *vocabulary,
                                  const char *value, fm_span *name);

/* Whether the marks come from the parts of a preset, and not from these options themselves. */
bool fm_options_draw_parts(const fm_options *options);

/* Calls `visit` with the options of enough parts to meet every field that any feature's parts may read. */
typedef fm_status fm_part_visitor(void *user, const fm_options *part, fm_error *error);
fm_status fm_presets_visit_possible_parts(const fm_options *options, fm_part_visitor *visit, void *user,
                                          fm_error *error);

#endif

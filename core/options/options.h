/* A set of option values: what the user gave, over the preset, over the defaults. */
#ifndef FM_OPTIONS_OPTIONS_H
#define FM_OPTIONS_OPTIONS_H

#include "base/strings.h"
#include "options/value.h"

struct fm_pattern_type;
struct fm_preset;
struct pj_ctx; /* PROJ's context */

/* A value together with the text that it points into, which is NULL if it is unset. */
typedef struct {
    char *text;
    fm_value value;
} fm_stored_value;

typedef struct {
    const fm_option *option;
    fm_value fallback;
    fm_stored_value preset, given;
} fm_option_row;

/* A shape from fm_options_add_symbol. */
typedef struct {
    char *name;
    void *wkb;
    size_t size;
} fm_user_symbol;

struct fm_options {
    const char *subject;                   /* how errors name what the options are for */
    const struct fm_pattern_type *pattern; /* NULL for terrain and FMC */
    FM_ARRAY(fm_option_row) rows;
    fm_strings passed_on; /* for "fill": each "NAME=value" that only the parts of its presets can take */
    FM_ARRAY(fm_user_symbol) symbols;
    bool keeps_preset_symbols; /* the user's symbols do not replace those that the preset names */
    fm_string definitions;     /* from fm_options_add_presets */

    bool has_proj_settings, proj_network;
    fm_strings proj_paths, proj_databases;
};

/* Default options for something other than a pattern. `list` ends with NULL, and `subject` must last. */
fm_status fm_options_create_from(const char *subject, const fm_option *const *list, fm_options **options,
                                 fm_error *error);
fm_status fm_options_create_for(const struct fm_pattern_type *pattern, fm_options **options, fm_error *error);

/* The options of one part of a preset: the part's own, under what the user gave in `options`. */
fm_status fm_options_create_part(const fm_options *options, const struct fm_preset *preset, size_t part,
                                 fm_options **result, fm_error *error);

/* The value in force, valid until the options change. An option that they do not take is unset. */
const fm_value *fm_options_value(const fm_options *options, const fm_option *option);

/* The value that would be in force if the user had not set it. */
const fm_value *fm_options_underlying(const fm_options *options, const fm_option *option);

/* Whether the user set it, and not the preset or the default. */
bool fm_options_given(const fm_options *options, const fm_option *option);

/* Whether the value in force is this keyword. */
bool fm_options_is(const fm_options *options, const fm_option *option, const char *word);

/* The first number of a value, or `otherwise` if it is unset, a keyword or a field. */
double fm_options_number(const fm_options *options, const fm_option *option, double otherwise);

/* Calls `visit` for every number in the values in force, with the option whose range and unit it has. */
typedef fm_status fm_term_visitor(void *user, const fm_option *option, fm_term term, fm_error *error);
fm_status fm_options_visit_terms(const fm_options *options, fm_term_visitor *visit, void *user,
                                 fm_error *error);

/* Adds the source fields that the options read, and that `fields` lacks. */
fm_status fm_options_collect_fields(const fm_options *options, fm_strings *fields, fm_error *error);

void fm_options_configure_proj(const fm_options *options, struct pj_ctx *context);

#endif

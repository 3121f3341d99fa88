/* A set of option values: what the user gave, over the preset, over the defaults. */
#ifndef FM_OPTIONS_OPTIONS_H
#define FM_OPTIONS_OPTIONS_H

#include "options/value.h"

struct pj_ctx; /* PROJ's context */

/* Like fm_options_create, for any subject. */
fm_status fm_options_create_for(fm_subject subject, fm_options **options, fm_error *error);
fm_status fm_options_copy(const fm_options *options, fm_options **copy, fm_error *error);

/* Sets each "NAME=value" of a NULL-terminated list, which may itself be NULL. */
fm_status fm_options_set_all(fm_options *options, const char *const *settings, fm_error *error);

/* Makes the pattern's PROJ context follow the host's, which may keep its database and grids in a folder of
 * its own. Each list ends with NULL, and may itself be NULL. */
fm_status fm_options_set_proj(fm_options *options, const char *const *search_paths,
                              const char *const *auxiliary_databases, bool network, fm_error *error);
void fm_options_configure_proj(const fm_options *options, struct pj_ctx *context);

fm_subject fm_options_subject(const fm_options *options);

/* The value in force, valid until the options change. */
const fm_value *fm_options_value(const fm_options *options, fm_option_id id);

/* The value that would be in force if the user had not set it. */
const fm_value *fm_options_underlying(const fm_options *options, fm_option_id id);

/* Whether the user set it, and not the preset or the default. */
bool fm_options_given(const fm_options *options, fm_option_id id);

/* The same by name. False for an option that the subject does not take. */
bool fm_options_is_given(const fm_options *options, const char *name);

/* The first number of a value that is no "@field", or `otherwise` if it is unset or a keyword. */
double fm_options_number(const fm_options *options, fm_option_id id, double otherwise);

/* COLOR as 0xRRGGBBAA. */
uint32_t fm_options_color(const fm_options *options);

/* A shape from fm_options_add_symbol. */
typedef struct {
    char *name;
    void *wkb;
    size_t size;
} fm_user_symbol;

const fm_user_symbol *fm_options_symbols(const fm_options *options, size_t *count);

#endif

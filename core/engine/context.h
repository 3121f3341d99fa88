/* What a generator knows of the feature in hand: its options' values, with each "@field" looked up. */
#ifndef FM_ENGINE_CONTEXT_H
#define FM_ENGINE_CONTEXT_H

#include "engine/workspace.h"

/* How warnings speak of text in a field. */
#define FM_NOT_A_NUMBER "not a plain number (a decimal comma is not read)"

typedef struct {
    fm_workspace *workspace;
    const fm_options *options;        /* of this part */
    double scale;                     /* 0 if not given */
    double axis;                      /* of the feature in hand, for ANGLE=auto */
    const struct fm_bedding *bedding; /* of the feature in hand; NULL unless this part follows one */
} fm_context;

fm_context fm_context_of(fm_workspace *workspace, const fm_options *options);

/* Fails if a length is in mm with no SCALE, or is absurd on the ground. */
fm_status fm_context_check(const fm_context *context, fm_error *error);

/* An option's number for the current feature, in ground metres if it is a length; `otherwise` if it is
 * unset or a keyword. A null or bad field gives a warning and the value that the option has by default. */
double fm_setting(fm_context *context, const fm_option *option, double otherwise);

/* The same for one of several values. An option given one value has it for all. */
double fm_setting_at(fm_context *context, const fm_option *option, int term, double otherwise);

/* The same for a term of SYMBOLS that is read like `option`. */
double fm_setting_of(fm_context *context, const fm_option *option, fm_term term, double otherwise);

/* Whether the option's value is this keyword. */
bool fm_setting_is(const fm_context *context, const fm_option *option, const char *word);

/* A text option's value for the current feature, or NULL if it is unset or null. `digits` may come to hold
 * it. */
const char *fm_setting_text(const fm_context *context, const fm_option *option, fm_digits *digits);

/* A number from 0 to 1 for the current feature, which decides whether its counts are rounded up or down. */
double fm_setting_lot(fm_context *context);

/* COUNT, which is -1 if unset and 0 for a null field. A fraction is rounded up or down by lot. */
double fm_setting_count(fm_context *context, const fm_option *option);

/* COLOR as 0xRRGGBBAA. */
uint32_t fm_setting_color(fm_context *context);

/* The number of `term` or of its field: NaN for null, and infinite for text that is no number. */
double fm_term_number(const fm_context *context, fm_term term);

/* SEED. A field's text that is no number stands for a seed of its own. */
uint64_t fm_setting_seed(fm_context *context);

/* The key for random numbers, which is made of SEED, the pattern's salt and VARIANT. */
uint64_t fm_setting_key(fm_context *context);

/* Whether VARIANT has changed that key. */
bool fm_setting_has_variant(const fm_context *context);

/* Millimetres on the map in ground metres; infinite without SCALE, which suits an upper bound. */
double fm_map_mm(const fm_context *context, double mm);

/* Gives a warning with no arguments, once. */
void fm_warn(const fm_context *context, const char *message);

/* Warns of the first feature that got fewer symbols than COUNT, and notes each for the summary. */
void fm_warn_of_shortfall(const fm_context *context, size_t placed, size_t wanted);

/* FM_CANCELLED if the host says so. */
fm_status fm_poll(const fm_context *context, fm_error *error);

#endif

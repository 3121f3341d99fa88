/* Reading an option's text: numbers, units, keywords, "@field" and symbol lists. */
#ifndef FM_OPTIONS_VALUE_H
#define FM_OPTIONS_VALUE_H

#include "base/text.h"
#include "options/common.h"

enum { FM_MAX_TERMS = 3, FM_MAX_CLASSES = 64, FM_MAX_GROUPS = 15, FM_MAX_SOURCES = 256 };

/* One number as the user wrote it. */
typedef struct {
    double number;
    double unit;   /* metres in one unit; 1 for what is no length */
    bool on_map;   /* mm or pt: SCALE multiplies it */
    fm_span field; /* start is NULL unless the number comes from "@field" */
} fm_term;

/* A parsed option. Spans point into `text`. */
typedef struct {
    const char *text; /* NULL if unset */
    bool is_keyword;  /* the text is one of the option's words */
    fm_span field;    /* start is NULL unless a colour, a list or a name comes from "@field" */
    int count;        /* of terms: 0 if unset or a keyword. A boolean is the number 0 or 1 */
    fm_term terms[FM_MAX_TERMS];
} fm_value;

/* One entry of SYMBOLS. */
typedef struct {
    fm_span name;
    fm_term share, size, clearance;
    bool has_size, has_clearance;
} fm_class_spec;

/* One entry of GROUPS. */
typedef struct {
    fm_span field;
    bool has_color;
    uint32_t color;
} fm_group_spec;

/* `text` must outlive `value`. Errors name the option. */
fm_status fm_value_parse(const fm_option *option, const char *text, fm_value *value, fm_error *error);

/* Splits a SYMBOLS value into at most FM_MAX_CLASSES entries. */
fm_status fm_classes_parse(const char *text, fm_class_spec *classes, size_t *count, fm_error *error);

/* Splits a GROUPS value into at most FM_MAX_GROUPS entries. */
fm_status fm_groups_parse(const char *text, fm_group_spec *groups, size_t *count, fm_error *error);

/* Reads a colour as 0xRRGGBBAA. False if the text is none. */
bool fm_color_parse(const char *text, uint32_t *color);

/* Reads the distance of one entry of AVOID. */
fm_status fm_source_distance(fm_span text, fm_term *term, fm_error *error);

/* Whether `number` is in the option's range, as written or as taken from a field. */
bool fm_option_accepts(const fm_option *option, double number);

/* `number` of the term's units in ground metres. `scale` is 0 if unknown, which fails for mm and pt, as
 * does a length that is absurd on the ground. */
fm_status fm_term_metres(const fm_option *option, fm_term term, double number, double scale, double *metres,
                         fm_error *error);

#endif

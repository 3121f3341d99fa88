/* The text that presets are written in: sections that start with "[kind name]" on a line of its own, and hold
 * lines of "key = value". A line that starts with a semicolon is a comment. */
#ifndef FM_OPTIONS_SECTIONS_H
#define FM_OPTIONS_SECTIONS_H

#include "base/text.h"

typedef struct {
    fm_span kind, name; /* `name` may be empty */
    fm_span lines;
} fm_section;

/* Takes the next section off `rest`. False after the last. */
bool fm_sections_next(fm_span *rest, fm_section *section);

/* Takes the next line off `lines`. `value.start` is NULL if it has no equals sign. False after the last. */
bool fm_section_next_line(fm_span *lines, fm_span *key, fm_span *value);

#endif

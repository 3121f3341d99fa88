/* Text handling that ignores the host's locale. */
#ifndef FM_BASE_TEXT_H
#define FM_BASE_TEXT_H

#include "fractmap_options.h"

/* Print an fm_span with "%.*s" and these arguments. */
#define FM_SPAN_ARGS(span) (int)((span).length < 120 ? (span).length : 120), (span).start

fm_span fm_span_of(const char *text);
fm_span fm_span_trim(fm_span span);

/* Takes the trimmed text before the next `separator` off `rest`. False once `rest` is used up. */
bool fm_span_split(fm_span *rest, char separator, fm_span *piece);

/* Equality that ignores ASCII case. */
bool fm_span_equal(fm_span a, fm_span b);
bool fm_span_is(fm_span span, const char *word);

/* Takes a finite decimal number off the front of `span`. */
bool fm_span_take_number(fm_span *span, double *number);

/* Whether the text is a number such as 1.200, whose point may separate thousands. */
bool fm_span_may_group_thousands(fm_span span);

/* A copy that the caller frees, or NULL if there is no memory. */
char *fm_span_copy(fm_span span);

/* Collects the valid names, to tell a user who gave an unknown one. Zero it and set `given`. */
typedef struct {
    fm_span given, nearest;
    size_t distance;
    char names[400], advice[460];
} fm_hint;

void fm_hint_add(fm_hint *hint, fm_span name);

/* "did you mean X? The choices are ...", owned by `hint`. */
const char *fm_hint_text(fm_hint *hint);

#endif

/* Strings that own their memory. */
#ifndef FM_BASE_STRINGS_H
#define FM_BASE_STRINGS_H

#include "base/array.h"
#include "base/text.h"

/* Text that grows. A zeroed one is empty; once it is not, `items` ends with a zero byte that `count` leaves
 * out. */
typedef FM_ARRAY(char) fm_string;

fm_status fm_string_append(fm_string *string, fm_span text, fm_error *error);

/* A list of copies. A zeroed one is empty; once it is not, `items` ends with a NULL that `count` leaves out.
 */
typedef FM_ARRAY(char *) fm_strings;

fm_status fm_strings_add(fm_strings *list, fm_span text, fm_error *error);

/* Adds each of `texts`, which ends with NULL and may itself be NULL. */
fm_status fm_strings_add_all(fm_strings *list, const char *const *texts, fm_error *error);

/* The index of the text, ignoring ASCII case, or else the count. */
size_t fm_strings_find(const fm_strings *list, fm_span text);

/* Leaves the list empty. */
void fm_strings_free(fm_strings *list);

static inline const char *const *fm_strings_view(const fm_strings *list)
{
    return (const char *const *)list->items;
}

#endif

#include "base/strings.h"

#include <string.h>

fm_status fm_string_append(fm_string *string, fm_span text, fm_error *error)
{
    FM_TRY(FM_RESERVE(*string, string->count + text.length + 1, error));
    if (text.length)
        memcpy(string->items + string->count, text.start, text.length);
    string->count += text.length;
    string->items[string->count] = '\0';
    return FM_OK;
}

fm_status fm_strings_add(fm_strings *list, fm_span text, fm_error *error)
{
    FM_TRY(FM_RESERVE(*list, list->count + 2, error));
    if (!(list->items[list->count] = fm_span_copy(text)))
        return FM_FAIL_MEMORY(error);
    list->items[++list->count] = NULL;
    return FM_OK;
}

fm_status fm_strings_add_all(fm_strings *list, const char *const *texts, fm_error *error)
{
    for (; texts && *texts; texts++)
        FM_TRY(fm_strings_add(list, fm_span_of(*texts), error));
    return FM_OK;
}

size_t fm_strings_find(const fm_strings *list, fm_span text)
{
    size_t index = 0;
    while (index < list->count && !fm_span_is(text, list->items[index]))
        index++;
    return index;
}

void fm_strings_free(fm_strings *list)
{
    while (list->count)
        free(list->items[--list->count]);
    free(list->items);
    *list = (fm_strings){0};
}

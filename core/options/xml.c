/* Options as GDAL lists them for a driver. */
#include "options/options.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const fm_options *const *sets;
    size_t count;
    fm_string text;
    fm_status status;
} writer;

static void put(writer *out, const char *text)
{
    if (out->status == FM_OK)
        out->status = fm_string_append(&out->text, fm_span_of(text), NULL);
}

static void put_escaped(writer *out, const char *text)
{
    for (; *text; text++) {
        char piece[8] = {*text};
        if (strchr("<>&\"", *text))
            snprintf(piece, sizeof piece, "&#%d;", *text);
        put(out, piece);
    }
}

/* How many of the first `end` sets take this very option. */
static size_t count_users(const writer *out, const fm_option *option, size_t end)
{
    size_t users = 0;
    for (size_t i = 0; i < end; i++)
        users += fm_options_find(out->sets[i], option->name) == option;
    return users;
}

/* One part of the description of a name that patterns may share with other meanings. */
static void put_meaning(writer *out, const fm_option *option)
{
    size_t users = count_users(out, option, out->count);
    for (size_t i = 0, named = 0; users < out->count && i < out->count; i++) {
        if (fm_options_find(out->sets[i], option->name) == option) {
            put(out, out->sets[i]->subject);
            put(out, ++named < users ? ", " : ": ");
        }
    }
    put_escaped(out, option->help);
    if (option->type == FM_CHOICE) {
        put(out, " (");
        put(out, option->words);
        put(out, ")");
    }
}

static void put_option(writer *out, const fm_option *option)
{
    put(out, "<Option name=\"");
    put(out, option->name);
    /* Typed as strings, since GDAL's own check would warn of units, keywords and "@field". */
    put(out, option->type == FM_BOOLEAN ? "\" type=\"boolean" : "\" type=\"string");
    put(out, "\" description=\"");
    int meanings = 0;
    for (size_t i = 0; i < out->count; i++) {
        const fm_option *meaning = fm_options_find(out->sets[i], option->name);
        if (meaning && !count_users(out, meaning, i)) {
            put(out, meanings++ ? " " : "");
            put_meaning(out, meaning);
        }
    }
    if (meanings == 1 && option->fallback) {
        put(out, "\" default=\"");
        put(out, option->fallback);
    }
    put(out, "\"/>");
}

static bool is_named_before(const writer *out, const char *name, size_t set)
{
    while (set--)
        if (fm_options_find(out->sets[set], name))
            return true;
    return false;
}

fm_status fm_options_to_xml(const fm_options *const *sets, size_t count, const char *root, char **xml,
                            fm_error *error)
{
    writer out = {sets, count, {0}, FM_OK};
    put(&out, "<");
    put(&out, root);
    put(&out, ">");
    for (size_t set = 0; set < count; set++)
        for (size_t i = 0; i < sets[set]->rows.count; i++)
            if (!is_named_before(&out, fm_options_at(sets[set], i)->name, set))
                put_option(&out, fm_options_at(sets[set], i));
    put(&out, "</");
    put(&out, root);
    put(&out, ">");
    *xml = out.status == FM_OK ? out.text.items : NULL;
    if (out.status == FM_OK)
        return FM_OK;
    free(out.text.items);
    return FM_FAIL_MEMORY(error);
}

/* Lists of datasets, as AVOID and SYMBOL_FILE take them. */
#include "base/text.h"

/* If `text` starts with "|key=", returns the length of that; otherwise 0. */
static size_t key_length(fm_span text, const char *key)
{
    fm_span rest = {text.start + 1, text.length - 1}, name;
    rest.length = rest.length < 32 ? rest.length : 32;
    fm_span_split(&rest, '=', &name);
    return *text.start == '|' && rest.start && fm_span_is(name, key) ? (size_t)(rest.start - text.start) : 0;
}

/* The member of `entry` that the key at the start of `text` fills, or NULL if there is no key. */
static fm_span *keyed_part(fm_span text, fm_source_entry *entry, size_t *length)
{
    /* QGIS writes a layer's name with a key. */
    return (*length = key_length(text, "layername"))  ? &entry->layer
           : (*length = key_length(text, "subset"))   ? &entry->subset
           : (*length = key_length(text, "distance")) ? &entry->distance
                                                      : NULL;
}

/* A bar without a key belongs to the text around it, as in SQL's `a || b`, unless it is the entry's first. In
 * a subset, anything in quotes does. */
static void take_entry(fm_span *rest, fm_source_entry *entry)
{
    const char *at = rest->start, *end = at + rest->length;
    const fm_span none = {at, 0};
    *entry = (fm_source_entry){none, none, none, none, none};
    fm_span *part = &entry->source;
    for (char quote = 0; at < end && (quote || *at != ';'); at++) {
        size_t skip = 0;
        fm_span *next =
            !quote && *at == '|' ? keyed_part((fm_span){at, (size_t)(end - at)}, entry, &skip) : NULL;
        if (part == &entry->source && *at == '|') {
            entry->details.start = at;
            next = next ? next : &entry->layer;
        }
        if (next) {
            at += skip ? skip - 1 : 0;
            *(part = next) = (fm_span){at + 1, 0};
            continue;
        }
        if (part == &entry->subset && (quote ? *at == quote : *at == '\'' || *at == '"'))
            quote = (char)(quote ? 0 : *at);
        part->length++;
    }
    entry->details.length = part == &entry->source ? 0 : (size_t)(at - entry->details.start);
    at += at < end;
    *rest = (fm_span){at, (size_t)(end - at)};
}

bool fm_sources_next(fm_span *rest, fm_source_entry *entry)
{
    while (rest->length) {
        take_entry(rest, entry);
        fm_span *parts[] = {&entry->source, &entry->layer, &entry->subset, &entry->distance};
        for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
            *parts[i] = fm_span_trim(*parts[i]);
        if (entry->source.length)
            return true;
    }
    return false;
}

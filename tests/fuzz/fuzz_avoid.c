/* Lists of sources, as AVOID takes them. A recipe puts its folder in front of each entry and joins them
 * again, so an entry that is written out must read back as itself. */
#include "base/text.h"
#include "fractmap_options.h"

#include <stdlib.h>
#include <string.h>

static bool lies_in(fm_span part, fm_span whole)
{
    return !part.length ||
           (part.start >= whole.start && part.start + part.length <= whole.start + whole.length);
}

static bool same(fm_span a, fm_span b)
{
    return a.length == b.length && (!a.length || !memcmp(a.start, b.start, a.length));
}

static bool reads_back(fm_source_entry entry)
{
    char *written = malloc(entry.source.length + entry.details.length);
    if (!written)
        return true;
    memcpy(written, entry.source.start, entry.source.length);
    memcpy(written + entry.source.length, entry.details.start, entry.details.length);
    fm_span rest = {written, entry.source.length + entry.details.length};
    fm_source_entry again;
    bool equal = fm_sources_next(&rest, &again) && !rest.length && same(entry.source, again.source) &&
                 same(entry.layer, again.layer) && same(entry.subset, again.subset) &&
                 same(entry.distance, again.distance);
    free(written);
    return equal;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The input has no zero byte at its end, so the sanitizer sees any read beyond the span. */
    const fm_span whole = {(const char *)data, size};
    fm_span rest = whole;
    for (fm_source_entry entry; fm_sources_next(&rest, &entry);)
        if (!entry.source.length || !lies_in(entry.source, whole) || !lies_in(entry.details, whole) ||
            !lies_in(entry.layer, entry.details) || !lies_in(entry.subset, entry.details) ||
            !lies_in(entry.distance, entry.details) || !reads_back(entry))
            abort();

    char *text = fm_span_copy(whole);
    fm_options *options = NULL;
    fm_error error;
    if (text && fm_options_create("marsh", &options, &error) == FM_OK)
        fm_options_set(options, "AVOID", text, &error);
    fm_options_destroy(options);
    free(text);
    return 0;
}

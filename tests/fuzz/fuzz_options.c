/* Option values. The input is a pattern's name and NAME=value lines; what is accepted then fills a small
 * polygon. Bytes after a NUL are the WKB of a user's symbol. */
#include "base/array.h"
#include "options/options.h"

#include <string.h>

enum { MOST_SETTINGS = 16, MOST_MARKS = 300, MOST_POLLS = 12 };

static bool has_had_enough(void *polls)
{
    return ++*(int *)polls > MOST_POLLS;
}

static void fill(const fm_options *options)
{
    /* POLYGON ((0 0, 256 0, 0 256, 0 0)) */
    static const unsigned char triangle[77] = {[4] = 3, [8] = 1,     [12] = 4, [29] = 0x40,
                                               0x70,    [53] = 0x40, 0x70};
    const double fields[3 * FM_MAX_CLASSES + 3 * MOST_SETTINGS] = {7, 0.5, -1, 1e300};
    const fm_feature feature = {triangle, sizeof triangle, fields};
    int polls = 0;
    const fm_host host = {.user = &polls, .cancelled = has_had_enough};
    fm_pattern *pattern;
    double marks;
    if (fm_pattern_create(options, NULL, &host, &pattern, NULL) != FM_OK)
        return;
    if (fm_pattern_estimate(pattern, &feature, NULL, &marks, NULL) == FM_OK && marks < MOST_MARKS &&
        fm_pattern_begin(pattern, &feature, NULL, NULL) == FM_OK)
        for (const fm_mark *mark; fm_pattern_next(pattern, &mark, NULL) == FM_OK && mark;) {
        }
    fm_pattern_destroy(pattern);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fm_span_copy((fm_span){(const char *)data, size}), *rest;
    if (!text)
        return 0;
    size_t length = strlen(text);
    const char *name = strtok_r(text, "\n", &rest), *settings[MOST_SETTINGS + 1] = {0};
    for (int i = 0; name && i < MOST_SETTINGS; i++)
        settings[i] = strtok_r(NULL, "\n", &rest);
    fm_subject subject = name ? fm_subject_find(~0u, fm_span_of(name), NULL) : 0;
    fm_options *options = NULL;
    fm_error error;
    if (subject && fm_options_create_for(subject, &options, &error) == FM_OK &&
        fm_options_set_all(options, settings, &error) == FM_OK && subject & FM_FILLS &&
        (length == size ||
         fm_options_add_symbol(options, "own", data + length + 1, size - length - 1, &error) == FM_OK))
        fill(options);
    fm_options_destroy(options);
    free(text);
    return 0;
}

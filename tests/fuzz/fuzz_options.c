/* Option values. The input is a pattern's name and NAME=value lines; what is accepted then fills a small
 * polygon. From the first line that starts with a bracket on, the text defines presets. Bytes after a NUL are
 * the WKB of a user's symbol. */
#include "base/array.h"
#include "fractmap_fmc.h"
#include "fractmap_terrain.h"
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
    if (!fm_pattern_field(pattern, FM_COUNT_OF(fields)) &&
        fm_pattern_estimate(pattern, &feature, NULL, &marks, NULL) == FM_OK && marks < MOST_MARKS &&
        fm_pattern_begin(pattern, &feature, NULL, NULL) == FM_OK)
        for (const fm_mark *mark; fm_pattern_next(pattern, &mark, NULL) == FM_OK && mark;) {
        }
    fm_pattern_destroy(pattern);
}

static bool create(const char *name, fm_options **options)
{
    return (!strcmp(name, "FFC")           ? fm_terrain_options_create(options, NULL)
            : !strcmp(name, "reading FMC") ? fm_fmc_read_options_create(options, NULL)
            : !strcmp(name, "writing FMC") ? fm_fmc_write_options_create(options, NULL)
                                           : fm_options_create(name, options, NULL)) == FM_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fm_span_copy((fm_span){(const char *)data, size}), *rest;
    if (!text)
        return 0;
    size_t length = strlen(text);
    char *definitions = strstr(text, "\n[");
    if (definitions)
        *definitions++ = '\0';
    const char *name = strtok_r(text, "\n", &rest), *settings[MOST_SETTINGS + 1] = {0};
    for (int i = 0; name && i < MOST_SETTINGS; i++)
        settings[i] = strtok_r(NULL, "\n", &rest);
    fm_options *options = NULL;
    fm_error error;
    if (name && create(name, &options) &&
        (!definitions || fm_options_add_presets(options, definitions, &error) == FM_OK) &&
        fm_options_set_all(options, settings, &error) == FM_OK &&
        fm_options_check_presets(options, &error) == FM_OK && fm_options_pattern(options) &&
        fm_options_pattern(options)->is_fill &&
        (length == size ||
         fm_options_add_symbol(options, "own", data + length + 1, size - length - 1, &error) == FM_OK))
        fill(options);
    fm_options_destroy(options);
    free(text);
    return 0;
}

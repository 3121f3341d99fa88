#include "options/presets.h"

#include <string.h>

extern const char fm_presets_text[];

bool fm_preset_at(size_t index, fm_preset *preset)
{
    const char *start = strstr(fm_presets_text, "\n[");
    for (; start && index; index--)
        start = strstr(start + 1, "\n[");
    if (!start)
        return false;
    const char *end = strstr(start + 1, "\n[");
    fm_span rest = {start + 2, end ? (size_t)(end - start - 2) : strlen(start + 2)}, pattern, key;
    fm_span_split(&rest, ' ', &pattern);
    fm_span_split(&rest, ']', &preset->name);
    preset->pattern = fm_subject_find(FM_PATTERNS, pattern, NULL);
    preset->settings = rest;
    return fm_preset_next_setting(preset, &key, &preset->about);
}

bool fm_preset_next_setting(fm_preset *preset, fm_span *name, fm_span *value)
{
    for (fm_span line; fm_span_split(&preset->settings, '\n', &line);) {
        if (line.length && *line.start != ';') {
            fm_span_split(&line, '=', name);
            *value = fm_span_trim(line);
            return true;
        }
    }
    return false;
}

/* Files of presets. Each preset of a file that passes the check must also load. */
#include "base/text.h"
#include "options/presets.h"
#include "options/sections.h"

#include <stdlib.h>

static void load_each(const fm_options *options, fm_span rest)
{
    for (fm_section section; fm_sections_next(&rest, &section);) {
        fm_preset preset = {0};
        if (section.name.length && (fm_preset_load(options, section.name, &preset, NULL) != FM_OK ||
                                    !preset.parts.count || preset.parts.count > FM_MAX_PARTS))
            abort();
        fm_preset_free(&preset);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fm_span_copy((fm_span){(const char *)data, size});
    fm_options *options = NULL;
    fm_error error;
    if (text && fm_options_create("fill", &options, &error) == FM_OK &&
        fm_options_add_presets(options, text, &error) == FM_OK) {
        /* A host need not check a file before it uses it. */
        fm_span chosen;
        fm_preset_choose(options, NULL, "wet", &chosen);
        if (fm_options_check_presets(options, &error) == FM_OK)
            load_each(options, fm_span_of(text));
    }
    fm_options_destroy(options);
    free(text);
    return 0;
}

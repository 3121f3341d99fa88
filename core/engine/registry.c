#include "engine/registry.h"

#include "base/array.h"

static const fm_pattern_type *const patterns[] = {
#define FM_PATTERN(name) &fm_pattern_##name,
#include "engine/registry.def"
#undef FM_PATTERN
};

const fm_output_field fm_field_width = {{"width", FM_NUMBER, "The line's width in ground metres."},
                                        .content = FM_FIELD_WIDTH};
const fm_output_field fm_field_symbol = {{"symbol", FM_TEXT, "The symbol's name."},
                                         .content = FM_FIELD_SYMBOL};
const fm_output_field fm_field_size = {
    {"size", FM_NUMBER, "The diameter of the circle around the symbol, in ground metres."},
    .content = FM_FIELD_SIZE};
const fm_output_field fm_field_angle = {
    {"angle", FM_NUMBER, "The symbol's rotation in degrees counter-clockwise."}, .content = FM_FIELD_ANGLE};

const fm_pattern_type *fm_pattern_type_at(size_t index)
{
    return index < FM_COUNT_OF(patterns) ? patterns[index] : NULL;
}

const fm_pattern_info *fm_pattern_info_at(size_t index)
{
    return index < FM_COUNT_OF(patterns) ? &patterns[index]->info : NULL;
}

fm_status fm_pattern_type_find(fm_span name, const fm_pattern_type **type, fm_error *error)
{
    fm_hint hint = {.given = fm_span_trim(name)};
    for (size_t i = 0; i < FM_COUNT_OF(patterns); i++) {
        if (fm_span_is(hint.given, (*type = patterns[i])->info.name))
            return FM_OK;
        fm_hint_add(&hint, fm_span_of(patterns[i]->info.name));
    }
    return FM_FAIL(error, FM_BAD_OPTION, "unknown pattern '%.*s': %s", FM_SPAN_ARGS(hint.given),
                   fm_hint_text(&hint));
}

const fm_option *fm_pattern_option_at(const fm_pattern_type *type, size_t index)
{
    static const fm_option *const none[] = {NULL}, *const preset[] = {FM_OPT_PRESET, NULL};
    const fm_option *const *lists[] = {type->info.is_fill ? preset : none, type->options,
                                       type->info.is_fill ? fm_options_of_fills : none,
                                       fm_options_of_patterns};
    for (size_t i = 0; i < FM_COUNT_OF(lists); i++)
        for (const fm_option *const *option = lists[i]; *option; option++)
            if (!index--)
                return *option;
    return NULL;
}

const fm_option *fm_pattern_option_named(const fm_pattern_type *type, fm_span name)
{
    const fm_option *option;
    for (size_t i = 0; (option = fm_pattern_option_at(type, i)) && !fm_span_is(name, option->name);)
        i++;
    return option;
}

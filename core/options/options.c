#include "options/options.h"

#include "base/array.h"
#include "options/presets.h"

#include <proj.h>
#include <string.h>

/* A value together with the text that it points into. */
typedef struct {
    char *text;
    fm_value value;
} setting;

typedef FM_ARRAY(char *) text_list;

struct fm_options {
    fm_subject subject;
    fm_value defaults[FM_OPTION_COUNT];
    setting preset[FM_OPTION_COUNT], given[FM_OPTION_COUNT];
    FM_ARRAY(fm_user_symbol) symbols;
    /* The host's PROJ settings. Each list ends with NULL, or is empty. */
    text_list proj_paths, proj_databases;
    bool has_proj_settings, proj_network;
};

fm_status fm_options_create_for(fm_subject subject, fm_options **out, fm_error *error)
{
    fm_options *options = *out = calloc(1, sizeof *options);
    if (!options)
        return FM_FAIL_MEMORY(error);
    options->subject = subject;
    for (fm_option_id id = 0; id < FM_OPTION_COUNT; id++) {
        const fm_option *option = fm_option_at(id);
        options->defaults[id].word = -1;
        if (option->fallback && option->subjects & subject)
            fm_value_parse(option, option->fallback, &options->defaults[id], NULL);
    }
    return FM_OK;
}

fm_status fm_options_create(const char *pattern, fm_options **options, fm_error *error)
{
    fm_hint hint = {.given = fm_span_trim(fm_span_of(pattern))};
    fm_subject subject = fm_subject_find(FM_PATTERNS, hint.given, &hint);
    *options = NULL;
    if (!subject)
        return FM_FAIL(error, FM_BAD_OPTION, "unknown pattern '%.*s': %s", FM_SPAN_ARGS(hint.given),
                       fm_hint_text(&hint));
    return fm_options_create_for(subject, options, error);
}

static void free_settings(setting *settings)
{
    for (fm_option_id id = 0; id < FM_OPTION_COUNT; id++)
        free(settings[id].text);
}

static void free_texts(text_list *list)
{
    while (list->count)
        free(list->items[--list->count]);
    free(list->items);
    *list = (text_list){0};
}

static fm_status copy_texts(const char *const *texts, text_list *list, fm_error *error)
{
    free_texts(list);
    for (; texts && *texts; texts++) {
        FM_TRY(FM_RESERVE(*list, list->count + 2, error));
        if (!(list->items[list->count] = fm_span_copy(fm_span_of(*texts))))
            return FM_FAIL_MEMORY(error);
        list->items[++list->count] = NULL;
    }
    return FM_OK;
}

fm_status fm_options_set_proj(fm_options *options, const char *const *search_paths,
                              const char *const *auxiliary_databases, bool network, fm_error *error)
{
    options->has_proj_settings = false;
    FM_TRY(copy_texts(search_paths, &options->proj_paths, error));
    FM_TRY(copy_texts(auxiliary_databases, &options->proj_databases, error));
    options->proj_network = network;
    options->has_proj_settings = true;
    return FM_OK;
}

void fm_options_configure_proj(const fm_options *options, PJ_CONTEXT *context)
{
    if (!options->has_proj_settings)
        return;
    if (options->proj_paths.count)
        proj_context_set_search_paths(context, (int)options->proj_paths.count,
                                      (const char *const *)options->proj_paths.items);
    if (options->proj_databases.count)
        proj_context_set_database_path(context, NULL, (const char *const *)options->proj_databases.items,
                                       NULL);
    proj_context_set_enable_network(context, options->proj_network);
}

void fm_options_destroy(fm_options *options)
{
    if (!options)
        return;
    free_settings(options->preset);
    free_settings(options->given);
    for (size_t i = 0; i < options->symbols.count; i++) {
        free(options->symbols.items[i].name);
        free(options->symbols.items[i].wkb);
    }
    free(options->symbols.items);
    free_texts(&options->proj_paths);
    free_texts(&options->proj_databases);
    free(options);
}

static fm_status find_option(fm_subject subject, fm_span name, fm_option_id *found, fm_error *error)
{
    fm_hint hint = {.given = fm_span_trim(name)};
    for (*found = 0; *found < FM_OPTION_COUNT; ++*found) {
        const fm_option *option = fm_option_at(*found);
        if (!(option->subjects & subject))
            continue;
        if (fm_span_is(hint.given, option->name))
            return FM_OK;
        fm_hint_add(&hint, fm_span_of(option->name));
    }
    return FM_FAIL(error, FM_BAD_OPTION, "unknown option '%.*s' for %s: %s", FM_SPAN_ARGS(name),
                   fm_subject_name(subject), fm_hint_text(&hint));
}

/* Replaces `into` only if `text` is good. */
static fm_status parse_setting(fm_subject subject, fm_option_id id, fm_span text, setting *into,
                               fm_error *error)
{
    fm_option option = *fm_option_at(id);
    option.per_feature = option.per_feature && subject & FM_PATTERNS;
    setting parsed = {.text = fm_span_copy(fm_span_trim(text))};
    if (!parsed.text)
        return FM_FAIL_MEMORY(error);
    fm_value value;
    fm_status status = fm_value_parse(&option, parsed.text, &value, error);
    if (status != FM_OK) {
        free(parsed.text);
        return status;
    }
    parsed.value = value;
    free(into->text);
    *into = parsed;
    return FM_OK;
}

static fm_status find_preset(fm_subject subject, fm_span name, fm_preset *preset, fm_error *error)
{
    fm_hint hint = {.given = name};
    fm_subject other = 0;
    for (size_t i = 0; fm_preset_at(i, preset); i++) {
        bool named = fm_span_equal(preset->name, name);
        if (preset->pattern != subject)
            other = named ? preset->pattern : other;
        else if (named)
            return FM_OK;
        else
            fm_hint_add(&hint, preset->name);
    }
    if (other)
        return FM_FAIL(error, FM_BAD_OPTION, "PRESET=%.*s belongs to the pattern %s; for %s %s",
                       FM_SPAN_ARGS(name), fm_subject_name(other), fm_subject_name(subject),
                       fm_hint_text(&hint));
    return FM_FAIL(error, FM_BAD_OPTION, "PRESET=%.*s is unknown: %s", FM_SPAN_ARGS(name),
                   fm_hint_text(&hint));
}

static fm_status load_preset(fm_subject subject, fm_span name, setting *settings, fm_error *error)
{
    fm_preset preset;
    FM_TRY(find_preset(subject, fm_span_trim(name), &preset, error));
    for (fm_span key, text; fm_preset_next_setting(&preset, &key, &text);) {
        fm_option_id id;
        FM_TRY(find_option(subject, key, &id, error));
        FM_TRY(parse_setting(subject, id, text, &settings[id], error));
    }
    return FM_OK;
}

static fm_status set(fm_options *options, fm_span name, fm_span text, fm_error *error)
{
    fm_option_id id;
    FM_TRY(find_option(options->subject, name, &id, error));
    if (id != FM_OPT_PRESET)
        return parse_setting(options->subject, id, text, &options->given[id], error);
    setting preset[FM_OPTION_COUNT] = {0};
    fm_status status = load_preset(options->subject, text, preset, error);
    if (status == FM_OK)
        status = parse_setting(options->subject, id, text, &options->given[id], error);
    free_settings(status == FM_OK ? options->preset : preset);
    if (status == FM_OK)
        memcpy(options->preset, preset, sizeof preset);
    return status;
}

fm_status fm_options_set(fm_options *options, const char *name, const char *value, fm_error *error)
{
    return set(options, fm_span_of(name), fm_span_of(value), error);
}

/* GDAL's tools, QGIS, Fiona and rasterio add these to the open options of whatever they read. */
static bool is_added_by_hosts(fm_span name)
{
    static const char *const names[] = {"NATIVE_DATA", "OVERVIEW_LEVEL", "LIST_ALL_TABLES", "NOLOCK",
                                        "VALIDATE_OPEN_OPTIONS"};
    for (size_t i = 0; i < FM_COUNT_OF(names); i++)
        if (fm_span_is(name, names[i]))
            return true;
    return name.length && *name.start == '@';
}

fm_status fm_options_set_all(fm_options *options, const char *const *settings, fm_error *error)
{
    for (; settings && *settings; settings++) {
        fm_span value = fm_span_of(*settings), name;
        fm_span_split(&value, '=', &name);
        if (!value.start)
            return FM_FAIL(error, FM_BAD_OPTION, "'%.*s' is not of the form NAME=value", FM_SPAN_ARGS(name));
        if (!is_added_by_hosts(name))
            FM_TRY(set(options, name, value, error));
    }
    return FM_OK;
}

fm_status fm_options_add_symbol(fm_options *options, const char *name, const void *wkb, size_t size,
                                fm_error *error)
{
    FM_TRY(FM_RESERVE(options->symbols, options->symbols.count + 1, error));
    fm_user_symbol symbol = {fm_span_copy(fm_span_trim(fm_span_of(name))), fm_span_copy((fm_span){wkb, size}),
                             size};
    if (!symbol.name || !symbol.wkb) {
        free(symbol.name);
        free(symbol.wkb);
        return FM_FAIL_MEMORY(error);
    }
    options->symbols.items[options->symbols.count++] = symbol;
    return FM_OK;
}

fm_status fm_options_copy(const fm_options *options, fm_options **copy, fm_error *error)
{
    fm_status status = fm_options_create_for(options->subject, copy, error);
    for (fm_option_id id = 0; id < FM_OPTION_COUNT && status == FM_OK; id++)
        if (options->given[id].text)
            status = fm_options_set(*copy, fm_option_at(id)->name, options->given[id].text, error);
    for (size_t i = 0; i < options->symbols.count && status == FM_OK; i++) {
        const fm_user_symbol *symbol = &options->symbols.items[i];
        status = fm_options_add_symbol(*copy, symbol->name, symbol->wkb, symbol->size, error);
    }
    if (status == FM_OK && options->has_proj_settings)
        status = fm_options_set_proj(*copy, (const char *const *)options->proj_paths.items,
                                     (const char *const *)options->proj_databases.items,
                                     options->proj_network, error);
    if (status != FM_OK) {
        fm_options_destroy(*copy);
        *copy = NULL;
    }
    return status;
}

fm_subject fm_options_subject(const fm_options *options)
{
    return options->subject;
}

const fm_value *fm_options_value(const fm_options *options, fm_option_id id)
{
    return options->given[id].text ? &options->given[id].value : fm_options_underlying(options, id);
}

const fm_value *fm_options_underlying(const fm_options *options, fm_option_id id)
{
    return options->preset[id].text ? &options->preset[id].value : &options->defaults[id];
}

bool fm_options_given(const fm_options *options, fm_option_id id)
{
    return options->given[id].text;
}

bool fm_options_is_given(const fm_options *options, const char *name)
{
    fm_option_id id = fm_option_find(options->subject, name);
    return id != FM_OPTION_COUNT && fm_options_given(options, id);
}

double fm_options_number(const fm_options *options, fm_option_id id, double otherwise)
{
    const fm_value *value = fm_options_value(options, id);
    return value->count ? value->terms[0].number : otherwise;
}

uint32_t fm_options_color(const fm_options *options)
{
    return (uint32_t)fm_options_number(options, FM_OPT_COLOR,
                                       options->subject == FM_MARSH ? 0x1f6fb0ff : 0xff);
}

const fm_user_symbol *fm_options_symbols(const fm_options *options, size_t *count)
{
    *count = options->symbols.count;
    return options->symbols.items;
}

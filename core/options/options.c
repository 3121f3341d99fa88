/* Making, setting and copying a set of options. query.c reads them. */
#include "options/options.h"

#include "engine/registry.h"
#include "options/presets.h"

#include <string.h>

static fm_status add_row(fm_options *options, const fm_option *option, fm_error *error)
{
    fm_option_row row = {.option = option};
    if (option->fallback)
        FM_TRY(fm_value_parse(option, option->fallback, &row.fallback, error));
    return FM_PUSH(options->rows, error, row);
}

/* Destroys `*options` if `status` is a failure. */
static fm_status finish(fm_status status, fm_options **options)
{
    if (status != FM_OK) {
        fm_options_destroy(*options);
        *options = NULL;
    }
    return status;
}

static fm_status begin(const char *subject, const fm_pattern_type *pattern, fm_options **options,
                       fm_error *error)
{
    if (!(*options = calloc(1, sizeof **options)))
        return FM_FAIL_MEMORY(error);
    (*options)->subject = subject;
    (*options)->pattern = pattern;
    return FM_OK;
}

fm_status fm_options_create_from(const char *subject, const fm_option *const *list, fm_options **options,
                                 fm_error *error)
{
    fm_status status = begin(subject, NULL, options, error);
    for (; status == FM_OK && *list; list++)
        status = add_row(*options, *list, error);
    return finish(status, options);
}

fm_status fm_options_create_for(const fm_pattern_type *pattern, fm_options **options, fm_error *error)
{
    fm_status status = begin(pattern->info.name, pattern, options, error);
    const fm_option *option;
    for (size_t i = 0; status == FM_OK && (option = fm_pattern_option_at(pattern, i)); i++)
        status = add_row(*options, option, error);
    return finish(status, options);
}

fm_status fm_options_create(const char *pattern, fm_options **options, fm_error *error)
{
    const fm_pattern_type *type;
    *options = NULL;
    FM_TRY(fm_pattern_type_find(fm_span_of(pattern), &type, error));
    return fm_options_create_for(type, options, error);
}

void fm_options_destroy(fm_options *options)
{
    if (!options)
        return;
    for (size_t i = 0; i < options->rows.count; i++) {
        free(options->rows.items[i].preset.text);
        free(options->rows.items[i].given.text);
    }
    for (size_t i = 0; i < options->symbols.count; i++) {
        free(options->symbols.items[i].name);
        free(options->symbols.items[i].wkb);
    }
    free(options->rows.items);
    free(options->symbols.items);
    free(options->definitions.items);
    fm_strings_free(&options->passed_on);
    fm_strings_free(&options->proj_paths);
    fm_strings_free(&options->proj_databases);
    free(options);
}

static fm_option_row *find_row(const fm_options *options, fm_span name)
{
    for (size_t i = 0; i < options->rows.count; i++)
        if (fm_span_is(name, options->rows.items[i].option->name))
            return &options->rows.items[i];
    return NULL;
}

static fm_status fail_unknown(const fm_options *options, fm_span name, fm_error *error)
{
    fm_hint hint = {.given = name};
    for (size_t i = 0; i < options->rows.count; i++)
        fm_hint_add(&hint, fm_span_of(options->rows.items[i].option->name));
    return FM_FAIL(error, FM_BAD_OPTION, "unknown option '%.*s' for %s: %s", FM_SPAN_ARGS(name),
                   options->subject, fm_hint_text(&hint));
}

/* Replaces `into` only if `text` is good. */
static fm_status store(const fm_options *options, const fm_option *option, fm_span text,
                       fm_stored_value *into, fm_error *error)
{
    fm_option rules = *option;
    rules.per_feature = rules.per_feature && options->pattern;
    char *copy = fm_span_copy(fm_span_trim(text));
    if (!copy)
        return FM_FAIL_MEMORY(error);
    fm_value value;
    fm_status status = fm_value_parse(&rules, copy, &value, error);
    free(status == FM_OK ? into->text : copy);
    if (status == FM_OK)
        *into = (fm_stored_value){copy, value};
    return status;
}

static fm_status split_setting(const char *setting, fm_span *name, fm_span *value, fm_error *error)
{
    *value = fm_span_of(setting);
    fm_span_split(value, '=', name);
    return value->start
               ? FM_OK
               : FM_FAIL(error, FM_BAD_OPTION, "'%.*s' is not of the form NAME=value", FM_SPAN_ARGS(*name));
}

/* Makes the settings of a preset's part the layer beneath what the user gives. */
static fm_status apply_part(fm_options *options, const fm_preset *preset, const fm_preset_part *part,
                            fm_error *error)
{
    options->keeps_preset_symbols = preset->is_users;
    for (size_t i = 0; i < part->settings.count; i++) {
        fm_span name, value;
        FM_TRY(split_setting(part->settings.items[i], &name, &value, error));
        fm_option_row *row = find_row(options, name);
        fm_status status = !row ? fail_unknown(options, name, error)
                           : row->option->scope != FM_SCOPE_LOOK || row->option == FM_OPT_SCALE
                               ? FM_FAIL(error, FM_BAD_OPTION, "a preset cannot set %s", row->option->name)
                               : store(options, row->option, value, &row->preset, error);
        if (status != FM_OK) {
            fm_error_prefix(error, "the preset %.100s: ", preset->name);
            return status;
        }
    }
    return FM_OK;
}

/* An option that "fill" passes on may mean something else to a part, or nothing. That part then keeps its
 * own. */
static fm_status pass_to_part(fm_options *part, fm_span name, fm_span value, fm_error *error)
{
    fm_option_row *row = find_row(part, name);
    fm_status status = row ? store(part, row->option, value, &row->given, error) : FM_OK;
    return status == FM_BAD_OPTION ? FM_OK : status;
}

static fm_status fill_part(const fm_options *options, const fm_preset *preset, size_t index, fm_options *part,
                           fm_error *error)
{
    FM_TRY(apply_part(part, preset, &preset->parts.items[index], error));
    part->keeps_preset_symbols = true;
    for (size_t i = 0; i < options->rows.count; i++) {
        const fm_option_row *row = &options->rows.items[i];
        /* The GEOMETRY of "fill" is passed on only where it speaks of symbols. */
        bool own = row->option == fm_fill_geometry && fm_options_is(options, row->option, "polygons");
        if (row->given.text && row->option != FM_OPT_PRESET)
            FM_TRY(pass_to_part(part, fm_span_of(row->option->name),
                                fm_span_of(own ? "shapes" : row->given.text), error));
    }
    for (size_t i = 0; i < options->passed_on.count; i++) {
        fm_span name, value;
        FM_TRY(split_setting(options->passed_on.items[i], &name, &value, error));
        FM_TRY(pass_to_part(part, name, value, error));
    }
    return FM_OK;
}

fm_status fm_options_create_part(const fm_options *options, const fm_preset *preset, size_t part,
                                 fm_options **result, fm_error *error)
{
    FM_TRY(fm_options_create_for(preset->parts.items[part].pattern, result, error));
    return finish(fill_part(options, preset, part, *result, error), result);
}

/* Gives `fresh` the preset layer that `text` asks for. The presets of "fill" and of fields go to parts
 * instead. */
static fm_status load_preset_layer(const fm_options *options, fm_span text, fm_options *fresh,
                                   fm_error *error)
{
    if (text.length && *text.start == '@')
        return FM_OK;
    fm_preset preset = {0};
    fm_status status = fm_preset_load(options, text, &preset, error);
    if (status == FM_OK && !options->pattern->info.takes_any_preset)
        status = apply_part(fresh, &preset, preset.parts.items, error);
    fm_preset_free(&preset);
    return status;
}

static fm_status set_preset(fm_options *options, fm_option_row *row, fm_span text, fm_error *error)
{
    fm_options *fresh;
    FM_TRY(fm_options_create_for(options->pattern, &fresh, error));
    fm_status status = load_preset_layer(options, fm_span_trim(text), fresh, error);
    if (status == FM_OK)
        status = store(options, row->option, text, &row->given, error);
    for (size_t i = 0; i < fresh->rows.count && status == FM_OK; i++) {
        fm_stored_value old = options->rows.items[i].preset;
        options->rows.items[i].preset = fresh->rows.items[i].preset;
        fresh->rows.items[i].preset = old;
        options->keeps_preset_symbols = fresh->keeps_preset_symbols;
    }
    fm_options_destroy(fresh);
    return status;
}

/* Keeps an option for the parts of "fill", if the value is good for any fill. */
static fm_status pass_on(fm_options *options, fm_span name, fm_span text, fm_error *error)
{
    fm_status status = fail_unknown(options, name, error);
    const fm_pattern_type *type;
    for (size_t i = 0; status == FM_BAD_OPTION && (type = fm_pattern_type_at(i)); i++) {
        const fm_option *option = type->generator ? fm_pattern_option_named(type, name) : NULL;
        fm_stored_value checked = {0};
        status = option ? store(options, option, text, &checked, error) : status;
        free(checked.text);
    }
    return status == FM_OK ? fm_settings_add(&options->passed_on, name, fm_span_trim(text), error) : status;
}

static fm_status set(fm_options *options, fm_span name, fm_span text, fm_error *error)
{
    name = fm_span_trim(name);
    fm_option_row *row = find_row(options, name);
    if (!row)
        return options->pattern && options->pattern->info.takes_any_preset
                   ? pass_on(options, name, text, error)
                   : fail_unknown(options, name, error);
    return options->pattern && row->option == FM_OPT_PRESET
               ? set_preset(options, row, text, error)
               : store(options, row->option, text, &row->given, error);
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
        fm_span name, value;
        FM_TRY(split_setting(*settings, &name, &value, error));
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

fm_status fm_options_set_proj(fm_options *options, const char *const *search_paths,
                              const char *const *auxiliary_databases, bool network, fm_error *error)
{
    options->has_proj_settings = false;
    fm_strings_free(&options->proj_paths);
    fm_strings_free(&options->proj_databases);
    FM_TRY(fm_strings_add_all(&options->proj_paths, search_paths, error));
    FM_TRY(fm_strings_add_all(&options->proj_databases, auxiliary_databases, error));
    options->proj_network = network;
    options->has_proj_settings = true;
    return FM_OK;
}

static fm_status copy_into(const fm_options *options, fm_options *copy, fm_error *error)
{
    copy->keeps_preset_symbols = options->keeps_preset_symbols;
    for (size_t i = 0; i < options->rows.count; i++) {
        const fm_option_row *from = &options->rows.items[i];
        FM_TRY(
            FM_PUSH(copy->rows, error, (fm_option_row){.option = from->option, .fallback = from->fallback}));
        if (from->preset.text)
            FM_TRY(
                store(copy, from->option, fm_span_of(from->preset.text), &copy->rows.items[i].preset, error));
        if (from->given.text)
            FM_TRY(
                store(copy, from->option, fm_span_of(from->given.text), &copy->rows.items[i].given, error));
    }
    for (size_t i = 0; i < options->symbols.count; i++) {
        const fm_user_symbol *symbol = &options->symbols.items[i];
        FM_TRY(fm_options_add_symbol(copy, symbol->name, symbol->wkb, symbol->size, error));
    }
    FM_TRY(fm_strings_add_all(&copy->passed_on, fm_strings_view(&options->passed_on), error));
    if (options->definitions.count)
        FM_TRY(fm_string_append(&copy->definitions, fm_span_of(options->definitions.items), error));
    return options->has_proj_settings
               ? fm_options_set_proj(copy, fm_strings_view(&options->proj_paths),
                                     fm_strings_view(&options->proj_databases), options->proj_network, error)
               : FM_OK;
}

fm_status fm_options_copy(const fm_options *options, fm_options **copy, fm_error *error)
{
    FM_TRY(begin(options->subject, options->pattern, copy, error));
    return finish(copy_into(options, *copy, error), copy);
}

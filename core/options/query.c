/* Reading a set of options. */
#include "engine/registry.h"
#include "options/options.h"
#include "options/presets.h"

#include <proj.h>

static const fm_option_row *row_of(const fm_options *options, const fm_option *option)
{
    static const fm_option_row unset;
    for (size_t i = 0; i < options->rows.count; i++)
        if (options->rows.items[i].option == option)
            return &options->rows.items[i];
    return &unset;
}

static const fm_value *underlying(const fm_option_row *row)
{
    return row->preset.text ? &row->preset.value : &row->fallback;
}

static const fm_value *in_force(const fm_option_row *row)
{
    return row->given.text ? &row->given.value : underlying(row);
}

const fm_value *fm_options_value(const fm_options *options, const fm_option *option)
{
    return in_force(row_of(options, option));
}

const fm_value *fm_options_underlying(const fm_options *options, const fm_option *option)
{
    return underlying(row_of(options, option));
}

bool fm_options_given(const fm_options *options, const fm_option *option)
{
    return row_of(options, option)->given.text;
}

bool fm_options_is(const fm_options *options, const fm_option *option, const char *word)
{
    const fm_value *value = fm_options_value(options, option);
    return value->is_keyword && fm_span_is(fm_span_of(value->text), word);
}

double fm_options_number(const fm_options *options, const fm_option *option, double otherwise)
{
    const fm_value *value = fm_options_value(options, option);
    return value->count && !value->terms[0].field.start ? value->terms[0].number : otherwise;
}

const fm_option *fm_options_at(const fm_options *options, size_t index)
{
    return index < options->rows.count ? options->rows.items[index].option : NULL;
}

const fm_option *fm_options_find(const fm_options *options, const char *name)
{
    fm_span wanted = fm_span_trim(fm_span_of(name));
    for (size_t i = 0; i < options->rows.count; i++)
        if (fm_span_is(wanted, options->rows.items[i].option->name))
            return options->rows.items[i].option;
    return NULL;
}

/* The text that "fill" passes on to its parts, or NULL. The last one given counts. */
static const char *passed_on(const fm_options *options, const char *name)
{
    for (size_t i = options->passed_on.count; i--;) {
        fm_span rest = fm_span_of(options->passed_on.items[i]), passed;
        if (fm_span_split(&rest, '=', &passed) && fm_span_is(passed, name))
            return rest.start;
    }
    return NULL;
}

const char *fm_options_get(const fm_options *options, const char *name)
{
    const fm_option *option = fm_options_find(options, name);
    return option ? fm_options_value(options, option)->text : passed_on(options, name);
}

const char *fm_options_get_underlying(const fm_options *options, const char *name)
{
    return fm_options_underlying(options, fm_options_find(options, name))->text;
}

bool fm_options_is_given(const fm_options *options, const char *name)
{
    return passed_on(options, name) || fm_options_given(options, fm_options_find(options, name));
}

double fm_options_get_number(const fm_options *options, const char *name, double otherwise)
{
    return fm_options_number(options, fm_options_find(options, name), otherwise);
}

const fm_pattern_info *fm_options_pattern(const fm_options *options)
{
    return options->pattern ? &options->pattern->info : NULL;
}

uint32_t fm_options_color(const fm_options *options)
{
    uint32_t color = options->pattern ? options->pattern->color : 0xff;
    const fm_value *chosen = fm_options_value(options, FM_OPT_PRESET);
    fm_preset preset = {0};
    fm_options *first = NULL;
    if (options->pattern && options->pattern->info.takes_any_preset && chosen->text && !chosen->field.start &&
        fm_preset_load(options, fm_span_of(chosen->text), &preset, NULL) == FM_OK &&
        fm_options_create_part(options, &preset, 0, &first, NULL) == FM_OK)
        color = fm_options_color(first);
    fm_options_destroy(first);
    fm_preset_free(&preset);
    return (uint32_t)fm_options_number(options, FM_OPT_COLOR, color);
}

static fm_status visit_classes(const char *list, fm_term_visitor *visit, void *user, fm_error *error)
{
    fm_class_spec classes[FM_MAX_CLASSES];
    size_t count = 0;
    FM_TRY(fm_classes_parse(list, classes, &count, error));
    for (size_t i = 0; i < count; i++) {
        FM_TRY(visit(user, FM_OPT_SYMBOLS, classes[i].share, error));
        FM_TRY(visit(user, FM_OPT_SIZE, classes[i].size, error));
        FM_TRY(visit(user, FM_OPT_MIN_DISTANCE, classes[i].clearance, error));
    }
    return FM_OK;
}

static fm_status visit_groups(const fm_option *option, const char *list, fm_term_visitor *visit, void *user,
                              fm_error *error)
{
    fm_group_spec groups[FM_MAX_GROUPS];
    size_t count = 0;
    FM_TRY(fm_groups_parse(list, groups, &count, error));
    for (size_t i = 0; i < count; i++)
        FM_TRY(visit(user, option, (fm_term){.field = groups[i].field}, error));
    return FM_OK;
}

fm_status fm_options_visit_terms(const fm_options *options, fm_term_visitor *visit, void *user,
                                 fm_error *error)
{
    for (size_t i = 0; i < options->rows.count; i++) {
        const fm_option *option = options->rows.items[i].option;
        const fm_value *value = in_force(&options->rows.items[i]);
        for (int term = 0; term < value->count; term++)
            FM_TRY(visit(user, option, value->terms[term], error));
        if (value->field.start)
            FM_TRY(visit(user, option, (fm_term){.field = value->field}, error));
        if (option->type == FM_GROUPS && value->text)
            FM_TRY(visit_groups(option, value->text, visit, user, error));
    }
    for (size_t i = 0; i < options->rows.count; i++) {
        const fm_value *value = in_force(&options->rows.items[i]);
        if (options->rows.items[i].option->type == FM_SYMBOLS && value->text && !value->field.start)
            FM_TRY(visit_classes(value->text, visit, user, error));
    }
    return FM_OK;
}

static fm_status collect_field(void *list, const fm_option *option, fm_term term, fm_error *error)
{
    (void)option;
    fm_strings *fields = list;
    return term.field.start && fm_strings_find(fields, term.field) == fields->count
               ? fm_strings_add(fields, term.field, error)
               : FM_OK;
}

static fm_status collect_from_part(void *fields, const fm_options *part, fm_error *error)
{
    return fm_options_visit_terms(part, collect_field, fields, error);
}

fm_status fm_options_collect_fields(const fm_options *options, fm_strings *fields, fm_error *error)
{
    FM_TRY(fm_options_visit_terms(options, collect_field, fields, error));
    return fm_presets_visit_possible_parts(options, collect_from_part, fields, error);
}

fm_status fm_options_list_fields(const fm_options *options, void (*visit)(void *user, const char *field),
                                 void *user, fm_error *error)
{
    fm_strings fields = {0};
    fm_status status = fm_options_collect_fields(options, &fields, error);
    for (size_t i = 0; i < fields.count && status == FM_OK; i++)
        visit(user, fields.items[i]);
    fm_strings_free(&fields);
    return status;
}

void fm_options_configure_proj(const fm_options *options, PJ_CONTEXT *context)
{
    if (!options->has_proj_settings)
        return;
    if (options->proj_paths.count)
        proj_context_set_search_paths(context, (int)options->proj_paths.count,
                                      fm_strings_view(&options->proj_paths));
    if (options->proj_databases.count)
        proj_context_set_database_path(context, NULL, fm_strings_view(&options->proj_databases), NULL);
    proj_context_set_enable_network(context, options->proj_network);
}

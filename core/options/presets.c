#include "options/presets.h"

#include "engine/registry.h"
#include "options/sections.h"

#include <string.h>

extern const char fm_presets_text[];

/* How deep presets may start from each other, and how long all of the user's may be. */
enum { MAX_DEPTH = 8, MAX_DEFINITION_BYTES = 1 << 18 };

/* The sections of the user's definitions, and then the built-in ones. */
typedef struct {
    fm_span rest;
    bool built_in;
} library;

static library open_library(const fm_options *options)
{
    return (library){{options->definitions.items, options->definitions.count}, false};
}

static bool next_section(library *all, fm_section *section)
{
    if (fm_sections_next(&all->rest, section))
        return true;
    if (all->built_in)
        return false;
    *all = (library){fm_span_of(fm_presets_text), true};
    return next_section(all, section);
}

/* A preset's section has a name, and a table's has none. */
static bool next_preset(library *all, fm_section *section)
{
    while (next_section(all, section))
        if (section->name.length)
            return true;
    return false;
}

/* `self` is passed over, so that the user's preset can start from the built-in one that it replaces. */
static bool find_preset(const fm_options *options, fm_span name, const char *self, fm_section *section,
                        bool *built_in)
{
    library all = open_library(options);
    while (next_preset(&all, section)) {
        *built_in = all.built_in;
        if (fm_span_equal(section->name, name) && section->name.start != self)
            return true;
    }
    return false;
}

static fm_span value_of(fm_span lines, const char *wanted)
{
    fm_span found = {NULL, 0};
    for (fm_span key, value; fm_section_next_line(&lines, &key, &value) && !fm_span_is(key, "part");)
        found = fm_span_is(key, wanted) ? value : found;
    return found;
}

static bool is_description(fm_span key)
{
    return fm_span_is(key, "title") || fm_span_is(key, "about") || fm_span_is(key, "tags") ||
           fm_span_is(key, "background");
}

fm_status fm_settings_add(fm_strings *settings, fm_span name, fm_span value, fm_error *error)
{
    fm_string text = {0};
    const fm_span pieces[] = {name, fm_span_of("="), value};
    fm_status status = FM_OK;
    for (size_t i = 0; i < FM_COUNT_OF(pieces) && status == FM_OK; i++)
        status = fm_string_append(&text, pieces[i], error);
    if (status == FM_OK)
        status = fm_strings_add(settings, (fm_span){text.items, text.count}, error);
    free(text.items);
    return status;
}

void fm_preset_free(fm_preset *preset)
{
    for (size_t i = 0; i < preset->parts.count; i++) {
        free(preset->parts.items[i].name);
        fm_strings_free(&preset->parts.items[i].settings);
    }
    free(preset->parts.items);
    free(preset->name);
    *preset = (fm_preset){0};
}

/* ---- From a section to its parts ---- */

typedef struct {
    const fm_options *options;
    fm_preset *preset;
    fm_error *error;
} builder;

static fm_status add_section(const builder *b, fm_section section, int depth);

static fm_status add_blank_part(const builder *b, fm_span pattern)
{
    fm_preset_part part = {0};
    FM_TRY(fm_pattern_type_find(pattern, &part.pattern, b->error));
    if (!part.pattern->generator)
        return FM_FAIL(b->error, FM_BAD_OPTION,
                       "each part needs a \"preset\", or a \"pattern\" that is a single fill");
    if (b->preset->parts.count == FM_MAX_PARTS)
        return FM_FAIL(b->error, FM_BAD_OPTION, "a preset has at most %d parts", FM_MAX_PARTS);
    return FM_PUSH(b->preset->parts, b->error, part);
}

/* Adds the parts that `lines` start from: those of another preset, or one with no settings. */
static fm_status add_base(const builder *b, fm_section section, fm_span lines, int depth)
{
    fm_span base = value_of(lines, "preset"), pattern = value_of(lines, "pattern");
    if (!base.start)
        return add_blank_part(b, pattern.start ? pattern : section.kind);
    fm_section other;
    bool built_in;
    if (!find_preset(b->options, base, section.name.start, &other, &built_in))
        return FM_FAIL(b->error, FM_BAD_OPTION, "it starts from '%.*s', which is no preset",
                       FM_SPAN_ARGS(base));
    if (depth == MAX_DEPTH)
        return FM_FAIL(b->error, FM_BAD_OPTION,
                       "presets start from each other in a circle, or more than %d deep", MAX_DEPTH);
    return add_section(b, other, depth + 1);
}

static bool is_for_any_fill(fm_span name)
{
    const fm_pattern_type *type;
    for (size_t i = 0; (type = fm_pattern_type_at(i)); i++)
        if (type->generator && fm_pattern_option_named(type, name))
            return true;
    return false;
}

/* Gives the parts from `first` on the settings of `lines`. One that is `shared` skips the parts that it is
 * not for. Otherwise, and if it is for no fill at all, it is kept so that it is reported. */
static fm_status add_settings(const builder *b, size_t first, fm_span lines, bool shared)
{
    for (fm_span key, value; fm_section_next_line(&lines, &key, &value) && !fm_span_is(key, "part");) {
        if (!value.start)
            return FM_FAIL(b->error, FM_BAD_OPTION, "'%.*s' is not of the form NAME = value",
                           FM_SPAN_ARGS(key));
        if (is_description(key) || fm_span_is(key, "preset") || fm_span_is(key, "pattern"))
            continue;
        for (fm_preset_part *part = b->preset->parts.items + first;
             part < b->preset->parts.items + b->preset->parts.count; part++)
            if (!shared || fm_pattern_option_named(part->pattern, key) || !is_for_any_fill(key))
                FM_TRY(fm_settings_add(&part->settings, key, value, b->error));
    }
    return FM_OK;
}

static fm_status name_part(const builder *b, fm_preset_part *part, fm_span name)
{
    free(part->name);
    return (part->name = fm_span_copy(name)) ? FM_OK : FM_FAIL_MEMORY(b->error);
}

static fm_status add_part(const builder *b, fm_section section, fm_span name, fm_span lines, int depth)
{
    size_t first = b->preset->parts.count;
    FM_TRY(add_base(b, section, lines, depth));
    bool single = b->preset->parts.count == first + 1;
    if (single && name.length)
        FM_TRY(name_part(b, &b->preset->parts.items[first], name));
    if (lines.start != section.lines.start)
        FM_TRY(add_settings(b, first, section.lines, true));
    return add_settings(b, first, lines, !single);
}

static fm_status add_section(const builder *b, fm_section section, int depth)
{
    size_t first = b->preset->parts.count;
    /* Parts that follow a "preset" at the top go over that preset's own. */
    if (value_of(section.lines, "preset").start)
        FM_TRY(add_part(b, section, fm_span_of(""), section.lines, depth));
    fm_span lines = section.lines;
    for (fm_span key, name; fm_section_next_line(&lines, &key, &name);)
        if (fm_span_is(key, "part"))
            FM_TRY(add_part(b, section, name, lines, depth));
    return b->preset->parts.count > first ? FM_OK
                                          : add_part(b, section, fm_span_of(""), section.lines, depth);
}

/* Gives each part a name. One that repeats an earlier part's fill gets a VARIANT, or it would lie on that
 * part. */
static fm_status finish_parts(const builder *b)
{
    fm_preset_part *parts = b->preset->parts.items;
    for (size_t i = 0; i < b->preset->parts.count; i++) {
        if (!parts[i].name)
            FM_TRY(name_part(b, &parts[i], fm_span_of(parts[i].pattern->info.name)));
        bool repeats = false, varied = false;
        for (size_t earlier = 0; earlier < i; earlier++)
            repeats = repeats || parts[earlier].pattern == parts[i].pattern;
        for (size_t k = 0; k < parts[i].settings.count; k++) {
            fm_span setting = fm_span_of(parts[i].settings.items[k]), key;
            varied = varied || (fm_span_split(&setting, '=', &key) && fm_span_is(key, "VARIANT"));
        }
        if (repeats && !varied)
            FM_TRY(fm_settings_add(&parts[i].settings, fm_span_of("VARIANT"),
                                   fm_span_of(fm_number_text((double)i).text), b->error));
    }
    return FM_OK;
}

static fm_status build(const fm_options *options, fm_section section, bool built_in, fm_preset *preset,
                       fm_error *error)
{
    const builder b = {options, preset, error};
    preset->is_users = !built_in;
    if (!(preset->name = fm_span_copy(section.name)))
        return FM_FAIL_MEMORY(error);
    fm_status status = add_section(&b, section, 0);
    if (status == FM_BAD_OPTION)
        fm_error_prefix(error, "the preset %.100s: ", preset->name);
    return status == FM_OK ? finish_parts(&b) : status;
}

static const fm_pattern_type *pattern_of(const fm_preset *preset)
{
    return preset->parts.count == 1 ? preset->parts.items->pattern : &fm_pattern_fill;
}

static bool can_draw(const fm_options *options, const fm_preset *preset)
{
    return options->pattern &&
           (options->pattern->info.takes_any_preset || options->pattern == pattern_of(preset));
}

fm_status fm_preset_load(const fm_options *options, fm_span name, fm_preset *preset, fm_error *error)
{
    fm_section section;
    bool built_in, found = find_preset(options, name, NULL, &section, &built_in);
    if (found)
        FM_TRY(build(options, section, built_in, preset, error));
    if (found && can_draw(options, preset))
        return FM_OK;
    fm_hint hint = {.given = name};
    for (library all = open_library(options); next_preset(&all, &section);)
        if (!all.built_in || options->pattern->info.takes_any_preset ||
            fm_span_is(section.kind, options->subject))
            fm_hint_add(&hint, section.name);
    if (found)
        return FM_FAIL(error, FM_BAD_OPTION, "PRESET=%.*s belongs to the pattern %s; for %s %s",
                       FM_SPAN_ARGS(name), pattern_of(preset)->info.name, options->subject,
                       fm_hint_text(&hint));
    return FM_FAIL(error, FM_BAD_OPTION, "PRESET=%.*s is unknown: %s", FM_SPAN_ARGS(name),
                   fm_hint_text(&hint));
}

/* ---- Tables from field values to presets ---- */

/* The lines of the sections "[values]" are "preset = value", so that a value may hold any character. Those of
 * "[rocks]" start with a preset too. */
typedef struct {
    const char *kind;
    fm_span sections, lines;
} table;

static table open_table(const fm_options *options, const char *kind)
{
    return (table){kind, {options->definitions.items, options->definitions.count}, {NULL, 0}};
}

static bool next_row(table *rows, fm_span *preset, fm_span *value)
{
    for (fm_section section; !fm_section_next_line(&rows->lines, preset, value);) {
        if (!fm_sections_next(&rows->sections, &section))
            return false;
        if (!section.name.length && fm_span_is(section.kind, rows->kind))
            rows->lines = section.lines;
    }
    return true;
}

static bool look_up(const fm_options *options, fm_span wanted, fm_span *preset)
{
    table rows = open_table(options, "values");
    for (fm_span value; next_row(&rows, preset, &value);)
        if (value.start && fm_span_equal(value, wanted))
            return true;
    return false;
}

fm_preset_choice fm_preset_choose(const fm_options *options, const fm_vocabulary *vocabulary,
                                  const char *value, fm_span *name)
{
    fm_span text = fm_span_trim(fm_span_of(value ? value : ""));
    fm_section section;
    bool built_in;
    if (!look_up(options, text, name) && !(vocabulary && fm_vocabulary_choose(vocabulary, text, name))) {
        if (find_preset(options, text, NULL, &section, &built_in))
            *name = section.name;
        else if (!look_up(options, fm_span_of("*"), name))
            return FM_PRESET_UNKNOWN;
    }
    return fm_span_is(*name, "none") ? FM_PRESET_NONE : FM_PRESET_FOUND;
}

/* ---- All presets of a set of options ---- */

bool fm_options_draw_parts(const fm_options *options)
{
    return options->pattern &&
           (options->pattern->info.takes_any_preset || fm_options_value(options, FM_OPT_PRESET)->field.start);
}

static fm_status visit_parts(const fm_options *options, const fm_preset *preset, fm_part_visitor *visit,
                             void *user, fm_error *error)
{
    for (size_t i = 0; i < preset->parts.count; i++) {
        fm_options *part;
        FM_TRY(fm_options_create_part(options, preset, i, &part, error));
        fm_status status = visit ? visit(user, part, error) : FM_OK;
        fm_options_destroy(part);
        FM_TRY(status);
    }
    return FM_OK;
}

static fm_status visit_section(const fm_options *options, fm_section section, fm_part_visitor *visit,
                               void *user, fm_error *error)
{
    fm_preset preset = {0};
    fm_status status = build(options, section, false, &preset, error);
    if (status == FM_OK && (!visit || can_draw(options, &preset)))
        status = visit_parts(options, &preset, visit, user, error);
    fm_preset_free(&preset);
    return status;
}

/* With a table, a layer is taken to use only those of the user's presets that the table names. */
static bool is_in_use(const fm_options *options, fm_span name)
{
    table rows = open_table(options, "values");
    bool any = false;
    if (fm_options_value(options, FM_OPT_LITHOLOGY)->text)
        return true;
    for (fm_span preset, value; next_row(&rows, &preset, &value); any = true)
        if (fm_span_equal(preset, name))
            return true;
    return !any;
}

fm_status fm_presets_visit_possible_parts(const fm_options *options, fm_part_visitor *visit, void *user,
                                          fm_error *error)
{
    const fm_value *chosen = fm_options_value(options, FM_OPT_PRESET);
    fm_section section;
    bool built_in;
    if (!fm_options_draw_parts(options))
        return FM_OK;
    if (chosen->text && !chosen->field.start &&
        find_preset(options, fm_span_of(chosen->text), NULL, &section, &built_in))
        return visit_section(options, section, visit, user, error);
    /* Built-in presets read no fields, so a bare part of each fill stands for them all. */
    const fm_pattern_type *type;
    for (size_t i = 0; (type = fm_pattern_type_at(i)); i++)
        if (type->generator)
            FM_TRY(visit_section(options,
                                 (fm_section){fm_span_of(type->info.name), fm_span_of("default"), {NULL, 0}},
                                 visit, user, error));
    for (library all = open_library(options); next_preset(&all, &section) && !all.built_in;)
        if (is_in_use(options, section.name))
            FM_TRY(visit_section(options, section, visit, user, error));
    return FM_OK;
}

fm_status fm_options_add_presets(fm_options *options, const char *definitions, fm_error *error)
{
    fm_span text = fm_span_of(definitions);
    if (options->definitions.count + text.length > MAX_DEFINITION_BYTES)
        return FM_FAIL(error, FM_TOO_LARGE, "the presets and tables are larger than %d bytes",
                       MAX_DEFINITION_BYTES);
    FM_TRY(FM_RESERVE(options->definitions, options->definitions.count + text.length + 2, error));
    FM_TRY(fm_string_append(&options->definitions, text, error));
    return fm_string_append(&options->definitions, fm_span_of("\n"), error);
}

static fm_status check_table(const fm_options *options, const char *kind, fm_error *error)
{
    fm_section section;
    bool built_in;
    table rows = open_table(options, kind);
    for (fm_span name, value; next_row(&rows, &name, &value);) {
        if (fm_span_is(name, "none") || find_preset(options, name, NULL, &section, &built_in))
            continue;
        fm_hint hint = {.given = name};
        for (library all = open_library(options); next_preset(&all, &section);)
            fm_hint_add(&hint, section.name);
        return FM_FAIL(error, FM_BAD_OPTION, "'%.*s' is no preset: %s", FM_SPAN_ARGS(name),
                       fm_hint_text(&hint));
    }
    return FM_OK;
}

fm_status fm_options_check_presets(const fm_options *options, fm_error *error)
{
    fm_section section;
    for (library all = open_library(options); next_preset(&all, &section) && !all.built_in;)
        FM_TRY(visit_section(options, section, NULL, NULL, error));
    FM_TRY(check_table(options, "values", error));
    FM_TRY(check_table(options, "rocks", error));
    fm_vocabulary *vocabulary;
    fm_status status = fm_vocabulary_create(options, &vocabulary, error);
    fm_vocabulary_destroy(vocabulary);
    return status;
}

const fm_pattern_info *fm_options_preset_pattern(const fm_options *options)
{
    const fm_value *chosen = fm_options_value(options, FM_OPT_PRESET);
    const fm_pattern_info *pattern = fm_options_pattern(options);
    fm_preset preset = {0};
    if (chosen->text && !chosen->field.start &&
        fm_preset_load(options, fm_span_of(chosen->text), &preset, NULL) == FM_OK)
        pattern = &pattern_of(&preset)->info;
    fm_preset_free(&preset);
    return pattern;
}

/* The title, the description, the tags and the background, and then each setting. */
static fm_status describe(fm_section section, fm_strings *texts, fm_error *error)
{
    fm_span title = value_of(section.lines, "title"), about = value_of(section.lines, "about");
    FM_TRY(fm_strings_add(texts, title.start ? title : section.name, error));
    FM_TRY(fm_strings_add(texts, about.start ? about : title, error));
    FM_TRY(fm_strings_add(texts, value_of(section.lines, "tags"), error));
    FM_TRY(fm_strings_add(texts, value_of(section.lines, "background"), error));
    for (fm_span key, value; fm_section_next_line(&section.lines, &key, &value);)
        if (!is_description(key))
            FM_TRY(fm_settings_add(texts, key, value, error));
    return FM_OK;
}

fm_status fm_options_list_presets(const fm_options *options,
                                  void (*visit)(void *user, const fm_preset_info *preset), void *user,
                                  fm_error *error)
{
    fm_status status = FM_OK;
    fm_section section;
    for (library all = open_library(options); status == FM_OK && next_preset(&all, &section);) {
        fm_preset preset = {0};
        fm_strings texts = {0};
        status = build(options, section, all.built_in, &preset, error);
        if (status == FM_OK && can_draw(options, &preset) &&
            (status = describe(section, &texts, error)) == FM_OK) {
            const char *const *text = fm_strings_view(&texts);
            visit(user, &(fm_preset_info){preset.name, text[0], text[1], text[2], &pattern_of(&preset)->info,
                                          text + 4, text[3]});
        }
        fm_strings_free(&texts);
        fm_preset_free(&preset);
    }
    return status;
}

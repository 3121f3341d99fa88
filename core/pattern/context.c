#include "pattern/context.h"

#include "base/random.h"
#include "options/sources.h"

#include <stdarg.h>
#include <stdio.h>

static size_t find_field(const fm_context *context, fm_span name)
{
    size_t i = 0;
    while (i < context->field_names.count && !fm_span_is(name, context->field_names.items[i]))
        i++;
    return i;
}

/* Notes the field that a term needs, or checks its length on the ground. */
static fm_status admit_term(fm_context *context, fm_option_id id, fm_term term, fm_error *error)
{
    double metres;
    if (fm_option_at(id)->type == FM_LENGTH && (!term.field.start || context->scale == 0))
        FM_TRY(fm_term_metres(fm_option_at(id), term, term.field.start ? 1 : term.number, context->scale,
                              &metres, error));
    if (!term.field.start || find_field(context, term.field) < context->field_names.count)
        return FM_OK;
    FM_TRY(FM_RESERVE(context->field_names, context->field_names.count + 1, error));
    char *name = fm_span_copy(term.field);
    if (!name)
        return FM_FAIL_MEMORY(error);
    context->field_names.items[context->field_names.count++] = name;
    return FM_OK;
}

static fm_status admit_options(fm_context *context, fm_error *error)
{
    for (fm_option_id id = 0; id < FM_OPTION_COUNT; id++) {
        const fm_value *value = fm_options_value(context->options, id);
        for (int term = 0; term < value->count; term++)
            FM_TRY(admit_term(context, id, value->terms[term], error));
    }
    const char *symbols = fm_options_value(context->options, FM_OPT_SYMBOLS)->text;
    fm_class_spec classes[FM_MAX_CLASSES];
    size_t count = 0;
    if (symbols)
        FM_TRY(fm_classes_parse(symbols, classes, &count, error));
    for (size_t i = 0; i < count; i++) {
        FM_TRY(admit_term(context, FM_OPT_SYMBOLS, classes[i].share, error));
        FM_TRY(admit_term(context, FM_OPT_SIZE, classes[i].size, error));
        FM_TRY(admit_term(context, FM_OPT_MIN_DISTANCE, classes[i].clearance, error));
    }
    context->field_values = calloc(context->field_names.count + 1, sizeof(double));
    return context->field_values ? FM_OK : FM_FAIL_MEMORY(error);
}

/* Tells the surroundings the distance of each entry of AVOID. */
static fm_status read_distances(fm_context *context, fm_error *error)
{
    const char *list = fm_options_value(context->options, FM_OPT_AVOID)->text;
    fm_surroundings *surroundings = &context->surroundings;
    fm_span rest = fm_span_of(list ? list : "");
    for (fm_source_entry entry; fm_sources_next(&rest, &entry);) {
        double metres = NAN;
        fm_term term;
        if (entry.distance.length) {
            FM_TRY(fm_source_distance(entry.distance, &term, error));
            FM_TRY(fm_term_metres(fm_option_at(FM_OPT_AVOID), term, term.number, context->scale, &metres,
                                  error));
            surroundings->widest_distance = fm_max(surroundings->widest_distance, metres);
        }
        FM_TRY(FM_PUSH(surroundings->distances, error, metres));
    }
    return FM_OK;
}

/* A fill has rows and upright symbols, so it must know where north is. An outline need not. */
static bool has_a_top(const fm_context *context)
{
    return fm_options_subject(context->options) & FM_FILLS;
}

static fm_status open_map_crs(fm_context *context, const PJ *source, const char *text, fm_error *error)
{
    if (!source)
        return FM_FAIL(error, FM_BAD_OPTION, "MAP_CRS needs a source that has a CRS");
    PJ *map;
    fm_status status = fm_crs_parse(context->proj, text, &map, error);
    if (status == FM_OK)
        status = fm_warp_between(&context->map, context->proj, source, map, error);
    if (status == FM_OK && has_a_top(context))
        status = fm_warp_north_up(&context->map, context->proj, map, error);
    if (status != FM_OK)
        fm_error_prefix(error, "MAP_CRS: ");
    proj_destroy(map);
    return status;
}

static fm_status open_projections(fm_context *context, const char *crs, fm_error *error)
{
    PJ *source = NULL;
    FM_TRY(fm_proj_open(&context->proj, error));
    fm_options_configure_proj(context->options, context->proj);
    if (crs && *crs)
        FM_TRY(fm_crs_parse(context->proj, crs, &source, error));
    context->ground = fm_ground_of(context->proj, source);
    if (has_a_top(context))
        context->surroundings.full_turn = fm_ground_full_turn(&context->ground);
    const char *map = fm_options_value(context->options, FM_OPT_MAP_CRS)->text;
    fm_status status = FM_OK;
    if (map)
        status = open_map_crs(context, source, map, error);
    else if (source && has_a_top(context))
        status = fm_warp_north_up(&context->map, context->proj, source, error);
    proj_destroy(source);
    return status;
}

fm_status fm_context_open(fm_context *context, const fm_options *options, const char *crs,
                          const fm_host *host, fm_error *error)
{
    if (host)
        context->host = *host;
    context->scale = fm_options_number(options, FM_OPT_SCALE, 0);
    FM_TRY(fm_options_copy(options, &context->options, error));
    FM_TRY(admit_options(context, error));
    FM_TRY(read_distances(context, error));
    FM_TRY(fm_geos_open(&context->geos, error));
    return open_projections(context, crs, error);
}

void fm_context_close(fm_context *context)
{
    fm_surroundings_free(&context->surroundings);
    fm_warp_free(&context->map);
    if (context->proj)
        proj_context_destroy(context->proj);
    fm_geos_close(&context->geos);
    for (size_t i = 0; i < context->field_names.count; i++)
        free(context->field_names.items[i]);
    free(context->field_names.items);
    free(context->field_values);
    fm_digest_free(&context->shortfalls);
    fm_options_destroy(context->options);
}

double fm_term_number(const fm_context *context, fm_term term)
{
    return term.field.start ? context->field_values[find_field(context, term.field)] : term.number;
}

double fm_setting_of(fm_context *context, fm_option_id id, fm_term term, double otherwise)
{
    const fm_option *option = fm_option_at(id);
    double number = fm_term_number(context, term);
    if (option->type == FM_INTEGER)
        number = round(number);
    if ((!term.field.start || fm_option_accepts(option, number)) &&
        (option->type != FM_LENGTH ||
         fm_term_metres(option, term, number, context->scale, &number, NULL) == FM_OK))
        return number;
    if (term.field.start)
        fm_warn_once(context, id,
                     "%s: the field '%.*s' is null, out of range or " FM_NOT_A_NUMBER
                     "; such features get the default",
                     option->name, FM_SPAN_ARGS(term.field));
    return otherwise;
}

static double read_value(fm_context *context, fm_option_id id, const fm_value *value, int term,
                         double otherwise)
{
    return value->count ? fm_setting_of(context, id, value->terms[term < value->count ? term : 0], otherwise)
                        : otherwise;
}

double fm_setting_at(fm_context *context, fm_option_id id, int term, double otherwise)
{
    const fm_value *value = fm_options_value(context->options, id);
    if (context->field_names.count && value->count)
        otherwise = read_value(context, id, fm_options_underlying(context->options, id), term, otherwise);
    return read_value(context, id, value, term, otherwise);
}

double fm_setting(fm_context *context, fm_option_id id, double otherwise)
{
    return fm_setting_at(context, id, 0, otherwise);
}

int fm_setting_word(const fm_context *context, fm_option_id id)
{
    return fm_options_value(context->options, id)->word;
}

double fm_setting_count(fm_context *context, fm_option_id id)
{
    const fm_value *value = fm_options_value(context->options, id);
    if (!value->count)
        return -1;
    /* Steps of the golden ratio spread the lots of any run of features evenly, so that their total is close.
     * The random start makes each of them unbiased. */
    double lot =
        fm_uniform(fm_mix(fm_setting_key(context)) + context->feature_identity * 0x9e3779b97f4a7c15u);
    double count = fm_term_number(context, value->terms[0]);
    if (fm_option_accepts(fm_option_at(id), count))
        return floor(count) + (lot < count - floor(count));
    if (!isnan(count))
        fm_warn_once(context, id,
                     "COUNT: the field '%.*s' is outside 0 to %s or " FM_NOT_A_NUMBER
                     "; such features stay empty",
                     FM_SPAN_ARGS(value->terms[0].field), fm_number_text(fm_option_at(id)->max).text);
    return 0;
}

uint64_t fm_setting_key(fm_context *context)
{
    return fm_hash(fm_mix((uint64_t)fm_setting(context, FM_OPT_SEED, 1)),
                   fm_options_subject(context->options));
}

double fm_map_mm(const fm_context *context, double mm)
{
    return context->scale > 0 ? mm * 1e-3 * context->scale : INFINITY;
}

void fm_warn_once(fm_context *context, int kind, const char *format, ...)
{
    if (context->warned[kind] || !context->host.warn)
        return;
    context->warned[kind] = true;
    fm_error text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    context->host.warn(context->host.user, text.message);
}

void fm_warn_of_shortfall(fm_context *context, size_t placed, size_t wanted)
{
    fm_warn_once(context, FM_WARN_SHORTFALL,
                 "COUNT: only %zu of %zu symbols fit, a shortfall of %zu: lower SIZE or MIN_DISTANCE", placed,
                 wanted, wanted - placed);
    char entry[96];
    snprintf(entry, sizeof entry, "%lld (%zu of %zu)", (long long)context->id, placed, wanted);
    fm_digest_add(&context->shortfalls, entry);
}

void fm_warn_of_digests(fm_context *context)
{
    /* A single shortfall has had its warning already. */
    if (context->shortfalls.count > 1)
        fm_digest_warn(&context->shortfalls, &context->host,
                       "COUNT: these source features got too few symbols");
    fm_digest_free(&context->shortfalls);
}

fm_status fm_poll(const fm_context *context, fm_error *error)
{
    const fm_host *host = &context->host;
    return host->cancelled && host->cancelled(host->user) ? FM_FAIL(error, FM_CANCELLED, "cancelled") : FM_OK;
}

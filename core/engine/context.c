#include "engine/context.h"

#include "base/random.h"
#include "engine/registry.h"

#include <stdio.h>

fm_context fm_context_of(fm_workspace *workspace, const fm_options *options)
{
    return (fm_context){workspace, options, fm_options_number(options, FM_OPT_SCALE, 0), 0, NULL};
}

static fm_status check_length(void *scale, const fm_option *option, fm_term term, fm_error *error)
{
    double metres, denominator = *(const double *)scale;
    if (option->type != FM_LENGTH || (term.field.start && denominator > 0))
        return FM_OK;
    return fm_term_metres(option, term, term.field.start ? 1 : term.number, denominator, &metres, error);
}

fm_status fm_context_check(const fm_context *context, fm_error *error)
{
    double scale = context->scale;
    return fm_options_visit_terms(context->options, check_length, &scale, error);
}

double fm_term_number(const fm_context *context, fm_term term)
{
    if (!term.field.start)
        return term.number;
    fm_field_value value = fm_field_named(context->workspace, term.field);
    if (!value.text)
        return value.number;
    fm_span text = fm_span_trim(fm_span_of(value.text));
    static const char ambiguous[] = "the field '%.*s' has the text '%.*s', which is read with a decimal "
                                    "point. If the point separates thousands, remove it";
    if (fm_span_may_group_thousands(text))
        fm_warn_once(context->workspace, ambiguous, ambiguous, FM_SPAN_ARGS(term.field), FM_SPAN_ARGS(text));
    /* Infinity is out of every option's range, so it gets a warning even where null is allowed. */
    double number = text.length ? INFINITY : NAN;
    fm_number_parse(value.text, &number);
    return number;
}

/* Warns that the value in the term's field is of no use to `option`. */
static void warn_of_value(const fm_context *context, const fm_option *option, fm_term term, const char *fault,
                          const char *result)
{
    fm_digits digits;
    const char *text = fm_field_text(fm_field_named(context->workspace, term.field), &digits);
    fm_warn_once(context->workspace, option,
                 "%s: the field '%.*s' is %s or " FM_NOT_A_NUMBER ", as with %.60s; %s", option->name,
                 FM_SPAN_ARGS(term.field), fault, text ? text : "null", result);
}

double fm_setting_of(fm_context *context, const fm_option *option, fm_term term, double otherwise)
{
    double number = fm_term_number(context, term);
    if (option->type == FM_INTEGER)
        number = round(number);
    if ((!term.field.start || fm_option_accepts(option, number)) &&
        (option->type != FM_LENGTH ||
         fm_term_metres(option, term, number, context->scale, &number, NULL) == FM_OK))
        return number;
    if (term.field.start)
        warn_of_value(context, option, term, "null, out of range", "such features get the default");
    return otherwise;
}

static double read_value(fm_context *context, const fm_option *option, const fm_value *value, int term,
                         double otherwise)
{
    return value->count
               ? fm_setting_of(context, option, value->terms[term < value->count ? term : 0], otherwise)
               : otherwise;
}

double fm_setting_at(fm_context *context, const fm_option *option, int term, double otherwise)
{
    const fm_value *value = fm_options_value(context->options, option);
    if (context->workspace->field_names->count && value->count)
        otherwise =
            read_value(context, option, fm_options_underlying(context->options, option), term, otherwise);
    return read_value(context, option, value, term, otherwise);
}

double fm_setting(fm_context *context, const fm_option *option, double otherwise)
{
    return fm_setting_at(context, option, 0, otherwise);
}

bool fm_setting_is(const fm_context *context, const fm_option *option, const char *word)
{
    return fm_options_is(context->options, option, word);
}

const char *fm_setting_text(const fm_context *context, const fm_option *option, fm_digits *digits)
{
    const fm_value *value = fm_options_value(context->options, option);
    return value->field.start ? fm_field_text(fm_field_named(context->workspace, value->field), digits)
                              : value->text;
}

double fm_setting_lot(fm_context *context)
{
    /* Steps of the golden ratio spread the lots of any run of features evenly, so that their total is close.
     * The random start makes each of them unbiased. */
    return fm_uniform(fm_mix(fm_setting_key(context)) +
                      context->workspace->feature.identity * 0x9e3779b97f4a7c15u);
}

double fm_setting_count(fm_context *context, const fm_option *option)
{
    const fm_value *value = fm_options_value(context->options, option);
    if (!value->count)
        return -1;
    double lot = fm_setting_lot(context);
    double count = fm_term_number(context, value->terms[0]);
    if (fm_option_accepts(option, count))
        return floor(count) + (lot < count - floor(count));
    char fault[64];
    snprintf(fault, sizeof fault, "outside 0 to %s", fm_number_text(option->max).text);
    if (!isnan(count))
        warn_of_value(context, option, value->terms[0], fault, "such features stay empty");
    return 0;
}

uint32_t fm_setting_color(fm_context *context)
{
    const fm_value *value = fm_options_value(context->options, FM_OPT_COLOR);
    uint32_t color = context->options->pattern->color;
    if (!value->field.start)
        return (uint32_t)fm_options_number(context->options, FM_OPT_COLOR, color);
    const fm_value *fallback = fm_options_underlying(context->options, FM_OPT_COLOR);
    color = fallback->count ? (uint32_t)fallback->terms[0].number : color;
    fm_digits digits;
    const char *text = fm_setting_text(context, FM_OPT_COLOR, &digits);
    if (!text || !fm_color_parse(text, &color))
        fm_note_value(context->workspace,
                      "COLOR: these values are no colours, so their features get the default", text);
    return color;
}

uint64_t fm_setting_seed(fm_context *context)
{
    fm_span field = fm_options_value(context->options, FM_OPT_SEED)->terms[0].field;
    const char *text = field.start ? fm_field_named(context->workspace, field).text : NULL;
    fm_span name = fm_span_trim(fm_span_of(text ? text : ""));
    double number;
    if (name.length && !fm_number_parse(text, &number))
        return fm_hash_bytes(0, name.start, name.length);
    return (uint64_t)fm_setting(context, FM_OPT_SEED, 1);
}

/* The preset's VARIANT and the user's both count, so that the parts of a stack stay apart under any. */
static uint64_t add_variants(const fm_context *context, uint64_t key)
{
    const fm_value *values[] = {fm_options_underlying(context->options, FM_OPT_VARIANT),
                                fm_options_value(context->options, FM_OPT_VARIANT)};
    for (int i = 0; i < (values[0] == values[1] ? 1 : 2); i++)
        if (values[i]->text && !values[i]->is_keyword)
            key = fm_hash_bytes(key, values[i]->text, fm_span_of(values[i]->text).length);
    return key;
}

uint64_t fm_setting_key(fm_context *context)
{
    return add_variants(context, fm_hash(fm_mix(fm_setting_seed(context)), context->options->pattern->salt));
}

bool fm_setting_has_variant(const fm_context *context)
{
    return add_variants(context, 0) != 0;
}

double fm_map_mm(const fm_context *context, double mm)
{
    return context->scale > 0 ? mm * 1e-3 * context->scale : INFINITY;
}

void fm_warn(const fm_context *context, const char *message)
{
    fm_warn_once(context->workspace, message, "%s", message);
}

void fm_warn_of_shortfall(const fm_context *context, size_t placed, size_t wanted)
{
    static const char first[] =
        "COUNT: only %zu of %zu symbols fit, a shortfall of %zu: lower SIZE or MIN_DISTANCE";
    fm_warn_once(context->workspace, first, first, placed, wanted, wanted - placed);
    char entry[96];
    snprintf(entry, sizeof entry, "%lld (%zu of %zu)", (long long)context->workspace->feature.id, placed,
             wanted);
    /* A single shortfall has had its warning already. */
    fm_note(context->workspace, "COUNT: these source features got too few symbols", 2, entry);
}

fm_status fm_poll(const fm_context *context, fm_error *error)
{
    const fm_cursor_host *host = &context->workspace->host;
    return host->cancelled && host->cancelled(host->user) ? FM_FAIL(error, FM_CANCELLED, "cancelled") : FM_OK;
}

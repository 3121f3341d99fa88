#include "options/value.h"

#include "base/array.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    double metres;
    bool on_map;
} units[] = {{"mm", 1e-3, true},
             {"pt", 0.0254 / 72, true},
             {"km", 1e3, false},
             {"ft", 0.3048, false},
             {"m", 1, false}};

static const double SHORTEST_METRES = 1e-6, LONGEST_METRES = 1e8;

bool fm_option_accepts(const fm_option *option, double number)
{
    if (option->type == FM_LENGTH)
        return isfinite(number) && (option->min > 0 ? number > 0 : number >= 0);
    return number >= option->min && number <= option->max &&
           (option->type != FM_INTEGER || number == floor(number));
}

fm_status fm_term_metres(const fm_option *option, fm_term term, double number, double scale, double *metres,
                         fm_error *error)
{
    if (term.on_map && number != 0 && scale == 0)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "%s is a length on the map, so it needs SCALE, such as SCALE=25000", option->name);
    *metres = number * term.unit * (term.on_map ? scale : 1);
    if (number != 0 && !(*metres >= SHORTEST_METRES && *metres <= LONGEST_METRES))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "%s comes to %s m on the ground; it must lie between 0.000001 m and 100000 km",
                       option->name, fm_number_rounded(*metres, 4).text);
    return FM_OK;
}

static bool set_unit(fm_span name, fm_term *term)
{
    for (size_t i = 0; i < FM_COUNT_OF(units); i++) {
        if (fm_span_is(name, units[i].name)) {
            term->unit = units[i].metres;
            term->on_map = units[i].on_map;
            return true;
        }
    }
    return false;
}

static fm_status fail_bare_length(fm_span text, const char *space, fm_error *error)
{
    return FM_FAIL(error, FM_BAD_OPTION,
                   "a length needs a unit: write %.*s%smm for the map or %.*s%sm for the ground",
                   FM_SPAN_ARGS(text), space, FM_SPAN_ARGS(text), space);
}

/* "@name", or "@name unit" for a length. */
static fm_status parse_field(const fm_option *option, fm_span text, fm_term *term, fm_error *error)
{
    if (!option->per_feature)
        return FM_FAIL(error, FM_BAD_OPTION, "this option cannot come from a field");
    size_t end = text.length;
    if (option->type == FM_LENGTH) {
        while (end && text.start[end - 1] != ' ')
            end--;
        if (!end || !set_unit((fm_span){text.start + end, text.length - end}, term))
            return fail_bare_length(text, " ", error);
    }
    term->field = fm_span_trim((fm_span){text.start + 1, end - 1});
    return term->field.length ? FM_OK : FM_FAIL(error, FM_BAD_OPTION, "a field's name must follow the @");
}

static fm_status fail_not_number(const fm_option *option, fm_error *error)
{
    const char *kind = option->type == FM_LENGTH    ? "a length such as 2mm or 50m"
                       : option->type == FM_INTEGER ? "a whole number"
                                                    : "a number";
    return FM_FAIL(error, FM_BAD_OPTION, "expected %s%s%s", kind, option->words ? ", or " : "",
                   option->words ? option->words : "");
}

static fm_status parse_term(const fm_option *option, fm_span text, fm_term *term, fm_error *error)
{
    *term = (fm_term){.unit = 1};
    if (text.length && *text.start == '@')
        return parse_field(option, text, term, error);
    fm_span rest = text;
    if (!fm_span_take_number(&rest, &term->number))
        return fail_not_number(option, error);
    rest = fm_span_trim(rest);
    if (option->type != FM_LENGTH) {
        if (rest.length && !(option->max >= 99 && option->max <= 100 && fm_span_is(rest, "%")))
            return fail_not_number(option, error);
        if (!fm_option_accepts(option, term->number))
            return FM_FAIL(error, FM_BAD_OPTION, "must be a %snumber from %s to %s",
                           option->type == FM_INTEGER ? "whole " : "", fm_number_text(option->min).text,
                           fm_number_text(option->max).text);
        return FM_OK;
    }
    if (!fm_option_accepts(option, term->number))
        return FM_FAIL(error, FM_BAD_OPTION,
                       option->min > 0 ? "must be more than 0" : "must not be negative");
    if (!rest.length)
        return term->number == 0 ? FM_OK : fail_bare_length(text, "", error);
    if (!set_unit(rest, term))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "unknown unit '%.*s': use mm or pt for the map, and m, km or ft for the ground",
                       FM_SPAN_ARGS(rest));
    return FM_OK;
}

static bool has_comma_between_digits(fm_span text)
{
    for (size_t i = 1; i + 1 < text.length; i++)
        if (text.start[i] == ',' && strchr("0123456789", text.start[i - 1]) &&
            strchr("0123456789", text.start[i + 1]))
            return true;
    return false;
}

static fm_status fail_decimal_comma(fm_error *error)
{
    return FM_FAIL(error, FM_BAD_OPTION,
                   "write numbers with a decimal point and no thousands separator, not with a decimal comma");
}

static fm_status parse_terms(const fm_option *option, fm_span text, fm_value *value, fm_error *error)
{
    int most = option->terms ? option->terms : 1;
    if (has_comma_between_digits(text) && !(option->type != FM_LENGTH && most > 1))
        return fail_decimal_comma(error);
    for (fm_span piece; fm_span_split(&text, ',', &piece); value->count++) {
        if (value->count == most)
            return FM_FAIL(error, FM_BAD_OPTION, "takes at most %d value%s", most, most > 1 ? "s" : "");
        FM_TRY(parse_term(option, piece, &value->terms[value->count], error));
    }
    if (value->count > 1 && value->count < most)
        return FM_FAIL(error, FM_BAD_OPTION, "takes one value or %d", most);
    return FM_OK;
}

static fm_status parse_scale(const fm_option *option, fm_span text, fm_value *value, fm_error *error)
{
    fm_span rest = text, first;
    if (fm_span_split(&rest, ':', &first) && rest.start && fm_span_is(first, "1"))
        text = fm_span_trim(rest);
    if (fm_span_may_group_thousands(text))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "write the scale with no thousands separator, as 25000 or 1:25000");
    fm_option number = *option;
    number.per_feature = false;
    return parse_terms(&number, text, value, error);
}

static fm_status parse_boolean(fm_span text, fm_value *value, fm_error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < FM_COUNT_OF(words); i++) {
        if (fm_span_is(text, words[i])) {
            value->terms[value->count++] = (fm_term){.number = (double)(i % 2), .unit = 1};
            return FM_OK;
        }
    }
    return FM_FAIL(error, FM_BAD_OPTION, "expected YES or NO");
}

/* "r,g,b" or "r,g,b,a" from 0 to 255, as QGIS keeps a colour in a field. */
static bool parse_channels(fm_span text, uint32_t *color)
{
    uint32_t bits = 0;
    int count = 0;
    for (fm_span piece; fm_span_split(&text, ',', &piece); count++) {
        double channel;
        if (!fm_span_take_number(&piece, &channel) || piece.length || !(channel >= 0 && channel <= 255) ||
            channel != floor(channel))
            return false;
        bits = bits << 8 | (uint32_t)channel;
    }
    if (count == 3 || count == 4)
        *color = count == 3 ? bits << 8 | 0xff : bits;
    return count == 3 || count == 4;
}

bool fm_color_parse(const char *whole, uint32_t *color)
{
    fm_span text = fm_span_trim(fm_span_of(whole));
    static const struct {
        const char *name, *hex;
    } names[] = {{"black", "#000"},     {"white", "#fff"},   {"red", "#f00"},     {"green", "#008000"},
                 {"blue", "#00f"},      {"gray", "#808080"}, {"grey", "#808080"}, {"brown", "#a52a2a"},
                 {"orange", "#ffa500"}, {"yellow", "#ff0"}};
    for (size_t i = 0; i < FM_COUNT_OF(names); i++)
        if (fm_span_is(text, names[i].name))
            text = fm_span_of(names[i].hex);
    size_t digits = text.length - 1;
    if (!text.length || *text.start != '#' || (digits != 3 && digits != 6 && digits != 8) ||
        strspn(text.start + 1, "0123456789abcdefABCDEF") != digits)
        return parse_channels(text, color);
    unsigned long bits = strtoul(text.start + 1, NULL, 16);
    if (digits == 3)
        bits = ((bits & 0xf00) << 8 | (bits & 0xf0) << 4 | (bits & 0xf)) * 0x11;
    *color = (uint32_t)(digits == 8 ? bits : bits << 8 | 0xff);
    return true;
}

/* The number is 0xRRGGBBAA. */
static fm_status parse_color(fm_value *value, fm_error *error)
{
    uint32_t color;
    if (!fm_color_parse(value->text, &color))
        return FM_FAIL(error, FM_BAD_OPTION, "expected a colour as #RRGGBB or #RRGGBBAA");
    value->terms[value->count++] = (fm_term){.number = color, .unit = 1};
    return FM_OK;
}

static fm_status parse_class(fm_span text, fm_class_spec *spec, fm_error *error)
{
    static const fm_option share = {.type = FM_NUMBER, .max = 1e15, .per_feature = true};
    *spec = (fm_class_spec){.share = {.number = 1, .unit = 1}};
    fm_span piece;
    fm_span_split(&text, ':', &spec->name);
    if (!spec->name.length)
        return FM_FAIL(error, FM_BAD_OPTION, "a symbol's name is missing");
    if (fm_span_split(&text, ':', &piece) && piece.length) {
        piece.length -= piece.start[piece.length - 1] == '%';
        FM_TRY(parse_term(&share, piece, &spec->share, error));
    }
    spec->has_size = fm_span_split(&text, ':', &piece) && piece.length;
    if (spec->has_size)
        FM_TRY(parse_term(FM_OPT_SIZE, piece, &spec->size, error));
    spec->has_clearance = fm_span_split(&text, ':', &piece) && piece.length;
    if (spec->has_clearance)
        FM_TRY(parse_term(FM_OPT_MIN_DISTANCE, piece, &spec->clearance, error));
    return text.start ? FM_FAIL(error, FM_BAD_OPTION, "expected name[:share[:size[:clearance]]]") : FM_OK;
}

fm_status fm_classes_parse(const char *text, fm_class_spec *classes, size_t *count, fm_error *error)
{
    fm_span whole = fm_span_of(text), rest = whole, piece;
    for (*count = 0; fm_span_split(&rest, ',', &piece); ++*count) {
        if (*count == FM_MAX_CLASSES)
            return FM_FAIL(error, FM_BAD_OPTION, "takes at most %d symbols", FM_MAX_CLASSES);
        fm_status status = parse_class(piece, &classes[*count], error);
        if (status != FM_OK)
            return has_comma_between_digits(whole) ? fail_decimal_comma(error) : status;
    }
    return FM_OK;
}

static fm_status parse_group(fm_span text, fm_group_spec *group, fm_error *error)
{
    fm_span_split(&text, ':', &group->field);
    if (group->field.length && *group->field.start == '@')
        group->field = (fm_span){group->field.start + 1, group->field.length - 1};
    if (!group->field.length)
        return FM_FAIL(error, FM_BAD_OPTION, "a field's name is missing");
    char color[32] = "";
    if ((group->has_color = text.start) && text.length < sizeof color)
        memcpy(color, text.start, text.length);
    return !group->has_color || fm_color_parse(color, &group->color)
               ? FM_OK
               : FM_FAIL(error, FM_BAD_OPTION,
                         "expected field[:colour], with a colour as #RRGGBB or #RRGGBBAA");
}

fm_status fm_groups_parse(const char *text, fm_group_spec *groups, size_t *count, fm_error *error)
{
    fm_span rest = fm_span_of(text), piece;
    for (*count = 0; fm_span_split(&rest, ',', &piece); ++*count) {
        if (*count == FM_MAX_GROUPS)
            return FM_FAIL(error, FM_BAD_OPTION, "takes at most %d groups", FM_MAX_GROUPS);
        FM_TRY(parse_group(piece, &groups[*count], error));
        for (size_t i = 0; i < *count; i++)
            if (fm_span_equal(groups[i].field, groups[*count].field))
                return FM_FAIL(error, FM_BAD_OPTION, "'%.*s' is given twice", FM_SPAN_ARGS(groups[i].field));
    }
    return FM_OK;
}

fm_status fm_source_distance(fm_span text, fm_term *term, fm_error *error)
{
    static const fm_option distance = {.name = "distance", .type = FM_LENGTH};
    fm_status status =
        has_comma_between_digits(text) ? fail_decimal_comma(error) : parse_term(&distance, text, term, error);
    if (status != FM_OK)
        fm_error_prefix(error, "distance: ");
    return status;
}

static fm_status parse_sources(fm_span text, fm_error *error)
{
    int count = 0;
    fm_term term;
    for (fm_source_entry entry; fm_sources_next(&text, &entry);) {
        if (++count > FM_MAX_SOURCES)
            return FM_FAIL(error, FM_BAD_OPTION, "takes at most %d sources", FM_MAX_SOURCES);
        if (entry.distance.length)
            FM_TRY(fm_source_distance(entry.distance, &term, error));
    }
    return count ? FM_OK : FM_FAIL(error, FM_BAD_OPTION, "the value names no source");
}

static fm_status parse(const fm_option *option, fm_span text, fm_value *value, fm_error *error)
{
    fm_hint hint = {.given = text};
    fm_span words = option->words ? fm_span_of(option->words) : (fm_span){0}, word;
    while (fm_span_split(&words, '|', &word)) {
        if (fm_span_equal(word, text)) {
            value->is_keyword = true;
            return FM_OK;
        }
        fm_hint_add(&hint, word);
    }
    bool textual = option->type == FM_COLOR || option->type == FM_SYMBOLS || option->type == FM_TEXT;
    if (textual && option->per_feature && text.length && *text.start == '@') {
        fm_term term;
        FM_TRY(parse_field(option, text, &term, error));
        value->field = term.field;
        return FM_OK;
    }
    switch (option->type) {
    case FM_BOOLEAN:
        return parse_boolean(text, value, error);
    case FM_CHOICE:
        return FM_FAIL(error, FM_BAD_OPTION, "%s", fm_hint_text(&hint));
    case FM_SCALE:
        return parse_scale(option, text, value, error);
    case FM_COLOR:
        return parse_color(value, error);
    case FM_SYMBOLS: {
        fm_class_spec classes[FM_MAX_CLASSES];
        size_t count;
        return fm_classes_parse(value->text, classes, &count, error);
    }
    case FM_GROUPS: {
        fm_group_spec groups[FM_MAX_GROUPS];
        size_t count;
        return fm_groups_parse(value->text, groups, &count, error);
    }
    case FM_SOURCES:
        return parse_sources(text, error);
    case FM_TEXT:
    case FM_SOURCE:
        return text.length ? FM_OK : FM_FAIL(error, FM_BAD_OPTION, "the value is empty");
    default:
        return parse_terms(option, text, value, error);
    }
}

fm_status fm_value_parse(const fm_option *option, const char *text, fm_value *value, fm_error *error)
{
    *value = (fm_value){.text = text};
    fm_span span = fm_span_trim(fm_span_of(text));
    fm_status status = parse(option, span, value, error);
    if (status != FM_OK)
        fm_error_prefix(error, "%s=%.*s: ", option->name, FM_SPAN_ARGS(span));
    return status;
}

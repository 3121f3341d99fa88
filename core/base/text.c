#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

fm_span fm_span_of(const char *text)
{
    return (fm_span){text, strlen(text)};
}

fm_span fm_span_trim(fm_span span)
{
    /* Word processors put a no-break space before a unit. */
    while (span.length) {
        size_t skip = is_space(*span.start)                                   ? 1
                      : span.length > 1 && !memcmp(span.start, "\xc2\xa0", 2) ? 2
                                                                              : 0;
        if (!skip)
            break;
        span.start += skip;
        span.length -= skip;
    }
    while (span.length && is_space(span.start[span.length - 1]))
        span.length--;
    return span;
}

bool fm_span_split(fm_span *rest, char separator, fm_span *piece)
{
    if (!rest->start)
        return false;
    const char *end = memchr(rest->start, separator, rest->length);
    size_t length = end ? (size_t)(end - rest->start) : rest->length;
    *piece = fm_span_trim((fm_span){rest->start, length});
    *rest = end ? (fm_span){end + 1, rest->length - length - 1} : (fm_span){NULL, 0};
    return true;
}

bool fm_span_equal(fm_span a, fm_span b)
{
    if (a.length != b.length)
        return false;
    for (size_t i = 0; i < a.length; i++)
        if (lower(a.start[i]) != lower(b.start[i]))
            return false;
    return true;
}

bool fm_span_is(fm_span span, const char *word)
{
    return fm_span_equal(span, fm_span_of(word));
}

/* Reads "e-12" at `at`, if it is there, and returns the position after it. */
static const char *take_exponent(const char *at, const char *end, int *exponent)
{
    if (at == end || lower(*at) != 'e')
        return at;
    const char *digit = at + 1;
    bool negative = digit < end && *digit == '-';
    if (digit < end && (*digit == '-' || *digit == '+'))
        digit++;
    if (digit == end || !is_digit(*digit))
        return at;
    int value = 0;
    for (; digit < end && is_digit(*digit); digit++)
        value = value < 10000 ? 10 * value + (*digit - '0') : value;
    *exponent += negative ? -value : value;
    return digit;
}

bool fm_span_take_number(fm_span *span, double *number)
{
    /* strtod rounds rightly but expects the locale's decimal sign, so it gets "15e-1" for "1.5". */
    enum { MAX_DIGITS = 64 };
    char plain[MAX_DIGITS + 16];
    const char *at = span->start, *end = at + span->length;
    bool negative = at < end && *at == '-', fraction = false;
    if (at < end && (*at == '-' || *at == '+'))
        at++;
    int digits = 0, exponent = 0;
    for (; at < end && (is_digit(*at) || (*at == '.' && !fraction)); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        if (digits == MAX_DIGITS)
            return false;
        plain[digits++] = *at;
        exponent -= fraction;
    }
    if (!digits)
        return false;
    at = take_exponent(at, end, &exponent);
    snprintf(plain + digits, 16, "e%d", exponent);
    double value = strtod(plain, NULL);
    if (!isfinite(value))
        return false;
    *number = negative ? -value : value;
    *span = (fm_span){at, (size_t)(end - at)};
    return true;
}

bool fm_number_parse(const char *text, double *number)
{
    fm_span span = fm_span_trim(fm_span_of(text));
    double parsed;
    if (!fm_span_take_number(&span, &parsed) || span.length)
        return false;
    *number = parsed;
    return true;
}

bool fm_span_may_group_thousands(fm_span span)
{
    size_t sign = span.length && *span.start == '-';
    if (span.length < sign + 5 || span.length > sign + 7 || span.start[sign] == '0')
        return false;
    for (size_t i = sign; i < span.length; i++)
        if (i == span.length - 4 ? span.start[i] != '.' : !is_digit(span.start[i]))
            return false;
    return true;
}

char *fm_span_copy(fm_span span)
{
    char *copy = malloc(span.length + 1);
    if (copy) {
        memcpy(copy, span.length ? span.start : "", span.length);
        copy[span.length] = '\0';
    }
    return copy;
}

static fm_digits print_digits(double number, int digits)
{
    fm_digits local, out = {{0}};
    snprintf(local.text, sizeof local.text, "%.*g", digits, number);
    size_t length = 0;
    for (const char *c = local.text; *c; c++) {
        if (is_digit(*c) || strchr("+-einfa", *c))
            out.text[length++] = *c;
        else if (length && out.text[length - 1] != '.')
            out.text[length++] = '.';
    }
    return out;
}

static double read_digits(const fm_digits *digits, double otherwise)
{
    fm_span span = fm_span_of(digits->text);
    fm_span_take_number(&span, &otherwise);
    return otherwise;
}

fm_digits fm_number_text(double number)
{
    fm_digits brief = print_digits(number, 15);
    return read_digits(&brief, number) == number ? brief : print_digits(number, 17);
}

fm_digits fm_number_rounded(double number, int digits)
{
    /* Printed twice, so that 25000 to three digits is not "2.5e+04". */
    fm_digits rounded = print_digits(number, digits);
    return print_digits(read_digits(&rounded, number), digits > 15 ? digits : 15);
}

/* A name with so few wrong letters is taken for a slip of the pen. */
enum { SLIP = 2 };

static size_t edit_distance(fm_span a, fm_span b)
{
    enum { LONGEST = 40 };
    if (a.length > LONGEST || b.length > LONGEST)
        return LONGEST;
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= b.length; j++)
        row[j] = j;
    for (size_t i = 0; i < a.length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b.length; j++) {
            size_t change = diagonal + (lower(a.start[i]) != lower(b.start[j]));
            size_t gap = (row[j] < row[j + 1] ? row[j] : row[j + 1]) + 1;
            diagonal = row[j + 1];
            row[j + 1] = change < gap ? change : gap;
        }
    }
    return row[b.length];
}

void fm_hint_add(fm_hint *hint, fm_span name)
{
    size_t distance = edit_distance(hint->given, name), used = strlen(hint->names);
    if (!hint->nearest.start || distance < hint->distance) {
        hint->nearest = name;
        hint->distance = distance;
    }
    snprintf(hint->names + used, sizeof hint->names - used, "%s%.*s", used ? ", " : "", FM_SPAN_ARGS(name));
}

const char *fm_hint_text(fm_hint *hint)
{
    if (!hint->nearest.start)
        return "there are none to choose from";
    if (hint->distance <= SLIP && hint->distance < hint->given.length)
        snprintf(hint->advice, sizeof hint->advice, "did you mean %.*s? The choices are %.300s",
                 FM_SPAN_ARGS(hint->nearest), hint->names);
    else
        snprintf(hint->advice, sizeof hint->advice, "the choices are %s", hint->names);
    return hint->advice;
}

bool fm_suggest_name(const char *given, const char *const *names, size_t count, fm_error *advice)
{
    fm_hint hint = {.given = fm_span_trim(fm_span_of(given))};
    for (size_t i = 0; i < count; i++)
        fm_hint_add(&hint, fm_span_of(names[i]));
    snprintf(advice->message, sizeof advice->message, "%s", fm_hint_text(&hint));
    return count && hint.distance <= SLIP;
}

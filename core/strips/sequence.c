#include "strips/sequence.h"

#include "base/text.h"

const char *const fm_course_marks[FM_COURSE_MARKS] = {"dash",   "dot",     "ring",  "oval",  "crescent",
                                                      "ticked", "slashed", "joint", "slant", "pinch",
                                                      "wiggle", "zigzag",  "line",  "solid", "gap"};

/* The room that each mark takes unless :N says otherwise. */
static const double USUAL_WIDTHS[FM_SYMBOL + 1] = {
    [FM_DASH] = 3,     [FM_DOT] = 0.7,   [FM_RING] = 1.8,  [FM_OVAL] = 2.4,  [FM_CRESCENT] = 1.8,
    [FM_TICKED] = 3,   [FM_SLASHED] = 3, [FM_JOINT] = 3.6, [FM_SLANT] = 3.6, [FM_PINCH] = 3.6,
    [FM_WIGGLE] = 0.7, [FM_ZIGZAG] = 2,  [FM_GAP] = 1,     [FM_SYMBOL] = 1.8};

static const double USUAL_WAVELENGTH = 5, SHORTEST_WAVELENGTH = 1.5, SMALLEST_SIZE = 0.05;

/* One word, such as shell:2:1.2. A number that it lacks is 0. */
typedef struct {
    fm_span name;
    double number, size;
} word;

static fm_status fail_unknown(fm_span name, fm_error *error)
{
    static const char *const others[] = {"height", "shift", "wave", "bold", "loose", "swell"};
    fm_hint hint = {.given = name};
    for (size_t i = 0; i < FM_COURSE_MARKS + FM_COUNT_OF(others); i++)
        fm_hint_add(&hint,
                    fm_span_of(i < FM_COURSE_MARKS ? fm_course_marks[i] : others[i - FM_COURSE_MARKS]));
    return FM_FAIL(error, FM_BAD_OPTION, "unknown word '%.*s': %s, or a symbol's name", FM_SPAN_ARGS(name),
                   fm_hint_text(&hint));
}

static fm_status add_mark(fm_course *course, word given, fm_symbol_library *symbols, fm_error *error)
{
    fm_slot slot = {.size = given.size};
    while (slot.mark < FM_COURSE_MARKS && !fm_span_is(given.name, fm_course_marks[slot.mark]))
        slot.mark++;
    if (slot.mark == FM_SYMBOL) {
        fm_status status = given.name.length ? fm_symbol_find(symbols, given.name, false, &slot.symbol, error)
                                             : FM_BAD_OPTION;
        FM_TRY(status == FM_BAD_OPTION ? fail_unknown(given.name, error) : status);
    } else if (given.size > 0 && slot.mark != FM_DOT) {
        return FM_FAIL(error, FM_BAD_OPTION,
                       "only a dot or a symbol takes a second number, which is its size");
    }
    if (course->slot_count == FM_MOST_SLOTS)
        return FM_FAIL(error, FM_BAD_OPTION, "a course has at most %d marks", FM_MOST_SLOTS);
    slot.width = given.number > 0 ? given.number : USUAL_WIDTHS[slot.mark];
    slot.middle = course->period + slot.width / 2;
    course->slots[course->slot_count++] = slot;
    course->period += slot.width;
    return FM_OK;
}

static fm_status read_word(fm_span text, word *read, fm_error *error)
{
    fm_span rest = text, digits;
    *read = (word){.number = 0};
    fm_span_split(&rest, ':', &read->name);
    for (double *number = &read->number; fm_span_split(&rest, ':', &digits); number = &read->size)
        if (read->size > 0 || !fm_span_take_number(&digits, number) || digits.length ||
            *number < (number == &read->size ? SMALLEST_SIZE : FM_NARROWEST_SLOT) || *number > FM_WIDEST_SLOT)
            return FM_FAIL(error, FM_BAD_OPTION,
                           "in '%.*s', expected a number of SPACINGs from %s to %s after the colon",
                           FM_SPAN_ARGS(text),
                           fm_number_text(number == &read->size ? SMALLEST_SIZE : FM_NARROWEST_SLOT).text,
                           fm_number_text(FM_WIDEST_SLOT).text);
    return FM_OK;
}

/* The switch that a word turns on, or NULL. */
static bool *switch_for(fm_course *course, fm_span name)
{
    const struct {
        const char *name;
        bool *flag;
    } switches[] = {{"line", &course->has_line},
                    {"bold", &course->is_bold},
                    {"solid", &course->is_solid},
                    {"loose", &course->is_loose},
                    {"swell", &course->swells}};
    for (size_t i = 0; i < FM_COUNT_OF(switches); i++)
        if (fm_span_is(name, switches[i].name))
            return switches[i].flag;
    return NULL;
}

static fm_status add_word(fm_course *course, fm_span text, fm_symbol_library *symbols, fm_error *error)
{
    word given;
    FM_TRY(read_word(text, &given, error));
    bool *flag = switch_for(course, given.name);
    if (flag && given.number > 0)
        return FM_FAIL(error, FM_BAD_OPTION, "%.*s takes no number%s", FM_SPAN_ARGS(given.name),
                       flag == &course->has_line ? "; LINE_WIDTH sets its width" : "");
    if (fm_span_is(given.name, "wave") && given.number > 0 && given.number < SHORTEST_WAVELENGTH)
        return FM_FAIL(error, FM_BAD_OPTION, "a wave is at least %s SPACINGs long",
                       fm_number_text(SHORTEST_WAVELENGTH).text);
    if (flag)
        *flag = true;
    else if (fm_span_is(given.name, "height") && given.size == 0)
        course->height = given.number > 0 ? given.number : 1;
    else if (fm_span_is(given.name, "shift") && given.size == 0)
        course->shift = given.number > 0 ? given.number : 1;
    else if (fm_span_is(given.name, "wave") && given.size == 0)
        course->wavelength = given.number > 0 ? given.number : USUAL_WAVELENGTH;
    else
        return add_mark(course, given, symbols, error);
    return FM_OK;
}

static fm_status add_course(fm_sequence *sequence, fm_span words, fm_symbol_library *symbols, fm_error *error)
{
    if (sequence->count == FM_MOST_COURSES)
        return FM_FAIL(error, FM_BAD_OPTION, "there are at most %d courses", FM_MOST_COURSES);
    /* A decimal comma would otherwise be reported as an unknown word. */
    if (words.length && *words.start >= '0' && *words.start <= '9')
        return FM_FAIL(error, FM_BAD_OPTION,
                       "a course cannot start with a number, and a decimal comma is not read");
    fm_course *course = &sequence->courses[sequence->count++];
    *course = (fm_course){.base = sequence->height, .height = 1};
    for (fm_span text; fm_span_split(&words, ' ', &text);)
        if (text.length)
            FM_TRY(add_word(course, text, symbols, error));
    if (course->swells && course->period < SHORTEST_WAVELENGTH)
        return FM_FAIL(error, FM_BAD_OPTION, "swell needs marks that take at least %s SPACINGs",
                       fm_number_text(SHORTEST_WAVELENGTH).text);
    course->wavelength = course->swells ? course->period : course->wavelength;
    course->has_line = course->has_line || course->is_bold;
    sequence->height += course->height;
    return FM_OK;
}

fm_status fm_sequence_parse(const char *option, const char *text, fm_symbol_library *symbols,
                            fm_sequence *sequence, fm_error *error)
{
    *sequence = (fm_sequence){0};
    bool draws = false;
    for (fm_span rest = fm_span_of(text), words; fm_span_split(&rest, ',', &words);) {
        fm_status status = add_course(sequence, words, symbols, error);
        if (status != FM_OK) {
            fm_error_prefix(error, "%s: ", option);
            return status;
        }
        const fm_course *course = &sequence->courses[sequence->count - 1];
        draws = draws || course->has_line || course->is_solid || fm_course_density(course) > 0;
    }
    return draws ? FM_OK
                 : FM_FAIL(error, FM_BAD_OPTION, "%s=%.100s draws nothing: give a mark such as dash", option,
                           text);
}

double fm_course_density(const fm_course *course)
{
    double marks = 0;
    for (const fm_slot *slot = course->slots; slot < course->slots + course->slot_count; slot++) {
        bool twofold = slot->mark == FM_TICKED || slot->mark == FM_SLASHED || slot->mark == FM_PINCH;
        marks += (slot->symbol ? fm_max((double)slot->symbol->shape.paths.count, 1)
                  : twofold    ? 2
                               : slot->mark != FM_GAP) /
                 course->period;
    }
    return marks;
}

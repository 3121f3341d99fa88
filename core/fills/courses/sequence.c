#include "fills/courses/sequence.h"

#include "base/text.h"

const char *const fm_course_marks[FM_COURSE_MARKS] = {
    "dash", "dot", "ring", "oval", "crescent", "ticked", "slashed", "joint", "slant", "line", "gap"};

/* The room that each mark takes unless :N says otherwise. */
static const double USUAL_WIDTHS[FM_COURSE_MARKS] = {
    [FM_DASH] = 3,   [FM_DOT] = 0.7,   [FM_RING] = 1.8,  [FM_OVAL] = 2.4,  [FM_CRESCENT] = 1.8,
    [FM_TICKED] = 3, [FM_SLASHED] = 3, [FM_JOINT] = 3.6, [FM_SLANT] = 3.6, [FM_GAP] = 1};

static const double USUAL_WAVELENGTH = 5, SHORTEST_WAVELENGTH = 1.5;

/* `number` is 0 if the word has none. */
static fm_status add_mark(fm_course *course, fm_span name, double number, fm_error *error)
{
    fm_hint hint = {.given = name};
    fm_course_mark mark = 0;
    for (; mark < FM_COURSE_MARKS && !fm_span_is(name, fm_course_marks[mark]); mark++)
        fm_hint_add(&hint, fm_span_of(fm_course_marks[mark]));
    if (mark == FM_COURSE_MARKS) {
        fm_hint_add(&hint, fm_span_of("height"));
        fm_hint_add(&hint, fm_span_of("wave"));
        return FM_FAIL(error, FM_BAD_OPTION, "COURSES: unknown word '%.*s': %s", FM_SPAN_ARGS(name),
                       fm_hint_text(&hint));
    }
    if (mark == FM_BASE_LINE) {
        course->has_line = true;
        return number > 0
                   ? FM_FAIL(error, FM_BAD_OPTION, "COURSES: line takes no number; LINE_WIDTH sets its width")
                   : FM_OK;
    }
    if (course->slot_count == FM_MOST_SLOTS)
        return FM_FAIL(error, FM_BAD_OPTION, "COURSES: a course has at most %d marks", FM_MOST_SLOTS);
    double width = number > 0 ? number : USUAL_WIDTHS[mark];
    course->slots[course->slot_count++] = (fm_slot){mark, course->period + width / 2, width};
    course->period += width;
    return FM_OK;
}

static fm_status add_word(fm_course *course, fm_span word, fm_error *error)
{
    fm_span rest = word, name;
    double number = 0;
    fm_span_split(&rest, ':', &name);
    if (rest.start && (!fm_span_take_number(&rest, &number) || rest.length || number < FM_NARROWEST_SLOT ||
                       number > FM_WIDEST_SLOT))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "COURSES: in '%.*s', expected a number of SPACINGs from %s to %s after the colon",
                       FM_SPAN_ARGS(word), fm_number_text(FM_NARROWEST_SLOT).text,
                       fm_number_text(FM_WIDEST_SLOT).text);
    if (fm_span_is(name, "wave") && number > 0 && number < SHORTEST_WAVELENGTH)
        return FM_FAIL(error, FM_BAD_OPTION, "COURSES: a wave is at least %s SPACINGs long",
                       fm_number_text(SHORTEST_WAVELENGTH).text);
    if (fm_span_is(name, "height"))
        course->height = number > 0 ? number : 1;
    else if (fm_span_is(name, "wave"))
        course->wavelength = number > 0 ? number : USUAL_WAVELENGTH;
    else
        return add_mark(course, name, number, error);
    return FM_OK;
}

fm_status fm_sequence_parse(const char *text, fm_sequence *sequence, fm_error *error)
{
    *sequence = (fm_sequence){0};
    bool draws = false;
    for (fm_span rest = fm_span_of(text), words; fm_span_split(&rest, ',', &words);) {
        if (sequence->count == FM_MOST_COURSES)
            return FM_FAIL(error, FM_BAD_OPTION, "COURSES: there are at most %d courses", FM_MOST_COURSES);
        /* A decimal comma would otherwise be reported as an unknown word. */
        if (words.length && *words.start >= '0' && *words.start <= '9')
            return FM_FAIL(error, FM_BAD_OPTION,
                           "COURSES: a course cannot start with a number, and a decimal comma is not read");
        fm_course *course = &sequence->courses[sequence->count++];
        *course = (fm_course){.base = sequence->height, .height = 1};
        for (fm_span word; fm_span_split(&words, ' ', &word);)
            if (word.length)
                FM_TRY(add_word(course, word, error));
        sequence->height += course->height;
        draws = draws || course->has_line;
        for (int i = 0; i < course->slot_count; i++)
            draws = draws || course->slots[i].mark != FM_GAP;
    }
    return draws ? FM_OK
                 : FM_FAIL(error, FM_BAD_OPTION, "COURSES=%.100s draws nothing: give a mark such as dash",
                           text);
}

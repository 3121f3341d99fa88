/* The value of COURSES: a sequence of courses that repeats upward, each with a cycle of marks that repeats
 * along it. Lengths are in SPACINGs. */
#ifndef FM_STRIPS_SEQUENCE_H
#define FM_STRIPS_SEQUENCE_H

#include "symbols/symbol.h"

enum { FM_MOST_COURSES = 16, FM_MOST_SLOTS = 16 };

/* In the order of fm_course_marks. */
typedef enum {
    FM_DASH,
    FM_DOT,
    FM_RING,
    FM_OVAL,
    FM_CRESCENT,
    FM_TICKED,
    FM_SLASHED,
    FM_JOINT,
    FM_SLANT,
    FM_PINCH,
    FM_WIGGLE,
    FM_ZIGZAG,
    FM_BASE_LINE,
    FM_SOLID,
    FM_GAP,
    FM_SYMBOL, /* any symbol, by its own name */
    FM_COURSE_MARKS = FM_SYMBOL
} fm_course_mark;

extern const char *const fm_course_marks[FM_COURSE_MARKS];

/* The least and the most that :N may be. */
#define FM_NARROWEST_SLOT 0.25
#define FM_WIDEST_SLOT 32.0

/* A stretch of a course, with one mark in its middle. */
typedef struct {
    fm_course_mark mark;
    double middle, width;
    const fm_symbol *symbol;
    double size; /* of a dot or a symbol; 0 for the usual one */
} fm_slot;

typedef struct {
    double base, height; /* within the sequence */
    double wavelength;   /* 0 for a straight course */
    bool has_line, is_bold, is_solid;
    bool is_loose; /* its marks stray across it, and its symbols are turned at random */
    bool swells;   /* its base rises under the first mark of each cycle */
    double period; /* the sum of the slots' widths */
    double shift;  /* of the cycle along the course */
    int slot_count;
    fm_slot slots[FM_MOST_SLOTS];
} fm_course;

typedef struct {
    double height; /* the sum of the courses' */
    int count;
    fm_course courses[FM_MOST_COURSES];
} fm_sequence;

/* Errors start with the name of `option`. */
fm_status fm_sequence_parse(const char *option, const char *text, fm_symbol_library *symbols,
                            fm_sequence *sequence, fm_error *error);

/* About how many marks a course has in the length of one SPACING, its lines aside. */
double fm_course_density(const fm_course *course);

#endif

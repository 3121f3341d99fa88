/* The value of COURSES: a sequence of courses that repeats upward, each with a cycle of marks that repeats
 * along it. Lengths are in SPACINGs. */
#ifndef FM_COURSES_SEQUENCE_H
#define FM_COURSES_SEQUENCE_H

#include "base/error.h"

enum { FM_MOST_COURSES = 16, FM_MOST_SLOTS = 16 };

/* In the order of fm_course_marks. A mark's label is its value here plus one. */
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
    FM_BASE_LINE,
    FM_GAP,
    FM_COURSE_MARKS
} fm_course_mark;

extern const char *const fm_course_marks[FM_COURSE_MARKS];

/* The least and the most that :N may be. */
#define FM_NARROWEST_SLOT 0.25
#define FM_WIDEST_SLOT 32.0

/* A stretch of a course, with one mark in its middle. */
typedef struct {
    fm_course_mark mark;
    double middle, width;
} fm_slot;

typedef struct {
    double base, height; /* within the sequence */
    double wavelength;   /* 0 for a straight course */
    bool has_line;
    double period; /* the sum of the slots' widths */
    int slot_count;
    fm_slot slots[FM_MOST_SLOTS];
} fm_course;

typedef struct {
    double height; /* the sum of the courses' */
    int count;
    fm_course courses[FM_MOST_COURSES];
} fm_sequence;

fm_status fm_sequence_parse(const char *text, fm_sequence *sequence, fm_error *error);

#endif

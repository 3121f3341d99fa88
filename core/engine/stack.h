/* A stack: the parts of one preset, in the order of drawing, each with a reader. A pattern that is given no
 * preset of several parts is a stack of one. */
#ifndef FM_ENGINE_STACK_H
#define FM_ENGINE_STACK_H

#include "engine/reader.h"

typedef struct fm_stack {
    fm_preset preset; /* empty if the stack's one part has the design's own options */
    const char *name; /* of the preset, or NULL */
    size_t count;
    fm_options *options[FM_MAX_PARTS]; /* NULL for the design's own */
    fm_part_reader *readers[FM_MAX_PARTS];
} fm_stack;

/* The stacks that a cursor has needed so far. A zeroed one can be closed. */
typedef struct {
    fm_workspace *workspace;
    fm_stack *fixed;           /* of every feature; NULL if a field chooses */
    const fm_option *chooser;  /* PRESET or LITHOLOGY */
    fm_vocabulary *vocabulary; /* with LITHOLOGY */
    FM_ARRAY(fm_stack *) opened;
    /* Field values that have been met, and the stack of each, which is NULL for a blank. */
    fm_strings values;
    FM_ARRAY(fm_stack *) chosen;
} fm_stacks;

/* With `check`, options that contradict each other are refused now, and not at the first feature. */
fm_status fm_stacks_open(fm_stacks *stacks, fm_workspace *workspace, bool check, fm_error *error);
void fm_stacks_close(fm_stacks *stacks);

/* A stack of one part that has the design's own options. */
fm_status fm_stacks_open_own(fm_stacks *stacks, fm_stack **stack, fm_error *error);

/* The stack of the workspace's current feature, or NULL if it is to stay blank. */
fm_status fm_stacks_choose(fm_stacks *stacks, fm_stack **stack, fm_error *error);

/* Adds to `measures` what only some stacks need to know of the polygons. */
fm_status fm_stack_measure(const fm_stack *stack, fm_geometry polygons, fm_measures *measures,
                           fm_error *error);

#endif

/* What a pattern offers the engine if it is no fill, but redraws each feature as one mark in the source's
 * CRS. */
#ifndef FM_ENGINE_TRACER_H
#define FM_ENGINE_TRACER_H

#include "engine/context.h"
#include "engine/registry.h"

typedef struct fm_tracer {
    size_t state_size; /* the engine provides a zeroed block */
    /* `context` lasts until `close`. */
    void (*open)(void *state, fm_context *context);
    void (*close)(void *state);

    /* Takes the feature that the two calls below are about. */
    fm_status (*read)(void *state, const void *wkb, size_t size, fm_error *error);

    /* A box that holds the mark, which may stray outside its feature, and about how many vertices it has. */
    void (*measure)(void *state, fm_box *extent, double *vertices);

    /* Makes the mark. It may leave `shape` empty, as when the mark would miss `window`. */
    fm_status (*trace)(void *state, fm_box window, fm_shape *shape, double *line_width, fm_error *error);
} fm_tracer;

#endif

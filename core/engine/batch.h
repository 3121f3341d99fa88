/* The marks of one tile, or of one whole polygon, as plain coordinates in the plane. */
#ifndef FM_ENGINE_BATCH_H
#define FM_ENGINE_BATCH_H

#include "geometry/shape.h"

struct fm_symbol;

typedef struct {
    const struct fm_symbol *symbol; /* if set, the mark is this symbol at `at`, whole unless it has paths */
    fm_point at;
    double size;       /* a symbol's diameter; for a line, its width as a multiple of the plan's */
    double angle;      /* a symbol's, in degrees on the map */
    uint32_t path_end; /* its paths follow those of the item before */
    int32_t index : 28;
    uint32_t label : 4; /* one of the pattern's labels, from 1 on; 0 for none */
} fm_item;

/* A zeroed batch is empty. */
typedef struct {
    FM_ARRAY(fm_item) items;
    fm_shape shape;
} fm_batch;

static inline void fm_batch_free(fm_batch *batch)
{
    free(batch->items.items);
    fm_shape_free(&batch->shape);
    batch->items.items = NULL;
    batch->items.count = batch->items.capacity = 0;
}

/* Adds a mark with the paths that the batch's shape has gained since the last one. */
static inline fm_status fm_batch_add(fm_batch *batch, fm_item item, fm_error *error)
{
    item.path_end = (uint32_t)batch->shape.paths.count;
    return FM_PUSH(batch->items, error, item);
}

/* Adds a mark that is one line. */
static inline fm_status fm_batch_add_line(fm_batch *batch, fm_item item, const fm_point *points, size_t count,
                                          fm_error *error)
{
    fm_path path = {(uint32_t)count, false};
    FM_TRY(fm_shape_append(&batch->shape, (fm_geometry){FM_LINES, points, &path, 1}, error));
    return fm_batch_add(batch, item, error);
}

#endif

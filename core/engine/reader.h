/* Reading one part of a stack: walking a feature's bands and tiles, and having the generator draw each.
 *
 * A later part keeps clear of the earlier ones by drawing them again, for the ground that it is about to
 * fill, and taking their marks as obstacles. Those marks are the same in any window, and so its own are too.
 */
#ifndef FM_ENGINE_READER_H
#define FM_ENGINE_READER_H

#include "engine/prepared.h"

struct fm_stack;

typedef struct fm_part_reader {
    const struct fm_stack *stack;
    size_t index; /* in the stack */
    fm_context context;
    const fm_generator *generator;
    void *state;
    fm_output output;
    bool keeps_one;

    /* The current feature. */
    const fm_prepared *prepared;
    const fm_layout *layout;
    uint64_t planned; /* the key of the feature that the generator's state is for, or 0 */
    uint32_t color;
    fm_plane plane;
    size_t only_mark_band; /* with KEEP_ONE: the band of a tiled polygon's only mark; see reader.c */

    /* The current band. */
    fm_boundary_cache boundaries; /* of a polygon that has several bands */
    fm_region region;
    fm_tile_range loaded;  /* the tiles whose obstacles the region has */
    fm_surroundings marks; /* of earlier parts and other layers */
    struct fm_part_reader *earlier[FM_MAX_PARTS];

    /* The current read. */
    bool windowed, walking;
    fm_box projected_window;
    size_t next_band, next_item;
    fm_tile_walk walk;
    fm_batch drawn;
    const fm_batch *batch; /* `drawn`, a cached one, or NULL */
    uint64_t first_number; /* of `batch` */
    uint64_t drawn_number; /* that of `drawn`, if it holds a tile or a whole polygon of this feature */
    fm_shape shape;        /* of the current mark */
} fm_part_reader;

/* The caller destroys the reader, even after a failure. */
fm_status fm_part_reader_create(fm_workspace *workspace, const struct fm_stack *stack, size_t index,
                                fm_part_reader **reader, fm_error *error);
void fm_part_reader_destroy(fm_part_reader *reader);

/* Plans the workspace's current feature. Options that its fields make faulty give a warning and an empty
 * plan. */
fm_status fm_part_plan(fm_part_reader *reader, fm_measures measures, fm_plan *plan, fm_error *error);

/* Starts on the tiles whose marks can meet `window`, which is in the source's CRS and may be NULL. */
fm_status fm_part_begin(fm_part_reader *reader, const fm_prepared *prepared, const fm_box *window,
                        fm_error *error);

/* The next item of `batch`, or NULL after the last. Some may lie outside the window. */
fm_status fm_part_next(fm_part_reader *reader, const fm_item **item, fm_error *error);

/* The item with that number, or NULL. */
fm_status fm_part_find(fm_part_reader *reader, const fm_prepared *prepared, uint64_t number,
                       const fm_item **item, fm_error *error);

static inline uint64_t fm_part_number_of(const fm_part_reader *reader, const fm_item *item)
{
    return reader->first_number + (uint64_t)(item - reader->batch->items.items);
}

/* ---- obstacles.c ---- */

/* Gives the region the obstacles, and the marks to avoid, that matter to `box` of the plane. */
fm_status fm_part_load_obstacles(fm_part_reader *reader, fm_box box, fm_error *error);

/* Whether the part keeps clear of marks. There may be too many of these to load them all at once. */
bool fm_part_avoids_marks(const fm_part_reader *reader);

/* Adds the ground that the part's marks take in `box`, which is in the source's CRS. */
fm_status fm_part_deliver(fm_part_reader *reader, const fm_prepared *prepared, fm_box box,
                          const fm_reprojection *reprojection, fm_surroundings *into, fm_error *error);

/* ---- mark.c ---- */

/* How an item is turned into geometry. */
typedef enum {
    FM_AS_DRAWN,     /* as the part's GEOMETRY says */
    FM_AS_INK,       /* the area that its ink covers */
    FM_AS_FOOTPRINT, /* a line, or the hull of a symbol */
} fm_mark_form;

/* Makes `shape` the item's geometry in the source's CRS. */
fm_status fm_part_shape(fm_part_reader *reader, const fm_item *item, fm_mark_form form, fm_error *error);

/* The width of the item's lines in ground metres. */
static inline double fm_part_line_width(const fm_part_reader *reader, const fm_item *item)
{
    return reader->layout->plan.line_width * (item->symbol ? 1 : item->size);
}

#endif

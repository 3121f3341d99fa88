/* The state of a pattern, shared by the files that read a feature (feature.c), walk its tiles (pattern.c)
 * and hand out its marks (mark.c). */
#ifndef FM_PATTERN_ENGINE_H
#define FM_PATTERN_ENGINE_H

#include "pattern/cache.h"
#include "pattern/generator.h"

/* The tiles of one sheet are numbered row by row, after those of the sheets before. */
typedef struct {
    fm_tile_range range;
    uint64_t first;
} fm_numbering;

#define FM_NOT_LOOKED SIZE_MAX
#define FM_NO_LONE_MARK (SIZE_MAX - 1)

struct fm_pattern {
    fm_context context;
    const fm_generator *generator;
    void *state;
    fm_output output;
    fm_cache cache;

    /* The current feature. */
    uint64_t key;      /* a hash of it; 0 if none is prepared */
    fm_shape polygons; /* repaired and projected; empty if there is nothing to fill */
    fm_box source_box, projected_box;
    fm_plan plan;
    fm_plane plane;
    FM_ARRAY(fm_numbering) numbering; /* for each sheet */

    bool keeps_one;
    size_t
        lone_sheet; /* with KEEP_ONE: the sheet of a tiled polygon's only mark, or one of the values below */

    /* The current read. */
    bool windowed;
    fm_box window, projected_window;
    size_t next_sheet;
    bool walking;
    fm_region region;
    fm_tile_walk walk;
    fm_batch drawn;
    const fm_batch *batch; /* `drawn`, a cached one, or NULL */
    uint64_t first_id;     /* of `batch` */
    size_t next_item;

    /* The current mark. */
    fm_mark mark;
    fm_shape shape;
    fm_point point;
    const struct fm_symbol *symbol;
    bool traced; /* `mark` came from the generator's `trace` and has yet to be read */
};

static inline bool fm_plan_is_whole(const fm_plan *plan)
{
    return plan->tile.x == 0;
}

/* Reads a feature and plans its fill. */
fm_status fm_feature_plan(fm_pattern *pattern, const fm_feature *feature, bool repair, fm_measures *measures,
                          fm_error *error);

/* Also repairs and projects it and numbers its tiles, unless it is the one prepared last. */
fm_status fm_feature_prepare(fm_pattern *pattern, const fm_feature *feature, fm_error *error);

/* Makes pattern->mark of an item of the current batch. */
fm_status fm_mark_make(fm_pattern *pattern, size_t index, fm_error *error);

#endif

/* A source feature that is ready to be drawn. Nothing changes it once it is made, so cursors on several
 * threads can read it at once. */
#ifndef FM_ENGINE_PREPARED_H
#define FM_ENGINE_PREPARED_H

#include "engine/generator.h"
#include "options/presets.h"

/* The tiles of one band are numbered row by row, after those of the bands before. */
typedef struct {
    fm_tile_range range;
    uint64_t first;
} fm_numbering;

/* The feature on the plane of one part. */
typedef struct {
    fm_plan plan;
    fm_plane plane;
    fm_shape projected;
    fm_box projected_box;
    FM_ARRAY(fm_numbering) numbering; /* for each band; empty if the part draws nothing here */
    fm_boundary boundary; /* if there is one band. The many of a large polygon are built as they are read */
    struct fm_bedding *bedding; /* NULL unless the part follows one */
} fm_layout;

struct fm_prepared {
    const fm_design *design;
    uint64_t key; /* a hash of the geometry, the id and the values; never 0 */
    fm_attributes attributes;
    fm_field_value *values;
    fm_strings texts; /* that the values point to */

    /* For a fill. */
    fm_box source_box;
    fm_measures measures;
    size_t part_count;
    fm_layout *layouts;

    /* For a pattern that is no fill. */
    fm_string wkb;
};

static inline bool fm_plan_is_whole(const fm_plan *plan)
{
    return plan->tile.x == 0;
}

/* The attributes of a feature that is not prepared, borrowed from it. */
fm_attributes fm_attributes_of(const fm_source_feature *feature);

/* A prepared feature with its key and attributes, and nothing else yet. */
fm_status fm_prepared_create(const fm_design *design, const fm_source_feature *feature,
                             fm_prepared **prepared, fm_error *error);

/* Reads and measures a feature's polygons. Without `repair`, only those are repaired whose area is in doubt.
 */
fm_status fm_read_polygons(fm_workspace *workspace, const fm_source_feature *feature, bool repair,
                           fm_shape *polygons, fm_measures *measures, fm_error *error);

/* Projects and indexes polygons for the plan that `layout` holds. `plane` is working memory. */
fm_status fm_layout_build(fm_layout *layout, fm_workspace *workspace, fm_plane *plane, fm_geometry polygons,
                          fm_error *error);

/* A fault that comes from one feature's fields or position costs that feature alone, with a warning. */
void fm_warn_of_skipping(fm_workspace *workspace, const fm_error *cause);

/* A host that was built against an earlier header has a shorter struct. This fills the rest with zeros. */
fm_source_feature fm_complete_feature(const fm_source_feature *feature);

#endif

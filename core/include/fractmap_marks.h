/* Fractmap: drawing patterns in a full host, such as a GIS.
 *
 * fractmap.h has a simpler way, for one thread and numeric fields. This one has three kinds of object:
 * - A design is a set of options, checked, on a CRS. It never changes, so any thread may use it.
 * - A prepared feature is a source feature that is repaired, projected and indexed for a design. It never
 *   changes either, so threads and successive views can share the work.
 * - A cursor prepares features and reads their marks. Use each from one thread at a time.
 *
 * A design must outlive its cursors and prepared features. Errors are handled as in fractmap.h. A struct that
 * starts with `size` may gain members at its end in later versions: zero it, and set `size` to its sizeof.
 * One that the library hands out by pointer may gain members too.
 */
#ifndef FRACTMAP_MARKS_H
#define FRACTMAP_MARKS_H

#include "fractmap_box.h"
#include "fractmap_options.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Fields ---- */

/* An attribute. It is text if `text` is not NULL, and otherwise a number, which is NaN for null. */
typedef struct {
    const char *text;
    double number;
} fm_field_value;

/* A field that a pattern gives its marks. */
typedef struct {
    const char *name;
    fm_type type; /* FM_INTEGER, FM_NUMBER or FM_TEXT */
    const char *help;
} fm_field_info;

/* ---- Designs ---- */

typedef struct fm_design fm_design;

typedef struct {
    const fm_pattern_info *pattern;
    fm_kind kind;     /* of the marks, unless `mixed` */
    bool multiple;    /* a mark may have several parts */
    bool mixed;       /* marks may be of any kind. Those of a pattern that is no fill follow their features */
    bool has_symbols; /* some marks may be symbols */
    size_t input_count, output_count;
    const char *const *inputs; /* the source fields that the options read */
    const fm_field_info *const *outputs;
} fm_design_info;

/* `crs` is as for fm_pattern_create. The options are copied, and need no SCALE until a cursor is made. This
 * reads no CRS database, so it is quick. The caller destroys the design. */
FM_API fm_status fm_design_create(const fm_options *options, const char *crs, fm_design **design,
                                  fm_error *error);
FM_API void fm_design_destroy(fm_design *design);

/* The design owns the result, which is never NULL. */
FM_API const fm_design_info *fm_design_describe(const fm_design *design);

/* Names the copies of a source's fields in a layer that has "src_fid" and the design's outputs before them.
 * A name that is taken, or that formats keep for themselves, gets a prefix. `visit` gets each in order. */
FM_API fm_status fm_design_name_copies(const fm_design *design, const char *const *fields, size_t count,
                                       void (*visit)(void *user, const char *name), void *user,
                                       fm_error *error);

/* ---- Cursors ---- */

typedef struct fm_cursor fm_cursor;
typedef struct fm_prepared fm_prepared;

/* What a cursor asks of the program around it. Any function may be NULL. */
typedef struct {
    size_t size;
    void *user;
    /* These three are as in fm_host. In a geographic CRS, the same ground may also be asked about a whole
     * turn of longitude away. */
    void (*warn)(void *user, const char *message);
    bool (*cancelled)(void *user);
    fm_status (*surroundings)(void *user, fm_box *box, fm_surroundings *into, fm_error *error);
    /* Passes the marks of other layers that meet `box` to fm_cursor_deliver, with cursors of their own. The
     * pattern keeps MARK_DISTANCE from them. */
    fm_status (*marks)(void *user, fm_box box, fm_surroundings *into, fm_error *error);
    /* Gives the values of the raster `source`, as an option names it, at points in the source's CRS. They are
     * interpolated between cell centres, and NaN where the raster has none. */
    fm_status (*raster)(void *user, const char *source, const fm_point *points, size_t count, double *values,
                        fm_error *error);
    /* For FOLLOW=bed. It works like `surroundings`, for the layers that `option` lists, which is "FAULTS" or
     * "GUIDES". With NULL for that, it adds the polygons of the source layer itself, whatever its filter:
     * they tell which edges are contacts. A prepared feature keeps the bedding that it was given. */
    fm_status (*structure)(void *user, const char *option, fm_box *box, fm_surroundings *into,
                           fm_error *error);
    /* For cursors that share one read among threads. If it is set, it gets each warning, and each entry of a
     * summary, as bytes for fm_cursor_replay, and `warn` is not called. */
    void (*defer)(void *user, const void *bytes, size_t size);
} fm_cursor_host;

typedef struct {
    size_t size;
    const void *wkb; /* as in fm_feature */
    size_t wkb_size;
    const fm_field_value *values; /* one for each of the design's inputs; NULL makes them all null */
    bool has_id;
    int64_t id; /* the feature's in its layer. Rows that share a polygon get different counted dots by it */
} fm_source_feature;

/* A symbol, scaled so that its enclosing circle has diameter 1 and its centre at the origin. */
typedef struct {
    const char *name;
    fm_geometry outline; /* no paths for a true circle */
    bool filled;
    int marker; /* the N of OGR's "ogr-sym-N" that looks most like it */
} fm_symbol_info;

/* A mark with all that it takes to paint or store it. What it points to, its geometry and fields aside, lasts
 * as long as the cursor. */
typedef struct {
    fm_mark mark;
    bool multiple;                /* its geometry is to be stored as a multi-geometry */
    uint32_t color;               /* 0xRRGGBBAA */
    const fm_symbol_info *symbol; /* NULL unless it is a symbol */
    const char *preset;           /* NULL if there is none */
    const char *part;
    const fm_field_value *fields; /* one for each of the design's outputs */
} fm_styled_mark;

/* What a feature will come to, as far as can be told without drawing it. */
typedef struct {
    size_t size;
    double marks, symbols; /* about how many there are in the window, and how many of those are symbols */
    double vertices;       /* about how many the mark has, for a pattern that is no fill */
    double reach;          /* ground metres that a symbol may reach from its point; may be infinite */
    fm_box extent;         /* holds every mark */
} fm_estimate;

/* `host` may be NULL, and is copied. The caller destroys the cursor. */
FM_API fm_status fm_cursor_create(const fm_design *design, const fm_cursor_host *host, fm_cursor **cursor,
                                  fm_error *error);
FM_API void fm_cursor_destroy(fm_cursor *cursor);

/* `window` is NULL for all of the feature. It ends the reading of any feature begun before. */
FM_API fm_status fm_cursor_estimate(fm_cursor *cursor, const fm_source_feature *feature, const fm_box *window,
                                    fm_estimate *estimate, fm_error *error);

/* Any cursor of the same design can read the result. The caller destroys it, once no cursor is reading it.
 * This too ends the reading of any feature begun before. */
FM_API fm_status fm_cursor_prepare(fm_cursor *cursor, const fm_source_feature *feature,
                                   fm_prepared **prepared, fm_error *error);
FM_API void fm_prepared_destroy(fm_prepared *prepared);

/* About how much memory it holds, for a host that keeps prepared features within a budget. */
FM_API size_t fm_prepared_bytes(const fm_prepared *prepared);

/* Whether the feature is the very one that was prepared. That is far quicker to tell than to prepare it. */
FM_API bool fm_prepared_matches(const fm_prepared *prepared, const fm_source_feature *feature);

/* At least the `marks` that fm_cursor_estimate gives, at a cost that does not grow with the vertices. It
 * takes the polygon to cover as much of `window` (NULL for all) as it can. */
FM_API double fm_cursor_most_marks(const fm_cursor *cursor, const fm_prepared *prepared,
                                   const fm_box *window);

/* Starts on a feature. Reading gives every mark whose bounding box meets `window` (NULL for all). */
FM_API fm_status fm_cursor_begin(fm_cursor *cursor, const fm_prepared *prepared, const fm_box *window,
                                 fm_error *error);

/* The next mark, or NULL after the last. The cursor owns it until the next call. */
FM_API fm_status fm_cursor_next(fm_cursor *cursor, const fm_styled_mark **mark, fm_error *error);

/* The mark with that id, or NULL. It ends the reading of any feature begun before. */
FM_API fm_status fm_cursor_find(fm_cursor *cursor, const fm_prepared *prepared, uint64_t id,
                                const fm_styled_mark **mark, fm_error *error);

/* Gives the host the warnings that sum up a read, such as the list of field values that named no preset. */
FM_API void fm_cursor_summarize(fm_cursor *cursor);

/* Takes over what another cursor of the same design gave to its host's `defer`. That cursor must still
 * exist. Replayed in the order of the features, this gives the warnings that one cursor alone would give. */
FM_API void fm_cursor_replay(fm_cursor *cursor, const void *bytes, size_t size);

/* ---- Delivering obstacles ---- */

/* How geometry comes from another CRS into the source's. */
typedef struct {
    size_t size;
    void *user;
    /* Transforms the points in place. One that the target CRS cannot reach becomes infinite. */
    void (*transform)(void *user, fm_point *points, size_t count);
    double metres_per_unit; /* of the CRS that they come from; for degrees, along the equator */
} fm_reprojection;

/* Says which entry of AVOID, counting from 0, the geometries that follow come from. They get its distance. */
FM_API void fm_surroundings_set_entry(fm_surroundings *surroundings, size_t entry);

/* Says that the geometries that follow are drawn this many ground metres beyond themselves, as a road is by
 * half of its width. That adds to their distance, until the delivery ends. */
FM_API void fm_surroundings_set_bleed(fm_surroundings *surroundings, double metres);

/* Like fm_surroundings_add, for a geometry in another CRS; with NULL for `reprojection`, in the same. Long
 * segments are cut first, as they bend on the way. `reached` tells whether any of it could be brought over.
 */
FM_API fm_status fm_surroundings_add_reprojected(fm_surroundings *surroundings, const void *wkb, size_t size,
                                                 const fm_reprojection *reprojection, bool *reached,
                                                 fm_error *error);

/* Adds the ground taken by a fill's marks in `box`, which is in that fill's own CRS. `reprojection` may be
 * NULL. It ends the reading of any feature begun before. */
FM_API fm_status fm_cursor_deliver(fm_cursor *cursor, const fm_prepared *prepared, fm_box box,
                                   const fm_reprojection *reprojection, fm_surroundings *into,
                                   fm_error *error);

/* ---- The default SCALE ---- */

/* The sizes of the first features of one or more layers, from which a round scale is chosen. */
typedef struct fm_scale_sample fm_scale_sample;

FM_API fm_status fm_scale_sample_create(fm_scale_sample **sample, fm_error *error);
FM_API void fm_scale_sample_destroy(fm_scale_sample *sample);

/* Starts on a layer. `lines` says that features without area count by their length. */
FM_API fm_status fm_scale_sample_begin(fm_scale_sample *sample, const char *crs, bool lines, fm_error *error);

/* Adds a geometry as WKB. Once `enough` is set, add no more of this layer, and say how many features it has
 * with fm_scale_sample_stands_for if that is known. */
FM_API fm_status fm_scale_sample_add(fm_scale_sample *sample, const void *wkb, size_t size, bool *enough,
                                     fm_error *error);
FM_API void fm_scale_sample_stands_for(fm_scale_sample *sample, double features);
FM_API double fm_scale_sample_result(fm_scale_sample *sample);

#ifdef __cplusplus
}
#endif
#endif

/* What all parts of one cursor share: the host, the tools, the current feature's attributes and the warnings.
 */
#ifndef FM_ENGINE_WORKSPACE_H
#define FM_ENGINE_WORKSPACE_H

#include "engine/cache.h"
#include "engine/digest.h"
#include "geometry/geos.h"
#include "geometry/warp.h"
#include "options/options.h"
#include "region/surroundings.h"
#include "symbols/symbol.h"

enum { FM_MOST_WARNINGS = 64, FM_MOST_DIGESTS = 8 };

/* The attributes of the feature in hand. */
typedef struct {
    const fm_field_value *values; /* one for each field name; NULL makes them all null */
    int64_t id;
    uint64_t identity; /* the id if the host gives one, or else a hash of the geometry */
} fm_attributes;

typedef struct {
    const fm_options *options; /* the design's */
    const fm_strings *field_names;
    fm_cursor_host host;
    fm_host basic_host; /* its first members */
    fm_attributes feature;

    fm_geos geos;
    PJ_CONTEXT *proj;
    fm_ground ground; /* of the source's CRS */
    fm_warp map;      /* to MAP_CRS, and to north up */
    fm_surroundings surroundings;
    fm_surroundings neighbours, faults, guides; /* for FOLLOW */
    fm_symbol_library symbols;
    fm_cache cache;

    size_t warning_count;
    struct {
        const void *kind;
        uint64_t text; /* a hash */
    } warned[FM_MOST_WARNINGS];
    struct {
        const char *heading;
        size_t fewest;
        fm_digest entries;
    } digests[FM_MOST_DIGESTS];
} fm_workspace;

/* `workspace` starts zeroed, must not move, and needs closing even after a failure. */
fm_status fm_workspace_open(fm_workspace *workspace, const fm_options *options, const fm_strings *field_names,
                            const fm_cursor_host *host, fm_error *error);
void fm_workspace_close(fm_workspace *workspace);

/* Reads the CRS and the distances of AVOID. A workspace that only checks options does without. */
fm_status fm_workspace_locate(fm_workspace *workspace, const char *crs, fm_error *error);

/* The current feature's value in the field of that name. */
fm_field_value fm_field_named(const fm_workspace *workspace, fm_span name);

/* A value as text, or NULL for null. `digits` holds the text of a number. */
const char *fm_field_text(fm_field_value value, fm_digits *digits);

/* Each `kind` of warning is given once. It is any address: an option's, or that of the format itself. */
void fm_warn_once(fm_workspace *workspace, const void *kind, const char *format, ...) FM_PRINTF(3, 4);

/* Notes an entry for the warning with this heading, which fm_warn_of_digests gives if it has at least
 * `fewest`. The heading must be a constant. */
void fm_note(fm_workspace *workspace, const char *heading, size_t fewest, const char *entry);

/* Notes a field's value that an option cannot use, in quotes or as null. */
void fm_note_value(fm_workspace *workspace, const char *heading, const char *value);
void fm_warn_of_digests(fm_workspace *workspace);

/* Gives the warning, or notes the entry, that another workspace has passed to its host's `defer`. */
void fm_replay_warning(fm_workspace *workspace, const void *bytes, size_t size);

#endif

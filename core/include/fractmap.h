/* Fractmap: map patterns as plain coordinates.
 *
 * Make options, make a pattern from them, then for each source feature call fm_pattern_begin and read
 * marks with fm_pattern_next. The marks are a pure function of the feature, the options and the position
 * on the ground, so a window gives exactly its part of a whole read.
 *
 * A function that returns fm_status writes the cause of a failure to `error`, which may be NULL, and
 * leaves nothing to free. Objects share no state: use each from one thread at a time.
 */
#ifndef FRACTMAP_H
#define FRACTMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Marks what a shared library exports. Only Fractmap's own build defines FM_EXPORTS. */
#if !defined(FM_EXPORTS)
#define FM_API
#elif defined(_WIN32)
#define FM_API __declspec(dllexport)
#else
#define FM_API __attribute__((visibility("default")))
#endif

typedef enum {
    FM_OK,
    FM_BAD_OPTION,
    FM_BAD_INPUT,
    FM_TOO_LARGE,
    FM_NO_MEMORY,
    FM_CANCELLED,
} fm_status;

typedef struct {
    char message[512];
} fm_error;

/* The library's version, such as "0.2.0". */
FM_API const char *fm_version(void);

/* ---- Geometry ---- */

typedef struct {
    double x, y;
} fm_point;

typedef struct {
    double x0, y0, x1, y1;
} fm_box;

typedef enum { FM_POINTS, FM_LINES, FM_POLYGONS } fm_kind;

/* A line, or a closed ring. Each shell is followed by its holes. */
typedef struct {
    uint32_t end; /* one past its last point; it starts where the path before it ends */
    bool hole;
} fm_path;

/* A view of coordinates that something else owns. FM_POINTS has a path for each point. */
typedef struct {
    fm_kind kind;
    const fm_point *points;
    const fm_path *paths;
    size_t path_count;
} fm_geometry;

/* ---- Options ---- */

typedef struct fm_options fm_options;

/* Default options for "marsh", "crossbed", "points", "pack" or "outline". The caller destroys them. */
FM_API fm_status fm_options_create(const char *pattern, fm_options **options, fm_error *error);
FM_API void fm_options_destroy(fm_options *options);

/* Sets an option as it is spelled in the manual, such as "SPACING", "2mm". A failure changes nothing. */
FM_API fm_status fm_options_set(fm_options *options, const char *name, const char *value, fm_error *error);

/* Adds a shape, as WKB, that SYMBOLS can name. Shapes of one name join into one symbol. */
FM_API fm_status fm_options_add_symbol(fm_options *options, const char *name, const void *wkb, size_t size,
                                       fm_error *error);

/* ---- Patterns ---- */

typedef struct fm_pattern fm_pattern;
typedef struct fm_surroundings fm_surroundings;

/* What a pattern asks of the program around it. Any member may be NULL. */
typedef struct {
    void *user;
    /* Each kind of warning comes once in a pattern's life. */
    void (*warn)(void *user, const char *message);
    /* Polled during long work; true ends the call with FM_CANCELLED. */
    bool (*cancelled)(void *user);
    /* Passes every geometry that meets `box` to fm_surroundings_add, in the source's CRS. For a fill
     * these are the obstacles; for "outline", the features of the source layer itself. It may deliver
     * more and widen `box` to say so, and is then not asked about that area again. */
    fm_status (*surroundings)(void *user, fm_box *box, fm_surroundings *into, fm_error *error);
} fm_host;

/* Copies one geometry, as WKB without curves. */
FM_API fm_status fm_surroundings_add(fm_surroundings *surroundings, const void *wkb, size_t size,
                                     fm_error *error);

/* A source feature. The pattern copies what it needs during the call that takes it. */
typedef struct {
    const void *wkb; /* without curves; Z and M are ignored; invalid polygons are repaired */
    size_t wkb_size;
    const double
        *fields; /* a value for each name of fm_pattern_field, NaN for null; NULL if there are none */
} fm_feature;

/* One drawn thing. Members that its pattern does not use are zero. */
typedef struct {
    uint64_t id;          /* unique within the source feature, and the same in every window */
    fm_geometry geometry; /* in the source's CRS */
    double width;         /* line width in ground metres */
    const char *symbol;   /* points, pack: the symbol's name */
    bool filled;          /* points, pack: the symbol is solid, not an outline */
    double size;          /* points, pack: diameter of the enclosing circle in ground metres */
    double angle;         /* points, pack: degrees counter-clockwise */
    const char *series;   /* crossbed: "middle", "left" or "right" */
    int32_t index;        /* crossbed: the lamina; pack: the rank */
} fm_mark;

/* `crs` is the source's CRS in any form that PROJ reads, with x east and y north, or NULL for plain
 * metres. `options` and `host` are copied. SCALE must be set if any length is in mm or pt, as the
 * defaults are. The caller destroys the pattern. */
FM_API fm_status fm_pattern_create(const fm_options *options, const char *crs, const fm_host *host,
                                   fm_pattern **pattern, fm_error *error);
FM_API void fm_pattern_destroy(fm_pattern *pattern);

/* The name of the index-th field that the options take with "@field", or NULL past the last. */
FM_API const char *fm_pattern_field(const fm_pattern *pattern, size_t index);

/* About how many marks the feature has in `window` (NULL for all of it), without drawing them. It ends
 * the reading of any feature begun before. */
FM_API fm_status fm_pattern_estimate(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                                     double *marks, fm_error *error);

/* Starts on a feature. Reading gives every mark whose bounding box meets `window` (NULL for all). */
FM_API fm_status fm_pattern_begin(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                                  fm_error *error);

/* The next mark, or NULL after the last. The pattern owns it until the next call. */
FM_API fm_status fm_pattern_next(fm_pattern *pattern, const fm_mark **mark, fm_error *error);

#ifdef __cplusplus
}
#endif
#endif

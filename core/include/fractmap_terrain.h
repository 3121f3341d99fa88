/* Fractmap: a denser DEM, with fractal detail between its samples.
 *
 * Make options, describe the source, make a terrain from both, and render windows of it. Every pixel is a
 * pure function of the options and of the source cells near it, so any window, thread count and processor
 * gives the same bits.
 *
 * Errors and threads are handled as in fractmap.h. A struct that starts with `size` may gain members at its
 * end in later versions: zero it, and set `size` to its sizeof.
 */
#ifndef FRACTMAP_TERRAIN_H
#define FRACTMAP_TERRAIN_H

#include "fractmap_options.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A rectangle of source cells or of output pixels. */
typedef struct {
    int x, y, width, height;
} fm_terrain_window;

/* A map is asked for only if its option is set, to any name. It shares the grid of the heights. */
typedef enum { FM_TERRAIN_HEIGHTS, FM_TERRAIN_ROUGHNESS_MAP, FM_TERRAIN_DIMENSION_MAP } fm_terrain_layer;

/* The DEM. Its functions are called only on the thread that called into the terrain. */
typedef struct {
    size_t size;
    int width, height;
    double transform[6]; /* from cell corners to the ground, in GDAL's order; all zero if there is none */
    bool geographic;
    double unit;        /* of the transform: in metres, or in radians if geographic; 0 is 1 */
    bool whole_numbers; /* the heights are stored as integers */
    void *user;
    /* Fills `values` with `rows` rows of `columns` values, with NaN where there is none. The window lies
     * within the source. It is mostly of that very size. If it is larger, it divides into blocks of an odd
     * width and height, one for each value, and the cell in the middle of each block is wanted. */
    fm_status (*read)(void *user, fm_terrain_layer layer, fm_terrain_window window, int columns, int rows,
                      double *values, fm_error *error);
    /* May be NULL. Each kind of warning comes once in a terrain's life. */
    void (*warn)(void *user, const char *message);
} fm_terrain_source;

/* What the options and the source come to. Later versions may add members at the end. */
typedef struct {
    int width, height; /* of the output, in pixels */
    /* The output's top left corner and the size of its pixels, in source cells. */
    double left, top, pixel_width, pixel_height;
    double dimension;             /* DIMENSION, as given or as fitted */
    double height_step;           /* the step that DETERRACE removes, or 0 */
    bool holds_heights;           /* false for PART=detail and PART=noise */
    bool small_windows_are_cheap; /* false if a window costs as much as its wide surroundings */
} fm_terrain_info;

/* Where pixels go. */
typedef struct {
    size_t size;
    void *pixels;
    ptrdiff_t row_bytes;
    bool doubles;  /* else floats */
    double nodata; /* for voids; may be NaN. A height that would be taken for it is moved aside */
} fm_terrain_canvas;

typedef struct fm_terrain fm_terrain;

/* Default terrain options, for fm_options_set. The caller destroys them. */
FM_API fm_status fm_terrain_options_create(fm_options **options, fm_error *error);

/* Copies `options` and `source`, whose `user` must outlive the terrain. It reads a bounded number of cells
 * to fit what the options leave open. The caller destroys the terrain; a failure sets it to NULL. */
FM_API fm_status fm_terrain_create(const fm_options *options, const fm_terrain_source *source,
                                   fm_terrain **terrain, fm_error *error);
FM_API void fm_terrain_destroy(fm_terrain *terrain);

/* The terrain owns the result, which is never NULL. */
FM_API const fm_terrain_info *fm_terrain_describe(const fm_terrain *terrain);

/* The width or height of an overview: `side` halved 0 to 30 times, rounding up. */
FM_API int fm_terrain_overview_side(int side, int halvings);

/* Draws a window of the output or, with `halvings` above 0, of an overview. An overview has the output's
 * extent, and its pixels are averages. A window that does not lie within it is FM_BAD_INPUT. After a failure
 * the canvas may be partly written, and the terrain can still be used. */
FM_API fm_status fm_terrain_render(fm_terrain *terrain, int halvings, fm_terrain_window window,
                                   const fm_terrain_canvas *canvas, fm_error *error);

/* How near to `nodata` a value may come before GDAL takes it for nodata. A height that is nearer is drawn
 * as nodata plus twice this. */
FM_API double fm_terrain_nodata_margin(double nodata);

#ifdef __cplusplus
}
#endif
#endif

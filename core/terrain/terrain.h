/* Densifies a DEM: height = smooth interpolation + amplitude x noise(position on the ground).
 *
 * Every pixel is a pure function of the options and of the source cells near it, so windows, thread
 * counts and instruction sets all give the same bits. Stored VRTs rely on those values. */
#ifndef FM_TERRAIN_TERRAIN_H
#define FM_TERRAIN_TERRAIN_H

#include "options/options.h"

#include <float.h>
#include <math.h>

typedef struct {
    int x, y, width, height;
} fm_window;

typedef enum { FM_HEIGHTS, FM_ROUGHNESS_MAP, FM_DIMENSION_MAP, FM_DEM_LAYERS } fm_dem_layer;

/* The source. */
typedef struct {
    int width, height;
    double transform[6]; /* from cell corners to the ground, in GDAL's order */
    bool geographic;
    double unit; /* of the transform: in metres, or in radians if geographic */
    void *user;
    /* Fills `values` row by row, with NaN where there is none. The window lies within the source, and the
     * maps share its grid. Called only on the thread that called into the terrain. */
    fm_status (*read)(void *user, fm_dem_layer layer, fm_window window, double *values, fm_error *error);
} fm_dem;

/* An output raster with `factor` pixels to a cell's side: a power of two, 2 or more. Pixel
 * factor * i + factor / 2 lies on sample i, or half a pixel past it if the grid keeps the source's extent. */
typedef struct {
    int factor;
    bool keeps_extent;
} fm_dense_grid;

/* Where pixels go. */
typedef struct {
    void *pixels;
    ptrdiff_t row_bytes;
    bool doubles; /* else floats */
    double nodata;
} fm_canvas;

/* In the order of PART's words. */
typedef enum { FM_PART_ALL, FM_PART_SMOOTH, FM_PART_DETAIL, FM_PART_NOISE } fm_terrain_part;

typedef enum { FM_PORTABLE, FM_AVX2, FM_AVX512, FM_INSTRUCTION_SETS } fm_instruction_set;

typedef struct fm_terrain fm_terrain;

/* Copies what it needs of `options` and `dem`. With DIMENSION=auto it reads a bounded number of cells.
 * The caller destroys the terrain. */
fm_status fm_terrain_create(const fm_options *options, const fm_dem *dem, fm_terrain **terrain,
                            fm_error *error);
void fm_terrain_destroy(fm_terrain *terrain);

/* What FACTOR and ALIGN ask for. */
fm_dense_grid fm_terrain_grid(const fm_terrain *terrain);

/* DIMENSION, as given or as fitted. */
double fm_terrain_dimension(const fm_terrain *terrain);

/* Replaces the default, which is the widest set that the processor has. False if it lacks this one. */
bool fm_terrain_use(fm_terrain *terrain, fm_instruction_set set);

/* Draws a window that lies within `grid`, whose factor is at most FACTOR. */
fm_status fm_terrain_render(fm_terrain *terrain, fm_dense_grid grid, fm_window window, fm_canvas canvas,
                            fm_error *error);

/* False for NaN, and for the huge fill values that some files use without declaring them. */
static inline bool fm_is_height(double value)
{
    return fabs(value) < 1e15;
}

/* How near to `nodata` a value may come before GDAL takes it for nodata. */
static inline double fm_nodata_margin(double nodata)
{
    return 5 * (double)FLT_EPSILON * fabs(nodata) + FLT_MIN;
}

#endif

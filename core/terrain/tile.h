/* One tile of output, and the steps that draw it.
 *
 * Positions are points of a lattice: at level L, point p lies p / 2^L cells from the source's first
 * sample. Each level keeps the points of the one before, so a coarser output is a subset of a finer one. */
#ifndef FM_TERRAIN_TILE_H
#define FM_TERRAIN_TILE_H

#include "terrain/kernels.h"

enum { FM_CLASSIC_SIDE = 2 * FM_TILE + 16 };

/* 3 - D for the smoothest detail that real ground was found to have. */
#define FM_SMOOTHEST_EXPONENT 1.4

/* Ties a raster axis to the ground: sample i is number sign * (first + i) on a lattice that every crop
 * and every flipped copy shares. */
typedef struct {
    int64_t first;
    int sign;
} fm_ground_axis;

typedef struct fm_tile fm_tile;

/* A METHOD. Rows may hold anything in voids. */
typedef struct {
    void (*prepare)(fm_tile *tile);
    void (*smooth_row)(const fm_tile *tile, int y, void *out); /* in the canvas's type */
    void (*prepare_detail)(fm_tile *tile, double exponent);    /* 3 - D */
    void (*detail_row)(fm_tile *tile, int y, float *out);
    /* May be NULL. Both in one pass, for floats with no map and no water. */
    void (*surface_row)(fm_tile *tile, int y, double nodata, float *out);
} fm_terrain_method;

extern const fm_terrain_method fm_natural, fm_classic;

/* What every tile of a terrain shares. */
typedef struct {
    fm_dem dem;
    fm_ground_axis ground_x, ground_y;
    const fm_terrain_method *method;
    bool has_layer[FM_DEM_LAYERS];
    fm_terrain_part part;
    double dimension, roughness;
    uint64_t seed;
    const fm_kernels *kernels;
} fm_terrain_plan;

/* A tile's pixels along one axis. */
typedef struct {
    int64_t first; /* lattice point of the first pixel */
    int count;
    int64_t origin; /* the source cell at index 0 of the cell planes */
    int cells;      /* their last index, with the halo */
    /* Each pixel lies `fraction` of the way from the sample with index `cell` to the next. */
    int cell[FM_TILE];
    float fraction[FM_PROFILE];
} fm_tile_axis;

/* Working space for the largest case. Only the pages that are used take up memory. */
struct fm_tile {
    const fm_terrain_plan *plan;
    int level, pitch; /* pixels are `pitch` lattice points apart */
    bool with_smooth, with_detail, doubles;
    fm_oddities oddities;
    fm_tile_axis x, y;
    double layers[FM_DEM_LAYERS][FM_CELLS * FM_CELLS]; /* heights are NaN in voids and outside the source */

    /* METHOD=natural */
    const double *filled; /* the heights, extended into voids */
    const double *water;  /* its level at each sample and NaN on land, or NULL if there is none */
    fm_step last_step;
    float damping;
    double scratch[3][FM_CELLS * FM_CELLS];
    float squared_residuals[FM_CELLS * FM_CELLS], amplitude[FM_CELLS * FM_CELLS];
    fm_profile profiles[FM_CELLS];
    double precise_profiles[FM_CELLS * FM_TILE]; /* their heights, for a canvas of doubles */
    fm_noise_level noise[2];
    float noise_rows[2 * FM_NOISE_STRIDE];

    /* METHOD=classic */
    const double *means, *displacements;
    double exponent;
    double lattices[3][FM_CLASSIC_SIDE * FM_CLASSIC_SIDE];

    /* DIMENSION_MAP */
    float steps[FM_TILE][FM_TILE], blend[FM_TILE][FM_TILE];
};

/* Source cells that have been read: a plane for each layer, covering `window`. */
typedef struct {
    fm_window window;
    const double *layers[FM_DEM_LAYERS];
} fm_source_cells;

/* A closed range of lattice points. */
typedef struct {
    int64_t low, high;
} fm_range;

static inline fm_range fm_tile_range(const fm_tile *tile, const fm_tile_axis *axis)
{
    return (fm_range){axis->first, axis->first + (int64_t)(axis->count - 1) * tile->pitch};
}

static inline ptrdiff_t fm_pixel_bytes(fm_canvas canvas)
{
    return canvas.doubles ? sizeof(double) : sizeof(float);
}

static inline double fm_pixel(const fm_tile *tile, const void *row, int x)
{
    return tile->doubles ? ((const double *)row)[x] : ((const float *)row)[x];
}

static inline void fm_set_pixel(const fm_tile *tile, void *row, int x, double value)
{
    if (tile->doubles)
        ((double *)row)[x] = value;
    else
        ((float *)row)[x] = (float)value;
}

static inline int64_t fm_on_ground(fm_ground_axis axis, int level, int64_t point)
{
    return axis.sign * (axis.first * ((int64_t)1 << level) + point);
}

/* tile.c: draws at most FM_TILE by FM_TILE pixels. `source` must hold the halo too. */
void fm_tile_render(fm_tile *tile, fm_dense_grid grid, fm_window window, const fm_source_cells *source,
                    fm_canvas canvas);

/* fit.c */
fm_status fm_fit_dimension(const fm_dem *dem, double *dimension, fm_error *error);

/* voids.c: sets `filled`. */
void fm_fill_voids(fm_tile *tile);

/* noise.c: after the first, the second gives the rows of unit noise, which must be taken in order. */
void fm_prepare_noise(fm_tile *tile, double exponent);
const float *fm_noise_row(fm_tile *tile, int y);

/* water.c: the first sets `water`, and the others correct one row of pixels where there is any. */
void fm_find_water(fm_tile *tile);
void fm_level_water(const fm_tile *tile, int y, void *heights);
void fm_calm_water(const fm_tile *tile, int y, float *detail);

#endif

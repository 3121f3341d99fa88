/* One tile of output, and the steps that draw it.
 *
 * Positions are points of a lattice: at level L, point p lies p / 2^L cells from the source's first
 * sample. Each level keeps the points of the one before, so a coarser output is a subset of a finer one. */
#ifndef FM_TERRAIN_TILE_H
#define FM_TERRAIN_TILE_H

#include "terrain/kernels.h"

enum {
    FM_HALO = 10,                             /* no source cell farther than this affects a pixel */
    FM_CELLS = FM_TILE / 2 + 2 * FM_HALO + 4, /* from one row of a tile's cells to the next */
    FM_CLASSIC_SIDE = 2 * FM_TILE + 16,
};

/* 3 - D for the smoothest detail that real ground was found to have. */
#define FM_SMOOTHEST_EXPONENT 1.4

/* Ties a raster axis to the ground: sample i is number sign * (first + i) on a lattice that every crop
 * and every flipped copy shares. */
typedef struct {
    int64_t first;
    int sign;
} fm_ground_axis;

/* What every tile of a terrain shares. */
typedef struct {
    fm_dem dem;
    fm_ground_axis ground_x, ground_y;
    bool classic, has_layer[FM_DEM_LAYERS];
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
    int cells;      /* how many of them, with the halo */
    /* Each pixel lies `fraction` of the way from the sample with index `cell` to the next. */
    int cell[FM_TILE];
    double fraction[FM_TILE];
} fm_tile_axis;

typedef struct {
    float value[FM_NOISE_ROWS * FM_NOISE_STRIDE];
    /* How far the fall line leans to the x axis (cos 2a) and to the falling diagonal (sin 2a). */
    float lean_axis[FM_NOISE_ROWS * FM_NOISE_STRIDE], lean_diagonal[FM_NOISE_ROWS * FM_NOISE_STRIDE];
} fm_noise_level;

typedef struct {
    const fm_terrain_plan *plan;
    int level, pitch; /* pixels are `pitch` lattice points apart */
    fm_tile_axis x, y;

    /* Source cells. */
    double layers[FM_DEM_LAYERS][FM_CELLS * FM_CELLS]; /* NaN in voids and outside the source */
    bool has_voids;
    const double *filled; /* the heights, extended into voids */
    double scratch[3][FM_CELLS * FM_CELLS];
    float amplitude[FM_CELLS * FM_CELLS];

    /* Each method's own working space. Only what is used takes up memory. */
    fm_profile profiles[FM_CELLS];
    fm_noise_level noise[2];
    float centres[FM_NOISE_ROWS * FM_NOISE_STRIDE];
    double lattices[2][FM_CLASSIC_SIDE * FM_CLASSIC_SIDE];

    /* Pixels. */
    double smooth[FM_TILE][FM_TILE];
    float detail[FM_TILE][FM_TILE];
    float steps[FM_TILE][FM_TILE], blend[FM_TILE][FM_TILE]; /* for DIMENSION_MAP */
} fm_tile;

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

static inline int64_t fm_on_ground(fm_ground_axis axis, int level, int64_t point)
{
    return axis.sign * (axis.first * ((int64_t)1 << level) + point);
}

/* The biharmonic operator at `z`, over samples `right` and `down` apart: 20 times what is left of a height
 * after the best thin-plate prediction from its twelve neighbours. Zero on any cubic surface. */
static inline double fm_residual(const double *z, ptrdiff_t right, ptrdiff_t down)
{
    return 20 * z[0] - 8 * ((z[-right] + z[right]) + (z[-down] + z[down])) +
           2 * ((z[-down - right] + z[right - down]) + (z[down - right] + z[down + right])) +
           ((z[-2 * right] + z[2 * right]) + (z[-2 * down] + z[2 * down]));
}

/* tile.c: draws at most FM_TILE by FM_TILE pixels. `source` must hold the halo too. */
void fm_tile_render(fm_tile *tile, fm_dense_grid grid, fm_window window, const fm_source_cells *source,
                    fm_canvas canvas);

/* fit.c */
fm_status fm_fit_dimension(const fm_dem *dem, double *dimension, fm_error *error);

/* voids.c: sets `filled`. */
void fm_fill_voids(fm_tile *tile);

/* natural.c: fm_natural_prepare comes before the other two, which set `smooth` and `detail`. */
void fm_natural_prepare(fm_tile *tile, bool with_detail);
void fm_natural_smooth(fm_tile *tile);
void fm_natural_detail(fm_tile *tile, double dimension);

/* noise.c: the tile's unit noise, in rows FM_NOISE_STRIDE apart. */
const float *fm_kriged_noise(fm_tile *tile, double exponent);

/* water.c: levels `smooth` and fades `detail` over water. */
void fm_level_water(fm_tile *tile, bool with_smooth);

/* classic.c */
void fm_classic_smooth(fm_tile *tile);
void fm_classic_detail(fm_tile *tile, double dimension);

#endif

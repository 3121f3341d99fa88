/* One tile of a lattice, and what a method must offer to draw it. */
#ifndef FM_TERRAIN_TILE_H
#define FM_TERRAIN_TILE_H

#include "terrain/crew.h"
#include "terrain/simd.h"

enum {
    FM_TERRAIN_TILE = 256,  /* pixels to a tile's side */
    FM_TERRAIN_MARGIN = 10, /* cells around those under the pixels, in the tile's planes of cells */
    FM_TERRAIN_CELLS = FM_TERRAIN_TILE / 2 + 2 * FM_TERRAIN_MARGIN + 4, /* to a row of those planes */
    FM_TERRAIN_PROFILE = FM_TERRAIN_TILE + FM_TERRAIN_LANES, /* a row of pixels, with room to overrun */
};

typedef double fm_terrain_cell_plane[FM_TERRAIN_CELLS * FM_TERRAIN_CELLS];

/* A tile's pixels along one axis. */
typedef struct {
    int64_t first; /* lattice point of the first pixel */
    int count;
    int64_t origin; /* the source cell at index 0 of the cell planes */
    int cells;      /* their last index, with the margin */
    /* Each pixel lies `fraction` of the way from the sample with index `cell` to the next. */
    int cell[FM_TERRAIN_TILE];
    float fraction[FM_TERRAIN_PROFILE];
} fm_terrain_axis;

/* One thread's working space, for the largest case. Only the pages that are used take up memory. */
typedef struct {
    const fm_terrain_plan *plan;
    void *state;        /* the method's own, for this thread */
    const void *shared; /* the method's own, for all threads */
    fm_terrain_part part;
    int level, pitch; /* pixels are `pitch` lattice points apart */
    bool with_smooth, with_detail, doubles;
    bool has_voids, has_shore;
    bool has_fragile_samples; /* that arithmetic might not hand back: a negative zero, or all but nodata */
    fm_terrain_axis x, y;
    fm_terrain_cell_plane layers[FM_TERRAIN_LAYERS]; /* heights are NaN in voids and outside the source */
    fm_terrain_cell_plane shore;                     /* SEA_LEVEL: positive on land, negative at sea */
    float steps[FM_TERRAIN_TILE][FM_TERRAIN_TILE],
        blend[FM_TERRAIN_TILE][FM_TERRAIN_TILE]; /* DIMENSION_MAP */
} fm_terrain_tile;

/* A METHOD. It gives a tile's smooth surface and its detail row by row, from the top. Rows may hold anything
 * in voids, and may be written up to a multiple of FM_TERRAIN_LANES. */
struct fm_terrain_method {
    const char *name;
    int halo; /* cells around a tile that it looks at in the tile's planes: FM_TERRAIN_MARGIN at most */
    size_t state_size; /* zeroed at first */
    double lowest_fitted_dimension;
    bool deterraces_by_default;

    /* May be NULL. Before a batch of tiles, on the calling thread, brings `*shared` up to date for them. */
    fm_status (*prepare_batch)(void **shared, fm_terrain_reader *reader, fm_terrain_crew *crew,
                               fm_terrain_lattice lattice, fm_terrain_window window, fm_error *error);
    void (*destroy_shared)(void *shared);

    void (*prepare)(fm_terrain_tile *tile);
    void (*smooth_row)(const fm_terrain_tile *tile, int y, void *out); /* in the canvas's type */
    /* `exponent` is 3 - D. NULL if the method follows DIMENSION and its map by itself. */
    void (*prepare_detail)(fm_terrain_tile *tile, double exponent);
    void (*detail_row)(fm_terrain_tile *tile, int y, float *out);
    /* May be NULL. Draws both parts in one pass, straight to a canvas of floats, or returns false. */
    bool (*surface_row)(fm_terrain_tile *tile, int y, double nodata, float *out);
};

extern const fm_terrain_method fm_terrain_natural, fm_terrain_classic, fm_terrain_eroded;

/* Source cells that have been read: a plane for each layer, covering `window`. */
typedef struct {
    fm_terrain_window window;
    const double *layers[FM_TERRAIN_LAYERS];
} fm_terrain_cells;

static inline fm_terrain_range fm_terrain_axis_range(const fm_terrain_tile *tile, const fm_terrain_axis *axis)
{
    return (fm_terrain_range){axis->first, axis->first + (int64_t)(axis->count - 1) * tile->pitch};
}

static inline double fm_terrain_pixel(const fm_terrain_tile *tile, const void *row, int x)
{
    return tile->doubles ? ((const double *)row)[x] : ((const float *)row)[x];
}

static inline void fm_terrain_set_pixel(const fm_terrain_tile *tile, void *row, int x, double value)
{
    if (tile->doubles)
        ((double *)row)[x] = value;
    else
        ((float *)row)[x] = (float)value;
}

/* Where in a cell plane the top left of the four samples around a pixel lies. */
static inline ptrdiff_t fm_terrain_cell_of(const fm_terrain_tile *tile, int x, int y)
{
    return tile->y.cell[y] * FM_TERRAIN_CELLS + tile->x.cell[x];
}

/* Interpolates bilinearly at a pixel, between values for those four samples, given row by row. */
static inline double fm_terrain_between(const fm_terrain_tile *tile, int x, int y, const double corners[4])
{
    double top = corners[0] + tile->x.fraction[x] * (corners[1] - corners[0]);
    double bottom = corners[2] + tile->x.fraction[x] * (corners[3] - corners[2]);
    return top + tile->y.fraction[y] * (bottom - top);
}

static inline ptrdiff_t fm_terrain_corner_offset(int corner)
{
    return corner % 2 + corner / 2 * FM_TERRAIN_CELLS;
}

/* ---- tile.c ---- */

/* How many cells around a tile's pixels must be read for it. */
int fm_terrain_halo(const fm_terrain_plan *plan);

/* Draws at most FM_TERRAIN_TILE pixels each way. `source` must hold the halo too. */
void fm_terrain_draw_tile(fm_terrain_tile *tile, fm_terrain_lattice lattice, fm_terrain_window window,
                          const fm_terrain_cells *source, fm_terrain_canvas canvas);

/* ---- shore.c ---- */

enum { FM_TERRAIN_SHORE_REACH = 2 };

/* Sets `shore`. */
void fm_terrain_find_shore(fm_terrain_tile *tile);

/* Corrects a row of both parts, so that the smooth part and the sum lie on the right side of SEA_LEVEL. */
void fm_terrain_keep_shore(const fm_terrain_tile *tile, int y, void *smooth, float *detail);

#endif

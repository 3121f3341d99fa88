/* Draws windows of any size, on a lattice or on a grid that is resampled from one. */
#ifndef FM_TERRAIN_DRAW_H
#define FM_TERRAIN_DRAW_H

#include "terrain/plan.h"

/* The buffers that one call leaves for the next. Zero it and set `reader.plan`. */
typedef struct {
    fm_terrain_reader reader;
    void *shared; /* the method's own */
    FM_ARRAY(double) cells[FM_TERRAIN_LAYERS];
    void *tiles[FM_TERRAIN_MOST_THREADS], *states[FM_TERRAIN_MOST_THREADS]; /* made when first needed */
} fm_terrain_drawer;

void fm_terrain_free_drawer(fm_terrain_drawer *drawer);

/* The window must lie within the lattice. */
fm_status fm_terrain_draw_lattice(fm_terrain_drawer *drawer, fm_terrain_lattice lattice,
                                  fm_terrain_window window, fm_terrain_canvas canvas, fm_error *error);

/* Any grid over the source. */
typedef struct {
    fm_point corner, pixel; /* in source cells */
    bool averaged;          /* each pixel is the mean over its area, not the height at its centre */
} fm_terrain_grid;

/* resample.c: draws a window of `grid` from a lattice that is no finer than `finest`. */
fm_status fm_terrain_resample(fm_terrain_drawer *drawer, fm_terrain_lattice finest, fm_terrain_grid grid,
                              fm_terrain_window window, fm_terrain_canvas canvas, fm_error *error);

#endif

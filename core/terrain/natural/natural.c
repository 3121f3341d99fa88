/* METHOD=natural: a smooth surface through the samples, plus noise whose amplitude follows the DEM's own
 * prediction residuals and dies away on valley floors, where it would dam the drainage. */
#include "terrain/natural/state.h"

#include <string.h>

/* On the smoothest ground, detail is halved where the slope over a cell is this many amplitudes. */
static const double DAMPING = 3.9;

/* At each sample that the tile's pixels lie between. */
static void measure_amplitude(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    int columns = tile->x.cells + 1 - 2 * FM_TERRAIN_MARGIN, bottom = tile->y.cells - FM_TERRAIN_MARGIN;
    for (int y = FM_TERRAIN_MARGIN - 1; y <= bottom + 1; y++) {
        int at = y * FM_TERRAIN_CELLS + FM_TERRAIN_MARGIN - 1;
        state->kernels->square_residuals(state->squared_residuals + at, state->filled + at, columns + 2);
    }
    for (int y = FM_TERRAIN_MARGIN; y <= bottom; y++) {
        int at = y * FM_TERRAIN_CELLS + FM_TERRAIN_MARGIN;
        state->kernels->amplitudes(state->amplitude + at, state->squared_residuals + at, state->filled + at,
                                   columns);
    }
}

static double cubic_at(const double *z, ptrdiff_t step, double t)
{
    fm_terrain_cubic cubic = fm_terrain_cubic_from(z, step);
    return cubic.base + t * (cubic.slope + t * (cubic.bend + t * cubic.twist));
}

static void interpolate_precisely(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    for (int row = FM_TERRAIN_MARGIN - 2; row <= tile->y.cells - FM_TERRAIN_MARGIN + 2; row++)
        for (int x = 0; x < tile->x.count; x++)
            state->precise_profiles[row * FM_TERRAIN_TILE + x] =
                cubic_at(state->filled + row * FM_TERRAIN_CELLS + tile->x.cell[x], 1, tile->x.fraction[x]);
}

static const double *fill_voids(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    enum { RINGS = 3 }; /* as far as the interpolation reaches */
    fm_terrain_void_fill fill = {
        tile->layers[FM_TERRAIN_HEIGHTS],
        FM_TERRAIN_CELLS,
        {(int)tile->x.origin, (int)tile->y.origin, tile->x.cells + 1, tile->y.cells + 1},
        {state->scratch[0], state->scratch[1]},
        false};
    return fm_terrain_fill_voids(tile->plan, fill, RINGS);
}

static void prepare(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    state->kernels = &fm_terrain_natural_kernel_sets[tile->plan->instructions];
    state->filled = tile->has_voids ? fill_voids(tile) : tile->layers[FM_TERRAIN_HEIGHTS];
    if (tile->with_detail)
        measure_amplitude(tile);
    int bottom = tile->y.cells - FM_TERRAIN_MARGIN, per_cell = (1 << tile->level) / tile->pitch;
    for (int row = FM_TERRAIN_MARGIN - 2; row <= bottom + 2; row++)
        state->kernels->interpolate(&state->profiles[row],
                                    state->filled + row * FM_TERRAIN_CELLS + FM_TERRAIN_MARGIN,
                                    state->amplitude + row * FM_TERRAIN_CELLS + FM_TERRAIN_MARGIN,
                                    tile->x.fraction, per_cell, tile->x.count);
    for (int row = FM_TERRAIN_MARGIN; row < bottom; row++)
        state->kernels->join_profiles(&state->profiles[row], tile->x.count);
    if (tile->doubles && tile->with_smooth)
        interpolate_precisely(tile);
    fm_terrain_find_water(tile);
}

static fm_terrain_surface_row row_at(const fm_terrain_tile *tile, int y, const float *noise)
{
    fm_terrain_natural_state *state = tile->state;
    return (fm_terrain_surface_row){&state->profiles[tile->y.cell[y]], noise, tile->y.fraction[y],
                                    state->damping, tile->x.count};
}

static void smooth_row(const fm_terrain_tile *tile, int y, void *out)
{
    fm_terrain_natural_state *state = tile->state;
    fm_terrain_surface_row row = row_at(tile, y, NULL);
    const double *precise = state->precise_profiles + tile->y.cell[y] * FM_TERRAIN_TILE;
    if (tile->doubles)
        for (int x = 0; x < row.count; x++)
            ((double *)out)[x] = cubic_at(precise + x, FM_TERRAIN_TILE, row.t);
    else
        state->kernels->smooth(out, &row);
    if (state->water)
        fm_terrain_level_water(tile, y, out);
}

/* Smooth ground has been shaped by running water and has few pits. Rough ground really has many. */
static float valley_damping(double exponent)
{
    return (float)(DAMPING * exp2(2 * fmin(exponent - FM_TERRAIN_SMOOTHEST_EXPONENT, 0)));
}

static void prepare_detail(fm_terrain_tile *tile, double exponent)
{
    fm_terrain_natural_state *state = tile->state;
    fm_terrain_prepare_noise(tile, exponent);
    state->damping = valley_damping(exponent);
}

static void detail_row(fm_terrain_tile *tile, int y, float *out)
{
    fm_terrain_natural_state *state = tile->state;
    fm_terrain_surface_row row = row_at(tile, y, fm_terrain_noise_row(tile, y));
    if (tile->part == FM_TERRAIN_NOISE)
        memcpy(out, row.noise, sizeof *out * row.count);
    else
        state->kernels->detail(out, &row);
    if (state->water)
        fm_terrain_calm_water(tile, y, out);
}

static bool surface_row(fm_terrain_tile *tile, int y, double nodata, float *out)
{
    fm_terrain_natural_state *state = tile->state;
    if (state->water)
        return false;
    fm_terrain_surface_row row = row_at(tile, y, fm_terrain_noise_row(tile, y));
    state->kernels->surface(out, &row, (float)tile->plan->roughness, nodata);
    return true;
}

const fm_terrain_method fm_terrain_natural = {.name = "natural",
                                              .halo = FM_TERRAIN_MARGIN,
                                              .state_size = sizeof(fm_terrain_natural_state),
                                              .prepare = prepare,
                                              .smooth_row = smooth_row,
                                              .prepare_detail = prepare_detail,
                                              .detail_row = detail_row,
                                              .surface_row = surface_row};

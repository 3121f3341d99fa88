/* METHOD=natural: a smooth surface through the samples, plus noise whose amplitude follows the DEM's own
 * prediction residuals and dies away on valley floors, where it would dam the drainage. */
#include "terrain/tile.h"

#include <string.h>

/* On the smoothest ground, detail is halved where the slope over a cell is this many amplitudes. */
static const double DAMPING = 3.9;

/* At each sample that the tile's pixels lie between. */
static void measure_amplitude(fm_tile *tile)
{
    const fm_kernels *kernels = tile->plan->kernels;
    int columns = tile->x.cells + 1 - 2 * FM_HALO, bottom = tile->y.cells - FM_HALO;
    for (int y = FM_HALO - 1; y <= bottom + 1; y++) {
        int at = y * FM_CELLS + FM_HALO - 1;
        kernels->square_residuals(tile->squared_residuals + at, tile->filled + at, columns + 2);
    }
    for (int y = FM_HALO; y <= bottom; y++) {
        int at = y * FM_CELLS + FM_HALO;
        kernels->amplitudes(tile->amplitude + at, tile->squared_residuals + at, tile->filled + at, columns);
    }
}

static double cubic_at(const double *z, ptrdiff_t step, double t)
{
    fm_cubic cubic = fm_cubic_from(z, step);
    return cubic.base + t * (cubic.slope + t * (cubic.bend + t * cubic.twist));
}

static void interpolate_precisely(fm_tile *tile)
{
    for (int row = FM_HALO - 2; row <= tile->y.cells - FM_HALO + 2; row++)
        for (int x = 0; x < tile->x.count; x++)
            tile->precise_profiles[row * FM_TILE + x] =
                cubic_at(tile->filled + row * FM_CELLS + tile->x.cell[x], 1, tile->x.fraction[x]);
}

static void prepare(fm_tile *tile)
{
    const fm_kernels *kernels = tile->plan->kernels;
    fm_fill_voids(tile);
    if (tile->with_detail)
        measure_amplitude(tile);
    int bottom = tile->y.cells - FM_HALO, per_cell = (1 << tile->level) / tile->pitch;
    for (int row = FM_HALO - 2; row <= bottom + 2; row++)
        kernels->interpolate(&tile->profiles[row], tile->filled + row * FM_CELLS + FM_HALO,
                             tile->amplitude + row * FM_CELLS + FM_HALO, tile->x.fraction, per_cell,
                             tile->x.count);
    for (int row = FM_HALO; row < bottom; row++)
        kernels->join_profiles(&tile->profiles[row], tile->x.count);
    if (tile->doubles && tile->with_smooth)
        interpolate_precisely(tile);
    fm_find_water(tile);
}

static fm_surface_row row_at(const fm_tile *tile, int y, const float *noise)
{
    return (fm_surface_row){&tile->profiles[tile->y.cell[y]], noise, tile->y.fraction[y], tile->damping,
                            tile->x.count};
}

static void smooth_row(const fm_tile *tile, int y, void *out)
{
    fm_surface_row row = row_at(tile, y, NULL);
    const double *precise = tile->precise_profiles + tile->y.cell[y] * FM_TILE;
    if (tile->doubles)
        for (int x = 0; x < row.count; x++)
            ((double *)out)[x] = cubic_at(precise + x, FM_TILE, row.t);
    else
        tile->plan->kernels->smooth(out, &row);
    if (tile->water)
        fm_level_water(tile, y, out);
}

/* Smooth ground has been shaped by running water and has few pits. Rough ground really has many. */
static float valley_damping(double exponent)
{
    return (float)(DAMPING * exp2(2 * fmin(exponent - FM_SMOOTHEST_EXPONENT, 0)));
}

static void prepare_detail(fm_tile *tile, double exponent)
{
    fm_prepare_noise(tile, exponent);
    tile->damping = valley_damping(exponent);
}

static void detail_row(fm_tile *tile, int y, float *out)
{
    fm_surface_row row = row_at(tile, y, fm_noise_row(tile, y));
    if (tile->plan->part == FM_PART_NOISE)
        memcpy(out, row.noise, sizeof *out * row.count);
    else
        tile->plan->kernels->detail(out, &row);
    if (tile->water)
        fm_calm_water(tile, y, out);
}

static void surface_row(fm_tile *tile, int y, double nodata, float *out)
{
    fm_surface_row row = row_at(tile, y, fm_noise_row(tile, y));
    tile->plan->kernels->surface(out, &row, (float)tile->plan->roughness, nodata);
}

const fm_terrain_method fm_natural = {prepare, smooth_row, prepare_detail, detail_row, surface_row};

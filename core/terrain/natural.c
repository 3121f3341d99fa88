/* METHOD=natural: a smooth surface through the samples, plus noise whose amplitude follows the DEM's own
 * prediction residuals and dies away on valley floors, where it would dam the drainage. */
#include "terrain/tile.h"

#include <string.h>

/* Calibrated on real DEMs thinned eightfold, as docs/terrain.md reports. */
static const double AMPLITUDE_PER_RESIDUAL = 0.046;
/* Detail is halved where the slope over a cell is this many amplitudes, on the smoothest ground. */
static const double DAMPING = 3.9;
/* Where much of a cell is damped, its flanks make up for it by as much as this. */
static const double FLANK_BOOST = 0.85, FLANK_DAMPING = 3;

static double square(double value)
{
    return value * value;
}

/* `energy` holds the squared residuals. Their root mean square sets the amplitude. */
static double amplitude_at(const double *z, const double *energy)
{
    const double *up = energy - FM_CELLS, *down = energy + FM_CELLS;
    double sum = 4 * energy[0] + 2 * ((energy[-1] + energy[1]) + (up[0] + down[0])) +
                 ((up[-1] + up[1]) + (down[-1] + down[1]));
    double amplitude = AMPLITUDE_PER_RESIDUAL / 4 * sqrt(sum);
    double steepness =
        ((square(z[-1] - *z) + square(z[1] - *z)) + (square(z[-FM_CELLS] - *z) + square(z[FM_CELLS] - *z))) /
        2;
    double gentle = square(FLANK_DAMPING * amplitude);
    return amplitude * (1 + FLANK_BOOST * gentle / (steepness + gentle + DBL_MIN));
}

/* At each sample that the tile's pixels lie between. */
static void measure_amplitude(fm_tile *tile)
{
    double *energy = tile->scratch[2];
    int right = tile->x.cells - FM_HALO, bottom = tile->y.cells - FM_HALO;
    for (int y = FM_HALO - 1; y <= bottom + 1; y++) {
        for (int at = y * FM_CELLS + FM_HALO - 1; at <= y * FM_CELLS + right + 1; at++) {
            double squared = square(fm_residual(tile->filled + at, 1, FM_CELLS));
            energy[at] = isnan(squared) ? 0 : squared;
        }
    }
    for (int y = FM_HALO; y <= bottom; y++)
        for (int at = y * FM_CELLS + FM_HALO; at <= y * FM_CELLS + right; at++)
            tile->amplitude[at] = (float)amplitude_at(tile->filled + at, energy + at);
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
    for (int row = FM_HALO; row <= bottom; row++)
        kernels->profile_slopes(&tile->profiles[row], tile->x.count);
    if (tile->doubles && tile->with_smooth)
        interpolate_precisely(tile);
    fm_find_water(tile);
}

static void smooth_row(const fm_tile *tile, int y, void *out)
{
    int cell = tile->y.cell[y];
    float fraction = tile->y.fraction[y];
    if (tile->doubles)
        for (int x = 0; x < tile->x.count; x++)
            ((double *)out)[x] = cubic_at(tile->precise_profiles + cell * FM_TILE + x, FM_TILE, fraction);
    else
        tile->plan->kernels->smooth(out, &tile->profiles[cell], fraction, tile->x.count);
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

static void detail_row(const fm_tile *tile, int y, float *out)
{
    alignas(64) float buffer[FM_NOISE_STRIDE];
    const float *noise = fm_noise_row(tile, y, buffer);
    if (tile->plan->part == FM_PART_NOISE)
        memcpy(out, noise, sizeof *noise * tile->x.count);
    else
        tile->plan->kernels->shape(out, noise, &tile->profiles[tile->y.cell[y]], tile->y.fraction[y],
                                   tile->damping, tile->x.count);
    if (tile->water)
        fm_calm_water(tile, y, out);
}

const fm_terrain_method fm_natural = {prepare, smooth_row, prepare_detail, detail_row};

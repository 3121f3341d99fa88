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
    double steepness = ((square(z[-1] - *z) + square(z[1] - *z)) +
                        (square(z[-FM_CELLS] - *z) + square(z[FM_CELLS] - *z))) / 2;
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

/* Interpolates one row of samples at the tile's columns. */
static void interpolate_profile(fm_tile *tile, int row)
{
    fm_profile *profile = &tile->profiles[row];
    const double *fraction = tile->x.fraction;
    int per_cell = (1 << tile->level) / tile->pitch;
    for (int i = 0, cell = FM_HALO; i < tile->x.count; cell++) {
        const double *z = tile->filled + row * FM_CELLS + cell;
        const float *amplitude = tile->amplitude + row * FM_CELLS + cell;
        double start = FM_SAMPLE_SLOPE(z[-2], z[-1], z[1], z[2]),
               end = FM_SAMPLE_SLOPE(z[-1], z[0], z[2], z[3]);
        double base = z[0], rise = z[1] - z[0], bend = 3 * rise - 2 * start - end,
               cube = start + end - 2 * rise;
        float low = amplitude[0], growth = amplitude[1] - amplitude[0];
        int stop = i + per_cell - (int)(fraction[i] * per_cell);
        for (stop = stop < tile->x.count ? stop : tile->x.count; i < stop; i++) {
            double t = fraction[i];
            profile->z[i] = base + t * (start + t * (bend + t * cube));
            profile->dx[i] = (float)(start + t * (2 * bend + t * (3 * cube)));
            profile->amplitude[i] = low + (float)t * growth;
        }
    }
}

void fm_natural_prepare(fm_tile *tile, bool with_detail)
{
    fm_fill_voids(tile);
    if (with_detail)
        measure_amplitude(tile);
    int bottom = tile->y.cells - FM_HALO;
    for (int row = FM_HALO - 2; row <= bottom + 2; row++)
        interpolate_profile(tile, row);
    for (int row = FM_HALO; row <= bottom; row++)
        tile->plan->kernels->profile_slopes(&tile->profiles[row], tile->x.count);
}

void fm_natural_smooth(fm_tile *tile)
{
    for (int y = 0; y < tile->y.count; y++)
        tile->plan->kernels->smooth(tile->smooth[y], &tile->profiles[tile->y.cell[y]], tile->y.fraction[y],
                                    tile->x.count);
}

/* Smooth ground has been shaped by running water and has few pits. Rough ground really has many. */
static float valley_damping(double exponent)
{
    return (float)(DAMPING * exp2(2 * fmin(exponent - FM_SMOOTHEST_EXPONENT, 0)));
}

void fm_natural_detail(fm_tile *tile, double dimension)
{
    const float *noise = fm_kriged_noise(tile, 3 - dimension);
    float damping = valley_damping(3 - dimension);
    for (int y = 0; y < tile->y.count; y++, noise += FM_NOISE_STRIDE) {
        if (tile->plan->part == FM_PART_NOISE)
            memcpy(tile->detail[y], noise, (size_t)tile->x.count * sizeof *noise);
        else
            tile->plan->kernels->shape(tile->detail[y], noise, &tile->profiles[tile->y.cell[y]],
                                       (float)tile->y.fraction[y], damping, tile->x.count);
    }
}

/* METHOD=natural: a smooth surface through the samples, plus noise whose amplitude follows the DEM's own
 * prediction residuals and dies away on valley floors, where it would dam the drainage. */
#include "terrain/tile.h"

#include <string.h>

/* Calibrated on real DEMs thinned eightfold, as docs/terrain.md reports. */
static const double AMPLITUDE_PER_RESIDUAL = 0.042;
static const double FULL_DAMPING = 3.1;
static const double FULLY_DAMPED_EXPONENT = 1.25;

/* The root mean square of the residuals around each sample that the tile's pixels lie between. */
static void measure_amplitude(fm_tile *tile)
{
    double *energy = tile->scratch[2];
    int right = tile->x.cells - FM_HALO, bottom = tile->y.cells - FM_HALO;
    for (int y = FM_HALO - 1; y <= bottom + 1; y++) {
        for (int at = y * FM_CELLS + FM_HALO - 1; at <= y * FM_CELLS + right + 1; at++) {
            double residual = fm_residual(tile->filled + at, 1, FM_CELLS), square = residual * residual;
            energy[at] = isnan(square) ? 0 : square;
        }
    }
    for (int y = FM_HALO; y <= bottom; y++) {
        for (int at = y * FM_CELLS + FM_HALO; at <= y * FM_CELLS + right; at++) {
            const double *e = energy + at, *up = e - FM_CELLS, *down = e + FM_CELLS;
            double sum = 4 * e[0] + 2 * ((e[-1] + e[1]) + (up[0] + down[0])) +
                         ((up[-1] + up[1]) + (down[-1] + down[1]));
            tile->amplitude[at] = (float)(AMPLITUDE_PER_RESIDUAL * sqrt(sum / 16));
        }
    }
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
        double base = z[0], rise = z[1] - z[0], square = 3 * rise - 2 * start - end,
               cube = start + end - 2 * rise;
        float low = amplitude[0], growth = amplitude[1] - amplitude[0];
        int stop = i + per_cell - (int)(fraction[i] * per_cell);
        for (stop = stop < tile->x.count ? stop : tile->x.count; i < stop; i++) {
            double t = fraction[i];
            profile->z[i] = base + t * (start + t * (square + t * cube));
            profile->dx[i] = (float)(start + t * (2 * square + t * (3 * cube)));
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
    return (float)(FULL_DAMPING * exp2(4 * fmin(exponent - FULLY_DAMPED_EXPONENT, 0)));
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

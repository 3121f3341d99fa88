/* DIMENSION=auto. On a surface of dimension D, prediction residuals grow by 2^(3 - D) when the spacing
 * doubles. They are compared at the two finest spacings, on a fixed number of patches. */
#include "terrain/tile.h"

#include "base/error.h"

#include <stdlib.h>

enum {
    WHOLE_SIDE = 512, /* a side up to this long is read whole */
    PATCHES = 6,      /* else in this many patches */
    PATCH_SIDE = 64,
    BLOCK = 4,
    REACH = 4, /* of the coarser residual */
    FEWEST_RESIDUALS = 30,
};

/* Real ground is smoother below a DEM's spacing than above it, but only up to a point. */
static const double SMOOTHER_BELOW = 0.23;
static const double SMALLEST_EXPONENT = 0.1, DIMENSION_WITHOUT_EVIDENCE = 2;

typedef struct {
    double fine, coarse;
    long count;
} residuals;

/* Adds the fourth root of the block's sums of squares, so that a few cliffs cannot outvote the rest.
 * Voids and exactly level ground tell nothing. */
static void add_block(const double *corner, ptrdiff_t row, residuals *sums)
{
    double fine_sum = 0, coarse_sum = 0;
    for (int i = 0; i < BLOCK * BLOCK; i++) {
        const double *z = corner + i / BLOCK * row + i % BLOCK;
        double fine = fm_residual(z, 1, row), coarse = fm_residual(z, 2, 2 * row);
        if (fm_is_height(fine) && fm_is_height(coarse) && fine != 0) {
            fine_sum += fine * fine;
            coarse_sum += coarse * coarse;
            sums->count++;
        }
    }
    sums->fine += sqrt(sqrt(fine_sum));
    sums->coarse += sqrt(sqrt(coarse_sum));
}

static void add_patch(const double *heights, fm_window patch, residuals *sums)
{
    for (int y = REACH; y + BLOCK + REACH <= patch.height; y += BLOCK)
        for (int x = REACH; x + BLOCK + REACH <= patch.width; x += BLOCK)
            add_block(heights + y * patch.width + x, patch.width, sums);
}

static int patch_count(int size)
{
    return size <= WHOLE_SIDE ? 1 : PATCHES;
}

static int patch_side(int size)
{
    return size <= WHOLE_SIDE ? size : PATCH_SIDE;
}

static int patch_start(int size, int index)
{
    return (int)((int64_t)size * (2 * index + 1) / (2 * patch_count(size))) - patch_side(size) / 2;
}

static fm_status sample_patches(const fm_dem *dem, double *heights, residuals *sums, fm_error *error)
{
    for (int row = 0; row < patch_count(dem->height); row++) {
        for (int column = 0; column < patch_count(dem->width); column++) {
            fm_window patch = {patch_start(dem->width, column), patch_start(dem->height, row),
                               patch_side(dem->width), patch_side(dem->height)};
            FM_TRY(dem->read(dem->user, FM_HEIGHTS, patch, heights, error));
            add_patch(heights, patch, sums);
        }
    }
    return FM_OK;
}

fm_status fm_fit_dimension(const fm_dem *dem, double *dimension, fm_error *error)
{
    double *heights = malloc(sizeof *heights * patch_side(dem->width) * patch_side(dem->height));
    if (!heights)
        return FM_FAIL_MEMORY(error);
    residuals sums = {0};
    fm_status status = sample_patches(dem, heights, &sums, error);
    free(heights);
    *dimension = DIMENSION_WITHOUT_EVIDENCE;
    if (sums.count >= FEWEST_RESIDUALS) {
        double exponent = 2 * log2(sums.coarse / sums.fine) + SMOOTHER_BELOW;
        *dimension = round(100 * (3 - fmin(fmax(exponent, SMALLEST_EXPONENT), FM_SMOOTHEST_EXPONENT))) / 100;
    }
    return status;
}
